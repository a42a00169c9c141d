//! Steering a running devnet, and the instant profile.

mod commands;
mod instant;
mod mixed;
mod setup;

use reparo_tests::devnet::Devnet;
use serde_json::Value;

fn number(value: &Value) -> u64 {
    value.as_u64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// Sends a transaction without waiting for it, and returns its id.
fn send(devnet: &Devnet, command: &str) -> String {
    devnet.cli(&format!("{command} --no-wait --json")).json()["id"].as_str().unwrap().into()
}

/// The tip and the time of a paused devnet, which every node must share.
#[track_caller]
fn standstill(devnet: &Devnet) -> (Value, u64) {
    let seen = devnet
        .apis()
        .into_iter()
        .map(|api| api.status())
        .map(|status| (status["tip"].clone(), number(&status["now"])));
    let seen = Vec::from_iter(seen);
    assert!(seen.iter().all(|node| *node == seen[0]), "{seen:?}");
    seen[0].clone()
}
