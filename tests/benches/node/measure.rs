//! Timing, reporting, and the generated chains that several groups use.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Instant,
};

use reparo_files::now;
use reparo_testnet::{
    devnet::{Blueprint, Folder, Profile, Testnet, stakes_from_shares},
    generator::{Generated, Load},
};
use reparo_tests::process::{Finished, reparo};
use tempfile::TempDir;

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    let elapsed = start.elapsed().as_secs_f64();
    drop(result);
    elapsed
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// Takes two measurements in turn, so that a noisy moment hits both, and keeps the round whose ratio is the median.
pub fn interleaved(
    rounds: usize,
    mut first: impl FnMut() -> f64,
    mut second: impl FnMut() -> f64,
) -> (f64, f64) {
    median_round((0..rounds).map(|_| (first(), second())).collect())
}

pub fn median_round(mut rounds: Vec<(f64, f64)>) -> (f64, f64) {
    rounds.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    rounds[rounds.len() / 2]
}

pub fn compare(what: &str, figure: f64, against: &str, baseline: f64, unit: &str) {
    println!("  {what}: {figure:.2} {unit}; {against}: {baseline:.2} {unit}; ratio {:.4}", figure / baseline);
}

pub fn state(what: &str, figure: f64, unit: &str) {
    println!("  {what}: {figure:.2} {unit}");
}

/// Says if a virtual machine's host took the cores away meanwhile, which slows most what wakes threads often.
pub fn noting_stolen_time(run: fn()) {
    let ticks = || {
        let stat = fs::read_to_string("/proc/stat").expect("this runs on Linux");
        let counts: Vec<f64> = stat.split_whitespace().skip(1).take(8).flat_map(str::parse).collect();
        (counts[7], counts.iter().sum::<f64>())
    };
    let before = ticks();
    run();
    let after = ticks();
    let stolen = 100.0 * (after.0 - before.0) / (after.1 - before.1);
    if stolen >= 2.0 {
        println!("  the host took {stolen:.0}% of the cores' time during this group");
    }
}

pub fn resident_bytes(pid: u32) -> f64 {
    memory(pid, "VmRSS:")
}

pub fn peak_resident_bytes(pid: u32) -> f64 {
    memory(pid, "VmHWM:")
}

/// Starts this process's peak again from what it holds now.
pub fn forget_peak() {
    fs::write("/proc/self/clear_refs", "5").expect("this runs on Linux");
}

fn memory(pid: u32, field: &str) -> f64 {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).expect("this runs on Linux");
    let line = status.lines().find_map(|line| line.strip_prefix(field)).expect("it has memory");
    line.trim_end_matches("kB").trim().parse::<f64>().expect("a number") * 1024.0
}

pub fn blueprint(profile: Profile, pools: usize) -> Blueprint {
    Blueprint::new([7; 32], now(), profile, stakes_from_shares(&vec![1; pools]))
}

/// A devnet folder with a generated chain beside it.
pub struct Fixture {
    home: TempDir,
    pub testnet: Testnet,
    pub generated: Generated,
}

impl Fixture {
    pub fn new(load: Load, blueprint: Blueprint) -> Self {
        let home = TempDir::new().unwrap();
        let (testnet, mut payers) = load.prepare(blueprint, now()).unwrap();
        Folder::create(&home.path().join("devnet"), &testnet).unwrap();
        let generated = load.generate(&testnet, &mut payers, &home.path().join("chain.cbor"), || {}).unwrap();
        Self { home, testnet, generated }
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    pub fn chain(&self) -> PathBuf {
        self.home().join("chain.cbor")
    }

    /// How long the command takes.
    pub fn time(&self, args: &str) -> f64 {
        let command = reparo(self.home(), args.split_whitespace());
        seconds(|| Finished::run(command).success())
    }

    /// The config of a relay that dials only `peer`, if there is one.
    pub fn relay(&self, name: &str, peer: Option<&str>) -> PathBuf {
        let peers: Vec<String> = peer.into_iter().map(String::from).collect();
        reparo_tests::devnet::write_relay(self.home(), name, &peers)
    }
}
