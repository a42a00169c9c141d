//! Arithmetic: in a word when that is enough, and otherwise on big integers.

#![expect(clippy::arithmetic_side_effects, reason = "big integers do not overflow, and no divisor is zero")]

use num_bigint::BigInt;
use num_integer::Integer as _;

use super::{Applied, Call};
use crate::value::{Integer, Value};

type Small = fn(i64, i64) -> Option<i64>;
type Big = fn(&BigInt, &BigInt) -> BigInt;

#[inline]
fn arithmetic<'a>(call: &Call<'a>, small: Small, big: Big) -> Applied<'a> {
    Ok(Value::Integer(match (call.integer(0)?, call.integer(1)?) {
        (Integer::Small(x), Integer::Small(y)) if let Some(result) = small(x, y) => Integer::Small(result),
        (x, y) => Integer::new(call.arena, big(&x.big(), &y.big())),
    }))
}

fn division<'a>(call: &Call<'a>, small: Small, big: Big) -> Applied<'a> {
    if call.integer(1)? == Integer::Small(0) {
        Err("a divisor of zero")
    } else {
        arithmetic(call, small, big)
    }
}

pub(super) fn add<'a>(call: &mut Call<'a>) -> Applied<'a> {
    arithmetic(call, i64::checked_add, |x, y| x + y)
}

pub(super) fn subtract<'a>(call: &mut Call<'a>) -> Applied<'a> {
    arithmetic(call, i64::checked_sub, |x, y| x - y)
}

pub(super) fn multiply<'a>(call: &mut Call<'a>) -> Applied<'a> {
    arithmetic(call, i64::checked_mul, |x, y| x * y)
}

/// Rounds down. Euclid's division does too, when the divisor is positive.
pub(super) fn divide<'a>(call: &mut Call<'a>) -> Applied<'a> {
    division(call, |x, y| x.checked_div_euclid(y).filter(|_| y > 0), BigInt::div_floor)
}

/// Takes the sign of the divisor.
pub(super) fn modulo<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (x, y) = (call.integer(0)?, call.integer(1)?);
    if x.words() < y.words() && x.clamped().signum() == y.clamped().signum() {
        return call.any(0);
    }
    division(call, |x, y| x.checked_rem_euclid(y).filter(|_| y > 0), BigInt::mod_floor)
}

/// Rounds toward zero.
pub(super) fn quotient<'a>(call: &mut Call<'a>) -> Applied<'a> {
    division(call, i64::checked_div, |x, y| x / y)
}

/// Takes the sign of the dividend. One shorter than the divisor is shared, since its copy is not paid for.
pub(super) fn remainder<'a>(call: &mut Call<'a>) -> Applied<'a> {
    if call.integer(0)?.words() < call.integer(1)?.words() {
        return call.any(0);
    }
    division(call, i64::checked_rem, |x, y| x % y)
}

pub(super) fn equals<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(call.integer(0)? == call.integer(1)?))
}

pub(super) fn less<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(call.integer(0)?.compare(call.integer(1)?).is_lt()))
}

pub(super) fn at_most<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(call.integer(0)?.compare(call.integer(1)?).is_le()))
}
