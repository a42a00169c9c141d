//! Arithmetic: in a word when that is enough, and otherwise on big integers.

#![expect(clippy::arithmetic_side_effects, reason = "big integers do not overflow, and no divisor is zero")]

use num_bigint::{BigInt, Sign};
use num_integer::Integer as _;

use super::{Applied, Call, OUT_OF_RANGE};
use crate::value::{Integer, Value};

/// The signed bits that each argument of `expModInteger` may have.
const POWER_BITS: u64 = 8192;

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

/// `expMod` (`PlutusCore/Crypto/ExpMod.hs`). A negative exponent raises the base's inverse.
pub(super) fn power<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let arguments @ [_, _, modulus] = [call.integer(0)?, call.integer(1)?, call.integer(2)?];
    if modulus == Integer::Small(1) {
        return Ok(Value::Integer(Integer::Small(0)));
    }
    if modulus.clamped() <= 0 || !arguments.iter().all(|integer| integer.fits(POWER_BITS)) {
        return Err(OUT_OF_RANGE);
    }
    let [base, exponent, modulus] = arguments.map(Integer::big);
    let power = if exponent.sign() == Sign::Minus {
        base.modinv(&modulus).ok_or("a base that has no inverse")?.modpow(&-&*exponent, &modulus)
    } else {
        base.modpow(&exponent, &modulus)
    };
    Ok(Value::Integer(Integer::new(call.arena, power)))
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
