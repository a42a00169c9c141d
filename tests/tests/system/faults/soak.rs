//! A devnet under steady load crosses every boundary, and nothing in it grows but the chain.

use std::{
    thread,
    time::{Duration, Instant},
};

use reparo_tests::{
    devnet::{Api, agreed_epoch},
    vectors::report,
};
use rustix::process::Signal;

use super::{
    load::{Load, assert_all_included, mint_coins},
    probe::{self, pool_folder},
    size_from_env,
    stage::{APPROVED_AT_SLOT, ENACTED_IN_EPOCH, Stage, approve_repairs, bench_at},
};

/// Several seconds of the load.
const MAX_WAITING_TXS: u64 = 200;
/// redb's cache, which fills as the indexes grow.
const MAX_GROWTH_MIB: u64 = 16;
/// A flush, a block file and a few requests.
const MAX_EXTRA_FILES: u64 = 8;

/// The worst of the pools at one moment.
#[derive(Debug, Default, Clone, Copy)]
struct Sample {
    waiting_txs: u64,
    resident_mib: u64,
    open_files: u64,
}

impl Sample {
    fn take(api: &Api, pid: u32) -> Self {
        let waiting_txs = api.status()["mempool"]["txs"].as_u64().unwrap();
        Self {
            waiting_txs,
            resident_mib: probe::memory_mib(pid, "VmRSS"),
            open_files: probe::open_files(pid),
        }
    }

    fn worst(self, other: Self) -> Self {
        Self {
            waiting_txs: self.waiting_txs.max(other.waiting_txs),
            resident_mib: self.resident_mib.max(other.resident_mib),
            open_files: self.open_files.max(other.open_files),
        }
    }
}

/// `REPARO_SOAK_SECONDS=600` is the long form.
#[test]
fn a_loaded_devnet_neither_stalls_nor_swells() {
    let seconds = size_from_env("REPARO_SOAK_SECONDS", 30);
    let mut bench = bench_at(APPROVED_AT_SLOT, &[50, 30, 20]);
    let coins = mint_coins(&mut bench, seconds);
    approve_repairs(&mut bench);
    let mut devnet = Stage::new(&bench).launch();
    let (apis, praos) = (devnet.apis(), &bench.rules.praos);
    let pids: Vec<u32> = (0..apis.len()).map(|pool| probe::pid(&devnet, pool)).collect();
    let first_live = probe::grow_together(&apis, 1) as usize;

    let (load, began) = (Load::start(&bench, coins, apis.clone()), Instant::now());
    let thirds = [1, 2, 3].map(|third| {
        let mut worst = Sample::default();
        while began.elapsed() < Duration::from_secs(seconds * third / 3) {
            thread::sleep(Duration::from_millis(500));
            worst =
                apis.iter().zip(&pids).map(|(api, pid)| Sample::take(api, *pid)).fold(worst, Sample::worst);
        }
        worst
    });
    let last_epoch = apis[0].status()["epoch"].as_u64().unwrap();
    let payments = load.finish(praos.k);
    (ENACTED_IN_EPOCH..=last_epoch).for_each(|epoch| drop(agreed_epoch(&apis, epoch)));
    devnet.launcher.stop(Signal::INT);

    let chain = probe::stored_chain(&pool_folder(&devnet, 0).join("data"), &bench.rules);
    let slots: Vec<u64> = chain[first_live..].iter().map(|block| block.header().slot().0).collect();
    let longest_gap = slots.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap();
    report(&format!(
        "{seconds} s soak: {} boundaries, {} blocks in {} slots, longest gap {longest_gap}, {} payments, by thirds {thirds:?}",
        last_epoch + 1 - ENACTED_IN_EPOCH,
        slots.len(),
        slots[slots.len() - 1] - slots[0] + 1,
        payments.len(),
    ));
    assert_all_included(&payments, &chain);
    // 3k/f slots without a block would stop cardano-node.
    assert!(last_epoch >= ENACTED_IN_EPOCH && longest_gap < 6 * praos.k);
    let [early, _, late] = thirds;
    assert!(thirds.iter().all(|worst| worst.waiting_txs <= MAX_WAITING_TXS));
    assert!(late.resident_mib <= early.resident_mib + MAX_GROWTH_MIB);
    assert!(late.open_files <= early.open_files + MAX_EXTRA_FILES);
}
