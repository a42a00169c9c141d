//! Each command on three pools.

use std::{fs, path::Path};

use reparo_files::now;
use reparo_tests::{
    devnet::{LoneNode, agreed_epoch, edit_config, files_under},
    process::wait_until,
};
use rustix::process::Signal;
use serde_json::json;

use super::*;

const DAY_MILLIS: u64 = 86_400_000;

#[test]
fn pools_vote_on_a_repair_during_an_advance_and_a_revert_takes_it_all_back() {
    let mut devnet = Devnet::up(&[]);
    devnet.steer("pause");
    let secret = "to-be-erased";
    let post = send(&devnet, &format!("wallet pay user2 9000ada --message {secret}"));
    devnet.steer("advance 4slots");
    let waiting = send(&devnet, "wallet pay user3 5ada --wallet user2");
    let saved = devnet.steer("snapshot before");
    assert!(saved["notice"].as_str().unwrap().contains("no later redaction erases"), "{saved}");
    let before = standstill(&devnet);

    let id = send(&devnet, &format!("repair propose --redact {post}"));
    devnet.steer("advance 1slot");
    for pool in ["pool1", "pool2", "pool3"] {
        devnet.cli(&format!("vote {id} yes --node {pool}")).success();
    }
    let from = number(&devnet.steer("pause")["slot"]);
    let advanced = devnet.steer("advance 3epochs");
    assert!((from + 600..from + 650).contains(&number(&advanced["slot"])), "{advanced}");
    assert_eq!(standstill(&devnet).0["hash"], advanced["tip"]);
    let proposal = devnet.api(1).get(&format!("/reparo/v1/proposals/{id}"));
    assert_eq!([&proposal["status"], &proposal["stable"]], [&json!("enacted"), &json!(true)]);
    assert_eq!(proposal["rounds"][0]["pools"].as_object().unwrap().len(), 3);
    let holders = |folder: &Path| {
        files_under(folder).into_iter().filter(|file| holds(file, secret)).collect::<Vec<_>>()
    };
    assert_eq!(holders(&devnet.folder()), [devnet.folder().join("snapshots/before/chain.cbor")]);
    assert_eq!(devnet.cli("verify --json").json()["ok"], true);

    // A pool that misses the revert follows it when it starts.
    devnet.cli("devnet stop pool3").success();
    let reverted = devnet.steer("revert before");
    assert!(reverted["notice"].as_str().unwrap().contains("brought back metadata"), "{reverted}");
    devnet.cli("devnet start pool3").success();
    assert_eq!(standstill(&devnet), before);
    assert_eq!(devnet.cli("repair list --json").json(), json!([]));
    assert_eq!(devnet.cli(&format!("tx status {waiting} --json")).json()["status"], "waiting");
    assert!(!devnet.folder().join("pool2/data/votes.json").exists());

    devnet.restart(Signal::KILL, |_| {});
    assert_eq!(standstill(&devnet), before);
    devnet.steer("resume");
    devnet.cli("wallet pay user3 5ada --confirmations 3").success();
    assert_eq!(devnet.cli("verify --json").json()["ok"], true);
}

fn holds(file: &Path, text: &str) -> bool {
    fs::read(file).is_ok_and(|bytes| bytes.windows(text.len()).any(|window| window == text.as_bytes()))
}

