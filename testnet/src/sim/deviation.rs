//! Planted bugs. Each stands in for one step of the state transition, which knows nothing of them.

use reparo_chain::{ChainRules, Protocol, Steps};
use reparo_governance::{HeaderVotes, RepairState};
use reparo_ledger::{LedgerState, PoolRefund, StateError};
use reparo_primitives::PoolId;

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
}

impl Deviation {
    pub fn plant_in(self, rules: ChainRules) -> ChainRules {
        ChainRules { steps: Box::new(self), ..rules }
    }
}

impl Steps for Deviation {
    fn count_votes(&self, repairs: &mut RepairState, pool: PoolId, votes: HeaderVotes) {
        let counted: &[HeaderVotes] = match self {
            Self::IgnoreVotes => &[HeaderVotes::default()],
            Self::DoubleCount => &[votes; 2],
            Self::SkipCorrection | Self::LoseLovelace => &[votes],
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
