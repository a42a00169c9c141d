//! The same scenario and seed give the epoch digests that they gave in the release.

use std::fs;

use rayon::prelude::*;
use reparo_primitives::Hash32;
use reparo_tests::process::{Finished, reparo};
use tempfile::TempDir;

use super::fixture;

#[test]
fn the_same_seeds_give_the_same_digests() {
    let recorded = fs::read_to_string(fixture("digests.txt")).unwrap();
    let runs = recorded.par_lines().filter(|line| !line.starts_with('#'));
    let changed: Vec<&str> = runs
        .map(|line| line.split_once("  ").unwrap())
        .filter_map(|(released, run)| (hash_of_digests(run).to_string() != released).then_some(run))
        .collect();
    assert!(changed.is_empty(), "`reparo simulate` no longer gives the released digests for {changed:#?}");
}

fn hash_of_digests(run: &str) -> Hash32 {
    let home = TempDir::new().unwrap();
    let simulate = |args: &str| Finished::run(reparo(home.path(), format!("simulate {args}").split(' ')));
    // A batch of random runs reports no digests, but the file that it prints does.
    let report = if run.starts_with("--random") {
        fs::write(home.path().join("run.toml"), simulate(&format!("{run} --print")).success()).unwrap();
        simulate("run.toml --json").json()
    } else {
        simulate(&format!("{run} --json")).json()
    };
    let epochs = report["epochs"].as_array().unwrap();
    Hash32::of(epochs.iter().map(|epoch| epoch["digest"].as_str().unwrap()).collect::<String>().as_bytes())
}
