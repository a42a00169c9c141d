//! Transactions that wait for a block, in an order in which they all apply. One may spend another's outputs.
//!
//! Holds go first. What they displace is kept aside until no hold waits, and then returns or is dropped.

mod holds;
mod journal;

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    sync::Arc,
};

pub use holds::Outlook;
use holds::{Hold, Vanguard};
pub(crate) use journal::Journal;
use reparo_chain::{Bytes, ChainRules, ChainState, Link, TxRefusal};
use reparo_ledger::{Aux, Plutus, RawTx, VerifiedTx};
use reparo_primitives::{Epoch, Hash32, Lovelace, Slot, TxId};

use super::tree::Switch;

/// How many refused or dropped transactions keep their reason.
const REMEMBERED_DROPS: usize = 4_096;
const MAX_REASON_CHARS: usize = 1_000;
/// How many holds may claim to go first. Each may exceed the size limit, and costs a pass over the mempool.
const MAX_HOLDS: usize = 64;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error(transparent)]
    Invalid(#[from] TxRefusal),
    #[error("MempoolFull: the mempool is at its limit of {limit} bytes; submit again after the next block")]
    Full { limit: usize },
    #[error("UnknownRedactionTarget: transaction {0} is not in a block; check the id, or wait for it")]
    RedactsUnknown(TxId),
    #[error("NothingToRedact: transaction {0} has no metadata, or it is erased already")]
    RedactsNothing(TxId),
    #[error("ErasedContent: repair {0} has erased this very metadata; leave it out")]
    Erased(TxId),
    #[error(
        "RepairTooLarge: it moves {moved} lovelace, and one epoch's repairs may move {limit}; split it over epochs"
    )]
    MovesTooMuch { moved: Lovelace, limit: Lovelace },
    #[error("the node cannot judge transactions now: {0}")]
    Unavailable(String),
}

/// Whether a transaction must find room in the mempool. A hold that goes first never has to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Room {
    Needed,
    Granted,
}

/// What became of a transaction that is not in a block.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TxFate {
    Waiting,
    Dropped { reason: Arc<str> },
}

/// What a validation holds for: a tip, and how far time had moved on from it.
type Footing = (Option<Hash32>, Epoch, bool);

fn footing_of(state: &ChainState) -> Footing {
    (state.tip_hash(), state.epoch(), state.is_poll_closed())
}

pub struct Mempool {
    limit: usize,
    bytes: usize,
    /// By ticket, which counts up.
    txs: BTreeMap<u64, VerifiedTx>,
    tickets: BTreeMap<TxId, u64>,
    next_ticket: u64,
    holds: BTreeMap<u64, Hold>,
    /// The tickets of the holds that go first, in their order.
    first: Vec<u64>,
    /// The tickets of those that do not apply after these holds.
    displaced: BTreeSet<u64>,
    /// The state after every transaction here that is not displaced.
    validated: Option<(Footing, ChainState)>,
    /// The version under which the scripts here last ran.
    protocol: Option<u64>,
    /// Those in the latest blocks, which peers may still be offering.
    just_included: BTreeSet<TxId>,
    reasons: BTreeMap<TxId, Arc<str>>,
    dropped: VecDeque<TxId>,
    /// The journal holds a transaction that must not stay there: it was dropped, or a redaction may name its metadata.
    has_withdrawn: bool,
}

fn wire_size(tx: &VerifiedTx) -> usize {
    tx.size() as usize + 1
}

fn txs_in<'l>(links: impl IntoIterator<Item = &'l Arc<Link>>) -> impl Iterator<Item = &'l VerifiedTx> {
    links.into_iter().flat_map(|link| &link.applied.txs).map(|applied| &applied.tx)
}

/// Whether nothing but its own inputs decides if a transaction applies, and it changes only outputs and pots.
fn commutes(rules: &ChainRules, tx: &VerifiedTx, slot: Slot) -> bool {
    let body = tx.body();
    body.reference_inputs.is_empty()
        && body.collateral.is_empty()
        && body.certificates.is_empty()
        && body.withdrawals.is_empty()
        && body.votes.is_none()
        && body.proposals.is_none()
        && body.valid_until.is_none_or(|end| slot < end)
        && *tx.aux() != Aux::Erased
        && !rules.is_proposal(tx)
}

impl Mempool {
    pub(super) fn new(limit: usize) -> Self {
        Self {
            limit,
            bytes: 0,
            txs: BTreeMap::new(),
            tickets: BTreeMap::new(),
            next_ticket: 0,
            holds: BTreeMap::new(),
            first: Vec::new(),
            displaced: BTreeSet::new(),
            validated: None,
            protocol: None,
            just_included: BTreeSet::new(),
            reasons: BTreeMap::new(),
            dropped: VecDeque::new(),
            has_withdrawn: true,
        }
    }

    pub fn len(&self) -> usize {
        self.txs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.txs.is_empty()
    }

