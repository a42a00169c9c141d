//! The steps by which the transition acts on its parts, so that a simulation can stand in for one.

use reparo_governance::{Docket, HeaderVotes, RepairError, RepairState, Rules};
use reparo_ledger::{LedgerState, PoolRefund, StateError, Tx};
use reparo_primitives::PoolId;

/// The provided methods are the protocol.
pub trait Steps: Send + Sync {
    fn admit(
        &self,
        repairs: &RepairState,
        rules: &Rules,
        ledger: &LedgerState,
        tx: &Tx,
    ) -> Result<Option<Docket>, RepairError> {
        repairs.admit(rules, ledger, tx)
    }

    fn count_votes(&self, repairs: &mut RepairState, pool: PoolId, votes: HeaderVotes) {
        repairs.count(pool, votes);
    }

    fn close_poll(&self, repairs: &mut RepairState, rules: &Rules, ledger: &LedgerState) {
        repairs.close_poll(rules, ledger);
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
