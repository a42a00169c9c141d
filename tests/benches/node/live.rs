//! Whole processes: throughput, the simulator's speed, start-up and memory.

use std::{fs, hint::black_box, thread};

use reparo::{
    devnet::{Folder, Profile},
    generator::{Load, Payers},
};
use reparo_ledger::VerifiedTx;
use reparo_tests::{
    devnet::{Api, Devnet, LoneNode},
    process::{Finished, binary, reparo, wait_until},
};
use tempfile::TempDir;

use crate::measure::{Fixture, blueprint, compare, median, resident_bytes, seconds, state};

const PAYMENTS: usize = 100 * Payers::COUNT;
const CONNECTIONS: usize = 8;

/// From the first submission until every node has every payment in a block. The clients share the cores.
pub fn throughput() {
    let mut plan = blueprint(Profile { max_block_body_size: 1 << 20, ..Profile::default() }, 3);
    let mut payers = Payers::fund(&mut plan, 0);
    let (testnet, home) = (plan.build().unwrap(), TempDir::new().unwrap());
    let txs = payers.pay(&testnet.genesis.params, PAYMENTS as u64, 1).unwrap();
    let one_check = seconds(|| {
        let checks = |tx: &VerifiedTx| {
            tx.witnesses()
                .keys
                .iter()
                .all(|witness| black_box(witness.key).verifies(&tx.id().0, &witness.signature))
        };
        assert!(txs[..20_000].iter().all(checks));
    }) / 20_000.0;

    Folder::create(&home.path().join("devnet"), &testnet).unwrap();
    let devnet = Devnet::up_in(home, &[]);
    let apis = devnet.apis();
    wait_until("the pools", || apis.iter().all(|api| api.status()["synced"] == true && api.height() > 0));
    // A payer's transactions form a chain, so each payer keeps to one connection.
    let share = |connection: usize| {
        txs.iter().skip(connection).step_by(CONNECTIONS).map(|tx| tx.to_cbor()).collect::<Vec<_>>()
    };
    let shares: Vec<_> = (0..CONNECTIONS).map(share).collect();
    let elapsed = seconds(|| {
        thread::scope(|scope| {
            for (share, api) in shares.iter().zip(apis.iter().cycle()) {
                scope.spawn(|| submit_all(&Api::at(&api.url), share));
            }
        });
        for (api, last) in
            apis.iter().flat_map(|api| txs[PAYMENTS - Payers::COUNT..].iter().map(move |tx| (api, tx)))
        {
            api.get(&format!("/api/v0/txs/{}/cbor", last.id()));
        }
    });
    compare(
        "confirmed payments on three nodes",
        PAYMENTS as f64 / elapsed,
        "two cores over three signature checks",
        2.0 / (3.0 * one_check),
        "a second",
    );
}

fn submit_all(api: &Api, txs: &[Vec<u8>]) {
    const MEMPOOL_FULL: u16 = 425;
    for tx in txs {
        wait_until("room in the mempool", || match api.submit(tx).unwrap() {
            (200, _) => true,
            (MEMPOOL_FULL, _) => false,
            (_, refusal) => panic!("{refusal}"),
        });
    }
}

pub fn simulator() {
    const EPOCHS: u64 = 100;
    let home = TempDir::new().unwrap();
    fs::write(home.path().join("quiet.toml"), format!("epochs = {EPOCHS}\nprofile = \"fast\"\n")).unwrap();
    let run = |_| seconds(|| Finished::run(reparo(home.path(), ["simulate", "quiet.toml"])).success());
    let Profile { epoch_slots, slot_millis, .. } = Profile::fast();
    let real_time = (EPOCHS * epoch_slots.get() * slot_millis.get()) as f64 / 1e3;
    compare("100 fast epochs in real time", real_time, "simulated", median((0..5).map(run).collect()), "s");
}

pub fn start_up_and_memory() {
    binary();
    let mut devnet = None;
    state("devnet up to the API answering", seconds(|| devnet = Some(Devnet::up(&[]))), "s");
    let devnet = devnet.unwrap();
    devnet.api(0).epoch(3);
    let idle = resident_bytes(devnet.summary().nodes[0].pid.unwrap());
    state("an idle node after three epochs", idle / 1e6, "MB");
    drop(devnet);

    let [small, large] = [100_000, 1_000_000].map(|outputs| {
        let fixture = Fixture::new(Load { outputs, ..Load::default() }, blueprint(Profile::default(), 3));
        let config = fixture.relay("relay", None);
        fixture.time("chain import chain.cbor --config relay/config.toml");
        let mut node = None;
        let restart = seconds(|| node.insert(LoneNode::run(&config)).api.status());
        (restart, resident_bytes(node.unwrap().process.0.id()))
    });
    compare("restart with 1M outputs", large.0, "with 100,000", small.0, "s");
    state("memory per output at 1M, above the idle node", (large.1 - idle) / 1e6, "bytes");
}