    /// In bytes.
    pub fn capacity(&self) -> usize {
        self.limit
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// In the order to forge them: holds, and then the oldest. It leaves out what the holds displace.
    pub fn txs(&self) -> impl Iterator<Item = &VerifiedTx> {
        self.first_txs().chain(self.later_txs())
    }

    fn first_txs(&self) -> impl Iterator<Item = &VerifiedTx> {
        self.first.iter().filter_map(|ticket| self.txs.get(ticket))
    }

    fn later_txs(&self) -> impl Iterator<Item = &VerifiedTx> {
        let is_later = |ticket| !self.first.contains(ticket) && !self.displaced.contains(ticket);
        self.txs.iter().filter(move |(ticket, _)| is_later(*ticket)).map(|(_, tx)| tx)
    }

    fn displaced_txs(&self) -> impl Iterator<Item = &VerifiedTx> {
        self.displaced.iter().filter_map(|ticket| self.txs.get(ticket))
    }

    pub fn get(&self, id: &TxId) -> Option<&VerifiedTx> {
        self.txs.get(self.tickets.get(id)?)
    }

    pub fn fate(&self, id: &TxId) -> Option<TxFate> {
        let dropped = || self.reasons.get(id).map(|reason| TxFate::Dropped { reason: reason.clone() });
        self.get(id).map(|_| TxFate::Waiting).or_else(dropped)
    }

    pub(super) fn has_room(&self) -> bool {
        self.bytes < self.limit
    }

    pub(super) fn require_room(&self) -> Result<(), Rejection> {
        if self.has_room() { Ok(()) } else { Err(Rejection::Full { limit: self.limit }) }
    }

    pub(super) fn has_seen(&self, id: &TxId) -> bool {
        self.tickets.contains_key(id) || self.just_included.contains(id)
    }

    pub(super) fn cbor(&self, id: &TxId) -> Option<Bytes> {
        self.get(id).map(|tx| tx.to_cbor().into())
    }

    pub(super) fn tickets_from(&self, ticket: u64) -> impl Iterator<Item = (u64, TxId, usize)> {
        let offered = self.txs.range(ticket..).filter(|(ticket, _)| !self.displaced.contains(ticket));
        offered.map(|(ticket, tx)| (*ticket, tx.id(), wire_size(tx)))
    }

    /// Ours, if it is byte for byte the one in a block. An id alone does not cover the witnesses.
    pub(super) fn verified(&self, raw: &RawTx<'_>) -> Option<VerifiedTx> {
        let tx = if self.is_empty() { None } else { self.get(&raw.id()) }?;
        let ours = (tx.witnesses_cbor(), tx.is_valid(), tx.aux_data().map(|aux| aux.cbor()));
        (ours == (raw.witnesses, raw.is_valid, raw.aux)).then(|| tx.clone())
    }

    /// Drops what new blocks include, and takes back what undone blocks held.
    pub(super) fn follow(&mut self, rules: &ChainRules, switch: &Switch) {
        self.validated =
            self.validated.take().and_then(|(footing, state)| self.carry_over(rules, footing, state, switch));
        if !switch.undone.is_empty() {
            let undone = txs_in(&switch.undone).filter(|tx| *tx.aux() != Aux::Erased);
            let all: Vec<_> = undone.chain(self.txs()).chain(self.displaced_txs()).cloned().collect();
            all.into_iter().for_each(|tx| self.push(rules, tx));
        }
        self.just_included = txs_in(&switch.added).map(|tx| tx.id()).collect();
        for id in
            self.tickets.keys().filter(|id| self.just_included.contains(id)).copied().collect::<Vec<_>>()
        {
            self.remove(&id);
        }
    }

    /// The validated state on the new tip, if it can be had without applying every transaction again.
    ///
    /// It holds the old chain's transactions and ours. Where order does not matter, a switch only moves some
    /// between the two and adds those that we had not seen, and applying these finds any conflict.
    fn carry_over(
        &self,
        rules: &ChainRules,
        (old_tip, epoch, closed): Footing,
        mut state: ChainState,
        switch: &Switch,
    ) -> Option<(Footing, ChainState)> {
        let tip = switch.added.last().filter(|_| !self.is_empty())?;
        let (links, slot) = (|| switch.undone.iter().chain(&switch.added), tip.header().slot().plus(1));
        let same_stage =
            links().all(|link| (link.state.epoch(), link.state.is_poll_closed()) == (epoch, closed));
        let left =
            switch.undone.back().map_or(switch.added[0].header().previous(), |link| link.state.tip_hash());
        if left != old_tip
            || !same_stage
            || !txs_in(links()).chain(self.txs()).all(|tx| commutes(rules, tx, slot))
        {
            return None;
        }
        let undone: BTreeSet<TxId> = txs_in(&switch.undone).map(|tx| tx.id()).collect();
        for tx in
            txs_in(&switch.added).filter(|tx| self.get(&tx.id()).is_none() && !undone.contains(&tx.id()))
        {
            state.apply_tx(rules, tx, slot, Plutus::AlreadyRun).ok()?;
        }
        Some((footing_of(&tip.state), state))
    }

    /// Makes sure that everything here applies on `base`, and returns the state after it all.
    ///
    /// Scripts are left to the forger, unless the protocol version has changed.
    pub(super) fn revalidate(&mut self, rules: &ChainRules, base: &ChainState, slot: Slot) -> &ChainState {
        let footing = footing_of(base);
        let current = self.validated.take().filter(|(validated_on, _)| *validated_on == footing);
        let validated = current.unwrap_or_else(|| (footing, self.arrange(rules, base, slot)));
        &self.validated.insert(validated).1
    }

    /// Applies the holds, then the rest, and last what was displaced.
    fn arrange(&mut self, rules: &ChainRules, base: &ChainState, slot: Slot) -> ChainState {
        let vanguard = self.vanguard(rules, base, slot);
        self.first = vanguard.txs().filter_map(|tx| self.tickets.get(&tx.id()).copied()).collect();
        self.displaced.retain(|ticket| !self.first.contains(ticket));
        let mut state = vanguard.state().clone();
        let protocol = base.ledger().params().protocol_major;
        let plutus =
            if self.protocol.replace(protocol) == Some(protocol) { Plutus::AlreadyRun } else { Plutus::Run };
        let mut refusal = |tx: &VerifiedTx| state.apply_tx(rules, tx, slot, plutus).err();
        let mut refused: Vec<_> = self.later_txs().filter_map(|tx| Some((tx.id(), refusal(tx)?))).collect();
        for tx in self.displaced_txs().cloned().collect::<Vec<_>>() {
            match refusal(&tx) {
                Some(cause) => refused.push((tx.id(), cause)),
                None => self.push(rules, tx),
            }
        }
        for (id, cause) in refused {
            match self.first.is_empty() {
                true => self.discard(id, &cause),
                false => self.displaced.extend(self.tickets.get(&id)),
            }
        }
        state
    }

    pub(super) fn vanguard(&self, rules: &ChainRules, base: &ChainState, slot: Slot) -> Vanguard {
        Vanguard::of(rules, base, slot, self.holds.values())
    }

    /// `None` unless the transaction may claim to go first.
    pub(super) fn as_hold(&self, rules: &ChainRules, tx: &VerifiedTx) -> Option<Hold> {
        Hold::of(rules, tx).filter(|_| self.holds.len() < MAX_HOLDS)
    }

    /// Takes a hold that has joined the vanguard.
    pub(super) fn admit_first(&mut self, rules: &ChainRules, hold: Hold, base: &ChainState, slot: Slot) {
        self.push(rules, hold.tx);
        self.validated = None;
        self.revalidate(rules, base, slot);
    }

    /// Call [`Mempool::revalidate`] first.
    pub(super) fn state(&self) -> &ChainState {
        &self.validated.as_ref().expect("the mempool was revalidated").1
    }

    /// Call [`Mempool::revalidate`] first.
    pub(super) fn admit(&mut self, rules: &ChainRules, tx: VerifiedTx, slot: Slot) -> Result<(), Rejection> {
        let (_, state) = self.validated.as_mut().expect("the mempool was revalidated");
        state.apply_tx(rules, &tx, slot, Plutus::Run)?;
        self.push(rules, tx);
        Ok(())
    }

    /// Takes a transaction out, if it is here, and remembers why.
    pub(super) fn discard(&mut self, id: TxId, reason: &dyn std::fmt::Display) {
        if self.remove(&id) {
            tracing::debug!(tx = %id, "dropped a transaction from the mempool");
            (self.validated, self.has_withdrawn) = (None, true);
        }
        let reason: String = reason.to_string().chars().take(MAX_REASON_CHARS).collect();
        if self.reasons.insert(id, reason.into()).is_none() {
            self.dropped.push_back(id);
        }
        if self.dropped.len() > REMEMBERED_DROPS {
            self.dropped.pop_front().and_then(|oldest| self.reasons.remove(&oldest));
        }
    }

    /// Puts a transaction last, even if it is here already.
    fn push(&mut self, rules: &ChainRules, tx: VerifiedTx) {
        self.remove(&tx.id());
        self.bytes += wire_size(&tx);
        self.holds.extend(self.as_hold(rules, &tx).map(|hold| (self.next_ticket, hold)));
        self.tickets.insert(tx.id(), self.next_ticket);
        self.txs.insert(self.next_ticket, tx);
        self.next_ticket += 1;
    }

    fn remove(&mut self, id: &TxId) -> bool {
        let Some(ticket) = self.tickets.remove(id) else { return false };
        self.holds.remove(&ticket);
        self.first.retain(|first| *first != ticket);
        self.displaced.remove(&ticket);
        let Some(tx) = self.txs.remove(&ticket) else { return false };
        self.bytes -= wire_size(&tx);
        self.has_withdrawn |= tx.aux_data().is_some();
        true
    }
}
