//! The node's own rules follow the ledger's parameters and the chain's settings.

use reparo_chain::{BlockRefusal, TxRefusal};
use reparo_consensus::HeaderError;
use reparo_engine::{Draft, lead};
use reparo_governance::HeaderVotes;
use reparo_ledger::{
    AssetName, AuxData, ExUnits, Language, PlutusData, RedeemerPointer, RedeemerTag, Script, TimeHorizon,
};
use reparo_primitives::{Epoch, Lovelace, Slot};

use super::*;

fn long_message(bench: &Workbench, wallet: &str, bytes: usize) -> VerifiedTx {
    bench.tx(wallet, |tx| tx.metadata(AuxData::message(&"x".repeat(bytes))))
}

/// What the chain makes of a block of two transactions of over 3,000 bytes each.
fn large_block(bench: &Workbench) -> Result<(), BlockRefusal> {
    let mut bench = bench.clone();
    let (pool, txs) =
        (bench.seek_leader(), ["user1", "user2"].map(|wallet| long_message(&bench, wallet, 3000)));
    bench.apply(bench.draft(pool, HeaderVotes::default(), &txs).unwrap())
}

#[test]
fn a_blocks_size_is_held_to_the_limit_of_its_own_epoch() {
    let refused = |bench: &Workbench| match large_block(bench) {
        Err(BlockRefusal::Header(HeaderError::BodyTooLarge { limit: 5000, .. })) => true,
        verdict => verdict.map(|()| false).unwrap(),
    };
    for (first, later) in [(5000, 9000), (9000, 5000)] {
        let mut bench =
            Workbench::new(&governed(11, &[&format!("maxBlockBodySize={first}"), "maxTxSize=4000"]));
        let action = change(&bench, &[&format!("maxBlockBodySize={later}")]);
        pass(&mut bench, action, ALL_POOLS);
        bench.enter(1);
        assert_eq!(refused(&bench), first == 5000);
        bench.slot = bench.rules.first_slot(Epoch(2));
        assert_eq!(refused(&bench), later == 5000);
    }
}

#[test]
fn a_transaction_that_no_block_holds_does_not_hold_up_the_rest() {
    let mut bench = Workbench::new(&governed(11, &[]));
    let action = change(&bench, &["maxBlockBodySize=2000"]);
    pass(&mut bench, action, ALL_POOLS);
    bench.enter(2);
    let (pool, state) = (bench.seek_leader(), bench.now());
    let txs = [long_message(&bench, "user1", 3000), long_message(&bench, "user2", 1)];
    let proof = lead(&bench.rules, &state, &bench.credentials[pool], bench.slot).unwrap();
    let mut draft = Draft { slot: bench.slot, proof, votes: HeaderVotes::default(), txs: Vec::new() };
    assert_eq!(draft.fill(&bench.rules, &state, &txs), [(txs[0].id(), TxRefusal::FitsNoBlock)]);
    assert_eq!(Vec::from_iter(draft.txs.iter().map(|tx| tx.id())), [txs[1].id()]);
}

#[test]
fn a_node_stops_at_a_protocol_version_that_it_does_not_know() {
    let mut bench = Workbench::new(&governed(11, &[]));
    pass(&mut bench, GovAction::HardFork { previous: None, major: 12, minor: 0 }, ALL_POOLS);
    bench.enter(1);
    bench.slot = bench.rules.first_slot(Epoch(2));
    assert_eq!(large_block(&bench), Err(BlockRefusal::ObsoleteNode { protocol: 12 }));
}

#[test]
fn a_script_sees_as_far_as_the_chains_horizon() {
    let refusal = |blueprint: &Blueprint, until: u64| {
        let bench = Workbench::new(blueprint);
        let policy = Script::plutus(Language::PlutusV3, &hex::decode("450101002499").unwrap());
        let (pointer, collateral) = (
            RedeemerPointer { tag: RedeemerTag::Mint, index: 0 },
            bench.outputs_at(&bench.wallet("user1").address)[0].0,
        );
        let tx = bench.tx("user1", |tx| {
            tx.mint(policy, AssetName::new(b"a").unwrap(), 1)
                .redeemer(pointer, PlutusData::integer(0), ExUnits { memory: 10_000, steps: 1_000_000 })
                .collateral(collateral)
                .valid_until(Slot(until))
        });
        bench.judge(&tx).err().map(|cause| cause.to_string())
    };
    // 36 hours of 100 ms slots, and the end of an epoch that is 3k/f = 60 slots ahead.
    let cardano = Blueprint { horizon: Some(TimeHorizon::Cardano), ..governed(11, &[]) };
    for (blueprint, end) in [(governed(11, &[]), 1_296_000), (governed(10, &[]), 1_296_000), (cardano, 200)] {
        assert_eq!(refusal(&blueprint, end - 1), None);
        assert!(refusal(&blueprint, end + 1).unwrap().contains("timeHorizon"));
    }
    assert_eq!(refusal(&blueprint(12), 1 << 40), None);
}

#[test]
fn a_genesis_account_gets_its_deposit_back_from_version_11_on() {
    let leaves = |bench: &Workbench| {
        let (credential, refund) = (credential(&bench.wallet("pool2-owner").stake), Some(Lovelace::ada(2)));
        bench
            .judge(
                &bench.tx("pool2-owner", |tx| tx.certificate(Certificate::Unregister { credential, refund })),
            )
            .is_ok()
    };
    assert!(leaves(&Workbench::new(&governed(11, &[]))));
    let mut bench = Workbench::new(&governed(10, &[]));
    assert!(!leaves(&bench));
    pass(&mut bench, GovAction::HardFork { previous: None, major: 11, minor: 0 }, ALL_POOLS);
    bench.enter(2);
    assert!(leaves(&bench));
}
