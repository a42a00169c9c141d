//! CIP-1694 on live devnets, through the `gov` commands.

use std::fs;

use reparo_files::keys::{KeyFile, SigningKey};
use reparo_ledger::{Address, OutputRef};
use reparo_primitives::Hash32;
use reparo_tests::{
    devnet::{Api, Devnet, agreed_epoch},
    process::{Finished, reparo, wait_for, wait_until},
};
use rustix::process::Signal;
use serde_json::{Value, json};
use tempfile::TempDir;

fn propose(devnet: &Devnet, flags: &str) -> String {
    devnet.cli(&format!("gov propose {flags} --json")).json()["id"].as_str().unwrap().into()
}

fn action(api: &Api, id: &str) -> Value {
    api.get(&format!("/reparo/v1/gov/actions/{}", id.replace('#', "%23")))
}

/// Returns the epoch in which it took effect.
fn await_enactment(api: &Api, id: &str) -> u64 {
    wait_for("the enactment", || {
        let action = action(api, id);
        assert!(action["status"] != "expired" && action["status"] != "dropped", "{action}");
        action["ends_in"].as_u64().filter(|_| action["status"] == "enacted")
    })
}

fn enact(devnet: &Devnet, flags: &str) -> u64 {
    let id = propose(devnet, flags);
    devnet.cli(&format!("gov pass {id}")).success();
    devnet.steer("advance 2epochs");
    await_enactment(&devnet.api(0), &id)
}

fn fee_and_version(api: &Api, epoch: u64) -> Value {
    let parameters = api.get(&format!("/api/v0/epochs/{epoch}/parameters"));
    json!([parameters["min_fee_a"], parameters["protocol_major_ver"]])
}

#[test]
fn a_fee_changes_and_the_chain_forks_to_11_through_a_restart_and_a_rollback() {
    let mut devnet = Devnet::up(&["--protocol", "10", "--stake", "55,35,10"]);
    the_mempool_reads_transactions_as_cardano_does(&devnet);
    let dearer = enact(&devnet, "--param txFeePerByte=99");
    agreed_epoch(&devnet.apis(), dearer);
    devnet.restart(Signal::INT, |_| {});
    let apis = devnet.apis();
    // The faucet and the wallet pay the new fee, or they would be refused.
    devnet.cli("faucet user2 5ada").success();
    let fork = propose(&devnet, "--hard-fork 11");
    devnet.cli(&format!("gov pass {fork} --node pool3 --confirmations 5")).success();
    pause_just_before_enactment(&devnet, &fork);

    // pool3 misses the enactment, makes it again on a fork of its own, and then has to undo that.
    devnet.cli("devnet partition pool3").success();
    devnet.cli("devnet stop pool3").success();
    devnet.steer("resume");
    let forked = await_enactment(&apis[0], &fork);
    devnet.cli("devnet start pool3").success();
    await_enactment(&apis[2], &fork);
    let alone = format!("/api/v0/blocks/{}", apis[2].status()["tip"]["hash"].as_str().unwrap());
    assert_eq!((apis[2].find(&alone).is_some(), apis[0].find(&alone)), (true, None));
    devnet.cli("devnet heal").success();
    wait_until("the rollback", || apis[2].find(&alone).is_none());

    agreed_epoch(&apis, forked);
    for (api, pool) in apis.iter().zip(1..) {
        let epochs = [0, dearer, forked].map(|epoch| fee_and_version(api, epoch));
        assert_eq!(epochs, [json!([44, 10]), json!([99, 10]), json!([99, 11])]);
        assert_eq!(action(api, &fork)["ends_in"], forked);
        devnet.cli(&format!("verify --node pool{pool}")).success();
    }
}

fn pause_just_before_enactment(devnet: &Devnet, id: &str) {
    const EPOCH_SLOTS: u64 = 200;
    let slots_left = || EPOCH_SLOTS - devnet.steer("pause")["slot"].as_u64().unwrap() % EPOCH_SLOTS;
    let is_ratified = || action(&devnet.api(2), id)["status"] == "ratified";
    let to_boundary = slots_left();
    if !is_ratified() {
        devnet.steer(&format!("advance {to_boundary}slots"));
    }
    devnet.steer(&format!("advance {}slots", slots_left().saturating_sub(20)));
    assert!(is_ratified());
}

#[test]
fn the_generator_and_the_simulator_run_either_version() {
    let home = TempDir::new().unwrap();
    let run = |args: String| Finished::run(reparo(home.path(), args.split(' '))).success();
    for (major, horizon) in [(10, "cardano"), (11, "mainnet")] {
        let shape = format!("--profile fast --protocol {major} --time-horizon {horizon}");
        run(format!("chain generate --dir generated{major} --payments 20 {shape}"));
        run(format!("verify --chain generated{major}/chain.cbor --genesis generated{major}/genesis"));
        run(format!("simulate redaction --protocol {major} --devnet simulated{major}"));
        run(format!("verify --dir simulated{major}"));
        let [generated, simulated] = ["generated", "simulated"].map(|made| {
            let path = home.path().join(format!("{made}{major}/genesis/shelley-genesis.json"));
            serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap()
        });
        assert_eq!(generated["timeHorizon"], horizon);
        for genesis in [generated, simulated] {
            assert_eq!(genesis["protocolParams"]["protocolVersion"]["major"], major);
        }
    }
}

