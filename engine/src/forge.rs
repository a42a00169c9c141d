//! Leading a slot: the choice of transactions, the votes and the signature.

use std::collections::BTreeMap;

use reparo_chain::Signer;
use reparo_chain::{
    Block, ChainRules, ChainState, CheckedBlock, HeaderDraft, TxRefusal, Upkeep, storage::StoreError,
};
use reparo_consensus::{ProtocolVersion, vrf};
use reparo_governance::{HeaderVotes, ProposalId, Vote};
use reparo_ledger::{BlockBody, BlockUsage, Plutus, VerifiedTx};
use reparo_primitives::{Epoch, Slot, Timestamp, TxId};

use super::{
    Demand, Engine, HeaderMemo,
    election::{Ineligible, Lookahead, claim},
};

pub(super) struct Forger {
    pub signer: Box<dyn Signer>,
    /// Each slot is tried once, and a clock that steps back waits until it has passed this one again.
    last_tried: Option<Slot>,
    warned_of_vrf_key_in: Option<Epoch>,
    lookahead: Lookahead,
    /// `None` for a pool that forges in every slot that it leads.
    pub demand: Option<Demand>,
}

impl Forger {
    pub fn new(signer: Box<dyn Signer>) -> Self {
        Self {
            signer,
            last_tried: None,
            warned_of_vrf_key_in: None,
            lookahead: Lookahead::default(),
            demand: None,
        }
    }

    /// For a clock that was set by hand, maybe to slots that were tried before.
    pub fn resume_after(&mut self, slot: Option<Slot>) {
        self.last_tried = slot;
        self.demand.iter_mut().for_each(|demand| *demand = Demand::default());
    }
}

/// A block before it is signed.
pub struct Draft {
    pub slot: Slot,
    pub proof: vrf::Certified,
    pub votes: HeaderVotes,
    pub txs: Vec<VerifiedTx>,
}

impl Draft {
    /// An empty one with a pool's votes, which abstains on what they do not list. `parent` has been ticked to `slot`.
    pub fn voting(
        parent: &ChainState,
        slot: Slot,
        proof: vrf::Certified,
        votes: &BTreeMap<ProposalId, Vote>,
    ) -> Self {
        let opinion = |id: &_| votes.get(id).copied().unwrap_or(Vote::Abstain);
        let votes = if parent.is_poll_closed() {
            HeaderVotes::default()
        } else {
            parent.repairs().header_votes(opinion)
        };
        Self { slot, proof, votes, txs: Vec::new() }
    }

    /// Adds `candidates` in order until the block is full. Returns those that did not apply.
    pub fn fill<'t>(
        &mut self,
        rules: &ChainRules,
        parent: &ChainState,
        candidates: impl IntoIterator<Item = &'t VerifiedTx>,
    ) -> Vec<(TxId, TxRefusal)> {
        let (mut state, mut usage) = (parent.clone(), BlockUsage::default());
        let most = parent.ledger().params().max_block_body_size.min(rules.praos.max_body_size);
        let mut refused = Vec::new();
        for tx in candidates {
            let scripts = BlockUsage::counted_in(parent.ledger(), state.ledger());
            let used = match usage.plus(scripts, tx) {
                Ok(used) if used.body_size() <= most => used,
                _ if !self.txs.is_empty() => break,
                // A lowered limit can leave a transaction that no block holds, and it must not hold up the rest.
                _ => {
                    refused.push((tx.id(), TxRefusal::FitsNoBlock));
                    continue;
                }
            };
            match state.apply_tx(rules, tx, self.slot, Plutus::Run) {
                Ok(_) => {
                    usage = used;
                    self.txs.push(tx.clone());
                }
                Err(cause) => refused.push((tx.id(), cause)),
            }
        }
        refused
    }

    /// Signs the block as a child of `parent`, and checks its header as a peer would.
    pub fn sign(
        self,
        rules: &ChainRules,
        parent: &ChainState,
        signer: &dyn Signer,
    ) -> anyhow::Result<CheckedBlock> {
        self.sign_and_note(rules, parent, signer, &HeaderMemo::default())
    }

    fn sign_and_note(
        self,
        rules: &ChainRules,
        parent: &ChainState,
        signer: &dyn Signer,
        memo: &HeaderMemo,
    ) -> anyhow::Result<CheckedBlock> {
        let body = BlockBody::assemble(self.txs.iter().map(|tx| &**tx));
        let draft = HeaderDraft {
            height: parent.len(),
            slot: self.slot,
            previous: parent.tip_hash(),
            vrf: self.proof,
            body_size: body.len().try_into()?,
            body_hash: BlockBody::split(&body)?.hash(),
            version: ProtocolVersion {
                major: parent.ledger().params().protocol_major.try_into()?,
                minor: self.votes.0,
            },
        };
        let header = signer.sign(&rules.praos, draft, parent.praos().counter(&signer.pool_id()))?;
        let authentic = rules.verifier.authenticate(&header, parent.praos().nonces().epoch)?;
        memo.insert(&authentic);
        Ok(CheckedBlock::forged(Block::assemble(&header, &body)?, authentic, self.txs))
    }
}

