//! What 0.1 offered and stored still works. These tests know only the binary, its files and HTTP.

mod commands;
mod digests;
#[cfg(target_os = "linux")]
mod folder;
mod programs;
mod tour;

use std::{
    collections::{BTreeMap, BTreeSet},
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::Stdio,
};

use reparo_tests::process::{Running, reparo, wait_for};
use serde_json::Value;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/release-0.1").join(name)
}

/// Starts the stopped devnet in `folder`, and returns it with its first pool's URL.
fn resume(folder: &Path, environment: &[(&str, &OsStr)]) -> (Running, String) {
    let mut command = reparo(folder, ["devnet", "up", "--port", "0", "--dir"]);
    command.arg(folder).envs(environment.iter().copied()).stdout(Stdio::null());
    let mut launcher = Running::start(command);
    let summary: Value = wait_for("the devnet to answer", || {
        assert!(matches!(launcher.0.try_wait(), Ok(None)), "the launcher ended");
        serde_json::from_slice(&fs::read(folder.join("devnet.json")).ok()?).ok()
    });
    (launcher, summary["nodes"][0]["api"].as_str().expect("a node has a URL").to_owned())
}

/// For each command or request, what it offers.
type Offers = BTreeMap<String, BTreeSet<String>>;

/// Fails if anything in the snapshot is gone. A snapshot that is missing is recorded, as for a new release.
#[track_caller]
fn assert_kept(snapshot: &str, offers: &Offers) {
    let path = fixture(snapshot);
    if !path.exists() {
        fs::write(&path, serde_json::to_string_pretty(offers).unwrap() + "\n").unwrap();
        panic!("recorded {}; commit it only if REPARO_BIN was the release", path.display());
    }
    let gone = gone(&serde_json::from_slice(&fs::read(path).unwrap()).unwrap(), offers);
    assert!(gone.is_empty(), "the release offered these, and scripts rely on them:\n{}", gone.join("\n"));
}

fn gone(released: &Offers, offers: &Offers) -> Vec<String> {
    let gone_from = |(subject, released): (&String, &BTreeSet<String>)| match offers.get(subject) {
        Some(offered) => released.difference(offered).map(|offer| format!("{subject}: {offer}")).collect(),
        None => vec![subject.clone()],
    };
    released.iter().flat_map(gone_from).collect()
}

#[test]
fn a_loss_counts_and_an_addition_does_not() {
    let offers = |json: &str| serde_json::from_str::<Offers>(json).unwrap();
    let released = offers(r#"{"a": ["x", "y"], "b": []}"#);
    assert_eq!(gone(&released, &offers(r#"{"a": ["x", "z"], "c": []}"#)), ["a: y", "b"]);
}
