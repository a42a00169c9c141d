//! A devnet whose certificates last for seconds keeps its keys current on disk, and outlives them.

use std::net::TcpListener;

use reparo_consensus::kes::SecretKey;
use reparo_files::{keys::KeyFile, now};
use reparo_tests::devnet::Devnet;
use rustix::process::Signal;

use super::*;
use reparo_tests::devnet::edit_config;

const PERIOD_SLOTS: u64 = 5;
const LIFETIME_PERIODS: u64 = 8;

#[test]
fn keys_evolve_on_disk_and_are_renewed_even_after_they_expire() {
    let home = unstarted_devnet(now(), PERIOD_SLOTS, LIFETIME_PERIODS);
    // A resumed devnet moves to free ports only if one of its own is taken.
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let config = home.path().join("devnet/pool1/config.toml");
    edit_config(&config, |config| config.listen.api = taken.local_addr().unwrap());
    let mut devnet = Devnet::up_in(home, &[]);

    // A reading fails if it meets the old file as that is being zeroed.
    let read = || SecretKey::read(&devnet.folder().join("pool1/keys/kes.skey")).ok();
    let mut earlier = wait_for("the key", read);
    wait_until("the key's file to evolve", || {
        let Some(key) = read() else { return false };
        let evolved = key.public() == earlier.public() && key.evolution() > earlier.evolution();
        earlier = key;
        evolved
    });
    let renewed = wait_for_counters_above(&devnet, 1);

    devnet.restart(Signal::INT, |_| {
        let expired =
            now().plus_millis((LIFETIME_PERIODS + 1) * PERIOD_SLOTS * Profile::fast().slot_millis.get());
        wait_until("every certificate to expire", || now() > expired);
    });
    wait_for_counters_above(&devnet, renewed + 1);
    assert_eq!(devnet.cli("verify --json").json()["ok"], true);
}

/// Waits until each pool's last block, as the other sees it, has a higher counter. Returns the highest.
fn wait_for_counters_above(devnet: &Devnet, floor: u64) -> u64 {
    let nodes = devnet.summary().nodes;
    let counter = |pool: usize| {
        let (other, route) = (devnet.api(1 - pool), format!("/reparo/v1/pools/{}", nodes[pool].pool_id));
        wait_for("a block under a new certificate", || {
            other.get(&route)["counter"].as_u64().filter(|n| *n > floor)
        })
    };
    counter(0).max(counter(1))
}
