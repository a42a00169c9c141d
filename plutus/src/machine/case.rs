//! `case` on a built-in value, from protocol version 11 (`caseBuiltin` in `Default/Universe.hs`).

use crate::{
    Arena, Failure,
    value::{Kind, Type, Value},
};

/// The branch that a constant takes among `branches`, and what that branch is applied to.
pub(super) fn take_apart<'a>(
    arena: &'a Arena,
    value: Value<'a>,
    branches: usize,
) -> Result<(u64, &'a [Value<'a>]), Failure> {
    let refusal = |problem| Failure::Builtin { builtin: "case", problem };
    let (forms, branch, fields): (usize, u64, &[Value<'a>]) = match value {
        Value::Unit => (1, 0, &[]),
        Value::Bool(truth) => (2, truth.into(), &[]),
        Value::Integer(integer) => {
            (usize::MAX, integer.clamped().try_into().map_err(|_| refusal("a negative integer"))?, &[])
        }
        Value::List(list @ Type { kind: Kind::List(item), .. }, items) => match items.split() {
            Some((head, tail)) => (2, 0, arena.keep([item.unpack(arena, head), Value::List(list, tail)])),
            None => (2, 1, &[]),
        },
        Value::Pair(Type { kind: Kind::Pair(left, right), .. }, [first, second]) => {
            (1, 0, arena.keep([left.unpack(arena, *first), right.unpack(arena, *second)]))
        }
        _ => return Err(Failure::NotAConstructor),
    };
    if branches > forms {
        Err(refusal("more branches than its value's type has forms"))
    } else {
        Ok((branch, fields))
    }
}
