//! How transactions get into the mempool, from users and from peers.

use rayon::prelude::*;
use reparo_chain::{Bytes, ChainState, TxRefusal, printable};
use reparo_governance::Case;
use reparo_ledger::{Plutus, Tx, TxError, VerifiedTx};
use reparo_primitives::{Slot, Timestamp, TxId};

use super::{Engine, Fault, Outlook, Rejection, ScriptJob, mempool::Room, peer::TxIntake};

impl Engine {
    /// Offers a transaction to the mempool. Offering one that waits there already is no error.
    pub fn submit(&mut self, now: Timestamp, tx: VerifiedTx) -> Result<(), Rejection> {
        self.offer(now, tx, Room::Needed)?;
        self.keep_mempool().map_err(unavailable)
    }

    pub(super) fn offer(&mut self, now: Timestamp, tx: VerifiedTx, room: Room) -> Result<(), Rejection> {
        let id = tx.id();
        if self.mempool.get(&id).is_none() {
            self.admit(now, tx, room).map_err(|rejection| self.refuse(id, rejection))?;
            self.counters.txs_admitted += 1;
        }
        Ok(())
    }

    fn refuse(&mut self, id: TxId, rejection: Rejection) -> Rejection {
        self.counters.txs_refused += 1;
        self.mempool.discard(id, &rejection);
        rejection
    }

    /// The state that the next transaction meets: the tip, brought up to now, with the mempool applied.
    pub fn pending_state(&mut self, now: Timestamp) -> Result<&ChainState, Rejection> {
        let slot = self.next_slot(now);
        let base = self.chain.ticked_tip(slot).map_err(unavailable)?;
        Ok(self.mempool.revalidate(self.chain.rules(), base.state(), slot))
    }

    /// That state, and those that a hold would meet.
    pub fn outlook(&mut self, now: Timestamp) -> Result<Outlook, Rejection> {
        let (pending, slot) = (self.pending_state(now)?.clone(), self.next_slot(now));
        let base = self.chain.ticked_tip(slot).map_err(unavailable)?;
        Ok(Outlook { pending, vanguard: self.mempool.vanguard(self.chain.rules(), base.state(), slot) })
    }

    /// The earliest slot in which a new transaction could land.
    pub(super) fn next_slot(&self, now: Timestamp) -> Slot {
        let after_tip = self.chain.tip_header().map(|header| header.slot().plus(1));
        self.chain.rules().slot_at(now).max(after_tip.unwrap_or_default())
    }

    fn admit(&mut self, now: Timestamp, tx: VerifiedTx, room: Room) -> Result<(), Rejection> {
        let (rules, slot) = (self.chain.rules().clone(), self.next_slot(now));
        if let Some(hold) = self.mempool.as_hold(&rules, &tx) {
            let mut outlook = self.outlook(now)?;
            if self.vet(outlook.vanguard.state_for(&hold), &tx).is_ok()
                && outlook.vanguard.join(&rules, &hold, slot, Plutus::Run)
            {
                self.mempool.admit_first(&rules, hold, outlook.tip(), slot);
                return Ok(());
            }
        }
        if room == Room::Needed {
            self.mempool.require_room()?;
        }
        self.pending_state(now)?;
        self.vet(self.mempool.state(), &tx)?;
        self.mempool.admit(&rules, tx, slot)
    }

    /// What the mempool refuses though a block may hold it. `state` is the one that the transaction meets.
    fn vet(&self, state: &ChainState, tx: &VerifiedTx) -> Result<(), Rejection> {
        state.ledger().check_submission(tx).map_err(TxRefusal::from)?;
        if let Some(repair) = tx.body().aux_hash.and_then(|hash| self.chain.erased_by(&hash)) {
            return Err(Rejection::Erased(repair));
        }
        let rules = self.chain.rules();
        if let Some(repair_rules) = rules.repairs.as_ref().filter(|_| rules.is_proposal(tx))
            && let Some(docket) =
                state.repairs().admit(repair_rules, state.ledger(), tx).map_err(TxRefusal::from)?
        {
            let (moved, limit) = (docket.moved(), repair_rules.at(state.epoch()).movable(state.ledger()));
            if moved > limit {
                return Err(Rejection::MovesTooMuch { moved, limit });
            }
            self.check_redaction(docket.case())?;
        }
        Ok(())
    }

