//! Long stops, suspended processes and a clock that has stepped back.

use std::time::Instant;

use reparo_files::now;
use reparo_governance::{HeaderVotes, Vote};
use reparo_primitives::{Epoch, Slot};
use reparo_tests::{
    devnet::agreed_epoch,
    process::{send, wait_until},
    vectors::report,
};
use rustix::process::Signal;
use serde_json::json;

use super::{
    probe::{self, grow_together, pool_folder},
    stage::{Stage, bench_at, propose_seizure},
};

const NIGHT_EPOCHS: u64 = 1_400;
/// Past `3k/f`, where cardano-node stops for good.
const NAP_SLOTS: u64 = 80;

#[test]
fn a_devnet_resumes_after_a_night_and_after_a_suspension() {
    let mut bench = bench_at((NIGHT_EPOCHS + 1) * 200, &[50, 30, 20]);
    let [won, lost] = ["user1", "user2"].map(|wallet| propose_seizure(&mut bench, wallet));
    bench.enter(1);
    let unheard = propose_seizure(&mut bench, "user3");
    while bench.slot.plus(25) < bench.rules.close(Epoch(1)) {
        bench.forge_with(HeaderVotes::cast([Vote::Yes, Vote::No]), &[]);
    }

    let stage = Stage::new(&bench);
    let began = Instant::now();
    let devnet = stage.launch();
    let apis = devnet.apis();
    grow_together(&apis, 3);
    report(&format!(
        "{NIGHT_EPOCHS} epochs stopped: three pools share new blocks after {:.1?}",
        began.elapsed()
    ));
    assert_eq!(agreed_epoch(&apis, 2)["enacted"], json!([won]));
    agreed_epoch(&apis, NIGHT_EPOCHS);
    for api in &apis {
        let verdicts =
            [won, lost, unheard].map(|id| api.get(&format!("/reparo/v1/proposals/{id}"))["status"].take());
        assert_eq!(verdicts, ["enacted", "vetoed", "lapsed"]);
    }

    let pids: Vec<u32> = (0..apis.len()).map(|pool| probe::pid(&devnet, pool)).collect();
    pids.iter().for_each(|pid| send(*pid, Signal::STOP));
    let wake = bench.rules.slot_at(now()).plus(NAP_SLOTS);
    wait_until("the nap to end", || bench.rules.slot_at(now()) >= wake);
    pids.iter().for_each(|pid| send(*pid, Signal::CONT));
    grow_together(&apis, bench.rules.praos.k);
    for (pool, pid) in pids.into_iter().enumerate() {
        let log = probe::log(&pool_folder(&devnet, pool));
        assert!(probe::pid(&devnet, pool) == pid && !log.contains("dropp"), "{log}");
    }
    devnet.cli("verify").success();
}

/// The pools find their own blocks 15 seconds in the future, as after a correction of the clock.
#[test]
fn pools_wait_for_a_clock_that_has_stepped_back() {
    let mut bench = bench_at(30, &[70, 30]);
    bench.forge_until(Slot(190), Vote::Abstain);
    let tip = bench.blocks().last().unwrap().header();
    let mut devnet = Stage::new(&bench).launch();
    let status = devnet.api(0).status();
    assert!(status["clock"]["slot"].as_u64() < Some(tip.slot().0), "{status}");
    probe::await_log(&pool_folder(&devnet, 0), "check the clock");

    grow_together(&devnet.apis(), 3);
    devnet.launcher.stop(Signal::INT);
    for pool in [0, 1].map(|pool| pool_folder(&devnet, pool)) {
        assert!(probe::forged(&probe::log(&pool)).iter().all(|(_, slot)| *slot >= tip.slot().0));
        let stored = probe::stored_chain(&pool.join("data"), &bench.rules);
        // A rival for the tip's own slot may win.
        assert_eq!(stored[tip.height() as usize].header().previous(), tip.previous());
    }
    devnet.cli("verify").success();
}
