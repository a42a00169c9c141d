//! Drives the `amaru-uplc` evaluator, which trusts its input more than a node can.
//!
//! It recurses over scripts, panics on a few out-of-range arguments, and writes out a script's result,
//! which can be exponentially larger than the work that built it. So it gets a deep stack of its own, a
//! panic is a failed script, and a result is never handed back or printed.

use std::{
    collections::BTreeMap,
    panic::{AssertUnwindSafe, catch_unwind},
    thread,
};

use amaru_uplc::{
    arena::Arena,
    binder::DeBruijn,
    data::PlutusData as MachineData,
    machine::{ExBudget, MachineError},
    program::Program,
    term::Term,
};
use bumpalo::Bump;

use super::{
    ScriptFailure,
    context::{Arguments, TxInfo},
    program::{self, Code},
};
use crate::{ExUnits, Language, PlutusData, PlutusScript, ProtocolParams, rules::ScriptUse};

const BASE_STACK: usize = 64 << 20;
/// A byte of script can open two levels of terms.
const STACK_PER_SCRIPT_BYTE: usize = 2048;
const MAX_TRACES: usize = 64;
const MAX_TRACE_BYTES: usize = 1024;

/// Places of a step's cost in every language's model. Its memory cost comes next.
const APPLY: usize = 17;
const BUILTIN: usize = 19;
const CONSTANT: usize = 21;
const FORCE: usize = 25;
const LAMBDA: usize = 27;
const CHOOSE_UNIT: usize = 37;

/// Runs `work` on a thread with room for a script of `script_bytes`, or here if there are no more threads.
pub(super) fn on_deep_stack<T: Send>(script_bytes: usize, work: impl Fn() -> T + Sync) -> T {
    let size = script_bytes.saturating_mul(STACK_PER_SCRIPT_BYTE).max(BASE_STACK);
    thread::scope(|scope| match thread::Builder::new().stack_size(size).spawn_scoped(scope, &work) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}

pub(super) struct Call<'a> {
    pub used: ScriptUse<'a>,
    pub script: &'a PlutusScript,
    pub costs: &'a [i64],
    pub arguments: Arguments,
    pub budget: ExUnits,
}

pub(super) struct Runner<'a> {
    pub infos: &'a BTreeMap<Language, TxInfo>,
    pub params: &'a ProtocolParams,
}

/// How a run ended: what it spent, and why it failed if it did.
struct Outcome {
    spent: ExUnits,
    error: Option<String>,
    traces: Vec<String>,
}

