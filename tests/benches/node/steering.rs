//! Steering a devnet, each command timed as a user runs it.

use reparo_testnet::devnet::Profile;
use reparo_tests::{devnet::Devnet, process::binary};
use tempfile::TempDir;

use crate::measure::{compare, median, peak_resident_bytes, seconds, state};

pub fn run() {
    binary();
    for name in ["default", "fast"] {
        let Profile { epoch_slots, slot_millis, .. } = Profile::named(name).unwrap();
        let devnet = Devnet::up_in(TempDir::new().unwrap(), &["--profile", name]);
        let id = |command: &str| {
            devnet.cli(&format!("{command} --json")).json()["id"].as_str().unwrap().to_owned()
        };
        let payment = id("wallet pay user2 9000ada --confirmations 3");
        devnet.steer("snapshot small");
        let repair = id(&format!("repair propose --target {payment}#0 --to user1 --confirmations 3"));
        for pool in ["pool1", "pool2", "pool3"] {
            devnet.cli(&format!("vote {repair} yes --node {pool}")).success();
        }
        let real_time = (5 * epoch_slots.get() * slot_millis.get()) as f64 / 1e3;
        let advanced = seconds(|| devnet.steer("advance 5epochs"));
        assert!(
            devnet
                .apis()
                .iter()
                .all(|api| api.get(&format!("/reparo/v1/proposals/{repair}"))["status"] == "enacted")
        );
        compare(
            &format!("5 {name} epochs with a repair, in real time"),
            real_time,
            "advanced",
            advanced,
            "s",
        );

        let revert = |_| {
            devnet.steer("advance 50slots");
            seconds(|| devnet.steer("revert small"))
        };
        state("a revert of a small chain", median((0..5).map(revert).collect()), "s");
        state("365 empty days", seconds(|| devnet.steer("advance 365days --empty")), "s");
        let peaks = devnet.summary().nodes.into_iter().map(|node| peak_resident_bytes(node.pid.unwrap()));
        state("the largest node, at its peak", peaks.fold(0.0, f64::max) / 1e6, "MB");
    }
}
