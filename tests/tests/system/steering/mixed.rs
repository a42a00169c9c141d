//! Seeded mixes of every command with payments, repairs, restarts and kills. `REPARO_SEED` picks another.

use std::{collections::BTreeMap, thread, time::Duration};

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use reparo_chain::{ChainRules, ChainState};
use reparo_files::config::Config;
use reparo_primitives::Timestamp;
use reparo_store::DataFolder;
use reparo_testnet::devnet::NodeSummary;
use reparo_tests::devnet::Api;
use reparo_tests::process::{send as signal, wait_until};
use rustix::process::Signal;
use serde_json::json;

use super::*;

const USERS: [&str; 3] = ["user1", "user2", "user3"];

fn seeded() -> ChaCha8Rng {
    let seed = std::env::var("REPARO_SEED").map_or(1, |seed| seed.parse().unwrap());
    println!("REPARO_SEED={seed}");
    ChaCha8Rng::seed_from_u64(seed)
}

#[test]
fn after_every_step_each_api_agrees_with_a_replay_from_genesis() {
    let (mut devnet, mut rng) = (Devnet::up(&[]), seeded());
    devnet.steer("pause");
    devnet.steer("snapshot s0");
    let mut snapshots = BTreeMap::from([("s0".to_owned(), standstill(&devnet))]);
    // Each kind of step comes twice, in any order.
    let mut steps = Vec::from_iter((0..20).map(|step| step % 10));
    rand::seq::SliceRandom::shuffle(&mut steps[..], &mut rng);
    for step in steps {
        let [payer, payee] = [(); 2].map(|()| *USERS.choose(&mut rng).unwrap());
        let payment =
            send(&devnet, &format!("wallet pay {payee} {}ada --wallet {payer}", rng.random_range(2..999)));
        println!("step {step}");
        match step {
            0 | 1 => drop(devnet.steer(&format!("advance {}slots", rng.random_range(1..300)))),
            2 => drop(devnet.steer(&format!("advance {}epochs --empty", rng.random_range(1..80)))),
            3 => {
                let height = devnet.api(0).height();
                devnet.steer("resume");
                wait_until("a few blocks", || devnet.api(0).height() > height + 2);
                devnet.steer("pause");
                // It decides any tie.
                devnet.steer("advance 1slot");
            }
            4 => {
                let name = format!("s{}", rng.random_range(0..3));
                devnet.steer(&format!("snapshot {name}"));
                snapshots.insert(name, standstill(&devnet));
            }
            5 | 6 => {
                let (name, saved) = snapshots.iter().nth(rng.random_range(0..snapshots.len())).unwrap();
                devnet.steer(&format!("revert {name}"));
                assert_eq!(standstill(&devnet), *saved);
            }
            7 => {
                let (blocks, undone) =
                    (number(&devnet.steer("advance 60slots")["blocks"]), rng.random_range(1..=10));
                assert_eq!(devnet.steer(&format!("rollback {undone}"))["blocks"], blocks - undone);
            }
            8 => repair(&devnet, &payment),
            _ => devnet.restart(*[Signal::INT, Signal::KILL].choose(&mut rng).unwrap(), |_| {}),
        }
        assert_apis_agree_with_a_replay(&devnet);
    }
}

/// Takes a payment from its payee, and leaves the chain just past the enactment.
fn repair(devnet: &Devnet, payment: &str) {
    devnet.steer("advance 1slot");
    let id = send(devnet, &format!("repair propose --target {payment}#0 --to pool1-owner --hold"));
    devnet.steer("advance 1slot");
    for pool in ["pool1", "pool2", "pool3"] {
        devnet.cli(&format!("vote {id} yes --node {pool}")).success();
    }
    let proposal = || devnet.api(0).get(&format!("/reparo/v1/proposals/{id}"));
    // A poll that chance leaves short of its quorum is held again.
    while proposal()["settled"] != true {
        let slots = number(&proposal()["poll"]["applies"]["slot"]) - number(&devnet.steer("pause")["slot"]);
        devnet.steer(&format!("advance {slots}slots"));
    }
    assert_eq!(proposal()["status"], "enacted");
}

#[track_caller]
fn assert_apis_agree_with_a_replay(devnet: &Devnet) {
    let ((tip, now), summary) = (standstill(devnet), devnet.summary());
    let config = Config::load(&devnet.folder().join(&summary.nodes[1].config)).unwrap();
    let rules = ChainRules::new(&config.load_genesis().unwrap()).unwrap();
    let archive = reparo_archive::snapshot(&DataFolder::at(&config.data), &rules).unwrap();
    let mut replayed: ChainState = rules.genesis.clone();
    let verified =
        reparo_archive::verify(&rules, archive, Timestamp(now), |link| replayed = link.state.clone());
    assert!(verified.ok, "{:?}", verified.failure);
    assert_eq!(tip["hash"], json!(replayed.tip_hash()));

    let last = verified.epochs.last().unwrap();
    for (api, node) in devnet.apis().iter().zip(&summary.nodes) {
        let at_the_socket = crate::wire::socket::outputs(&devnet.folder().join(&node.data));
        assert!(at_the_socket.iter().eq(replayed.ledger().outputs()), "the socket of {}", node.name);
        assert_eq!(api.epoch(last.epoch.0)["digest"], last.digest.to_string());
        for wallet in &summary.wallets {
            let outputs = replayed
                .ledger()
                .outputs()
                .filter(|(_, output)| output.address().to_string() == wallet.address);
            let expected =
                BTreeMap::from_iter(outputs.map(|(at, output)| (at.to_string(), output.lovelace().0)));
            for (dialect, found) in unspent_in_each_dialect(node, &wallet.address) {
                assert_eq!(found, expected, "{dialect} on {} for {}", node.name, wallet.name);
            }
        }
    }
}

