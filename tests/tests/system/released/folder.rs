//! A devnet folder that the release wrote resumes, forges, verifies and answers as it did.
//!
//! Its start is part of its genesis, and a node passes every epoch since. So the node's clock is set to a
//! fixed time after the folder's last block, and the test takes as long in any year.

use std::{
    collections::BTreeSet,
    fs,
    path::Path,
    process::Command,
    thread,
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
use crate::wire::socket;

const STOPPED_SECONDS: i64 = 3_600;

/// A scratch folder with the devnet in `net` and its clock in `clock.so`, and what the devnet must answer.
fn unpack() -> Option<(TempDir, Value)> {
    let (packed, home) = (vectors::set("../released/format-1.tar.gz")?, TempDir::new().unwrap());
    let folder = home.path().join("net");
    run(Command::new("tar").arg("-xzf").arg(packed).arg("-C").arg(home.path()));
    // Copies that start at the same moment would each find the stored ports free.
    let config = folder.join("pool1/config.toml");
    let on_any_port = |line: &str| {
        line.split_once("127.0.0.1:").map_or(line.into(), |(key, _)| format!("{key}127.0.0.1:0\""))
    };
    fs::write(
        &config,
        Vec::from_iter(fs::read_to_string(&config).unwrap().lines().map(on_any_port)).join("\n"),
    )
    .unwrap();
    let expected = read_json(&folder.join("expected.json"));
    build_clock(&home.path().join("clock.so"), time_of(&folder, &expected["tip"]["slot"]) + STOPPED_SECONDS);
    Some((home, expected))
}

#[test]
fn the_first_formats_folder_resumes() {
    let Some((home, expected)) = unpack() else { return };
    let [folder, clock] = ["net", "clock.so"].map(|name| home.path().join(name));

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

    let log = fs::read_to_string(folder.join("pool1/node.log")).unwrap();
    assert!(log.contains("rebuilt 100% of the indexes"), "{log}");
    let stakes = api.get("/api/v0/epochs/1/stakes");
    assert_eq!(
        &stakes[0]["amount"],
        expected["answers"]["/reparo/v1/epochs/1"]["stake"].as_object().unwrap().values().next().unwrap()
    );
    let summary = read_json(&folder.join("devnet.json"));
    let kupo = Api::at(summary["nodes"][0]["kupo"].as_str().unwrap());
    let name = |row: &Value| format!("{}#{}", row["transaction_id"].as_str().unwrap(), row["output_index"]);
    let unspent = BTreeSet::from_iter(kupo.get("/matches?unspent").as_array().unwrap().iter().map(name));
    let of_ledger = socket::outputs(&folder.join("pool1/data"));
    assert_eq!(unspent, of_ledger.keys().map(ToString::to_string).collect());
    // Only the release has spent anything on this chain.
    assert_ne!(kupo.get("/matches?spent"), Value::Array(Vec::new()));

    let mut verify = reparo(home.path(), ["verify", "--dir", "net", "--json"]);
    verify.env("LD_PRELOAD", &clock);
    let verified = Finished::run(verify).json();
    assert!(verified["blocks"].as_u64() > Some(height + 3));
    for epoch in verified["epochs"].as_array().unwrap() {
        let route = format!("/reparo/v1/epochs/{}", epoch["epoch"]);
        expected["answers"].get(&route).inspect(|answer| assert_holds(&route, epoch, answer));
    }
}

/// It has no committee, no DRep of its own, and wants every vote for any action.
#[test]
fn the_first_formats_chain_forks_to_version_11() {
    let Some((home, expected)) = unpack() else { return };
    let [folder, clock] = ["net", "clock.so"].map(|name| home.path().join(name));
    let cli = |args: &str| {
        let mut command = reparo(home.path(), args.split(' ').chain(["--dir", "net", "--json"]));
        command.env("LD_PRELOAD", &clock);
        Finished::run(command).json()
    };
    let (devnet, url) = resume(&folder, &[("LD_PRELOAD", clock.as_os_str())]);
    let fork = cli("gov propose --hard-fork 11");
    thread::scope(|scope| {
        scope.spawn(|| cli(&format!("gov pass {}", fork["id"].as_str().unwrap())));
        // It first seats a committee, and waits two epochs for that.
        wait_until("the votes for a committee", || {
            let latest = &Api::at(&url).get("/reparo/v1/gov/actions")[0];
            latest["kind"] == "update_committee" && latest["votes"][0].is_object()
        });
        cli("devnet advance 2epochs");
    });
    cli("devnet advance 2epochs");
    let version = |api: &Api, epoch| {
        api.get(&format!("/api/v0/epochs/{epoch}/parameters"))["protocol_major_ver"].clone()
    };
    wait_until("the fork", || version(&Api::at(&url), "latest") == 11);
    drop(devnet);

    let (_devnet, url) = resume(&folder, &[("LD_PRELOAD", clock.as_os_str())]);
    let api = Api::at(&url);
    cli("wallet pay user2 5ada");
    assert_eq!(["0", "latest"].map(|epoch| version(&api, epoch)), [10, 11]);
    assert_holds("epoch 5", &cli("verify")["epochs"][5], &expected["answers"]["/reparo/v1/epochs/5"]);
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
