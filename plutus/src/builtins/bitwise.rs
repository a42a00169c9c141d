//! Conversions (CIP-121) and operations on bits (CIP-122, CIP-123), from `PlutusCore/Bitwise.hs`. Bit 0 is
//! the lowest bit of the last byte.

use num_bigint::{BigInt, Sign};
use num_integer::Integer as _;

use super::{Applied, Call, Checked, OUT_OF_RANGE, count};
use crate::value::{INTEGER, Integer, Value, saturate};

/// The longest byte string that can be asked for by its length.
const MAX_BYTES: usize = 8192;

fn requested_length(call: &Call<'_>, index: usize) -> Checked<usize> {
    Some(call.small(index)?).filter(|length| *length <= MAX_BYTES).ok_or(OUT_OF_RANGE)
}

/// A width of zero asks for as few bytes as will do.
pub(super) fn from_integer<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (big_endian, width, number) = (call.bool(0)?, requested_length(call, 1)?, call.integer(2)?.big());
    let needed = usize::try_from(number.bits().div_ceil(8)).unwrap_or(usize::MAX);
    let length = if width == 0 { needed.min(MAX_BYTES) } else { width };
    if number.sign() == Sign::Minus || needed > length {
        return Err(OUT_OF_RANGE);
    }
    let bytes = call.arena.filled(length, 0);
    bytes.iter_mut().zip(number.to_bytes_le().1).for_each(|(slot, byte)| *slot = byte);
    if big_endian {
        bytes.reverse();
    }
    Ok(Value::Bytes(bytes))
}

pub(super) fn to_integer<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let read = if call.bool(0)? { BigInt::from_bytes_be } else { BigInt::from_bytes_le };
    Ok(Value::Integer(Integer::new(call.arena, read(Sign::Plus, call.bytes(1)?))))
}

/// The first argument says whether to keep the end of the longer string or cut it off.
#[inline]
fn combine<'a>(call: &Call<'a>, operation: fn(u8, u8) -> u8) -> Applied<'a> {
    let (x, y) = (call.bytes(1)?, call.bytes(2)?);
    let (base, other) = if call.bool(0)? == (x.len() > y.len()) { (x, y) } else { (y, x) };
    let bytes = call.arena.copy(base);
    bytes.iter_mut().zip(other).for_each(|(byte, other)| *byte = operation(*byte, *other));
    Ok(Value::Bytes(bytes))
}

pub(super) fn and<'a>(call: &mut Call<'a>) -> Applied<'a> {
    combine(call, |x, y| x & y)
}

pub(super) fn or<'a>(call: &mut Call<'a>) -> Applied<'a> {
    combine(call, |x, y| x | y)
}

pub(super) fn xor<'a>(call: &mut Call<'a>) -> Applied<'a> {
    combine(call, |x, y| x ^ y)
}

pub(super) fn complement<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let bytes = call.arena.copy(call.bytes(0)?);
    bytes.iter_mut().for_each(|byte| *byte = !*byte);
    Ok(Value::Bytes(bytes))
}

/// How many bytes from the end a bit is, and its mask.
fn locate(bit: Value<'_>) -> Checked<(usize, u8)> {
    let Value::Integer(bit) = bit else { return Err(super::WRONG_TYPE) };
    let bit = usize::try_from(bit.clamped()).map_err(|_| OUT_OF_RANGE)?;
    Ok((bit / 8, 1 << (bit % 8)))
}

pub(super) fn read<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (from_end, mask) = locate(call.any(1)?)?;
    Ok(Value::Bool(call.bytes(0)?.iter().nth_back(from_end).ok_or(OUT_OF_RANGE)? & mask != 0))
}

pub(super) fn write<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (bytes, set) = (call.arena.copy(call.bytes(0)?), call.bool(2)?);
    for bit in call.list_of(1, &INTEGER)? {
        let (from_end, mask) = locate(bit)?;
        let byte = bytes.iter_mut().nth_back(from_end).ok_or(OUT_OF_RANGE)?;
        *byte = if set { *byte | mask } else { *byte & !mask };
    }
    Ok(Value::Bytes(bytes))
}

pub(super) fn replicate<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bytes(call.arena.filled(requested_length(call, 0)?, call.small(1)?)))
}

/// `length` bytes of an endless string, starting `offset` bits into it.
fn window<'a>(call: &Call<'a>, length: usize, offset: i64, byte_at: impl Fn(i64) -> u8) -> Applied<'a> {
    let bytes = call.arena.filled(length, 0);
    for (slot, at) in bytes.iter_mut().zip(offset.div_euclid(8)..) {
        let pair = u16::from_be_bytes([byte_at(at), byte_at(at.saturating_add(1))]);
        [*slot, _] = (pair << offset.rem_euclid(8)).to_be_bytes();
    }
    Ok(Value::Bytes(bytes))
}

fn byte_or_zero(bytes: &[u8], at: i64) -> u8 {
    usize::try_from(at).ok().and_then(|at| bytes.get(at)).copied().unwrap_or(0)
}

/// Toward the first byte, by any number of bits before protocol version 11.
pub(super) fn shift<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let bytes = call.bytes(0)?;
    window(call, bytes.len(), call.integer(1)?.clamped(), |at| byte_or_zero(bytes, at))
}

pub(super) fn rotate<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (bytes, distance) = (call.bytes(0)?, call.integer(1)?.big());
    let length = saturate(bytes.len().max(1));
    let offset = saturate(distance.mod_floor(&length.saturating_mul(8).into()));
    window(call, bytes.len(), offset, |at| byte_or_zero(bytes, at.checked_rem(length).unwrap_or(0)))
}

pub(super) fn count_set<'a>(call: &mut Call<'a>) -> Applied<'a> {
    count(call.bytes(0)?.iter().map(|byte| u64::from(byte.count_ones())).sum::<u64>())
}

/// -1 if there is none.
pub(super) fn first_set<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let mut from_end = call.bytes(0)?.iter().rev().enumerate();
    count(from_end.find(|(_, byte)| **byte != 0).map_or(-1, |(index, byte)| {
        saturate(index).saturating_mul(8).saturating_add(byte.trailing_zeros().into())
    }))
}
