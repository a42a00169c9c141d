//! Scripts run off the engine's thread, so that no flood of them costs a leader its slot.

use reparo_chain::ChainState;
use reparo_ledger::{LedgerState, Plutus, VerifiedTx};
use reparo_primitives::{Slot, Timestamp};

use super::Engine;

/// One transaction's scripts. Once it has run, the transaction keeps their verdict.
#[derive(Clone)]
pub struct ScriptJob {
    ledger: LedgerState,
    tx: VerifiedTx,
    slot: Slot,
}

impl ScriptJob {
    pub fn run(mut self) {
        let _ = self.ledger.apply_tx(&self.tx, self.slot, Plutus::Run);
    }

    pub fn is_done(&self) -> bool {
        !self.ledger.would_run_scripts(&self.tx)
    }
}

impl Engine {
    /// Gives `pool` the scripts that peers send. Poll again after each job. Without one, they run within a poll.
    #[must_use]
    pub fn running_scripts_on(self, pool: impl Fn(ScriptJob) + Send + 'static) -> Self {
        Self { script_pool: Box::new(pool), ..self }
    }

    /// What [`Engine::submit`] would have to run now. `None` too if any cheaper rule refuses the transaction.
    pub fn script_job(&mut self, now: Timestamp, tx: &VerifiedTx) -> Option<ScriptJob> {
        if tx.witnesses().redeemers.is_empty() || self.mempool.get(&tx.id()).is_some() {
            return None;
        }
        let (rules, slot) = (self.chain.rules().clone(), self.next_slot(now));
        let hold = self.mempool.as_hold(&rules, tx);
        let ahead = hold.and_then(|hold| Some(self.outlook(now).ok()?.vanguard.state_for(&hold).clone()));
        let pending = self.pending_state(now).ok()?;
        // A hold that applies ahead is judged there, and one verdict is all that it keeps.
        let applies =
            |state: &&ChainState| (*state).clone().apply_tx(&rules, tx, slot, Plutus::AlreadyRun).is_ok();
        let state = ahead
            .as_ref()
            .filter(applies)
            .or(Some(pending))
            .filter(|state| state.ledger().would_run_scripts(tx) && applies(state))?;
        Some(ScriptJob { ledger: state.ledger().clone(), tx: tx.clone(), slot })
    }
}