fn unspent_in_each_dialect(node: &NodeSummary, address: &str) -> Vec<(&'static str, BTreeMap<String, u64>)> {
    let rows =
        |rows: Option<Value>| rows.and_then(|rows| rows.as_array().cloned()).unwrap_or_default().into_iter();
    let reference = |tx: &Value, index: &Value| format!("{}#{index}", tx.as_str().unwrap());
    let blockfrost =
        rows(Api::at(&node.api).find(&format!("/api/v0/addresses/{address}/utxos"))).map(|row| {
            (
                reference(&row["tx_hash"], &row["output_index"]),
                row["amount"][0]["quantity"].as_str().unwrap().parse().unwrap(),
            )
        });
    let kupo = rows(Api::at(node.kupo.as_ref().unwrap()).find(&format!("/matches/{address}?unspent")))
        .map(|row| (reference(&row["transaction_id"], &row["output_index"]), number(&row["value"]["coins"])));
    let query =
        json!({ "jsonrpc": "2.0", "method": "queryLedgerState/utxo", "params": { "addresses": [address] } });
    let answer = Api::at(node.ogmios.as_ref().unwrap()).request(
        "POST",
        "/",
        &[("content-type", "application/json")],
        query.to_string().as_bytes(),
    );
    let ogmios = rows(answer.map(|(_, answer)| answer["result"].clone())).map(|row| {
        (reference(&row["transaction"]["id"], &row["index"]), number(&row["value"]["ada"]["lovelace"]))
    });
    vec![("Blockfrost", blockfrost.collect()), ("Kupo", kupo.collect()), ("Ogmios", ogmios.collect())]
}

#[test]
fn a_kill_during_a_command_leaves_the_state_before_it_or_after_it() {
    let (devnet, mut rng) = (Devnet::up(&[]), seeded());
    devnet.steer("pause");
    devnet.steer("advance 40slots");
    devnet.steer("snapshot early");
    let early = standstill(&devnet);
    for command in [
        "advance 50slots",
        "rollback 3",
        "snapshot late",
        "revert early",
        "advance 3epochs --empty",
        "resume",
        "pause",
    ]
    .repeat(2)
    {
        devnet.steer(if command == "pause" { "resume" } else { "pause" });
        if command != "pause" {
            devnet.steer("advance 30slots");
        }
        let before = devnet.steer(if command == "pause" { "resume" } else { "pause" });
        let pids = Vec::from_iter(devnet.summary().nodes.iter().map(|node| node.pid.unwrap()));
        thread::scope(|scope| {
            scope.spawn(|| devnet.cli(&format!("devnet {command}")));
            // Not a wait for anything: it picks the moment of the kill.
            thread::sleep(Duration::from_millis(rng.random_range(5..150)));
            pids.iter().for_each(|pid| signal(*pid, Signal::KILL));
        });
        wait_until("new processes", || {
            devnet.summary().nodes.iter().all(|node| node.pid.is_some_and(|pid| !pids.contains(&pid)))
        });
        let paused = Vec::from_iter(devnet.apis().iter().map(|api| api.status()["paused"].clone()));
        assert!(paused.iter().all(|node| *node == paused[0]), "{command}: {paused:?}");
        if ["pause", "resume"].contains(&command) {
            continue;
        }

        let after = standstill(&devnet);
        let (height, moved) =
            (number(&after.0["height"]) + 1, after.1.saturating_sub(number(&before["now"])));
        let undone = (&after.0["hash"], after.1) == (&before["tip"], number(&before["now"]));
        let done = match command {
            "advance 50slots" => moved >= 5_000 && height > number(&before["blocks"]) + 1,
            "advance 3epochs --empty" => moved >= 60_000 && height == number(&before["blocks"]) + 1,
            "rollback 3" => moved == 0 && height + 3 == number(&before["blocks"]),
            "revert early" => after == early,
            _ => false,
        };
        assert!(undone || done, "{command}: from {before} to {after:?}");
        if command == "snapshot late" && devnet.folder().join("snapshots/late/snapshot.json").exists() {
            devnet.steer("revert late");
        }
        assert_apis_agree_with_a_replay(&devnet);
    }
}
