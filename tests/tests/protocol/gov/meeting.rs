//! Where the two kinds of governance meet, as docs/governance.md specifies it.

use reparo_governance::{Status, Vote, settlement_id};
use reparo_ledger::{DRep, Delegatee, OutputRef};
use reparo_primitives::{Epoch, Lovelace};
use reparo_testnet::devnet::stakes_from_shares;

use super::*;

const HARMLESS: &str = "maxTxSize=20000";

/// A repair that gives all that a wallet holds to user2, which delegates to nobody.
fn take_from(bench: &mut Workbench, wallet: &str) -> reparo_governance::ProposalId {
    let targets = bench.outputs_at(&bench.wallet(wallet).address);
    bench.propose(&bench.reassignment(&targets, &bench.wallet("user2").address, false))
}

#[test]
fn votes_are_weighed_by_the_stake_that_a_boundarys_repairs_leave() {
    let thresholds = governed(11, &["dRepVotingThresholds.ppEconomicGroup=0.8"]);
    let mut bench = Workbench::new(&Blueprint { stakes: stakes_from_shares(&[45, 25, 30]), ..thresholds });
    let (opponent, pool) =
        (credential(&bench.wallet("pool3-owner").stake), bench.testnet.pools[2].keys.pool_id());
    let to = Delegatee::Vote(DRep::AlwaysNoConfidence);
    bench.include(
        &bench.tx("pool3-owner", |tx| tx.certificate(Certificate::Delegate { credential: opponent, to })),
    );
    take_from(&mut bench, "pool3-owner");
    bench.slot = bench.rules.first_slot(Epoch(1));

    // With the opponent's 30 million, pools are 45% for it and DReps 70%. Without, 64% and all.
    for (verdict, opposed, fee) in [(Vote::Abstain, 30, 44), (Vote::Yes, 0, 50)] {
        let mut bench = bench.clone();
        let action = change(&bench, &["txFeePerByte=50"]);
        pass(&mut bench, action, &[0]);
        bench.poll(1, verdict);
        bench.enter(2);
        let stake = &bench.tip().ledger().gov().voting_stake;
        let millions =
            |stake: Option<&Lovelace>| stake.map_or(0, |stake| stake.0.div_ceil(Lovelace::ada(1_000_000).0));
        assert_eq!(
            [stake.dreps.get(&DRep::AlwaysNoConfidence), stake.pools.get(&pool)].map(millions),
            [opposed; 2]
        );
        bench.enter(3);
        assert_eq!(bench.tip().ledger().params().min_fee_a, fee);
    }
}

#[test]
fn a_ratified_action_stands_though_a_repair_then_takes_the_stake_that_passed_it() {
    // Pools are 60% for it, and would be 43% without pool3.
    let mut bench =
        Workbench::new(&Blueprint { stakes: stakes_from_shares(&[30, 40, 30]), ..governed(11, &[]) });
    let action = change(&bench, &["txFeePerByte=50"]);
    pass(&mut bench, action, &[0, 2]);
    let repair = take_from(&mut bench, "pool3-owner");
    bench.poll(1, Vote::Yes);
    bench.enter(2);
    assert_eq!((bench.case(repair).status, bench.tip().ledger().params().min_fee_a), (Status::Enacted, 50));
}

#[test]
fn a_repair_is_enacted_whatever_limits_have_changed_since_its_admission() {
    for typed in ["utxoCostPerByte=1ada", "maxValueSize=1", "maxTxSize=300", HARMLESS] {
        let mut bench = Workbench::new(&governed(11, &[]));
        let action = change(&bench, &[typed]);
        pass(&mut bench, action, ALL_POOLS);
        bench.enter(1);
        let (holder, heir) = (bench.wallet("user1").address.clone(), bench.wallet("user2").address.clone());
        let small = bench.tx("user1", |tx| tx.pay(&holder, Lovelace::ada(2)).pay(&holder, Lovelace::ada(2)));
        bench.include(&small);
        let [first, second] = [0, 1].map(|index| {
            let (reference, output) = small.produced().nth(index).unwrap();
            bench.reassignment(&[(reference, output.clone())], &heir, false)
        });
        let repair = bench.propose(&first);
        let again = |bench: &Workbench| {
            bench.judge(&bench.tx("faucet", |tx| tx.output(bench.deposit(&second, Lovelace::ada(200)))))
        };
        assert_eq!(again(&bench), Ok(()));

        bench.poll(2, Vote::Yes);
        assert_eq!(again(&bench).is_ok(), typed == HARMLESS, "whether {typed} would admit it now");
        bench.enter(3);
        assert_eq!(bench.case(repair).status, Status::Enacted, "{typed}");
        let made = bench.tip().ledger().output(&OutputRef { tx: settlement_id(repair), index: 0 }).unwrap();
        assert_eq!((made.address(), made.lovelace()), (heir, Lovelace::ada(2)), "{typed}");
    }
}

#[test]
fn an_open_action_keeps_the_deposit_and_the_lifetime_that_it_was_proposed_with() {
    let mut bench = Workbench::new(&governed(11, &["govActionLifetime=3"]));
    let waiting = propose(&mut bench, GovAction::Info);
    let action = change(&bench, &["govActionDeposit=5ada", "govActionLifetime=1", "maxTxSize=300"]);
    pass(&mut bench, action, ALL_POOLS);
    bench.enter(4);
    let before = bench.tip().ledger().clone();
    assert_eq!(
        (before.params().gov_action_deposit, before.gov().action(&waiting).is_some()),
        (Lovelace::ada(5), true)
    );
    bench.enter(5);
    assert_eq!(before.pots().deposits.0 - bench.tip().ledger().pots().deposits.0, Lovelace::ada(100_000).0);
}
