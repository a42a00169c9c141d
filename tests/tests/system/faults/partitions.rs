//! A partition heals by itself until both sides are over `k` blocks long, and the launcher mends it after that.

use std::fs;

use reparo_tests::{
    devnet::Devnet,
    process::{wait_for, wait_until},
};

use super::probe::{self, grow_together, pool_folder};

const K: usize = 10;

/// Cuts the small pool off until it has forged `blocks` alone.
fn isolate_pool2(devnet: &Devnet, blocks: usize) {
    let (api, home) = (devnet.api(1), pool_folder(devnet, 1));
    devnet.cli("devnet partition pool2").success();
    wait_until("the cut", || api.status()["peers"] == 0);
    let goal = probe::forged(&probe::log(&home)).len() + blocks;
    wait_until("blocks on the small side", || probe::forged(&probe::log(&home)).len() >= goal);
    assert_ne!(devnet.api(0).status()["tip"], api.status()["tip"]);
    devnet.cli("devnet heal").success();
}

#[test]
fn a_short_partition_heals_and_a_deep_one_is_reported_and_mended() {
    // The small pool is slow enough that a short partition stays short on a busy machine.
    let devnet = Devnet::up(&["--stake", "85,15"]);
    let apis = devnet.apis();
    grow_together(&apis, 3);

    isolate_pool2(&devnet, 2);
    grow_together(&apis, 3);
    assert!(!probe::log(&pool_folder(&devnet, 1)).contains("deeper than k"));

    isolate_pool2(&devnet, K + 2);
    let notices = devnet.folder().join("devnet.log");
    let notice = wait_for("the launcher to act", || {
        fs::read_to_string(&notices)
            .ok()?
            .lines()
            .find(|line| line.contains("deeper than k"))
            .map(String::from)
    });
    assert!(notice.starts_with("pool2 forked from pool1"), "{notice}");
    probe::await_log(&pool_folder(&devnet, 1), "chain truncate --keep");
    grow_together(&apis, 3);
    assert!(apis.iter().all(|api| api.status()["deep_forks"][0].is_null()));
    devnet.cli("verify --node pool2").success();
    let (_, kept) = notice.split_once("kept in ").unwrap();
    let kept = devnet.cli(&format!("verify --chain {kept} --json")).json();
    assert!(kept["blocks"].as_u64() > Some(K as u64 + 2), "{kept}");

    // The remedy that a node names, for where no launcher runs it.
    devnet.cli("chain truncate --keep 3 --node pool2").refused("stop that node first");
    devnet.cli("devnet stop pool2").success();
    assert_eq!(devnet.cli("chain truncate --keep 3 --node pool2 --json").json()["blocks"], 3);
    devnet.cli("devnet start pool2").success();
    grow_together(&apis, 3);
}
