//! A transaction keeps its scripts' last verdict, so that the mempool, the forger and a block run them once.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Globals, LedgerState, Output, ProtocolParams, TxError, VerifiedTx, rules::Resolved};

/// It changes how long a check takes, never its result.
#[derive(Default)]
pub(crate) struct LastVerdict(Mutex<Option<Box<Verdict>>>);

/// With all that a script can see or is priced by, beside its transaction.
struct Verdict {
    globals: Globals,
    params: Arc<ProtocolParams>,
    /// One reference can name different outputs on two forks, as a repair's follow from its poll.
    outputs: Vec<Output>,
    outcome: Result<(), TxError>,
}

fn outputs<'r>(resolved: &'r Resolved<'_>) -> impl Iterator<Item = &'r Output> {
    resolved.inputs.iter().chain(&resolved.references).map(|(_, output)| output)
}

impl LastVerdict {
    pub fn get(&self, state: &LedgerState, resolved: &Resolved<'_>) -> Option<Result<(), TxError>> {
        let holds = |last: &&Verdict| {
            last.globals == *state.globals()
                && last.params.protocol_major == state.params.protocol_major
                && last.params.cost_models == state.params.cost_models
                && last.outputs.iter().eq(outputs(resolved))
        };
        self.lock().as_deref().filter(holds).map(|last| last.outcome.clone())
    }

    pub fn set(&self, state: &LedgerState, resolved: &Resolved<'_>, outcome: Result<(), TxError>) {
        let (globals, params, outputs) =
            (*state.globals(), state.params.clone(), outputs(resolved).cloned().collect());
        *self.lock() = Some(Verdict { globals, params, outputs, outcome }.into());
    }

    fn lock(&self) -> MutexGuard<'_, Option<Box<Verdict>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl LedgerState {
    /// Whether applying `tx` here could run a script. Applying it to a clone, on any thread, makes this false.
    pub fn would_run_scripts(&self, tx: &VerifiedTx) -> bool {
        !tx.witnesses().redeemers.is_empty()
            && Resolved::new(tx, &|reference| self.output(reference).cloned())
                .is_ok_and(|resolved| tx.last_verdict().get(self, &resolved).is_none())
    }
}
