//! The mempool across new blocks and rollbacks.

use reparo_engine::{Engine, Rejection, Settings, TxFate};
use reparo_governance::Vote;
use reparo_ledger::VerifiedTx;
use reparo_primitives::{Lovelace, Slot};
use reparo_tests::workbench::Workbench;
use reparo_wire::{Connection, Kinship, Message, PeerEvent, PeerId, n2n::TxSubmission};

use super::{
    bench,
    forks::chain_of,
    funds,
    sync::{HONEST, Sync},
};

fn pay(bench: &Workbench, wallet: &str, ada: u64) -> VerifiedTx {
    bench.tx(wallet, |tx| tx.pay(&bench.wallet("winner").address, Lovelace::ada(ada)))
}

/// A payment, and one that spends its change.
fn parent_and_child(bench: &Workbench, wallet: &str) -> [VerifiedTx; 2] {
    let (parent, mut after) = (pay(bench, wallet, 5), bench.clone());
    after.include(&parent);
    [parent, pay(&after, wallet, 6)]
}

fn node_with(bench: &Workbench, waiting: &[&VerifiedTx]) -> Sync {
    let mut sync = Sync::new(bench);
    sync.now = bench.rules.clock.start_of(Slot(40));
    waiting.iter().for_each(|tx| sync.client.submit(sync.now, (*tx).clone()).unwrap());
    sync
}

/// Moves the node to `chain`, and checks what waits, and that its pending state is exactly that applied to the tip.
#[track_caller]
fn follow(sync: &mut Sync, chain: &Workbench, waiting: &[&VerifiedTx]) {
    sync.bench = chain.clone();
    sync.connect(HONEST, |reply| {
        Some(reply).filter(|reply| !matches!(reply, Message::TxSubmission(TxSubmission::WantIds { .. })))
    });
    sync.run_until(|sync| sync.client.chain().tip().tip_hash() == chain.tip().tip_hash());
    let mut expected = chain.clone();
    expected.forge(Vote::Abstain, &waiting.iter().map(|tx| (*tx).clone()).collect::<Vec<_>>());
    let pending = sync.client.pending_state(sync.now).unwrap().ledger();
    assert!(pending.outputs().eq(expected.tip().ledger().outputs()));
    assert_eq!(pending.pots(), expected.tip().ledger().pots());
    assert!(sync.client.mempool().txs().eq(waiting.iter().copied()));
}

fn reason(sync: &Sync, tx: &VerifiedTx) -> String {
    match sync.client.mempool().fate(&tx.id()) {
        Some(TxFate::Dropped { reason }) => reason.to_string(),
        other => panic!("not dropped: {other:?}"),
    }
}

#[test]
fn blocks_take_transactions_out_and_a_rollback_puts_them_back_in_order() {
    let trunk = bench();
    let ([parent, child], unseen) = (parent_and_child(&trunk, "user1"), pay(&trunk, "user2", 7));
    let mut sync = node_with(&trunk, &[&parent, &child]);

    let mut first = trunk.clone();
    first.forge(Vote::Abstain, &[unseen.clone(), parent.clone()]);
    follow(&mut sync, &first, &[&child]);

    let mut longer = trunk.clone();
    longer.forge(Vote::No, &[]);
    longer.include(&unseen);
    follow(&mut sync, &longer, &[&parent, &child]);
}

#[test]
fn a_rival_spend_drops_a_transaction_and_its_descendants() {
    let mut chain = bench();
    let ([parent, child], bystander) = (parent_and_child(&chain, "user1"), pay(&chain, "user2", 7));
    let mut sync = node_with(&chain, &[&parent, &child, &bystander]);
    chain.include(&pay(&chain, "user1", 99));
    follow(&mut sync, &chain, &[&bystander]);
    assert!([parent, child].iter().all(|tx| reason(&sync, tx).starts_with("BadInputsUTxO")));
}

#[test]
fn a_transaction_is_dropped_when_one_behind_it_overtakes_and_spends_its_reference() {
    let mut chain = bench();
    let (reference, output) = funds(&chain, "user2").remove(0);
    let (reader, spender) =
        (chain.tx("user1", |tx| tx.reference_input(reference, output)), pay(&chain, "user2", 7));
    let mut sync = node_with(&chain, &[&reader, &spender]);
    chain.include(&spender);
    follow(&mut sync, &chain, &[]);
    assert!(reason(&sync, &reader).starts_with("BadInputsUTxO"));
}

#[test]
fn a_transaction_is_dropped_when_it_expires() {
    let mut chain = bench();
    let brief = chain.tx("user1", |tx| tx.valid_until(Slot(41)));
    let mut sync = node_with(&chain, &[&brief]);
    chain.slot = Slot(41);
    chain.forge(Vote::Abstain, &[]);
    follow(&mut sync, &chain, &[]);
    assert!(reason(&sync, &brief).starts_with("OutsideValidityIntervalUTxO"));
}

#[test]
fn a_full_mempool_refuses_users_but_loses_nothing_that_it_asked_a_peer_for() {
    let (bench, peer) = (bench(), PeerId(1));
    let (now, batch) = (bench.rules.clock.start, parent_and_child(&bench, "user1"));
    let mut engine = Engine::new(
        chain_of(&bench, []),
        Settings { name: "small".into(), expected_peers: 0, mempool_bytes: 1 },
        None,
    );
    engine.on_peer(
        peer,
        PeerEvent::Connected(Connection {
            address: "wallet".into(),
            outbound: false,
            duplex: false,
            kinship: Kinship::Plain,
        }),
    );
    let (ids, txs) = batch.iter().map(|tx| ((tx.id(), tx.size() as u32), tx.to_cbor().into())).unzip();
    for request in [TxSubmission::Init, TxSubmission::Ids(ids), TxSubmission::Txs(txs)] {
        engine.on_peer(peer, PeerEvent::Received(request.into()));
        engine.poll(now).unwrap();
    }
    assert!(engine.mempool().txs().eq(&batch));
    assert_eq!(engine.submit(now, pay(&bench, "user2", 7)), Err(Rejection::Full { limit: 1 }));
}

#[test]
fn an_encoding_that_cardano_refuses_is_not_admitted_though_a_block_of_version_10_holds_it() {
    let mut bench = bench();
    let to = hex::encode(bench.wallet("winner").address.as_bytes());
    let indefinite = hex::decode(format!("825839{to}9f1a00989680a0ff")).unwrap();
    let tx = bench.tx("user1", |tx| tx.output(reparo_ledger::Output::decode(&indefinite).unwrap()));
    let mut sync = node_with(&bench, &[]);
    let refusal = sync.client.submit(sync.now, tx.clone()).unwrap_err().to_string();
    assert!(refusal.starts_with("DeserialiseFailure") && refusal.contains("definite length"), "{refusal}");
    bench.include(&tx);
    follow(&mut sync, &bench, &[]);
}
