//! What a search finds, each kind under the name of the dashboard's page for it.

use reparo_files::ids;
use reparo_ledger::{Address, GovActionId, RewardAddress};
use reparo_primitives::{Hash28, Hash32, PoolId};
use serde::Serialize;

/// Four digits confine a scan to one 65,536th of an index.
pub(super) const MIN_PREFIX_DIGITS: usize = 4;
pub(super) const MAX_MATCHES: usize = 20;

#[derive(PartialEq, Serialize)]
#[serde(tag = "kind", content = "id", rename_all = "lowercase")]
pub enum Match {
    Block(Hash32),
    Transaction(Hash32),
    Proposal(Hash32),
    Address(Address),
    Pool(PoolId),
    Account(RewardAddress),
    Action(GovActionId),
    /// Its policy and name in hex, joined.
    Asset(String),
    Policy(Hash28),
    Script(Hash28),
    Epoch(String),
    /// A waiting transaction's id, or nothing for them all.
    Mempool(String),
}

/// The lower-case digits that `text` gives of an id, if they are enough. An output is found by its transaction.
pub(super) fn hex_prefix(text: &str) -> Option<String> {
    let prefix = ids::typed_prefix(text.split_once('#').map_or(text, |(tx, _)| tx));
    (prefix.len() >= MIN_PREFIX_DIGITS && prefix.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .then_some(prefix)
}
