//! An operator's tools: key files, a pool's life, the checks at start, and separate hosts.

mod credentials;
mod hosts;
mod kes;
mod keys;
mod life;
mod tools;

use std::{fs, path::Path};

use reparo_files::genesis;
use reparo_primitives::Timestamp;
use reparo_testnet::devnet::{Blueprint, Folder, Profile, stakes_from_shares};
use reparo_tests::devnet::edit_config;
use reparo_tests::process::{Finished, Running, reparo, wait_for, wait_until};
use serde_json::Value;
use tempfile::TempDir;

/// The fast profile at twice its pace, so with epochs of 10 seconds.
const SHORT_PROFILE: &str = "slot_millis = 50\nactive_slots = '1/2'\nsecurity_param = 10\nepoch_slots = 200\n\
                       max_block_body_size = 90112";

/// Runs a command whose arguments hold no spaces.
fn run(folder: &Path, args: &str) -> Finished {
    Finished::run(reparo(folder, args.split_whitespace()))
}

/// What `inspect` finds in a file that must have no problem.
#[track_caller]
fn details(folder: &Path, file: &str) -> Value {
    run(folder, &format!("inspect {file} --json")).json()["files"][0]["details"].take()
}

/// A home with a devnet of two equal pools that has never run. A certificate there lasts `periods` KES
/// periods of `period_slots` each.
fn unstarted_devnet(start: Timestamp, period_slots: u64, periods: u64) -> TempDir {
    let blueprint = Blueprint::new([1; 32], start, Profile::fast(), stakes_from_shares(&[1, 1]));
    let (home, mut testnet) = (TempDir::new().unwrap(), blueprint.build().unwrap());
    (testnet.genesis.slots_per_kes_period, testnet.genesis.max_kes_evolutions) = (period_slots, periods);
    testnet.files = genesis::render(&testnet.genesis);
    Folder::create(&home.path().join("devnet"), &testnet).unwrap();
    home
}

fn take_cold_key_offline(config: &Path) {
    edit_config(config, |config| {
        let pool = config.pool.as_mut().unwrap();
        (pool.cold_key, pool.counter) = (None, None);
    });
}

/// Waits with a deadline, as a node that wrongly starts would run for ever.
#[track_caller]
fn start_is_refused(config: &Path, fault: &str, remedy: &str) {
    let (mut command, log) = (reparo(Path::new("."), ["run", "--config"]), config.with_file_name("refusal"));
    command.arg(config).stderr(fs::File::create(&log).unwrap());
    let mut node = Running::start(command);
    let status = wait_for("the node to refuse", || node.0.try_wait().unwrap());
    let message = fs::read_to_string(log).unwrap();
    assert!(status.code() == Some(1) && message.contains(fault) && message.contains(remedy), "{message}");
}
