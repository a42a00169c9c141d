//! A live node's sockets, as other software and ill-behaved peers meet them.

mod http_limits;
mod pallas;
mod peer_limits;
pub mod raw;
pub mod socket;
mod strict;

use std::{path::PathBuf, time::Duration};

use reparo_files::config::Limits;
use reparo_governance::Vote;
use reparo_primitives::Slot;
use reparo_tests::{devnet::LoneNode, vectors::report, workbench::Workbench};

use crate::faults::{
    probe::{self, grow_together},
    stage::{Stage, bench_at},
};
use reparo_tests::devnet::edit_config;

/// How long a test waits on a socket.
const PATIENCE: Duration = Duration::from_secs(240);
/// The tests send, or ask for, several times as much.
const MAX_GROWTH_MIB: u64 = 32;

/// A lone pool that must stay well whatever it is sent.
struct Target {
    node: LoneNode,
    bench: Workbench,
    home: PathBuf,
    resident_mib: u64,
    _stage: Stage,
}

impl Target {
    fn start(limit: impl FnOnce(&mut Limits)) -> Self {
        let mut bench = bench_at(100, &[1]);
        bench.forge_until(Slot(100), Vote::Abstain);
        let stage = Stage::new(&bench);
        let config = stage.config(0);
        edit_config(&config, |config| limit(&mut config.limits));
        let node = LoneNode::run_capped(&config);
        grow_together(std::slice::from_ref(&node.api), 1);
        let resident_mib = probe::memory_mib(node.process.0.id(), "VmHWM");
        Self { node, bench, home: config.parent().unwrap().into(), resident_mib, _stage: stage }
    }

    fn assert_forges(&self) {
        grow_together(std::slice::from_ref(&self.node.api), 2);
    }

    fn assert_unharmed(&self, by: &str) {
        self.assert_forges();
        let peak = probe::memory_mib(self.node.process.0.id(), "VmHWM");
        report(&format!("{by}: peak memory went from {} to {peak} MiB", self.resident_mib));
        assert!(peak <= self.resident_mib + MAX_GROWTH_MIB);
        assert!(!probe::log(&self.home).contains("panicked"));
    }
}
