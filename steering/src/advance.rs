//! Forges, in one process, the blocks that a devnet's pools would make while its clock jumps.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
    path::Path,
};

use anyhow::ensure;
use rayon::prelude::*;
use reparo_archive::ArchiveWriter;
use reparo_chain::{ChainRules, ChainState, Ticked};
use reparo_consensus::vrf;
use reparo_engine::{Demand, Draft, lead};
use reparo_files::keys::Credentials;
use reparo_governance::{ProposalId, Vote};
use reparo_ledger::VerifiedTx;
use reparo_primitives::{Slot, TxId};

/// How many slots are elected side by side.
const ELECTED_AT_ONCE: u64 = 64;

pub(crate) struct Pool {
    pub keys: Credentials,
    pub votes: BTreeMap<ProposalId, Vote>,
}

pub(crate) struct Voyage<'r> {
    pub rules: &'r ChainRules,
    pub pools: Vec<Pool>,
    pub chain: Ticked,
    pub waiting: Vec<VerifiedTx>,
    /// For a pool that forges on demand.
    pub demand: Option<Demand>,
    /// Stop after a block with a proposal, so that standing rules can judge it.
    pub stops_for_proposals: bool,
}

impl Voyage<'_> {
    /// Forges in `slots`, and on until a block lies past them. Returns the slot of the last block.
    pub fn forge(mut self, slots: Range<Slot>, out: &Path) -> anyhow::Result<Slot> {
        let (rules, mut writer, mut next) = (self.rules, ArchiveWriter::create(out)?, slots.start);
        let patience = rules.first_slot(rules.epoch_of(slots.end).plus(2));
        loop {
            ensure!(next < patience, "no running pool leads a slot for a whole epoch; start more of them");
            self.chain.tick(rules, next)?;
            let epoch_end = rules.first_slot(rules.epoch_of(next).next());
            let mut elected = next..next.plus(ELECTED_AT_ONCE).min(epoch_end);
            if let Some(demand) = self.demand {
                let due =
                    if self.waiting.is_empty() { demand.next_due(rules, self.chain.state()) } else { next };
                let due = due.min(slots.end).max(next).min(epoch_end);
                elected = due..due.plus(1).min(epoch_end);
            }
            for (slot, pool, proof) in self.leaders(elected.clone()) {
                let Some(proposes) = self.make_block(slot, pool, proof, &mut writer)? else { continue };
                if slot >= slots.end || proposes && self.stops_for_proposals {
                    writer.finish()?;
                    return Ok(slot);
                }
            }
            next = elected.end;
        }
    }

    /// Of several leaders, the one whose block Praos would prefer.
    fn leaders(&self, slots: Range<Slot>) -> Vec<(Slot, usize, vrf::Certified)> {
        let (rules, state, pools) = (self.rules, self.chain.state(), &self.pools);
        let leader = |slot| {
            let claim =
                |(index, pool): (usize, &Pool)| Some((slot, index, lead(rules, state, &pool.keys, slot)?));
            pools.iter().enumerate().filter_map(claim).min_by(|a, b| a.2.output.cmp(&b.2.output))
        };
        (slots.start.0..slots.end.0).into_par_iter().map(Slot).filter_map(leader).collect()
    }

    /// Returns whether the block holds a proposal, or `None` if the pool's keys cannot sign for the slot.
    fn make_block(
        &mut self,
        slot: Slot,
        pool: usize,
        proof: vrf::Certified,
        writer: &mut ArchiveWriter,
    ) -> anyhow::Result<Option<bool>> {
        let (rules, Pool { keys, votes }) = (self.rules, &mut self.pools[pool]);
        self.chain.tick(rules, slot)?;
        let state: &ChainState = self.chain.state();
        // If the keys cannot be renewed, signing fails below.
        let _ = keys.maintain(&rules.praos, slot, state.praos().counter(&keys.pool_id()));
        let mut draft = Draft::voting(state, slot, proof, votes);
        let refused = draft.fill(rules, state, &self.waiting);
        let (txs, proposes) = (draft.txs.len(), draft.txs.iter().any(|tx| rules.is_proposal(tx)));
        let done: BTreeSet<TxId> =
            draft.txs.iter().map(|tx| tx.id()).chain(refused.iter().map(|(id, _)| *id)).collect();
        let Ok(block) = draft.sign(rules, state, keys) else { return Ok(None) };
        self.waiting.retain(|tx| !done.contains(&tx.id()));
        self.demand.iter_mut().for_each(|demand| demand.forged(rules, state, txs));
        writer.push(&block.block().to_stored())?;
        self.chain = self.chain.clone().apply(rules, block)?.state.into();
        Ok(Some(proposes))
    }
}
