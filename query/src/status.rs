//! The node's tip, clock, peers, mempool, health and open proposals at a glance.

use reparo_engine::DeepFork;
use reparo_primitives::{Epoch, Hash32, PoolId, Slot};
use serde::{Deserialize, Serialize};

use crate::{Node, events::OpenProposalJson, health::HealthJson};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TipJson {
    pub slot: Slot,
    pub height: u64,
    /// `None` before the first block.
    pub hash: Option<Hash32>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ClockJson {
    pub slot: Slot,
    pub epoch: Epoch,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MempoolJson {
    pub txs: usize,
    pub bytes: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StatusJson {
    pub tip: TipJson,
    /// The tip's.
    pub epoch: Epoch,
    pub synced: bool,
    pub peers: usize,
    pub name: String,
    /// `None` for a relay.
    pub pool_id: Option<PoolId>,
    pub peer_names: Vec<String>,
    /// The chain's time. A released node does not give it.
    #[serde(default)]
    pub now: u64,
    #[serde(default)]
    pub paused: bool,
    pub clock: ClockJson,
    pub mempool: MempoolJson,
    /// The first block that is held redacted while its approval is still to come.
    pub on_credit_from: Option<u64>,
    pub deep_forks: Vec<DeepFork>,
    /// A released node gives none of these three.
    pub health: Option<HealthJson>,
    #[serde(default)]
    pub proposals: Vec<OpenProposalJson>,
    /// The number of the latest event, or 0.
    #[serde(default)]
    pub last_event: u64,
}

impl StatusJson {
    pub fn of(node: &Node) -> Self {
        let (status, now) = (node.status(), node.now());
        let slot = node.rules.slot_at(now);
        let origin = TipJson { slot: Slot(0), height: 0, hash: None };
        Self {
            tip: status.tip.map_or(origin, |tip| TipJson {
                slot: tip.slot,
                height: tip.height,
                hash: Some(tip.hash),
            }),
            epoch: status.epoch,
            synced: status.synced,
            peers: status.peers.len(),
            name: node.config.name.clone(),
            pool_id: status.pool,
            peer_names: status.peers,
            now: now.0,
            paused: node.bearing().clock.is_paused(),
            clock: ClockJson { slot, epoch: node.rules.epoch_of(slot) },
            mempool: MempoolJson { txs: status.mempool_txs, bytes: status.mempool_bytes },
            on_credit_from: status.on_credit_from,
            deep_forks: status.deep_forks,
            health: Some(HealthJson::of(node)),
            proposals: node.open_proposals(),
            last_event: node.journal.last(),
        }
    }
}
