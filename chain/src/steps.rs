//! The steps by which the transition acts on its parts, so that a simulation can stand in for one.

use reparo_governance::{HeaderVotes, RepairState};
use reparo_ledger::{LedgerState, PoolRefund, StateError};
use reparo_primitives::PoolId;

/// The provided methods are the protocol.
pub trait Steps: Send + Sync {
    fn count_votes(&self, repairs: &mut RepairState, pool: PoolId, votes: HeaderVotes) {
        repairs.count(pool, votes);
    }

    fn correct_snapshot(&self, repairs: &RepairState, ledger: &mut LedgerState) -> Result<(), StateError> {
        repairs.correct_snapshot(ledger)
    }

    fn enter_next_epoch(&self, ledger: &mut LedgerState) -> Result<Vec<PoolRefund>, StateError> {
        Ok(ledger.enter_next_epoch())
    }
}

/// What every real node follows.
pub struct Protocol;

impl Steps for Protocol {}
