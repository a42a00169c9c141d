//! Hands scripts and their arguments to the evaluator, `reparo-plutus`.

use std::collections::BTreeMap;

use reparo_plutus::{Arena, Budget, CostModel, Data, DecodeError, Failure, Outcome, Program};
use reparo_primitives::Hash28;

use super::{ScriptFailure, context::Arguments};
use crate::{ExUnits, Language, PlutusData, PlutusScript, ProtocolParams, Script, rules::ScriptUse};

const MAX_TRACES: usize = 64;
const MAX_TRACE_BYTES: usize = 1024;

/// `validScript`: the hash of the first Plutus script that does not decode.
pub(crate) fn first_malformed<'s>(
    params: &ProtocolParams,
    scripts: impl IntoIterator<Item = &'s Script>,
) -> Option<Hash28> {
    let malformed = |script: &PlutusScript| decode(&Arena::default(), script, params).is_err();
    scripts
        .into_iter()
        .find(|script| matches!(script, Script::Plutus(plutus) if malformed(plutus)))
        .map(Script::hash)
}

fn decode<'a>(
    arena: &'a Arena,
    script: &PlutusScript,
    params: &ProtocolParams,
) -> Result<Program<'a>, DecodeError> {
    Program::decode(arena, &script.bytes, dialect(script.language), params.protocol_major)
}

fn dialect(language: Language) -> reparo_plutus::Language {
    match language {
        Language::PlutusV1 => reparo_plutus::Language::V1,
        Language::PlutusV2 => reparo_plutus::Language::V2,
        Language::PlutusV3 => reparo_plutus::Language::V3,
    }
}

pub(super) struct Call<'a> {
    pub used: ScriptUse<'a>,
    pub script: &'a PlutusScript,
    pub arguments: Arguments,
    pub budget: ExUnits,
}

/// Runs the scripts of one transaction.
pub(super) struct Runner<'a> {
    params: &'a ProtocolParams,
    /// The prices and the `TxInfo` that all scripts of a language share.
    shared: BTreeMap<Language, (CostModel, Data<'a>)>,
}

impl<'a> Runner<'a> {
    pub fn new(
        arena: &'a Arena,
        params: &'a ProtocolParams,
        infos: impl Iterator<Item = (Language, &'a PlutusData)>,
    ) -> Self {
        let shared = infos.filter_map(|(language, info)| {
            let prices = params.cost_models.get(&language)?;
            let costs = CostModel::for_protocol(dialect(language), params.protocol_major, prices);
            Some((language, (costs, lend(arena, info))))
        });
        Self { params, shared: shared.collect() }
    }

    /// Runs a script within `budget`, and takes what it spends from that, whether it succeeds or not.
    pub fn run(&self, call: &Call<'_>, budget: &mut ExUnits) -> Result<ExUnits, ScriptFailure> {
        let failure = |reason: String, traces| ScriptFailure { script: call.used.hash, reason, traces };
        let (arena, limit) = (Arena::default(), *budget);
        let program = decode(&arena, call.script, self.params)
            .map_err(|error| failure(format!("is not a Plutus program: {error}"), Vec::new()))?;
        let shared = self.shared.get(&call.script.language);
        let (costs, info) = shared.ok_or_else(|| failure("has no cost model".into(), Vec::new()))?;

        let Arguments { leading, trailing } = &call.arguments;
        let fields = [*info].into_iter().chain(trailing.iter().map(|data| lend(&arena, data)));
        let context = Data::constr(&arena, 0, fields);
        let arguments: Vec<_> = leading.iter().map(|data| lend(&arena, data)).chain([context]).collect();
        let Outcome { result, spent, traces } =
            program.run(&arguments, costs, Budget { memory: limit.memory, steps: limit.steps });

        budget.memory = limit.memory.saturating_sub(spent.memory);
        budget.steps = limit.steps.saturating_sub(spent.steps);
        match result {
            Ok(()) => Ok(ExUnits { memory: spent.memory, steps: spent.steps }),
            Err(error @ Failure::OutOfBudget) => {
                Err(failure(format!("{error} of {limit}"), shorten(&traces)))
            }
            Err(error) => Err(failure(error.to_string(), shorten(&traces))),
        }
    }
}

fn shorten(traces: &[&str]) -> Vec<String> {
    let last = traces.iter().skip(traces.len().saturating_sub(MAX_TRACES));
    last.map(|trace| trace.split_at(trace.floor_char_boundary(MAX_TRACE_BYTES)).0.into()).collect()
}

/// The ledger decodes data only to a fixed depth, which bounds this recursion.
fn lend<'a>(arena: &'a Arena, data: &'a PlutusData) -> Data<'a> {
    let child = |data: &'a PlutusData| lend(arena, data);
    match data {
        PlutusData::Constr(tag, fields) => Data::constr(arena, *tag, fields.iter().map(child)),
        PlutusData::Map(pairs) => {
            Data::map(arena, pairs.iter().map(|(key, value)| (child(key), child(value))))
        }
        PlutusData::List(items) => Data::list(arena, items.iter().map(child)),
        PlutusData::Integer(integer) => Data::integer(arena, integer),
        PlutusData::Bytes(bytes) => Data::bytes(arena, bytes),
    }
}
