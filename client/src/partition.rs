//! Cuts a running devnet in two.

use std::collections::BTreeSet;

use anyhow::bail;
use reparo_files::{config::Config, text};
use reparo_testnet::devnet::{Folder, Status};
use serde_json::{Value, json};

use crate::Client;

/// Tells each running pool to refuse those on the other side, and returns both sides. With nobody on one, that heals.
pub fn partition(folder: &Folder, side: &[String]) -> anyhow::Result<[BTreeSet<String>; 2]> {
    let Status { running, nodes } = folder.status()?;
    let all: BTreeSet<String> = nodes.iter().map(|node| node.node.name.clone()).collect();
    let side: BTreeSet<String> = side.iter().map(|name| name.trim().to_lowercase()).collect();
    if let Some(name) = side.difference(&all).next() {
        bail!(text::unknown("pool", name, all.iter().map(String::as_str)));
    } else if side == all {
        bail!("that leaves no pool on the other side; name fewer");
    } else if !running {
        bail!("the devnet in {} is not running; start it with `reparo devnet up`", folder.path().display());
    }
    let rest = &all - &side;
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.node.pid.is_some()) {
        let refuse = if side.contains(&node.node.name) { &rest } else { &side };
        Client::new(Config::load(&folder.config_path(index))?)
            .put::<Value>("/reparo/v1/partition", &json!({ "refuse": refuse }))?;
    }
    Ok([side, rest])
}
