//! Phase two (`Alonzo/Plutus/Evaluate.hs`): runs a transaction's Plutus scripts within their budgets.

mod context;
mod gov_to_data;
mod machine;
mod to_data;
mod verdict;

use std::{
    collections::{BTreeMap, btree_map::Entry},
    fmt,
};

use context::TxInfo;
pub(crate) use machine::first_malformed;
use machine::{Call, Runner};
use reparo_plutus::Arena;
use reparo_primitives::Hash28;
pub(crate) use verdict::LastVerdict;

use crate::{
    ExUnits, Language, LedgerState, Output, OutputRef, Plutus, RedeemerPointer, Tx, TxError, VerifiedTx,
    rules::Resolved,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ScriptFailure {
    pub script: Hash28,
    pub reason: String,
    /// The last that the script wrote, shortened if need be. They are the author's text: escape them.
    pub traces: Vec<String>,
}

impl fmt::Display for ScriptFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "script {} {}", self.script, self.reason)?;
        if self.traces.is_empty() { Ok(()) } else { write!(f, "; traces: {:?}", self.traces) }
    }
}

/// The budget that each redeemer needs, or why its script fails.
pub type Evaluation = BTreeMap<RedeemerPointer, Result<ExUnits, ScriptFailure>>;

/// What each script is run with.
struct Plan<'a> {
    infos: BTreeMap<Language, TxInfo>,
    calls: Vec<Call<'a>>,
}

impl<'a> Plan<'a> {
    /// `collectPlutusScriptsWithContext`, for the scripts that have a redeemer.
    fn new(state: &'a LedgerState, resolved: &'a Resolved<'_>) -> Result<Self, TxError> {
        let mut plan = Self { infos: BTreeMap::new(), calls: Vec::new() };
        for (used, script) in resolved.plutus_uses() {
            let Some(redeemer) = resolved.tx.witnesses().redeemers.get(&used.pointer) else { continue };
            let language = script.language;
            if !state.params().cost_models.contains_key(&language) {
                return Err(TxError::NoCostModel(language));
            }
            let info = match plan.infos.entry(language) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(TxInfo::new(state, resolved, language)?),
            };
            let arguments = info.arguments(resolved, used, &redeemer.data)?;
            plan.calls.push(Call { used, script, arguments, budget: redeemer.budget });
        }
        Ok(plan)
    }

    fn run<T>(&self, state: &LedgerState, drive: impl FnOnce(&Runner<'_>, &[Call<'_>]) -> T) -> T {
        let infos = self.infos.iter().map(|(language, info)| (*language, &info.data));
        drive(&Runner::new(&Arena::default(), state.params(), infos), &self.calls)
    }
}

/// UTXOS: the scripts' verdict is the one that the transaction declares. Assumes that UTXOW has passed.
pub(crate) fn check(
    state: &LedgerState,
    tx: &VerifiedTx,
    resolved: &Resolved<'_>,
    plutus: Plutus,
) -> Result<(), TxError> {
    match plutus {
        _ if tx.witnesses().redeemers.is_empty() => judge(state, resolved),
        Plutus::AlreadyRun => Ok(()),
        Plutus::Run => tx.last_verdict().get(state, resolved).unwrap_or_else(|| {
            let outcome = judge(state, resolved);
            tx.last_verdict().set(state, resolved, outcome.clone());
            outcome
        }),
    }
}

fn judge(state: &LedgerState, resolved: &Resolved<'_>) -> Result<(), TxError> {
    let failure = match resolved.tx.witnesses().redeemers.is_empty() {
        true => None,
        false => Plan::new(state, resolved)?.run(state, |runner, calls| {
            calls
                .iter()
                .find_map(|call| Some((call.used.pointer, runner.run(call, &mut { call.budget }).err()?)))
        }),
    };
    match (failure, resolved.tx.is_valid()) {
        (None, true) | (Some(_), false) => Ok(()),
        (None, false) => Err(TxError::ScriptsPass),
        (Some((pointer, failure)), true) => Err(TxError::ScriptFails { pointer, failure: failure.into() }),
    }
}

impl LedgerState {
    /// Runs a draft's scripts to find their budgets, and applies no other rule. Inputs are looked up in the
    /// UTxO set and then in `elsewhere`.
    ///
    /// The scripts share one transaction's maximum budget, which bounds the work. An error means that they
    /// could not be run at all: an input, script or datum is missing, or a redeemer points at nothing.
    pub fn evaluate(
        &self,
        tx: &Tx,
        elsewhere: &dyn Fn(&OutputRef) -> Option<Output>,
    ) -> Result<Evaluation, TxError> {
        if tx.witnesses().redeemers.is_empty() {
            return Ok(Evaluation::new());
        }
        let resolved = Resolved::new(tx, &|at| self.output(at).cloned().or_else(|| elsewhere(at)))?;
        let hashes: BTreeMap<_, _> = resolved.script_uses().map(|used| (used.pointer, used.hash)).collect();
        for pointer in tx.witnesses().redeemers.keys() {
            let hash = hashes.get(pointer).ok_or(TxError::ExtraRedeemer(*pointer))?;
            let script = resolved.script(hash).ok_or(TxError::MissingScript(*hash))?;
            script.language().ok_or(TxError::ExtraRedeemer(*pointer))?;
        }
        Ok(Plan::new(self, &resolved)?.run(self, |runner, calls| {
            let mut left = self.params().max_tx_ex_units;
            calls.iter().map(|call| (call.used.pointer, runner.run(call, &mut left))).collect()
        }))
    }
}
