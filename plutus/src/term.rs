//! Untyped Plutus Core (`UntypedPlutusCore/Core/Type.hs`), with de Bruijn indices for names.

use crate::{builtins::Builtin, value::Value};

#[derive(Clone, Copy)]
pub(crate) enum Term<'a> {
    /// 1 is the nearest binder.
    Var(u64),
    Delay(&'a Term<'a>),
    Lambda(&'a Term<'a>),
    Apply(&'a Term<'a>, &'a Term<'a>),
    Constant(&'a Value<'a>),
    Force(&'a Term<'a>),
    Error,
    Builtin(Builtin),
    Constr(u64, &'a [&'a Term<'a>]),
    Case(&'a Term<'a>, &'a [&'a Term<'a>]),
}
