//! A thief who always has a payment waiting is frozen, and his victim gets back all but the fees.

use reparo_files::keys::{KeyFile, SigningKey};
use reparo_ledger::{Address, Output, OutputRef, Tx, TxBuilder};
use reparo_primitives::Lovelace;
use reparo_testnet::devnet::Folder;
use reparo_tests::process::{Finished, reparo};
use tempfile::TempDir;

use super::*;

const LOOT: Lovelace = Lovelace::ada(1_000_000);
/// A block holds fewer than ten hops, so some wait at every leader however slowly this test runs.
const PROFILE: &str = "slot_millis = 500\nactive_slots = \"1/2\"\nsecurity_param = 10\nepoch_slots = 200\nmax_block_body_size = 2000";
const HOPS: usize = 400;

/// user2 pays the stolen output on to itself, each time from the last payment.
fn flight(devnet: &Devnet, stolen: OutputRef) -> Vec<Tx> {
    let thief = devnet.summary().wallets.into_iter().find(|wallet| wallet.name == "user2").unwrap();
    let key = SigningKey::read(&devnet.folder().join(thief.signing_key)).unwrap();
    let address: Address = thief.address.parse().unwrap();
    let params = Folder::open(&devnet.folder()).unwrap().genesis().unwrap().params;
    let hop = |reference, output| {
        TxBuilder::new(&params, &address).input(reference, output).sign(&[key.secret()]).unwrap()
    };
    let next = |last: &Tx| last.produced().next().map(|(reference, output)| hop(reference, output.clone()));
    std::iter::successors(Some(hop(stolen, Output::new(&address, LOOT))), next).take(HOPS).collect()
}

#[test]
fn a_thief_with_a_payment_always_waiting_is_frozen_within_ten_blocks() {
    let home = TempDir::new().unwrap();
    fs::write(home.path().join("narrow.toml"), PROFILE).unwrap();
    let devnet = Devnet::up_in(home, &["--profile", "narrow.toml", "--param", "maxTxSize=2000"]);
    let (api, json) = (devnet.api(0), |command: String| devnet.cli(&format!("{command} --json")).json());
    let balance = || text(&json("wallet balance user1".into())["lovelace"]).parse::<u64>().unwrap();
    let theft = text(&json(format!("wallet pay user2 {} --wallet user1", LOOT.0))["id"]);
    let robbed = balance();

    devnet.steer("pause");
    let hops = flight(&devnet, format!("{theft}#0").parse().unwrap());
    hops.iter().for_each(|hop| assert_eq!(api.submit(&hop.to_cbor()).unwrap().0, 200));
    for pool in POOLS {
        wait_until("the hops to reach every pool", || {
            let asked = devnet.cli(&format!("tx status {} --node {pool} --json", hops[HOPS - 1].id()));
            asked.stdout.contains("waiting")
        });
    }
    let running_from = devnet.steer("resume")["blocks"].as_u64().unwrap();
    wait_until("the thief to get some way", || api.height() > running_from + 2);

    let began = api.height();
    let id = text(
        &json(format!("repair propose --recover {theft}#0 --hold --wallet user3 --confirmations 4"))["id"],
    );
    let frozen_at = api.get(&format!("/api/v0/txs/{id}"))["block_height"].as_u64().unwrap();
    assert!(frozen_at <= began + 10, "asked for at block {began}, the hold is in block {frozen_at}");
    let has_landed = |hop: &Tx| api.find(&format!("/api/v0/txs/{}", hop.id())).is_some();
    let (landed, waiting) = hops.split_at(hops.partition_point(has_landed));
    assert!(landed.len() > 10 && !waiting.is_empty(), "{} hops landed", landed.len());
    for api in devnet.apis() {
        let (status, refusal) = api.submit(&waiting[0].to_cbor()).unwrap();
        assert!(status == 400 && refusal.to_string().contains("OutputLocked"), "{refusal}");
    }

    for pool in POOLS {
        json(format!("vote {id} yes --node {pool}"));
    }
    devnet.steer("advance 2epochs");
    assert_eq!(json(format!("repair show {id}"))["status"], "enacted");
    let fees: u64 = landed.iter().map(|hop| hop.body().fee.0).sum();
    assert_eq!(balance(), robbed + LOOT.0 - fees);
}

#[test]
fn the_theft_demo_repays_the_victim_and_leaves_a_chain_that_proves_it() {
    let home = TempDir::new().unwrap();
    let run = |args: &str| Finished::run(reparo(home.path(), args.split(' ')));
    let story = run("devnet up --demo theft --dir kept --port 0").success();
    assert!(story.contains("OutputLocked") && story.contains("all but the fees came back"), "{story}");

    let verified = run("verify --dir kept --json").json();
    let repaired =
        verified["epochs"].as_array().unwrap().iter().find(|epoch| epoch["enacted"][0].is_string());
    assert!(story.contains(&text(&repaired.unwrap()["digest"])), "{story}");
    assert_eq!(run("devnet up --demo heist").code, Some(2));
}
