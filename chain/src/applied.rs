//! What applying a block did, for indexes, logs and audits.

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use minicbor::{Decode, Encode};
use reparo_consensus::Header;
use reparo_governance::{Case, ProposalId, Settlement, Status, Warrant, settlement_id};
use reparo_ledger::{Output, OutputRef, PoolRefund, RewardsPaid, TxEffect, VerifiedTx};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, TxId};
use serde::{Deserialize, Serialize};

use super::{Block, ChainState, stake_by_pool};

/// An epoch as the chain entered it. Every honest node derives the same.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode, Serialize, Deserialize)]
pub struct EpochSummary {
    #[n(0)]
    pub epoch: Epoch,
    #[n(1)]
    pub nonce: Hash32,
    /// The stake that elects it.
    #[n(2)]
    pub stake: BTreeMap<PoolId, Lovelace>,
    /// Covers the ledger and the repair state.
    #[n(3)]
    pub digest: Hash32,
    /// The repairs that took effect on entering it.
    #[n(4)]
    pub enacted: Vec<ProposalId>,
    /// What would have elected it without those repairs, if they changed any stake.
    #[n(5)]
    pub unrepaired_stake: Option<BTreeMap<PoolId, Lovelace>>,
}

impl ChainState {
    /// Describes the epoch that this state has just entered.
    pub fn summarise(&self) -> EpochSummary {
        EpochSummary {
            epoch: self.epoch(),
            nonce: self.praos.nonces().epoch.0.unwrap_or(reparo_primitives::Hash([0; 32])),
            stake: stake_by_pool(self.ledger.distribution()),
            digest: Hash32::of_parts(&[&self.ledger.digest().0, &self.repairs.digest().0]),
            enacted: Vec::new(),
            unrepaired_stake: None,
        }
    }
}

/// One boundary.
pub struct EpochEntry {
    pub settlements: Vec<Settlement>,
    pub rewards: RewardsPaid,
    pub pool_refunds: Vec<PoolRefund>,
    /// How many blocks each pool made in the epoch that ended.
    pub blocks_made: BTreeMap<PoolId, u64>,
    /// The state on entering the epoch, before any of its blocks.
    pub state: ChainState,
    /// The length of its [`EpochEntry::rest`].
    pub(super) rested: u64,
    pub(super) unrepaired_stake: Option<Arc<BTreeMap<PoolId, Lovelace>>>,
    pub(super) summary: OnceLock<EpochSummary>,
}

impl EpochEntry {
    /// The digest reads every account and no rule needs it, so it is left to whoever asks, not the boundary.
    pub fn summary(&self) -> &EpochSummary {
        self.summary.get_or_init(|| EpochSummary {
            enacted: self.enacted().map(|case| case.id).collect(),
            unrepaired_stake: self.unrepaired_stake.as_deref().cloned(),
            ..self.state.summarise()
        })
    }

    /// The repairs that took effect here.
    pub fn enacted(&self) -> impl Iterator<Item = &Case> {
        self.settlements.iter().map(|settled| &settled.case).filter(|case| case.status == Status::Enacted)
    }
}

pub struct AppliedTx {
    pub tx: VerifiedTx,
    pub effect: TxEffect,
}

pub struct Applied {
    pub block: Block,
    /// The boundaries between its parent and it, but for those of an [`EpochEntry::rest`].
    pub entered: Vec<Arc<EpochEntry>>,
    pub txs: Vec<AppliedTx>,
}

/// What one settlement or transaction did to the UTxO set.
pub struct UtxoChange<'a> {
    /// The id that the added outputs go under.
    pub by: TxId,
    pub removed: &'a [(OutputRef, Output)],
    pub added: &'a [(OutputRef, Output)],
}

impl Applied {
    /// In the order made: settlements, then transactions.
    pub fn changes(&self) -> impl Iterator<Item = UtxoChange<'_>> {
        let settlements = self.entered.iter().flat_map(|entry| &entry.settlements);
        let settled = settlements.map(|s| UtxoChange {
            by: settlement_id(s.case.id),
            removed: &s.removed,
            added: &s.added,
        });
        settled.chain(self.txs.iter().map(|AppliedTx { tx, effect }| UtxoChange {
            by: tx.id(),
            removed: &effect.spent,
            added: &effect.created,
        }))
    }

    /// The redactions enacted on the way to this block. They fall due when it is `k` deep.
    pub fn redactions(&self) -> impl Iterator<Item = (Warrant, &[TxId])> {
        self.entered.iter().flat_map(|entry| {
            entry
                .enacted()
                .map(|case| {
                    (
                        Warrant { proposal: case.id, epoch: entry.state.epoch() },
                        case.proposal.repair.redacted(),
                    )
                })
                .filter(|(_, txs)| !txs.is_empty())
        })
    }
}

/// A valid block with the state after it.
pub struct Link {
    pub applied: Arc<Applied>,
    pub state: ChainState,
}

impl Link {
    pub fn header(&self) -> &Header {
        self.applied.block.header()
    }
}
