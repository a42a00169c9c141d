//! Planted bugs. Each stands in for one step of the state transition, which knows nothing of them.

use reparo_chain::{ChainRules, Protocol, Steps};
use reparo_governance::{Case, Debit, Docket, HeaderVotes, RepairError, RepairState, Rules, Status};
use reparo_ledger::{LedgerState, PoolRefund, StateError, Tx};
use reparo_primitives::{Lovelace, PoolId};

/// A wrong rule to follow on purpose, so that a simulation can show what others make of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Deviation {
    /// Enacts approved repairs, but elects the next epoch from the uncorrected stake.
    SkipCorrection,
    /// Reads every vote as an abstention, and so enacts nothing.
    IgnoreVotes,
    /// Counts each header twice.
    DoubleCount,
    /// Takes a lovelace out of the reserves at each boundary, and puts it nowhere.
    LoseLovelace,
    /// Lets a hold stay behind when another debit leaves a remainder of its target.
    ForgetRemainders,
    /// Lets the targets of an approved repair be spent.
    UnlockApproved,
    /// Closes polls as version 1 does, so an outage costs the bond.
    NoVoidPolls,
    /// Puts no price or bond of a reassignment at stake.
    WaiveForfeits,
}

impl Deviation {
    pub fn plant_in(self, rules: ChainRules) -> ChainRules {
        ChainRules { steps: Box::new(self), ..rules }
    }
}

impl Steps for Deviation {
    fn admit(
        &self,
        repairs: &RepairState,
        rules: &Rules,
        ledger: &LedgerState,
        tx: &Tx,
    ) -> Result<Option<Docket>, RepairError> {
        let is_payment = || !tx.body().outputs.iter().any(|output| rules.is_deposit(output));
        let case = |id| repairs.cases().find(|case| case.id == id);
        match (self, Protocol.admit(repairs, rules, ledger, tx)) {
            (Self::ForgetRemainders, Err(RepairError::Locked { output, proposal })) if is_payment() => {
                let proposed =
                    case(proposal).and_then(|case| Debit::of_deposit(ledger.output(&case.deposit_ref)?));
                let is_named =
                    proposed.is_none_or(|debit| debit.takes.iter().any(|(target, _)| *target == output));
                if is_named { Err(RepairError::Locked { output, proposal }) } else { Ok(None) }
            }
            (Self::UnlockApproved, Err(RepairError::Locked { proposal, .. }))
                if is_payment() && case(proposal).is_some_and(|case| case.status == Status::Approved) =>
            {
                Ok(None)
            }
            (Self::WaiveForfeits, Ok(Some(docket))) if docket.debit().is_none() => {
                Ok(Some(Case { price: Lovelace::ZERO, bond: Lovelace::ZERO, ..docket.case().clone() }.into()))
            }
            (_, admitted) => admitted,
        }
    }

    fn close_poll(&self, repairs: &mut RepairState, rules: &Rules, ledger: &LedgerState) {
        let window = ledger.globals().epoch_length.slots() - rules.poll_slots();
        let version_1 =
            (*self == Self::NoVoidPolls).then(|| Rules::new(rules.policy.clone(), ledger, window));
        Protocol.close_poll(repairs, version_1.and_then(Result::ok).as_ref().unwrap_or(rules), ledger);
    }

    fn count_votes(&self, repairs: &mut RepairState, pool: PoolId, votes: HeaderVotes) {
        let counted: &[HeaderVotes] = match self {
            Self::IgnoreVotes => &[HeaderVotes::default()],
            Self::DoubleCount => &[votes; 2],
            _ => &[votes],
        };
        counted.iter().for_each(|votes| Protocol.count_votes(repairs, pool, *votes));
    }

    fn correct_snapshot(&self, repairs: &RepairState, ledger: &mut LedgerState) -> Result<(), StateError> {
        match self {
            Self::SkipCorrection => Ok(()),
            _ => Protocol.correct_snapshot(repairs, ledger),
        }
    }

    fn enter_next_epoch(&self, ledger: &mut LedgerState) -> Result<Vec<PoolRefund>, StateError> {
        let refunds = Protocol.enter_next_epoch(ledger)?;
        if *self == Self::LoseLovelace {
            *ledger = less_one_lovelace(ledger)?;
        }
        Ok(refunds)
    }
}

/// The ledger has no operation that loses value, so it is built anew.
fn less_one_lovelace(ledger: &LedgerState) -> Result<LedgerState, StateError> {
    let mut parts = ledger.to_parts();
    parts.pots.reserves.0 = parts.pots.reserves.0.saturating_sub(1);
    let outputs = ledger.outputs().map(|(reference, output)| (*reference, output.clone()));
    LedgerState::from_parts(*ledger.globals(), parts, outputs)
}
