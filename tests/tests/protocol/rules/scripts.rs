//! Scripts run once, and never on the engine's thread while it has a pool for them.

use std::sync::mpsc::{self, Receiver};

use reparo_engine::{Action, Engine, Fault, ScriptJob, Settings, lead};
use reparo_files::keys::Credentials;
use reparo_governance::Vote;
use reparo_ledger::{ExUnits, Plutus, Tx, VerifiedTx};
use reparo_primitives::{Lovelace, Slot};
use reparo_tests::{
    scripts::{ENDLESS, SUCCEEDS, coins, minting},
    workbench::Workbench,
};
use reparo_wire::{Connection, Kinship, PeerEvent, PeerId, n2n::TxSubmission};

use super::{bench, forks::chain_of};

const PEER: PeerId = PeerId(1);
const BUDGET: ExUnits = ExUnits { memory: 100_000, steps: 10_000_000 };

/// The first pool, once a peer has sent it `batch`, and the jobs that it hands out.
fn flooded(bench: &Workbench, batch: &[VerifiedTx]) -> (Engine, Receiver<ScriptJob>) {
    let (settings, (pool, jobs)) =
        (Settings { name: "pool".into(), expected_peers: 0, mempool_bytes: 1 << 20 }, mpsc::channel());
    let keys = Credentials::from(bench.testnet.pools[0].keys.clone());
    let mut engine = Engine::new(chain_of(bench, bench.blocks()), settings, Some(Box::new(keys)))
        .running_scripts_on(move |job| pool.send(job).unwrap());
    engine.suspend_forging(true);
    let connection =
        Connection { address: "peer".into(), outbound: false, duplex: false, kinship: Kinship::Plain };
    engine.on_peer(PEER, PeerEvent::Connected(connection));
    let (ids, txs) = batch.iter().map(|tx| ((tx.id(), tx.size() as u32), tx.to_cbor().into())).unzip();
    for message in [TxSubmission::Init, TxSubmission::Ids(ids), TxSubmission::Txs(txs)] {
        engine.on_peer(PEER, PeerEvent::Received(message.into()));
        engine.poll(bench.rules.clock.start_of(bench.slot)).unwrap();
    }
    engine.suspend_forging(false);
    (engine, jobs)
}

#[test]
fn a_leader_forges_in_every_slot_while_a_peers_script_runs_and_its_failure_costs_the_connection() {
    let mut bench = bench();
    let coins = coins(&mut bench, 10);
    let batch = Vec::from_iter(coins.into_iter().map(|coin| minting(&bench, coin, ENDLESS, BUDGET)));
    let (mut engine, jobs) = flooded(&bench, &batch);
    let (rules, slots) = (&bench.rules, (bench.slot.0..bench.slot.0 + 60).map(Slot));
    let payment = bench.tx("user2", |tx| tx.pay(&bench.wallet("user3").address, Lovelace::ada(5)));
    engine.submit(rules.clock.start_of(bench.slot), payment).unwrap();
    slots.clone().for_each(|slot| drop(engine.poll(rules.clock.start_of(slot)).unwrap()));
    let led =
        slots.filter(|slot| lead(rules, bench.tip(), &bench.credentials[0], *slot).is_some()).count() as u64;
    assert!(led > 5 && engine.status().counters.blocks_forged == led && engine.mempool().is_empty());

    let [job] =
        <[_; 1]>::try_from(Vec::from_iter(jobs.try_iter())).ok().expect("one job at a time for a peer");
    assert!(!job.is_done());
    job.run();
    let actions = engine.poll(rules.clock.start_of(bench.slot.plus(60))).unwrap();
    let is_dropped = |action: &Action| matches!(action, Action::Disconnect { fault: Fault::Transaction { problem }, .. } if problem.contains("budget"));
    assert!(actions.iter().any(is_dropped) && jobs.try_recv().is_err(), "{actions:?}");
}

#[test]
fn a_batch_keeps_its_order_and_each_verdict_serves_the_mempool_and_the_block() {
    let mut bench = bench();
    let coins = coins(&mut bench, 2);
    let mut batch = Vec::from_iter(coins.into_iter().map(|coin| minting(&bench, coin, SUCCEEDS, BUDGET)));
    batch.insert(1, bench.tx("user2", |tx| tx.pay(&bench.wallet("user3").address, Lovelace::ada(5))));
    let (mut engine, jobs) = flooded(&bench, &batch);
    engine.suspend_forging(true);
    let mut admitted = Vec::new();
    while let Ok(job) = jobs.try_recv() {
        admitted.push(engine.mempool().len());
        job.run();
        engine.poll(bench.rules.clock.start_of(bench.slot)).unwrap();
    }
    assert!(admitted == [0, 2] && engine.mempool().txs().eq(&batch));

    let waiting = engine.mempool().txs().next().unwrap();
    bench.forge(Vote::Abstain, &[]);
    let afresh = Tx::decode(&waiting.to_cbor()).unwrap().verify().unwrap();
    assert_eq!([waiting, &afresh].map(|tx| bench.tip().ledger().would_run_scripts(tx)), [false, true]);

    // On a chain with another clock the script would see other times.
    let mut elsewhere = bench.tip().ledger().to_parts();
    let outputs = || bench.tip().ledger().outputs().map(|(at, output)| (*at, output.clone()));
    let mut globals = *bench.tip().ledger().globals();
    let under = |globals, parts| reparo_ledger::LedgerState::from_parts(globals, parts, outputs()).unwrap();
    assert!(!under(globals, elsewhere.clone()).would_run_scripts(waiting));
    globals.clock.start = globals.clock.start.plus_millis(1);
    assert!(under(globals, elsewhere.clone()).would_run_scripts(waiting));
    elsewhere.params.protocol_major = 11;
    let mut forked = under(*bench.tip().ledger().globals(), elsewhere);
    assert!(forked.would_run_scripts(waiting) && forked.apply_tx(waiting, bench.slot, Plutus::Run).is_ok());
}
