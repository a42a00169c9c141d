//! The shipped scenarios, random ones, and what a run leaves behind.

use std::{collections::BTreeSet, fs};

use reparo_tests::{
    devnet::{Devnet, agreed_epoch},
    process::{Finished, reparo},
};
use tempfile::TempDir;

use super::{POOLS, QUICK, list, simulate};

fn passes(name: &str) {
    let report = simulate("", &format!("{name} --json")).json();
    assert_eq!(report["outcome"], "passed");
    assert!(!list(&report["expectations"]).is_empty());
}

macro_rules! shipped {
    ($($test:ident),*) => {
        $(#[test] fn $test() { passes(&stringify!($test).replace('_', "-")) })*
        const TESTED: &[&str] = &[$(stringify!($test)),*];
    };
}

shipped!(
    dao,
    parity,
    quadrigacx,
    rexmls,
    no_code,
    redaction,
    runaway_thief,
    partition,
    deep_fork,
    crashes,
    closed_laptop,
    misbehaving_pools,
    hard_fork
);

#[test]
fn every_shipped_file_is_built_in_and_tested() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../configs/scenarios")).unwrap();
    let files: BTreeSet<String> =
        files.map(|file| file.unwrap().path().file_stem().unwrap().to_str().unwrap().into()).collect();
    let listed = simulate("", "--list --json").json();
    assert_eq!(files, list(&listed).iter().map(|entry| entry["name"].as_str().unwrap().into()).collect());
    assert_eq!(files, TESTED.iter().chain(&["history"]).map(|name| name.replace('_', "-")).collect());
}

#[test]
fn a_devnet_continues_fifty_simulated_epochs() {
    let home = TempDir::new().unwrap();
    let run = || Finished::run(reparo(home.path(), "simulate history --devnet devnet --json".split(' ')));
    let report = run().json();
    run().refused("devnet is not empty");

    let devnet = Devnet::up_in(home, &[]);
    let (apis, simulated) = (devnet.apis(), &report["epochs"][22]);
    let live = agreed_epoch(&apis, 22);
    assert_eq!(list(&live["enacted"]).len(), 1);
    for key in ["nonce", "stake", "digest", "enacted"] {
        assert_eq!(live[key], simulated[key]);
    }
    let grown = report["blocks"].as_u64().unwrap() + 5;
    reparo_tests::process::wait_until("new blocks", || apis.iter().all(|api| api.height() > grown));
}

#[test]
fn random_scenarios_pass() {
    let summary = simulate("", "--random 12 --json").json();
    assert_eq!((&summary["runs"], &summary["passed"]), (&12.into(), &12.into()), "{summary}");
    assert!(summary["verdicts"]["approved"].as_u64() > Some(0) && summary["rolled_back"].as_u64() > Some(0));
}

#[test]
fn a_printed_random_scenario_replays_to_the_byte() {
    let toml = simulate("", "--random 1 --seed 40 --print").success();
    let [first, second] = [(); 2].map(|()| simulate(&toml, "s.toml --json").success());
    assert_eq!(first, second);
    let (report, summary): (serde_json::Value, _) =
        (first.parse().unwrap(), simulate("", "--random 1 --seed 40 --json").json());
    let rolled_back: u64 =
        list(&report["nodes"]).iter().map(|node| node["rolled_back"].as_u64().unwrap()).sum();
    assert_eq!((&report["blocks"], &rolled_back.into()), (&summary["blocks"], &summary["rolled_back"]));
}

#[test]
fn the_seed_decides_the_run_and_the_files_encoding_does_not() {
    let toml = format!("description = \"Zoë\"\nepochs = 1\n{QUICK}\n{POOLS}\n");
    let text = simulate(&toml, "s.toml").success();
    assert!(text.starts_with("Zoë (seed 1)") && text.contains("50.0 30.0 20.0"), "{text}");
    let windows: Vec<u8> =
        format!("\u{feff}{}", toml.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(simulate(windows, "s.toml --seed 1").success(), text);
    let tip = |seed| simulate(&toml, &format!("s.toml --json --seed {seed}")).json()["tip"].clone();
    assert_ne!(tip(1), tip(2));
}
