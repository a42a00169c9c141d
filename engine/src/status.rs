//! What the engine reports about itself.

use std::{collections::BTreeMap, fmt};

use reparo_consensus::Tip;
use reparo_primitives::{Epoch, PoolId};
use serde::{Deserialize, Serialize};

use super::Engine;

/// A peer's chain and ours parted more than `k` blocks ago on both sides, which Praos cannot mend.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DeepFork {
    pub peer: String,
    /// How many blocks the two chains have in common.
    pub shared_blocks: u64,
    pub our_blocks: u64,
    pub their_blocks: u64,
}

impl fmt::Display for DeepFork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { peer, shared_blocks, our_blocks, their_blocks } = self;
        write!(
            f,
            "a fork deeper than k: our {our_blocks} blocks and {peer}'s {their_blocks} share only the first \
             {shared_blocks}; stop the side that should give way and run `reparo chain truncate --keep {shared_blocks}` on it"
        )
    }
}

/// Totals since the engine started.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counters {
    pub blocks_forged: u64,
    pub blocks_adopted: u64,
    pub blocks_rolled_back: u64,
    pub txs_admitted: u64,
    pub txs_refused: u64,
    pub peers_dropped: u64,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Status {
    /// `None` before the first block.
    pub tip: Option<Tip>,
    /// The tip's epoch.
    pub epoch: Epoch,
    pub synced: bool,
    /// One label per node, however many connections lead to it. Safe to print.
    pub peers: Vec<String>,
    pub pool: Option<PoolId>,
    pub mempool_txs: usize,
    pub mempool_bytes: usize,
    /// The oldest block that is held redacted while its approval is still to come.
    pub on_credit_from: Option<u64>,
    pub deep_forks: Vec<DeepFork>,
    pub counters: Counters,
}

impl Engine {
    /// The most bytes that a block on the wire can have now. One that we fetch may be of a chain or an epoch
    /// with a higher limit than our tip's.
    pub fn largest_block(&self) -> usize {
        let wanted = self
            .peers
            .values()
            .flat_map(|peer| &peer.clients)
            .map(|clients| clients.fetcher.largest_wanted());
        wanted.fold(self.chain.tip().max_block_bytes(), usize::max)
    }

    pub fn status(&self) -> Status {
        let (tip, deep_forks) = (self.chain.tip(), self.deep_forks());
        let outrun = deep_forks.iter().any(|fork| fork.their_blocks > fork.our_blocks);
        Status {
            tip: tip.praos().tip(),
            epoch: tip.epoch(),
            synced: self.is_current() && !outrun,
            peers: self.peer_labels(),
            pool: self.forger.as_ref().map(|forger| forger.signer.pool_id()),
            mempool_txs: self.mempool.len(),
            mempool_bytes: self.mempool.bytes(),
            on_credit_from: tip.oldest_debt(),
            deep_forks,
            counters: self.counters,
        }
    }

    fn peer_labels(&self) -> Vec<String> {
        let mut labels: Vec<String> = self.peers.values().map(|peer| peer.label()).collect();
        labels.sort();
        labels.dedup();
        labels
    }

    pub(super) fn deep_forks(&self) -> Vec<DeepFork> {
        let (k, our_blocks) = (self.chain.rules().praos.k, self.chain.len());
        let by_peer: BTreeMap<String, (u64, u64)> = (self.peers.values())
            .filter_map(|peer| peer.clients.as_ref()?.follower.deep_fork(k).map(|fork| (peer.label(), fork)))
            .collect();
        let describe = |(peer, (shared_blocks, their_blocks))| DeepFork {
            peer,
            shared_blocks,
            our_blocks,
            their_blocks,
        };
        by_peer.into_iter().map(describe).collect()
    }
}
