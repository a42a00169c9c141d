//! The polymorphic builtins: choice, tracing, pairs, lists and arrays.

use super::{Applied, Call, OUT_OF_RANGE, WRONG_TYPE, count};
use crate::value::{Kind, Type, Value};

const EMPTY: &str = "an empty list";

pub(super) fn if_then_else<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.any(if call.bool(0)? { 1 } else { 2 })
}

pub(super) fn choose_unit<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.unit(0).and(call.any(1))
}

pub(super) fn trace<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.traces.push(call.string(0)?);
    call.any(1)
}

pub(super) fn first<'a>(call: &mut Call<'a>) -> Applied<'a> {
    match call.any(0)? {
        Value::Pair(Type { kind: Kind::Pair(of, _), .. }, [half, _]) => Ok(of.unpack(call.arena, *half)),
        _ => Err(WRONG_TYPE),
    }
}

pub(super) fn second<'a>(call: &mut Call<'a>) -> Applied<'a> {
    match call.any(0)? {
        Value::Pair(Type { kind: Kind::Pair(_, of), .. }, [_, half]) => Ok(of.unpack(call.arena, *half)),
        _ => Err(WRONG_TYPE),
    }
}

pub(super) fn choose_list<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (.., items) = call.list(0)?;
    call.any(if items.is_empty() { 1 } else { 2 })
}

pub(super) fn cons<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (list, item, items) = call.list(1)?;
    Ok(Value::List(list, items.prepend(call.arena, item.pack(call.any(0)?).ok_or(WRONG_TYPE)?)))
}

pub(super) fn head<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (_, item, items) = call.list(0)?;
    items.split().map(|(head, _)| item.unpack(call.arena, head)).ok_or(EMPTY)
}

pub(super) fn tail<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (list, _, items) = call.list(0)?;
    items.split().map(|(_, tail)| Value::List(list, tail)).ok_or(EMPTY)
}

pub(super) fn is_empty<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.list(0).map(|(.., items)| Value::Bool(items.is_empty()))
}

/// A negative count drops nothing.
pub(super) fn drop<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (list, _, mut items) = call.list(1)?;
    let dropped = usize::try_from(call.integer(0)?.clamped().max(0)).unwrap_or(usize::MAX);
    items.by_ref().take(dropped).count();
    Ok(Value::List(list, items))
}

pub(super) fn to_array<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (_, item, items) = call.list(0)?;
    Ok(Value::array(call.arena, item.array(call.arena), &items.collect::<Vec<_>>()))
}

pub(super) fn array_length<'a>(call: &mut Call<'a>) -> Applied<'a> {
    if let Value::Array(_, items) = call.any(0)? { count(items.len()) } else { Err(WRONG_TYPE) }
}

pub(super) fn index<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let Value::Array(Type { kind: Kind::Array(item), .. }, items) = call.any(0)? else {
        return Err(WRONG_TYPE);
    };
    Ok(item.unpack(call.arena, *items.get(call.small::<usize>(1)?).ok_or(OUT_OF_RANGE)?))
}