/// At version 10, whose blocks may still hold an output with an eight-byte length.
fn the_mempool_reads_transactions_as_cardano_does(devnet: &Devnet) {
    let wallet = devnet.summary().wallets.into_iter().find(|wallet| wallet.name == "user3").unwrap();
    let address: Address = wallet.address.parse().unwrap();
    let key = SigningKey::read(&devnet.folder().join(wallet.signing_key)).unwrap();
    let without_flag = |map: &str| {
        let (input, to) = (OutputRef::genesis(&address).tx, hex::encode(address.as_bytes()));
        let (fee, rest) = (1_000_000, 9_999_999_000_000u64);
        let body = format!("a3008182 5820{input}00 0181{map}005839{to}011b{rest:016x} 021a{fee:08x}")
            .replace(' ', "");
        let signature = key.secret().sign(&Hash32::of(&hex::decode(&body).unwrap()).0);
        let witness = format!("5820{}5840{}", hex::encode(key.public().0), hex::encode(signature.0));
        devnet.api(0).submit(&hex::decode(format!("83{body}a1008182{witness}f6")).unwrap()).unwrap()
    };
    let (status, refusal) = without_flag("bb0000000000000002");
    assert!(status == 400 && refusal.to_string().contains("eight bytes"), "{refusal}");
    let (_, id) = without_flag("a2");
    devnet.api(1).get(&format!("/api/v0/txs/{}", id.as_str().expect("an id")));
}

#[test]
fn a_devnets_keys_pass_every_kind_of_action() {
    let home = TempDir::new().unwrap();
    let profile = "slot_millis = 100\nactive_slots = \"1\"\nsecurity_param = 1\nepoch_slots = 15\nmax_block_body_size = 20000";
    let always = json!({ "type": "PlutusScriptV3", "cborHex": "46450101002499" });
    fs::write(home.path().join("brisk.toml"), profile).unwrap();
    fs::write(home.path().join("always.plutus"), always.to_string()).unwrap();
    let devnet =
        Devnet::up_in(home, &["--profile", "brisk.toml", "--stake", "1", "--param", "govActionLifetime=999"]);
    let (api, relay) = (devnet.api(0), devnet.join_relay("relay"));
    let gov = || api.get("/reparo/v1/gov");
    assert_eq!(api.get("/reparo/v1/parameters")["protocol"]["major"], 11);
    mistakes_are_named(&devnet);

    enact(&devnet, "--constitution https://constitution.test --guardrail always.plutus");
    assert_eq!(gov()["constitution"]["url"], "https://constitution.test");
    devnet.cli("gov propose --withdraw user2=7ada").refused("--guardrail FILE");
    enact(&devnet, "--withdraw user2=7ada --guardrail always.plutus");
    let user2 = &devnet.summary().wallets.into_iter().find(|wallet| wallet.name == "user2").unwrap().address;
    assert_eq!(api.get(&format!("/reparo/v1/funds/{user2}"))["account"]["rewards"], "7000000");

    enact(&devnet, "--no-confidence");
    assert_eq!(gov()["committee"], Value::Null);
    // To pass this, it first seats its committee again.
    enact(&devnet, "--param maxBlockBodySize=200000 --param maxTxSize=150000 --guardrail always.plutus");
    let large = devnet.cli(&format!("wallet pay user2 2ada --json --message {}", "x".repeat(120_000))).json();
    let large = format!("/api/v0/txs/{}", large["id"].as_str().unwrap());
    relay.api.get(&large);
    devnet.join_relay("latecomer").api.get(&large);

    enact(
        &devnet,
        &format!("--remove-member committee3 --add-member script:{} --threshold 1/2", "ab".repeat(28)),
    );
    let committee = &gov()["committee"];
    assert_eq!(
        [&committee["threshold"], &committee["members"][0]["cold"]["script"]],
        [&json!("1/2"), &json!(true)]
    );

    let info = propose(&devnet, "--info");
    devnet
        .cli(&format!("gov vote {info} yes --as committee3"))
        .refused("does not count it among the committee");
    let voted = devnet.cli(&format!("gov vote {info:.8} No --as pool1 --json")).json();
    assert_eq!([&voted["votes"][0]["body"], &voted["votes"][0]["vote"]], ["pools", "no"]);
    let listed = devnet.cli("gov list --json").json();
    let kinds =
        Vec::from_iter(listed.as_array().unwrap().iter().map(|action| action["kind"].as_str().unwrap()));
    let earliest_last = "info update_committee parameter_change update_committee no_confidence \
        treasury_withdrawals new_constitution";
    assert_eq!(kinds.join(" "), earliest_last);
    assert!(devnet.cli(&format!("gov show {info}")).success().contains("It takes votes through epoch"));
    devnet.cli("verify").success();
}

fn mistakes_are_named(devnet: &Devnet) {
    for usage in
        ["", "--info --no-confidence", "--info --threshold 1/2", "--param maxTxSise=1", "--hard-fork x"]
    {
        assert_eq!(devnet.cli(&format!("gov propose {usage}")).code, Some(2), "{usage}");
    }
    for (command, problem) in [
        ("propose --hard-fork 12", "would stop at 12"),
        ("propose --hard-fork 11", "ProposalCantFollow"),
        ("propose --param maxBlockHeaderSize=100", "the chain could not run"),
        ("propose --withdraw nobody=1ada", "unknown wallet"),
        ("propose --remove-member drep1", "committee1"),
        ("show abcdef", "no action has an id that starts with abcdef"),
        ("pass ../status", "64 hex digits"),
    ] {
        devnet.cli(&format!("gov {command}")).refused(problem);
    }
}
