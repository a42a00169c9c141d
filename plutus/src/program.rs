//! A script as the ledger handles it: which bytes are one (`PlutusLedgerApi/Common/SerialisedScript.hs`),
//! and when it has succeeded (`PlutusLedgerApi/Common/Eval.hs`).

use reparo_primitives::cbor::Reader;

use crate::{
    Arena, Budget, CostModel, Data, DecodeError, Failure, VAN_ROSSEM,
    flat::{self, CORE_1_0, CORE_1_1, Decoded},
    machine::{self, Machine},
    term::Term,
    value::Value,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    V1,
    V2,
    V3,
}

pub struct Program<'a> {
    arena: &'a Arena,
    language: Language,
    protocol: u64,
    code: Decoded<'a>,
}

/// How a run ended.
pub struct Outcome<'a, T> {
    pub result: Result<T, Failure>,
    /// Exact on success. After a failure it leaves out the last steps, fewer than 200, as upstream does.
    pub spent: Budget,
    /// What the script gave to `trace`, oldest first. It is the author's text, of any length.
    pub traces: Vec<&'a str>,
}

/// A program's result. Written out, it could be exponentially larger than the work that built it, so it
/// can only be compared.
pub struct Returned<'a>(Value<'a>);

impl<'a> Returned<'a> {
    /// Whether the result, with its variables substituted, is the term of `expected`.
    pub fn is(&self, expected: &Program<'a>) -> bool {
        machine::reads_back_as(self.0, expected.code.term)
    }
}

impl<'a> Program<'a> {
    /// `deserialiseScript`: reads a CBOR byte string that holds a flat program. V1 and V2 ignore whatever
    /// follows the string. `protocol` is the major protocol version, which also decides how the program runs.
    pub fn decode(
        arena: &'a Arena,
        script: &[u8],
        language: Language,
        protocol: u64,
    ) -> Result<Self, DecodeError> {
        let mut reader = Reader::new(script);
        let flat = reader.bytes()?;
        if language == Language::V3 && !reader.rest().is_empty() {
            return Err(DecodeError::Remainder);
        }
        Ok(Self { arena, language, protocol, code: flat::decode(arena, flat, language, protocol)? })
    }

    /// `evaluateScriptRestricting`: the ledger's verdict. A V3 script must return unit; the others may
    /// return anything. `costs` must be the model of this program's language and protocol version.
    pub fn run(&self, arguments: &[Data<'a>], costs: &CostModel, budget: Budget) -> Outcome<'a, ()> {
        let Outcome { result, spent, traces } = self.evaluate(arguments, costs, budget);
        let result = result.and_then(|Returned(value)| match (self.language, value) {
            (Language::V1 | Language::V2, _) | (_, Value::Unit) => Ok(()),
            _ => Err(Failure::NotUnit),
        });
        Outcome { result, spent, traces }
    }

    /// Like [`Program::run`], but hands back the result instead of judging it.
    pub fn evaluate(
        &self,
        arguments: &[Data<'a>],
        costs: &CostModel,
        budget: Budget,
    ) -> Outcome<'a, Returned<'a>> {
        let mut machine = Machine::new(self.arena, self.language, self.protocol, costs, budget);
        let result = self.applied_to(arguments).and_then(|term| machine.run(term)).map(Returned);
        let (spent, traces) = machine.finish();
        Outcome { result, spent, traces }
    }

    /// `mkTermToEvaluate`. Upstream checks version and scope only here, so they cost collateral.
    fn applied_to(&self, arguments: &[Data<'a>]) -> Result<&'a Term<'a>, Failure> {
        let Self { arena, language, protocol, code } = self;
        let has_1_1 = *language == Language::V3 || *protocol >= VAN_ROSSEM;
        if !(code.version == CORE_1_0 || code.version == CORE_1_1 && has_1_1) {
            return Err(Failure::Version);
        }
        if !code.well_scoped {
            return Err(Failure::FreeVariable);
        }
        Ok(arguments.iter().fold(code.term, |function, data| {
            let argument = arena.keep(Term::Constant(arena.keep(data.value())));
            arena.keep(Term::Apply(function, argument))
        }))
    }
}
