//! A devnet from its first start to its deletion, through the commands alone.

use std::{fs, net::TcpListener};

use reparo_files::config::Listen;
use reparo_governance::Vote;
use reparo_primitives::{Hash32, Slot};
use reparo_tests::{
    devnet::{Devnet, agreed_epoch},
    process::{Finished, wait_for, wait_until},
};
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::faults::{
    probe::{self, grow_together, pool_folder},
    stage::{Stage, bench_at},
};
use reparo_tests::devnet::edit_config;

fn read_json(devnet: &Devnet, path: &str) -> Value {
    serde_json::from_slice(&fs::read(devnet.folder().join(path)).unwrap()).unwrap()
}

fn pids(devnet: &Devnet) -> Vec<u32> {
    devnet.summary().nodes.iter().map(|node| node.pid.unwrap()).collect()
}

#[track_caller]
fn assert_one_message(finished: Finished, words: &str) {
    assert_eq!(finished.stderr.lines().count(), 1, "{}", finished.stderr);
    finished.refused(words);
}

fn assert_folder_is_as_documented(devnet: &Devnet) {
    let (summary, shelley) =
        (read_json(devnet, "devnet.json"), read_json(devnet, "genesis/shelley-genesis.json"));
    for era in ["alonzo", "conway", "reparo"] {
        assert!(read_json(devnet, &format!("genesis/{era}-genesis.json")).is_object());
    }
    assert_eq!((&summary["network_magic"], &shelley["networkMagic"]), (&json!(42), &json!(42)));
    let zero_time = summary["slot_config"]["zeroTime"].as_u64().unwrap();
    assert_eq!(summary["slot_config"], json!({ "zeroTime": zero_time, "zeroSlot": 0, "slotLength": 100 }));

    let mut stake = serde_json::Map::new();
    for (index, ada) in [50_000_000u64, 30_000_000, 20_000_000].into_iter().enumerate() {
        let (node, name) = (&summary["nodes"][index], format!("pool{}", index + 1));
        let paths = json!([name, format!("{name}/config.toml"), format!("{name}/data")]);
        assert_eq!(json!([node["name"], node["config"], node["data"]]), paths);
        assert!(node["api"].as_str().unwrap().starts_with("http://127.0.0.1:"));
        assert!(node["n2n"].as_str().unwrap().starts_with("127.0.0.1:"));
        assert!(!probe::has_ended(node["pid"].as_u64().unwrap() as u32));
        let pool_id = node["pool_id"].as_str().unwrap();
        assert!(shelley["staking"]["pools"][pool_id].is_object());
        stake.insert(pool_id.into(), (ada * 1_000_000).to_string().into());
    }
    let nonce = Hash32::of(&fs::read(devnet.folder().join("genesis/shelley-genesis.json")).unwrap());
    let epoch = agreed_epoch(&devnet.apis(), 0);
    assert_eq!((&epoch["stake"], &epoch["nonce"]), (&stake.into(), &json!(nonce)));

    let wallets = summary["wallets"].as_array().unwrap();
    let names: Vec<&Value> = wallets.iter().map(|wallet| &wallet["name"]).collect();
    assert_eq!(names, ["pool1-owner", "pool2-owner", "pool3-owner", "faucet", "user1", "user2", "user3"]);
    for wallet in wallets {
        let address = pallas_addresses::Address::from_bech32(wallet["address"].as_str().unwrap()).unwrap();
        assert!(shelley["initialFunds"][address.to_hex()].is_u64());
        let key = read_json(devnet, wallet["signing_key"].as_str().unwrap());
        assert_eq!(key["type"], "PaymentSigningKeyShelley_ed25519");
    }
}

