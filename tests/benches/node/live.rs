//! Whole processes: the simulator's speed, start-up and memory.

use std::fs;

use reparo_testnet::{devnet::Profile, generator::Load};
use reparo_tests::{
    devnet::{Devnet, LoneNode},
    process::{Finished, binary, reparo},
};
use tempfile::TempDir;

use crate::measure::{Fixture, blueprint, compare, median, resident_bytes, seconds, state};

pub fn simulator() {
    const EPOCHS: u64 = 50;
    let home = TempDir::new().unwrap();
    let pools = [50, 30, 20].map(|stake| format!("{{ stake = \"{stake}_000_000ada\" }}")).join(", ");
    let scenario = format!("epochs = {EPOCHS}\nprofile = \"fast\"\npools = [{pools}]\n");
    fs::write(home.path().join("quiet.toml"), scenario).unwrap();
    let run = |_| seconds(|| Finished::run(reparo(home.path(), ["simulate", "quiet.toml"])).success());
    let Profile { epoch_slots, slot_millis, .. } = Profile::fast();
    let real_time = (EPOCHS * epoch_slots.get() * slot_millis.get()) as f64 / 1e3;
    compare("50 fast epochs in real time", real_time, "simulated", median((0..3).map(run).collect()), "s");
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
