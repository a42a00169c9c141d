//! Which bytes are a Plutus program at this protocol version (`PlutusLedgerApi/Common/SerialisedScript.hs`).

use std::panic::{AssertUnwindSafe, catch_unwind};

use amaru_uplc::{
    arena::Arena,
    binder::{DeBruijn, Eval},
    constant::Constant,
    flat,
    machine::PlutusVersion,
    program::Program,
    term::Term,
    typ::Type,
};
use reparo_primitives::{Hash28, cbor::Reader};

use super::machine::on_deep_stack;
use crate::{Language, PlutusScript, ProtocolParams, Script};

pub(super) type Code<'a> = &'a Term<'a, DeBruijn>;

/// `validScript`: the hash of the first Plutus script that does not decode.
pub(crate) fn first_malformed<'s>(
    params: &ProtocolParams,
    scripts: impl IntoIterator<Item = &'s Script>,
) -> Option<Hash28> {
    let malformed = |script: &PlutusScript| {
        let decodes = || load(&Arena::new(), script, params).is_some();
        !on_deep_stack(script.bytes.len(), || catch_unwind(AssertUnwindSafe(decodes)).unwrap_or(false))
    };
    scripts
        .into_iter()
        .find(|script| matches!(script, Script::Plutus(plutus) if malformed(plutus)))
        .map(Script::hash)
}

pub(super) fn version(language: Language) -> PlutusVersion {
    match language {
        Language::PlutusV1 => PlutusVersion::V1,
        Language::PlutusV2 => PlutusVersion::V2,
        Language::PlutusV3 => PlutusVersion::V3,
    }
}

/// `deserialiseScript`. V1 and V2 allow bytes after the CBOR string.
pub(super) fn load<'a>(
    arena: &'a Arena,
    script: &PlutusScript,
    params: &ProtocolParams,
) -> Option<&'a Program<'a, DeBruijn>> {
    let mut r = Reader::new(&script.bytes);
    let bytes = r.bytes().ok().filter(|_| script.language < Language::PlutusV3 || r.rest().is_empty())?;
    let major = params.protocol_major.try_into().ok()?;
    let program = flat::decode_strict(arena, bytes, version(script.language), major).ok()?;
    let too_new =
        |term: Code<'a>, _| matches!(term, Term::Constant(constant) if is_from_version_11(constant));
    (!any_term(program.term, too_new)).then_some(program)
}

/// The evaluator decodes arrays and values at any protocol version.
fn is_from_version_11(constant: &Constant<'_>) -> bool {
    fn mentions(kind: &Type<'_>) -> bool {
        match kind {
            Type::List(item) => mentions(item),
            Type::Pair(first, second) => mentions(first) || mentions(second),
            other => matches!(other, Type::Array(_) | Type::Value),
        }
    }
    match constant {
        Constant::ProtoList(item, _) => mentions(item),
        Constant::ProtoPair(first, second, ..) => mentions(first) || mentions(second),
        other => matches!(other, Constant::ProtoArray(..) | Constant::Value(_)),
    }
}

/// Whether `test` holds of any subterm, given the number of binders around it.
fn any_term<'a>(root: Code<'a>, test: impl Fn(Code<'a>, usize) -> bool) -> bool {
    let mut pending = vec![(root, 0usize)];
    while let Some((term, depth)) = pending.pop() {
        if test(term, depth) {
            return true;
        }
        match term {
            Term::Lambda { body, .. } => pending.push((body, depth.saturating_add(1))),
            Term::Delay(inner) | Term::Force(inner) => pending.push((inner, depth)),
            Term::Apply { function, argument } => pending.extend([(*function, depth), (*argument, depth)]),
            Term::Constr { fields, .. } => pending.extend(fields.iter().map(|field| (*field, depth))),
            Term::Case { constr, branches } => {
                pending.extend(branches.iter().chain([constr]).map(|t| (*t, depth)))
            }
            Term::Var(_) | Term::Constant(_) | Term::Builtin(_) | Term::Error => {}
        }
    }
    false
}

/// `mkTermToEvaluate`: what upstream finds only when it comes to run a script, and so charges collateral for.
pub(super) fn check_runnable<'a>(
    program: &'a Program<'a, DeBruijn>,
    language: Language,
) -> Result<(), &'static str> {
    if !(program.version.is_v1_0_0() || program.version.is_v1_1_0() && language == Language::PlutusV3) {
        return Err("is in a version of Plutus Core that its language does not have");
    }
    let is_free =
        |term: Code<'a>, depth| matches!(term, Term::Var(name) if !(1..=depth).contains(&name.index()));
    if any_term(program.term, is_free) { Err("has a free variable") } else { Ok(()) }
}