impl Engine {
    pub(super) fn forge(&mut self, now: Timestamp) -> Result<(), StoreError> {
        let rules = self.chain.rules().clone();
        let ready = self.is_current() && !self.forging_suspended;
        let Some(slot) = rules.clock.slot_at(now).filter(|_| ready) else { return Ok(()) };
        let Some(forger) = self.forger.as_mut().filter(|forger| forger.last_tried < Some(slot)) else {
            return Ok(());
        };
        if let Some(demand) = forger.demand.filter(|_| self.mempool.is_empty())
            && self.chain.ticked_tip(slot).is_ok_and(|tip| slot < demand.next_due(&rules, tip.state()))
        {
            return Ok(());
        }
        forger.last_tried = Some(slot);
        let signer = &mut *forger.signer;
        let counter = self.chain.tip().praos().counter(&signer.pool_id());
        report_upkeep(signer.maintain(&rules.praos, slot, counter));

        // If a rival's block for this slot came first, we compete with it rather than give way.
        let parent = match self.chain.tip_header() {
            Some(tip) if tip.slot() > slot => return Ok(()),
            Some(tip) if tip.slot() == slot => tip.previous(),
            _ => self.chain.tip().tip_hash(),
        };
        let on_tip = parent == self.chain.tip().tip_hash();
        let ticked = self
            .chain
            .ticked(parent, slot)
            .inspect_err(|cause| tracing::error!(slot = slot.0, %cause, "cannot forge"));
        let Ok(ticked) = ticked else { return Ok(()) };
        let state = ticked.state();
        let claim = match forger.demand {
            Some(_) => claim(&rules, state, signer, slot),
            None => forger.lookahead.lead(&rules, state, signer, slot),
        };
        if let Err(Ineligible::OtherVrfKey(elected)) = &claim
            && forger.warned_of_vrf_key_in.replace(state.epoch()) != Some(state.epoch())
        {
            tracing::warn!(
                epoch = state.epoch().0, %elected, "not forging: the epoch elects this pool by another VRF key than `pool.vrf_key`"
            );
        }
        let Ok(Some(proof)) = claim else { return Ok(()) };
        if !self.chain.claim_slot(slot)? {
            tracing::warn!(
                slot = slot.0,
                "not forging in slot {slot}: this node has signed for it or a later one; check the clock"
            );
            return Ok(());
        }

        let mut draft = Draft::voting(state, slot, proof, &self.votes);
        let refused = draft.fill(&rules, state, self.mempool.txs());
        refused.iter().filter(|_| on_tip).for_each(|(id, cause)| self.mempool.discard(*id, cause));
        let txs = draft.txs.len();
        forger.demand.iter_mut().for_each(|demand| demand.forged(&rules, state, txs));
        let signed = draft.sign_and_note(&rules, state, signer, &self.memo);
        match signed.and_then(|block| Ok(self.chain.extend(block)?)) {
            Ok(()) => {
                self.counters.blocks_forged += 1;
                tracing::info!(height = state.len(), slot = slot.0, txs, "forged a block");
            }
            Err(cause) => tracing::error!(slot = slot.0, %cause, "cannot forge"),
        }
        self.commit()
    }
}

fn report_upkeep(upkeep: anyhow::Result<Upkeep>) {
    match upkeep {
        Ok(Upkeep::Nothing) => {}
        Ok(Upkeep::Evolved { evolution }) => tracing::info!(evolution, "evolved the KES key"),
        Ok(Upkeep::Renewed { counter, .. }) => {
            tracing::info!(counter, "renewed the KES key")
        }
        Ok(Upkeep::Expiring { periods_left }) => {
            tracing::warn!(periods_left, "the KES key expires soon; run `reparo pool rotate-kes`");
        }
        Err(cause) => tracing::warn!("{cause}"),
    }
}
