//! The files that define a network: genesis, repair policy and topology. No peer is contacted.

use std::path::Path;

use anyhow::Context;
use reparo_files::{genesis, policy, text, topology};
use reparo_primitives::Hash32;
use serde_json::{Value, json};

use super::{Findings, Inspected};

/// Keys that only the Shelley, the Alonzo or the Conway genesis has.
pub(super) const GENESIS_KEYS: [&str; 3] = ["systemStart", "lovelacePerUTxOWord", "govActionDeposit"];
pub(super) const TOPOLOGY_KEYS: [&str; 4] = ["Producers", "localRoots", "publicRoots", "bootstrapPeers"];

/// The three files define a chain only together, so the one at `path` is judged with those beside it.
pub(super) fn inspect_genesis(path: &Path) -> Inspected {
    let names = [genesis::SHELLEY, genesis::ALONZO, genesis::CONWAY];
    let folder = path.parent().filter(|_| names.iter().any(|name| path.ends_with(name)));
    let folder =
        folder.with_context(|| format!("genesis files go in one folder, as {}", names.join(", ")))?;
    let findings = Findings::of("genesis").with(json!({"hash": Hash32::of(&text::read_bytes(path)?)}));
    Ok(match genesis::load(folder, None) {
        Err(error) => findings.with_problems([error.to_string()]),
        Ok(genesis) => findings.with(json!({
            "network_magic": genesis.network_magic,
            "repair_policy": genesis.policy.is_some(),
        })),
    })
}

pub(super) fn inspect_policy(path: &Path) -> Inspected {
    let with_defaults: Value = serde_json::from_str(&policy::to_json(&policy::load(path)?))?;
    let fields = if with_defaults.is_array() { json!({ "schedule": with_defaults }) } else { with_defaults };
    Ok(Findings::of("repair policy").with(fields))
}

pub(super) fn inspect_topology(path: &Path) -> Inspected {
    let peers: Vec<_> = topology::load(path)?.iter().map(ToString::to_string).collect();
    Ok(Findings::of("topology").with(json!({"peers": peers})))
}
