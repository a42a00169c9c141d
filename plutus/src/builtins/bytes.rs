//! Byte strings and strings. Slices and conversions share their argument's bytes.

use num_bigint::Sign;

use super::{Applied, Call, OUT_OF_RANGE, count};
use crate::{Language, value::Value};

const NOT_UTF8: &str = "bytes that are not UTF-8";

pub(super) fn append<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bytes(call.arena.concat(call.bytes(0)?, call.bytes(1)?)))
}

/// The one builtin whose meaning depends on the language: V3 wants a byte, and the others reduce modulo 256.
pub(super) fn cons<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let byte = if call.language == Language::V3 {
        call.small(0)?
    } else {
        let number = call.integer(0)?.big();
        let [low, ..] = number.iter_u32_digits().next().unwrap_or(0).to_le_bytes();
        if number.sign() == Sign::Minus { low.wrapping_neg() } else { low }
    };
    Ok(Value::Bytes(call.arena.concat(&[byte], call.bytes(1)?)))
}

/// Start and length are clamped, but must fit 64 bits.
pub(super) fn slice<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let clamp = |number: i64| usize::try_from(number.max(0)).unwrap_or(usize::MAX);
    let (start, length) = (clamp(call.small(0)?), clamp(call.small(1)?));
    let rest = call.bytes(2)?.get(start..).unwrap_or_default();
    Ok(Value::Bytes(rest.get(..length).unwrap_or(rest)))
}

pub(super) fn length<'a>(call: &mut Call<'a>) -> Applied<'a> {
    count(call.bytes(0)?.len())
}

pub(super) fn index<'a>(call: &mut Call<'a>) -> Applied<'a> {
    count(*call.bytes(0)?.get(call.small::<usize>(1)?).ok_or(OUT_OF_RANGE)?)
}

pub(super) fn equals<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(call.bytes(0)? == call.bytes(1)?))
}

pub(super) fn less<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(call.bytes(0)? < call.bytes(1)?))
}

pub(super) fn at_most<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(call.bytes(0)? <= call.bytes(1)?))
}

pub(super) fn append_string<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let joined = call.arena.concat(call.string(0)?.as_bytes(), call.string(1)?.as_bytes());
    Value::string(call.arena, joined, call.protocol).ok_or(NOT_UTF8)
}

pub(super) fn equals_string<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(call.string(0)? == call.string(1)?))
}

pub(super) fn encode_utf8<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bytes(call.string(0)?.as_bytes()))
}

pub(super) fn decode_utf8<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Value::string(call.arena, call.bytes(0)?, call.protocol).ok_or(NOT_UTF8)
}