    /// Consensus reads no history, so it would take a pointless redaction and its deposit. We spare the user.
    fn check_redaction(&self, case: &Case) -> Result<(), Rejection> {
        case.proposal.repair.redacted().iter().try_for_each(|tx| match self.chain.has_auxiliary_data(*tx) {
            Ok(Some(true)) => Ok(()),
            Ok(Some(false)) => Err(Rejection::RedactsNothing(*tx)),
            Ok(None) => Err(Rejection::RedactsUnknown(*tx)),
            Err(cause) => Err(unavailable(cause)),
        })
    }

    /// A peer may honestly relay what our ledger refuses, but never what is malformed, wrongly signed, or
    /// wrong about its scripts.
    pub(super) fn admit_from_peers(&mut self, now: Timestamp) {
        if !self.mempool.is_empty()
            && self.is_current()
            && let Err(cause) = self.pending_state(now)
        {
            tracing::error!(%cause, "cannot revalidate the mempool");
        }
        for id in self.peer_ids() {
            let Some(peer) = self.peers.get_mut(&id) else { continue };
            let mut intake = std::mem::take(&mut peer.tx_intake);
            match (self.take_from_peer(now, &mut intake), self.peers.get_mut(&id)) {
                (Ok(()), Some(peer)) => peer.tx_intake = intake,
                (Ok(()), None) => {}
                (Err(fault), _) => self.drop_peer(id, fault),
            }
        }
    }

    /// Offers a peer's transactions in order, as far as the first whose scripts are still running.
    fn take_from_peer(&mut self, now: Timestamp, intake: &mut TxIntake) -> Result<(), Fault> {
        let holds = self.verify(&intake.take_holds())?;
        // A peer will not offer again what we have acknowledged, so its batch waits for room and is taken whole.
        let batch = if self.mempool.has_room() { self.verify(&intake.take_received())? } else { Vec::new() };
        holds.into_iter().rev().for_each(|tx| intake.verified.push_front((tx, Room::Needed)));
        intake.verified.extend(batch.into_iter().map(|tx| (tx, Room::Granted)));
        while intake.running.as_ref().is_none_or(ScriptJob::is_done) {
            intake.running = intake.verified.front().and_then(|(tx, _)| self.script_job(now, tx));
            if let Some(job) = &intake.running {
                (self.script_pool)(job.clone());
                continue;
            }
            let Some((tx, room)) = intake.verified.pop_front() else { break };
            // No collateral pays for these, so the connection does.
            if let Err(Rejection::Invalid(TxRefusal::Ledger(
                cause @ (TxError::ScriptFails { .. } | TxError::ScriptsPass),
            ))) = self.offer(now, tx, room)
            {
                return Err(Fault::Transaction { problem: printable(&cause.to_string()) });
            }
        }
        Ok(())
    }

    fn verify(&self, received: &[Bytes]) -> Result<Vec<VerifiedTx>, Fault> {
        let mempool = &self.mempool;
        let verify = |cbor: &Bytes| match Tx::decode(cbor) {
            Ok(tx) if mempool.has_seen(&tx.id()) => Ok(None),
            Ok(tx) => {
                tx.verify().map(Some).map_err(|cause| Fault::Transaction { problem: cause.to_string() })
            }
            Err(cause) => Err(Fault::Malformed { what: "transaction", cause }),
        };
        let verified: Vec<_> = received.par_iter().with_min_len(4).map(verify).collect();
        verified.into_iter().filter_map(Result::transpose).collect()
    }
}

fn unavailable(cause: impl ToString) -> Rejection {
    Rejection::Unavailable(cause.to_string())
}
