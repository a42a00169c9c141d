//! The chain's constants, its pools, and what each pool had and did in each epoch.

use std::{cmp::Reverse, collections::BTreeMap};

use reparo_chain::EpochSummary;
use reparo_files::ids;
use reparo_governance::ProposalId;
use reparo_ledger::{PoolMetadata, PoolParams};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Ratio};
use reparo_store::View;
use serde::{Deserialize, Serialize};

use super::page::{MAX_PAGE, Page};
use crate::{Error, Node, explorer::inline_document};

#[derive(Serialize)]
pub struct Constants {
    version: &'static str,
    network_magic: u32,
    genesis_hash: Hash32,
    start_millis: u64,
    slot_millis: u64,
    epoch_slots: u64,
    poll_slots: u64,
    security_param: u64,
    active_slots: Ratio,
    /// `None` if the chain has no repair layer.
    repairs_from: Option<Epoch>,
}

pub fn constants(node: &Node) -> Constants {
    let (rules, globals) = (&node.rules, &node.genesis.globals);
    Constants {
        version: env!("CARGO_PKG_VERSION"),
        network_magic: node.genesis.network_magic,
        genesis_hash: rules.genesis_hash,
        start_millis: rules.clock.start.0,
        slot_millis: rules.clock.slot_millis.get(),
        epoch_slots: globals.epoch_length.slots(),
        poll_slots: rules.close(Epoch(0)).0,
        security_param: rules.praos.k,
        active_slots: globals.active_slot_coeff,
        repairs_from: rules.repairs.as_ref().map(|repairs| repairs.policy.activation_epoch),
    }
}

#[derive(Serialize)]
pub struct PoolJson {
    id: PoolId,
    bech32: String,
    name: Option<String>,
    /// What elects it in the tip's epoch.
    stake: Lovelace,
    /// Its place among the pools of genesis, by name and then id, which no later event changes.
    genesis_index: Option<usize>,
}

/// The pools with the most stake.
pub fn pools(node: &Node, view: &View) -> Vec<PoolJson> {
    let (ledger, ours) = (view.state().ledger(), node.status().pool);
    let mut founders: Vec<_> = node.genesis.pools.iter().map(|pool| (name_of(pool), pool.id)).collect();
    founders.sort();
    let stake = |id: &PoolId| ledger.distribution().get(id).map_or(Lovelace::ZERO, |share| share.stake);
    let mut pools: Vec<&PoolParams> = ledger.pools().map(|pool| &*pool.params).collect();
    pools.sort_by_key(|pool| (Reverse(stake(&pool.id)), pool.id));
    let describe = |pool: &PoolParams| PoolJson {
        id: pool.id,
        bech32: ids::pool_to_bech32(&pool.id),
        name: name_of(pool).or_else(|| (ours == Some(pool.id)).then(|| node.config.name.clone())),
        stake: stake(&pool.id),
        genesis_index: founders.iter().position(|(_, id)| *id == pool.id),
    };
    pools.into_iter().take(MAX_PAGE as usize).map(describe).collect()
}

pub(super) fn name_of(pool: &PoolParams) -> Option<String> {
    pool.metadata.as_ref().and_then(inline_name)
}

fn inline_name(metadata: &PoolMetadata) -> Option<String> {
    #[derive(Deserialize)]
    struct Document {
        name: String,
    }
    let Document { name } = serde_json::from_str(inline_document(&metadata.url, &metadata.hash)?).ok()?;
    (!name.trim().is_empty()).then_some(name)
}

#[derive(Serialize)]
pub struct EpochJson {
    epoch: Epoch,
    stake: BTreeMap<PoolId, Lovelace>,
    unrepaired_stake: Option<BTreeMap<PoolId, Lovelace>>,
    /// So far, in the tip's epoch.
    blocks: BTreeMap<PoolId, u64>,
    enacted: Vec<ProposalId>,
}

/// Newest first.
pub fn epochs(view: &View, page: Page) -> Result<Vec<EpochJson>, Error> {
    let describe = |epoch: Epoch| {
        let missing = || Error::internal(format!("the index has no record of epoch {epoch}"));
        let EpochSummary { stake, unrepaired_stake, enacted, .. } =
            view.epoch(epoch)?.ok_or_else(missing)?.summary;
        let blocks = match view.epoch(epoch.next())? {
            Some(next) => next.previous_blocks,
            None => view.state().ledger().block_counts().collect(),
        };
        Ok(EpochJson { epoch, stake, unrepaired_stake, blocks, enacted })
    };
    page.within(view.state().epoch().next().0)?.rev().map(Epoch).map(describe).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_comes_only_from_an_inline_document_with_the_registered_hash() {
        let document = r#"{"name":"a, b"}"#;
        let name = |url: String, hashed: &str| {
            inline_name(&PoolMetadata { url, hash: Hash32::of(hashed.as_bytes()).0.into() })
        };
        assert_eq!(name(format!("data:,{document}"), document).as_deref(), Some("a, b"));
        assert_eq!(name(format!("data:application/json,{document}"), document).as_deref(), Some("a, b"));
        assert_eq!(name(format!("data:,{document}"), "another"), None);
        assert_eq!(name(format!("https://pool.example/,{document}"), document), None);
    }
}