impl Runner<'_> {
    /// Runs a script within `budget`, and takes what it spends from that, whether it succeeds or not.
    pub fn run(&self, call: &Call<'_>, budget: &mut ExUnits) -> Result<ExUnits, ScriptFailure> {
        let limit = *budget;
        let Outcome { spent, error, mut traces } =
            catch_unwind(AssertUnwindSafe(|| self.evaluate(call, limit)))
                .unwrap_or(Err("gave a builtin an argument that is out of range"))
                .unwrap_or_else(|reason| Outcome {
                    spent: limit,
                    error: Some(reason.into()),
                    traces: Vec::new(),
                });
        budget.memory = limit.memory.saturating_sub(spent.memory);
        budget.steps = limit.steps.saturating_sub(spent.steps);
        let Some(reason) = error else { return Ok(spent) };
        traces.drain(..traces.len().saturating_sub(MAX_TRACES));
        traces.iter_mut().for_each(|trace| trace.truncate(trace.floor_char_boundary(MAX_TRACE_BYTES)));
        Err(ScriptFailure { script: call.used.hash, reason, traces })
    }

    fn evaluate(&self, call: &Call<'_>, budget: ExUnits) -> Result<Outcome, &'static str> {
        let (slices, arena, language) = (Bump::new(), Arena::new(), call.script.language);
        let heap = Heap { arena: &arena, slices: &slices };
        let script = program::load(&arena, call.script, self.params).ok_or("is not a Plutus program")?;
        program::check_runnable(script, language)?;
        let info = self.infos.get(&language).ok_or("has no context")?;

        let fields: Vec<_> =
            [&info.data].into_iter().chain(&call.arguments.trailing).map(|d| heap.data(d)).collect();
        let context = MachineData::constr(&arena, 0, slices.alloc_slice_copy(&fields));
        let arguments = call.arguments.leading.iter().map(|data| heap.data(data)).chain([context]);
        let applied = arguments.fold(script.term, |term, data| term.apply(&arena, Term::data(&arena, data)));
        let (term, steps) = discard_result(&arena, applied, language);

        // The wrapper's own steps are on the house.
        let [free_steps, free_memory] = [0, 1].map(|offset| {
            let costs = steps.iter().filter_map(|step| call.costs.get(step.saturating_add(offset)));
            costs.fold(0i64, |sum, cost| sum.saturating_add(*cost))
        });
        let allow = |units: u64, free: i64| free.saturating_add_unsigned(units);
        let allowed = ExBudget::new(allow(budget.memory, free_memory), allow(budget.steps, free_steps));
        let wrapped = Program::new(&arena, script.version, term);
        let result = wrapped.eval_with_params(&arena, program::version(language), call.costs, allowed);

        let charge = |used: i64, free: i64| used.saturating_sub(free).max(0).unsigned_abs();
        let used = result.info.consumed_budget;
        Ok(Outcome {
            spent: ExUnits { memory: charge(used.mem, free_memory), steps: charge(used.cpu, free_steps) },
            error: result.term.err().map(|error| describe(&error, budget)),
            traces: result.info.logs,
        })
    }
}

/// A term that runs `term` and returns unit, with the steps that it adds. V3 scripts must return unit.
fn discard_result<'a>(arena: &'a Arena, term: Code<'a>, language: Language) -> (Code<'a>, &'static [usize]) {
    let unit = Term::unit(arena);
    if language == Language::PlutusV3 {
        let checked = Term::choose_unit(arena).force(arena).apply(arena, term).apply(arena, unit);
        (checked, &[APPLY, APPLY, FORCE, BUILTIN, CONSTANT, CHOOSE_UNIT])
    } else {
        (unit.lambda(arena, DeBruijn::zero(arena)).apply(arena, term), &[APPLY, LAMBDA, CONSTANT])
    }
}

fn describe(error: &MachineError<'_, DeBruijn>, budget: ExUnits) -> String {
    match error {
        MachineError::ExplicitErrorTerm => "called error".into(),
        MachineError::OutOfExError(_) => format!("ran out of its budget of {budget}"),
        other => {
            let words = other.to_string();
            format!(
                "failed: {}",
                words.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(200).collect::<String>()
            )
        }
    }
}

/// The evaluator's arena runs no destructors, so slices go in a second one instead of in vectors.
#[derive(Clone, Copy)]
struct Heap<'a> {
    arena: &'a Arena,
    slices: &'a Bump,
}

impl<'a> Heap<'a> {
    fn data(self, data: &PlutusData) -> &'a MachineData<'a> {
        let Self { arena, slices } = self;
        let all =
            |items: &[PlutusData]| &*slices.alloc_slice_fill_iter(items.iter().map(|item| self.data(item)));
        match data {
            PlutusData::Constr(index, fields) => MachineData::constr(arena, *index, all(fields)),
            PlutusData::List(items) => MachineData::list(arena, all(items)),
            PlutusData::Integer(n) => MachineData::integer(arena, arena.alloc_integer(n.clone())),
            PlutusData::Bytes(bytes) => MachineData::byte_string(arena, slices.alloc_slice_copy(bytes)),
            PlutusData::Map(pairs) => {
                let pairs = pairs.iter().map(|(key, value)| (self.data(key), self.data(value)));
                MachineData::map(arena, slices.alloc_slice_fill_iter(pairs))
            }
        }
    }
}
