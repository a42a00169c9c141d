//! Which held proposals go ahead of the other waiting transactions, and in what order.
//!
//! A thief who always has a payment waiting would otherwise spend each target before its hold. This is no
//! consensus rule: a block is valid in any order that applies.

use reparo_chain::{ChainRules, ChainState};
use reparo_governance::{Debit, Proposal};
use reparo_ledger::{Datum, OutputRef, Plutus, Tx, VerifiedTx};
use reparo_primitives::{Slot, TxId};

use super::{Mempool, wire_size};

/// A transaction that proposes a hold, be it valid or not.
#[derive(Clone)]
pub(crate) struct Hold {
    pub tx: VerifiedTx,
    targets: Vec<OutputRef>,
}

impl Hold {
    pub fn of(rules: &ChainRules, tx: &VerifiedTx) -> Option<Self> {
        let layer = rules.repairs.as_ref()?;
        let (_, deposit) = tx.produced().find(|(_, output)| layer.is_deposit(output))?;
        let Datum::Inline(datum) = deposit.datum()? else { return None };
        let (has_hold, targets) = match Debit::from_datum(&datum).ok()? {
            Some(debit) => (debit.hold, debit.takes.into_iter().map(|(target, _)| target).collect()),
            None => {
                let repair = Proposal::from_datum(&datum).ok()?.repair;
                (repair.has_hold(), repair.targets().to_vec())
            }
        };
        has_hold.then(|| Self { tx: tx.clone(), targets })
    }
}

fn spends_any(tx: &Tx, outputs: &[OutputRef]) -> bool {
    outputs.iter().any(|output| tx.body().inputs.contains(output) || tx.body().collateral.contains(output))
}

/// The holds that apply on the tip with no other transaction before them.
pub(crate) struct Vanguard {
    tip: ChainState,
    /// Each with the state after it.
    holds: Vec<(Hold, ChainState)>,
    /// Those that need a waiting transaction, and so wait their turn.
    behind: Vec<Hold>,
}

impl Vanguard {
    /// `waiting` are in the order of their arrival.
    pub fn of<'h>(
        rules: &ChainRules,
        tip: &ChainState,
        slot: Slot,
        waiting: impl IntoIterator<Item = &'h Hold>,
    ) -> Self {
        let mut vanguard = Self { tip: tip.clone(), holds: Vec::new(), behind: Vec::new() };
        for hold in waiting {
            if !vanguard.join(rules, hold, slot, Plutus::AlreadyRun) {
                vanguard.behind.push(hold.clone());
            }
        }
        vanguard
    }

    pub fn txs(&self) -> impl Iterator<Item = &VerifiedTx> {
        self.holds.iter().map(|(hold, _)| &hold.tx)
    }

    /// The state after them all.
    pub fn state(&self) -> &ChainState {
        self.state_before(self.holds.len())
    }

    /// The state that `hold` would meet here.
    pub fn state_for(&self, hold: &Hold) -> &ChainState {
        self.state_before(self.place_for(&hold.targets))
    }

    fn state_before(&self, place: usize) -> &ChainState {
        place.checked_sub(1).map_or(&self.tip, |last| &self.holds[last].1)
    }

    /// A hold passes another only if that one spends its target, or a thief would put a sham hold in each hop.
    fn place_for(&self, targets: &[OutputRef]) -> usize {
        self.txs().take_while(|tx| !spends_any(tx, targets)).count()
    }

    /// Returns whether it has a place here. Those that it passes keep theirs if they still apply.
    pub fn join(&mut self, rules: &ChainRules, hold: &Hold, slot: Slot, plutus: Plutus) -> bool {
        let mut earlier = self.holds.iter().map(|(hold, _)| hold).chain(&self.behind);
        if earlier.any(|earlier| spends_any(&hold.tx, &earlier.targets)) {
            return false;
        }
        let after = |before: &ChainState, hold: &Hold, plutus| {
            let mut state = before.clone();
            state.apply_tx(rules, &hold.tx, slot, plutus).ok()?;
            // Until a policy is active, the same transaction proposes nothing.
            let is_open = state.repairs().cases().any(|case| case.id == hold.tx.id());
            is_open.then(|| (hold.clone(), state))
        };
        let place = self.place_for(&hold.targets);
        let Some(joined) = after(self.state_before(place), hold, plutus) else { return false };
        let passed = self.holds.split_off(place);
        self.holds.push(joined);
        for (hold, _) in passed {
            self.holds.extend(after(self.state(), &hold, Plutus::AlreadyRun));
        }
        true
    }
}

impl Mempool {
    /// The ids and sizes of the holds that go first.
    pub(crate) fn first_holds(&self) -> impl Iterator<Item = (TxId, usize)> {
        self.first_txs().map(|tx| (tx.id(), wire_size(tx)))
    }
}

/// The states that a new proposal may meet, to plan and price it against.
pub struct Outlook {
    pub(crate) pending: ChainState,
    pub(crate) vanguard: Vanguard,
}

impl Outlook {
    /// The tip with the mempool applied, which every transaction but a hold meets.
    pub fn pending(&self) -> &ChainState {
        &self.pending
    }

    /// The tip, brought up to now.
    pub fn tip(&self) -> &ChainState {
        &self.vanguard.tip
    }

    /// What a hold on `targets` meets: the tip and the holds before it, unless a target is yet to reach a block.
    pub fn for_hold(&self, targets: &[OutputRef]) -> &ChainState {
        let ahead = self.vanguard.state_before(self.vanguard.place_for(targets));
        if targets.iter().all(|target| ahead.ledger().output(target).is_some()) {
            ahead
        } else {
            &self.pending
        }
    }
}
