//! The boundary: decided proposals leave the state, and the rest form the next ballot.
//!
//! It cannot fail on a valid chain. Deposits are unspendable, and approved targets have been locked since
//! the poll closed. It checks no output again, so no change of a protocol parameter can stop it.

use std::sync::Arc;

use reparo_ledger::{LedgerState, Output, OutputRef, StateError, Swap};
use reparo_primitives::{Hash32, Lovelace, TxId};

use crate::{BALLOT_PLACES, Case, ProposalId, RepairState, Rules, Status, state::total_ada};

/// The id under which a proposal's outputs and refund appear, as if a transaction had made them.
pub fn settlement_id(proposal: ProposalId) -> TxId {
    Hash32::of_parts(&[b"reparo", &proposal.0])
}

/// What the boundary did with one proposal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Settlement {
    /// With its final status.
    pub case: Case,
    /// The targets, if it was enacted, and then the deposit.
    pub removed: Vec<(OutputRef, Output)>,
    /// The repair's outputs, if it was enacted, and then the refund, if any.
    pub added: Vec<(OutputRef, Output)>,
}

impl Case {
    /// How much of the deposit goes to the treasury, and how much to the fee pot.
    pub fn forfeits(&self) -> (Lovelace, Lovelace) {
        match self.status {
            Status::Vetoed => (self.deposit, Lovelace::ZERO),
            Status::Lapsed => (Lovelace(self.bond.0.saturating_add(self.price.0 / 2)), Lovelace::ZERO),
            Status::Approved | Status::Enacted => (Lovelace::ZERO, self.proposal.bounty),
            Status::Pending | Status::Voting | Status::Stale | Status::OverLimit => {
                (Lovelace::ZERO, Lovelace::ZERO)
            }
        }
    }

    /// What goes back to the proposer. Admission made sure that the deposit covers the forfeits.
    pub fn refund(&self) -> Lovelace {
        let (treasury, fees) = self.forfeits();
        Lovelace(
            self.deposit.0.saturating_sub(treasury.0).saturating_sub(fees.0).saturating_sub(self.top_up().0),
        )
    }

    /// What the deposit of an approved debit adds to its payouts, to bring them to the minimum ada.
    pub(crate) fn top_up(&self) -> Lovelace {
        let is_approved = matches!(self.status, Status::Approved | Status::Enacted);
        let excess = total_ada(self.proposal.repair.outputs()).checked_sub(self.moved());
        excess.filter(|_| is_approved).unwrap_or_default()
    }
}

impl RepairState {
    /// Settles the decided proposals in ballot order, and opens the next ballot.
    pub fn settle(&mut self, rules: &Rules, ledger: &mut LedgerState) -> Result<Vec<Settlement>, StateError> {
        let decided: Vec<_> = self.dockets.extract_if(.., |docket| docket.case.status.is_decided()).collect();
        let settlements = decided.iter().map(|docket| settle_one(docket.case.clone(), ledger)).collect();
        self.places_taken = 0;
        for (place, docket) in self.dockets.iter_mut().enumerate() {
            let docket = Arc::make_mut(docket);
            let enacted = decided.iter().filter(|done| done.case.status == Status::Approved);
            enacted.for_each(|done| docket.follow(rules, done));
            docket.refresh(
                rules,
                ledger.params(),
                |target| ledger.output(target).cloned(),
                Lovelace(u64::MAX),
            );
            let is_on_ballot = place < BALLOT_PLACES;
            docket.case.status = if is_on_ballot { Status::Voting } else { Status::Pending };
            // One that is sure to need the next ballot too keeps a place there for the whole epoch.
            if !is_on_ballot || rules.wins_needed(&docket.case) > 1 {
                self.places_taken = self.places_taken.saturating_add(1);
            }
        }
        self.derive_locks();
        settlements
    }
}

fn settle_one(mut case: Case, ledger: &mut LedgerState) -> Result<Settlement, StateError> {
    let (mut remove, mut outputs) = (Vec::new(), Vec::new());
    if case.status == Status::Approved {
        case.status = Status::Enacted;
        remove.extend_from_slice(case.proposal.repair.targets());
        outputs.extend_from_slice(case.proposal.repair.outputs());
    }
    remove.push(case.deposit_ref);
    if case.refund() > Lovelace::ZERO {
        outputs.push(Output::new(&case.proposal.return_address, case.refund()));
    }
    let tx = settlement_id(case.id);
    let add = (0..=u16::MAX).map(|index| OutputRef { tx, index }).zip(outputs).collect();
    let (to_treasury, to_fees) = case.forfeits();
    let swap = Swap { remove, add, to_treasury, to_fees };
    Ok(Settlement { case, removed: ledger.swap_outputs(&swap)?, added: swap.add })
}
