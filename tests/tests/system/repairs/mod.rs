//! Repairs on live devnets, through the command line and the API.

mod adoption;
mod chase;
mod content;
mod recovery;
mod theft;

use std::fs;

use reparo_tests::{
    devnet::{Devnet, agreed_epoch},
    process::wait_until,
};
use serde_json::Value;

const POOLS: [&str; 3] = ["pool1", "pool2", "pool3"];
const EPOCHS_TO_ADOPT: u64 = 10;

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string")).to_owned()
}

/// Runs a command that sends a transaction, waits until that cannot be rolled back, and returns its id.
fn send(devnet: &Devnet, command: &str) -> String {
    text(&devnet.cli(&format!("{command} --confirmations 10 --json")).json()["id"])
}

/// An epoch that is far enough ahead for every pool to be restarted before it.
fn later_epoch(devnet: &Devnet) -> u64 {
    devnet.api(0).status()["clock"]["epoch"].as_u64().unwrap() + EPOCHS_TO_ADOPT
}

/// Moves the clock past a [`later_epoch`].
fn reach(devnet: &Devnet, later_epoch: u64) {
    devnet.steer(&format!("advance {EPOCHS_TO_ADOPT}epochs --empty"));
    agreed_epoch(&devnet.apis(), later_epoch);
}

/// Stops a pool, changes its config, and waits until it is back in sync.
fn reconfigure(devnet: &Devnet, pool: &str, edit: impl FnOnce(String) -> String) {
    let path = devnet.folder().join(pool).join("config.toml");
    devnet.cli(&format!("devnet stop {pool}")).success();
    fs::write(&path, edit(fs::read_to_string(&path).unwrap())).unwrap();
    devnet.cli(&format!("devnet start {pool}")).success();
    wait_until("the pool to catch up", || {
        devnet.cli(&format!("status --node {pool} --json")).json()["synced"] == true
    });
}

#[test]
fn proposals_that_race_for_one_ballot_place_all_land() {
    let devnet = &Devnet::up(&[]);
    let posts = ["user1", "user2", "user3"]
        .map(|user| (user, send(devnet, &format!("wallet pay faucet 5ada --wallet {user} --message hello"))));
    std::thread::scope(|scope| {
        for ((user, post), pool) in posts.iter().zip(POOLS) {
            scope.spawn(move || {
                send(devnet, &format!("repair propose --redact {post} --wallet {user} --node {pool}"))
            });
        }
    });
    wait_until("three proposals", || {
        devnet.api(0).get("/reparo/v1/proposals").as_array().unwrap().len() == 3
    });
}