#[test]
fn a_jump_past_the_kes_keys_end_survives_a_restart_and_a_revert() {
    let home = tempfile::tempdir().unwrap();
    // Epochs of a day, and KES keys that last for 93 of them.
    let profile = "slot_millis = 1000\nactive_slots = 0.9\nsecurity_param = 10\nepoch_slots = 86400\nmax_block_body_size = 90112";
    fs::write(home.path().join("slow.toml"), profile).unwrap();
    let mut devnet = Devnet::up_in(home, &["--profile", "slow.toml"]);
    let relay = devnet.join_relay("relay");
    devnet.steer("snapshot start");
    let before = number(&devnet.steer("resume")["blocks"]);
    let jumped = devnet.steer("advance 365days --empty");
    assert_eq!(jumped["epoch"], 365);
    assert!(number(&jumped["blocks"]) <= before + 5, "{jumped}");
    agreed_epoch(&[devnet.apis(), vec![relay.api.clone()]].concat(), 365);
    drop(relay);

    devnet.restart(Signal::INT, |_| {});
    let ahead = number(&devnet.api(2).status()["now"]) - now().0;
    assert_eq!((ahead + DAY_MILLIS / 2) / DAY_MILLIS, 365);
    devnet.cli("wallet pay user2 5ada").success();
    assert_eq!(devnet.cli("verify --json").json()["ok"], true);

    assert_eq!(devnet.steer("revert start")["epoch"], 0);
    devnet.cli("wallet pay user2 5ada").success();
    assert_eq!(devnet.cli("verify --json").json()["ok"], true);
}

#[test]
fn a_rollback_drops_its_transactions_and_bad_input_changes_nothing() {
    let devnet = Devnet::up(&[]);
    devnet.steer("pause");
    let kept = devnet.steer("advance 60slots");
    let payment = send(&devnet, "wallet pay user2 7ada");
    let blocks = number(&devnet.steer("advance 1slot")["blocks"]) - number(&kept["blocks"]);
    assert_eq!(devnet.steer(&format!("rollback {blocks}"))["tip"], kept["tip"]);
    devnet.steer("advance 10slots");
    assert!(devnet.apis().iter().all(|api| api.find(&format!("/api/v0/txs/{payment}")).is_none()));
    // The wallet builds the same transaction again, and the nodes take it again.
    assert_eq!(send(&devnet, "wallet pay user2 7ada"), payment);
    devnet.steer("advance 1slot");
    assert!(devnet.apis().iter().all(|api| api.find(&format!("/api/v0/txs/{payment}")).is_some()));

    devnet.steer("snapshot funded");
    devnet.steer("snapshot broken");
    let export = devnet.folder().join("snapshots/broken/chain.cbor");
    fs::write(&export, &fs::read(&export).unwrap()[..2_000]).unwrap();
    let before = standstill(&devnet);
    for (command, cause) in [
        ("rollback 11", "k is 10"),
        ("rollback 0", "cannot roll back 0"),
        ("revert fundde", "did you mean `funded`"),
        ("revert broken", "is damaged"),
        ("snapshot ../up", "letters, digits"),
        ("advance 9000years --empty", "year 9999"),
        ("advance 365days", "add --empty"),
    ] {
        devnet.cli(&format!("devnet {command}")).refused(cause);
    }
    let unitless = devnet.cli("devnet advance 40");
    assert!(unitless.code == Some(2) && unitless.stderr.contains("40 has no unit"), "{}", unitless.stderr);
    assert_eq!(devnet.api(0).request("POST", "/reparo/v1/devnet/resume", &[], &[]).unwrap().0, 401);
    assert_eq!(standstill(&devnet), before);

    devnet.cli("devnet partition pool1").success();
    devnet.steer("resume");
    wait_until("the sides to part", || {
        devnet.api(0).status()["tip"] != devnet.api(1).status()["tip"]
            && devnet.api(0).height() > number(&before.0["height"]) + 2
    });
    devnet.cli("devnet advance 1epoch").refused("different chains");
}

#[test]
fn a_node_outside_a_devnet_cannot_be_steered() {
    let devnet = Devnet::up(&["--stake", "1"]);
    let (config, genesis) = (devnet.write_relay("relay", &[]), devnet.home().join("relay/genesis"));
    fs::create_dir(&genesis).unwrap();
    for file in files_under(&devnet.folder().join("genesis")) {
        fs::copy(&file, genesis.join(file.file_name().unwrap())).unwrap();
    }
    edit_config(&config, |config| config.genesis = genesis);
    let relay = LoneNode::run(&config);
    relay.api.status();
    assert_eq!(relay.api.request("POST", "/reparo/v1/devnet/pause", &[], &[]).unwrap().0, 404);
}