fn assert_mistakes_get_one_message(devnet: &Devnet) {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    assert_one_message(devnet.cli(&format!("devnet up --dir other --stake 1 --port {port}")), "--port 0");
    assert!(!devnet.home().join("other/genesis").exists());
    edit_config(&devnet.write_relay("relay", &[]), |config| config.listen = Listen::loopback(port, 0));
    assert_one_message(devnet.cli("run --config relay/config.toml"), "is in use; stop what listens there");

    assert_one_message(devnet.cli("devnet up --port 0"), "is running; stop it with `reparo devnet down`");
    assert_one_message(devnet.cli("devnet reset"), "is running");
    assert_one_message(devnet.cli("run --config devnet/pool1/config.toml"), "in use by a running node");
    assert_one_message(devnet.cli("devnet stop pool9"), "there are pool1, pool2, pool3");
    for malformed in [&b""[..], b"not CBOR", &[0x84, 0xa0, 0xa0, 0xf5, 0xf6]] {
        let (status, body) = devnet.api(0).submit(malformed).unwrap();
        assert!(status == 400 && body["message"].as_str().unwrap().contains("Conway transaction"), "{body}");
    }
}

/// Stops the launcher, waits for its pools to go, resumes, and finds the chain that they left.
fn assert_resumes_after(devnet: &mut Devnet, signal: Signal) {
    let (pids, height) = (pids(devnet), grow_together(&devnet.apis(), 1));
    let status = devnet.launcher.stop(signal);
    if signal == Signal::INT {
        assert!(status.success() && pids.iter().all(|pid| probe::has_ended(*pid)));
        assert!(!devnet.folder().join("devnet.json").exists());
    }
    wait_until("the pools to end", || pids.iter().all(|pid| probe::has_ended(*pid)));
    assert!(probe::log(&pool_folder(devnet, 0)).trim_end().ends_with("stopping"));
    assert_eq!(devnet.cli("devnet status --json").json()["running"], false);
    devnet.restart(signal, |_| {});
    assert!(devnet.apis().iter().all(|api| api.height() >= height));
    grow_together(&devnet.apis(), 2);
    assert!(!probe::log(&pool_folder(devnet, 0)).contains("rebuilding"));
}

#[test]
fn a_devnet_starts_refuses_mistakes_resumes_and_is_deleted() {
    let mut devnet = Devnet::up(&[]);
    assert_folder_is_as_documented(&devnet);
    assert_mistakes_get_one_message(&devnet);
    assert_resumes_after(&mut devnet, Signal::INT);
    assert_resumes_after(&mut devnet, Signal::KILL);

    let pids = pids(&devnet);
    devnet.cli("devnet down").success();
    assert!(pids.iter().all(|pid| probe::has_ended(*pid)));
    assert!(devnet.launcher.0.wait().unwrap().success());
    assert_eq!(devnet.cli("verify --json").json()["ok"], true);
    assert_one_message(devnet.cli("devnet start pool1"), "is not running");
    assert_one_message(devnet.cli("devnet up --port 0 --stake 1,1"), "--stake contradicts");
    devnet.cli("devnet reset").success();
    assert!(!devnet.folder().exists());
    assert_one_message(devnet.cli("devnet status"), "holds no devnet");
}

#[test]
fn a_pool_forges_alone_and_those_that_come_late_catch_up() {
    let mut bench = bench_at(420, &[50, 50]);
    bench.forge_until(Slot(420), Vote::Abstain);
    let devnet = Stage::new(&bench).launch();
    let (mut apis, home) = (devnet.apis(), pool_folder(&devnet, 1));

    devnet.cli("devnet stop pool2").success();
    let status = devnet.cli("devnet status --json").json();
    assert!(status["nodes"][0]["status"].is_object() && status["nodes"][1]["pid"].is_null(), "{status}");
    let missed_up_to = grow_together(&apis[..1], bench.rules.praos.k + 2);
    let forged_before = probe::forged(&probe::log(&home)).len();
    devnet.cli("devnet start pool2").success();
    let (height, _) =
        wait_for("its next block", || probe::forged(&probe::log(&home)).get(forged_before).copied());
    assert!(height >= missed_up_to, "it forged block {height} while the chain had {missed_up_to}");

    let relay = devnet.join_relay("relay");
    apis.push(relay.api.clone());
    grow_together(&apis, 1);
    let entered = bench.links.iter().flat_map(|link| &link.applied.entered).last().unwrap();
    assert_eq!(agreed_epoch(&apis, 2)["digest"], json!(entered.summary().digest));
}
