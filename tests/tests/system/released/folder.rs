//! A devnet folder that the release wrote resumes, forges, verifies and answers as it did.
//!
//! Its start is part of its genesis, and a node passes every epoch since. So the node's clock is set to a
//! fixed time after the folder's last block, and the test takes as long in any year.

use std::{
    fs,
    path::Path,
    process::Command,
    time::{SystemTime, UNIX_EPOCH},
};

use reparo_tests::{
    devnet::Api,
    process::{Finished, reparo, wait_until},
    vectors,
};
use serde_json::Value;
use tempfile::TempDir;

use super::resume;

const STOPPED_SECONDS: i64 = 3_600;

#[test]
fn the_first_formats_folder_resumes() {
    let Some(packed) = vectors::set("../released/format-1.tar.gz") else { return };
    let home = TempDir::new().unwrap();
    let folder = home.path().join("net");
    run(Command::new("tar").arg("-xzf").arg(packed).arg("-C").arg(home.path()));
    let expected = read_json(&folder.join("expected.json"));
    let clock = home.path().join("clock.so");
    build_clock(&clock, time_of(&folder, &expected["tip"]["slot"]) + STOPPED_SECONDS);

    let (_devnet, url) = resume(&folder, &[("LD_PRELOAD", clock.as_os_str())]);
    let (api, height) = (Api::at(&url), expected["tip"]["height"].as_u64().unwrap());
    wait_until("new blocks", || api.height() > height + 3);
    let epoch = api.status()["epoch"].as_u64().unwrap();
    assert!((180..250).contains(&epoch), "an hour is 180 epochs, and the node is in {epoch}");
    assert_eq!(api.get(&format!("/api/v0/blocks/{height}"))["hash"], expected["tip"]["hash"]);
    for (route, answer) in expected["answers"].as_object().unwrap() {
        assert_holds(route, &api.find(route).unwrap_or_default(), answer);
    }
    for (id, status) in expected["settled"].as_object().unwrap() {
        assert_eq!(&api.get(&format!("/reparo/v1/proposals/{id}"))["status"], status);
    }

    let mut verify = reparo(home.path(), ["verify", "--dir", "net", "--json"]);
    verify.env("LD_PRELOAD", &clock);
    let verified = Finished::run(verify).json();
    assert!(verified["blocks"].as_u64() > Some(height + 3));
    for epoch in verified["epochs"].as_array().unwrap() {
        let route = format!("/reparo/v1/epochs/{}", epoch["epoch"]);
        expected["answers"].get(&route).inspect(|answer| assert_holds(&route, epoch, answer));
    }
}

/// Equality, except that an object may have gained fields.
#[track_caller]
fn assert_holds(place: &str, found: &Value, expected: &Value) {
    match (found, expected) {
        (Value::Object(found), Value::Object(expected)) => {
            for (key, expected) in expected {
                let found = found.get(key).unwrap_or_else(|| panic!("{place} has lost {key}"));
                assert_holds(&format!("{place}.{key}"), found, expected);
            }
        }
        (Value::Array(found), Value::Array(expected)) if found.len() == expected.len() => {
            for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
                assert_holds(&format!("{place}[{index}]"), found, expected);
            }
        }
        _ => assert_eq!(found, expected, "{place}"),
    }
}

/// In seconds since 1970.
fn time_of(folder: &Path, slot: &Value) -> i64 {
    let genesis = read_json(&folder.join("genesis/shelley-genesis.json"));
    let start = run(Command::new("date").args(["+%s", "-d", genesis["systemStart"].as_str().unwrap()]));
    let since = slot.as_f64().unwrap() * genesis["slotLength"].as_f64().unwrap();
    start.trim().parse::<i64>().unwrap() + since as i64
}

/// Builds a library under which it is now `time`.
fn build_clock(library: &Path, time: i64) {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs() as i64;
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/system/released/clock.c");
    let flags = ["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", &format!("-DSECONDS={}", time - now)];
    run(Command::new("cc").args(flags).arg(source).arg("-o").arg(library));
}

fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().expect("the tool is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
