//! A partition heals by itself until both sides are over `k` blocks long, and by one command after that.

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
    let shared = wait_for("the report", || apis[1].status()["deep_forks"][0]["shared_blocks"].as_u64());
    assert_eq!(apis[1].status()["synced"], false);
    let remedy = format!("chain truncate --keep {shared}");
    assert!(devnet.cli("devnet status").success().contains(&remedy));
    assert!(devnet.cli("status --node pool2").success().contains(&remedy));
    probe::await_log(&pool_folder(&devnet, 1), "deeper than k");

    devnet.cli(&format!("{remedy} --node pool2")).refused("stop that node first");
    devnet.cli("devnet stop pool2").success();
    assert_eq!(devnet.cli(&format!("{remedy} --node pool2 --json")).json()["blocks"], shared);
    devnet.cli("devnet start pool2").success();
    grow_together(&apis, 3);
    assert!(apis.iter().all(|api| api.status()["deep_forks"][0].is_null()));
    devnet.cli("verify --node pool2").success();
}
