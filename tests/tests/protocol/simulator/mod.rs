//! `reparo simulate`, run as a user would.

mod checks;
mod engine;
mod mistakes;
mod recoveries;
mod scenarios;
mod statistics;

use reparo_tests::process::{Finished, reparo};
use serde_json::Value;
use tempfile::TempDir;

const POOLS: &str =
    r#"pools = [{ stake = "50_000_000ada" }, { stake = "30_000_000ada" }, { stake = "20_000_000ada" }]"#;
/// Epochs of 60 slots, for tests whose network never forks by more than a block.
const QUICK: &str = "timing = { security_param = 3, epoch_slots = 60 }";

/// Runs in a new folder, in which `s.toml` holds `file`.
fn simulate(file: impl AsRef<[u8]>, args: &str) -> Finished {
    let home = TempDir::new().unwrap();
    std::fs::write(home.path().join("s.toml"), file).unwrap();
    Finished::run(reparo(home.path(), ["simulate"].into_iter().chain(args.split_whitespace())))
}

/// The report of a run that ends with exit status 1.
#[track_caller]
fn failure(file: &str) -> Value {
    let Finished { code, stdout, stderr } = simulate(file, "s.toml --json");
    assert_eq!(code, Some(1), "{stdout}\n{stderr}");
    serde_json::from_str(&stdout).unwrap_or_else(|_| panic!("no report: {stderr}"))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().expect("a list")
}
