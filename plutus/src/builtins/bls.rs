//! BLS12-381 (`PlutusCore/Crypto/BLS12_381`), on blst, which upstream uses too.
//!
//! blst's safe interface speaks of keys and signatures. A public key is a point of G1 in `min_pk` and of G2
//! in `min_sig`, an aggregate is the same in projective form, and signatures lie in the other group.

use blst::{BLST_ERROR, MultiPoint, blst_fp12, min_pk, min_sig};
use num_bigint::{BigInt, Sign};
use num_integer::Integer as _;

use super::{Applied, Call, Checked, OUT_OF_RANGE, WRONG_TYPE, limits::SCALAR_BITS};
use crate::value::{G1, G2, INTEGER, Integer, Value};

/// The order of both groups.
const ORDER: [u8; 32] = [
    0x73, 0xed, 0xa7, 0x53, 0x29, 0x9d, 0x7d, 0x48, 0x33, 0x39, 0xd8, 0x08, 0x09, 0xa1, 0xd8, 0x05, 0x53,
    0xbd, 0xa4, 0x02, 0xff, 0xfe, 0x5b, 0xfe, 0xff, 0xff, 0xff, 0xff, 0x00, 0x00, 0x00, 0x01,
];
const ORDER_BITS: usize = 255;
const MAX_DOMAIN_BYTES: usize = 255;
const ONE: [u8; 32] = {
    let mut bytes = [0; 32];
    bytes[31] = 1;
    bytes
};

/// Modulo the groups' order, little-endian.
fn scalar(integer: Integer<'_>) -> Vec<u8> {
    let (_, mut bytes) = integer.big().mod_floor(&BigInt::from_bytes_be(Sign::Plus, &ORDER)).to_bytes_le();
    bytes.resize(ORDER.len(), 0);
    bytes
}

macro_rules! group {
    ($module:ident, $variant:ident, $point:ident, $affine:ident, $keys:ident, $signatures:ident) => {
        pub(super) mod $module {
            use blst::{$affine, $point};
            use $keys::{AggregatePublicKey as Projective, PublicKey as Affine};

            use super::*;

            pub(super) fn point(call: &Call<'_>, index: usize) -> Checked<Projective> {
                if let Value::$variant(point) = call.any(index)? {
                    Ok((*point).into())
                } else {
                    Err(WRONG_TYPE)
                }
            }

            fn result<'a>(call: &Call<'a>, point: Projective) -> Applied<'a> {
                Ok(Value::$variant(call.arena.keep(point.into())))
            }

            pub fn add<'a>(call: &mut Call<'a>) -> Applied<'a> {
                let mut sum = point(call, 0)?;
                sum.add_aggregate(&point(call, 1)?);
                result(call, sum)
            }

            pub fn negate<'a>(call: &mut Call<'a>) -> Applied<'a> {
                let mut zero = Projective::from($point::default());
                zero.sub_aggregate(&point(call, 0)?);
                result(call, zero)
            }

            pub fn multiply<'a>(call: &mut Call<'a>) -> Applied<'a> {
                result(call, [point(call, 1)?.to_public_key()].mult(&scalar(call.integer(0)?), ORDER_BITS))
            }

            /// The longer list's end is ignored, but every scalar must be in range.
            pub fn sum_of_multiples<'a>(call: &mut Call<'a>) -> Applied<'a> {
                let (mut points, mut sum) =
                    (call.list_of(1, &$variant)?, Projective::from($point::default()));
                for factor in call.list_of(0, &INTEGER)? {
                    let Value::Integer(factor) = factor else { return Err(WRONG_TYPE) };
                    if !factor.fits(SCALAR_BITS) {
                        return Err(OUT_OF_RANGE);
                    }
                    if let Some(Value::$variant(point)) = points.next() {
                        let point = Projective::from(*point).to_public_key();
                        sum.add_aggregate(&[point].mult(&scalar(factor), ORDER_BITS));
                    }
                }
                result(call, sum)
            }

            pub fn equals<'a>(call: &mut Call<'a>) -> Applied<'a> {
                Ok(Value::Bool($point::from(point(call, 0)?) == $point::from(point(call, 1)?)))
            }

            pub fn compress<'a>(call: &mut Call<'a>) -> Applied<'a> {
                call.new_bytes(&point(call, 0)?.to_public_key().compress())
            }

            pub fn uncompress<'a>(call: &mut Call<'a>) -> Applied<'a> {
                let point = Affine::uncompress(call.bytes(0)?).map_err(|_| "bytes that are not a point")?;
                match point.validate() {
                    Ok(()) | Err(BLST_ERROR::BLST_PK_IS_INFINITY) => {
                        result(call, Projective::from_public_key(&point))
                    }
                    Err(_) => Err("a point outside its group"),
                }
            }

            /// A signature is the message's point times the secret key, so the key 1 gives the point.
            pub fn hash<'a>(call: &mut Call<'a>) -> Applied<'a> {
                let (message, domain) = (call.bytes(0)?, call.bytes(1)?);
                let key = $signatures::SecretKey::from_bytes(&ONE).ok();
                let key =
                    key.filter(|_| domain.len() <= MAX_DOMAIN_BYTES).ok_or("a domain tag over 255 bytes")?;
                let point = $affine::from(key.sign(message, domain, &[]));
                result(call, Projective::from_public_key(&point.into()))
            }
        }
    };
}

group!(g1, G1, blst_p1, blst_p1_affine, min_pk, min_sig);
group!(g2, G2, blst_p2, blst_p2_affine, min_sig, min_pk);

fn loop_result<'a>(call: &Call<'a>, index: usize) -> Checked<&'a blst_fp12> {
    if let Value::MillerLoop(result) = call.any(index)? { Ok(result) } else { Err(WRONG_TYPE) }
}

pub(super) fn miller_loop<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (p, q) = (g1::point(call, 0)?.to_public_key(), g2::point(call, 1)?.to_public_key());
    Ok(Value::MillerLoop(call.arena.keep(blst_fp12::miller_loop(&q.into(), &p.into()))))
}

#[expect(clippy::arithmetic_side_effects, reason = "field elements do not overflow")]
pub(super) fn multiply_loops<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::MillerLoop(call.arena.keep(*loop_result(call, 0)? * *loop_result(call, 1)?)))
}

pub(super) fn final_verify<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(blst_fp12::finalverify(loop_result(call, 0)?, loop_result(call, 1)?)))
}
