//! Hashes and signatures (`PlutusCore/Crypto`). A signature that does not match is `False`, but a key,
//! message or signature of the wrong form fails the script.

use reparo_primitives::{Hash28, Hash32, ed25519};
use secp256k1::{Message, PublicKey, Secp256k1, XOnlyPublicKey};
use sha2::Digest;

use super::{Applied, Call, Checked};
use crate::value::Value;

const BAD_KEY: &str = "a key that is not a point on its curve";

pub(super) fn digest<'a, D: Digest>(call: &mut Call<'a>) -> Applied<'a> {
    call.new_bytes(&D::digest(call.bytes(0)?))
}

pub(super) fn blake2b_224<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.new_bytes(&Hash28::of(call.bytes(0)?).0)
}

pub(super) fn blake2b_256<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.new_bytes(&Hash32::of(call.bytes(0)?).0)
}

fn fixed<const N: usize>(call: &Call<'_>, index: usize) -> Checked<[u8; N]> {
    call.bytes(index)?.try_into().map_err(|_| "a key, message or signature of the wrong length")
}

pub(super) fn ed25519<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (key, signature) = (ed25519::PublicKey(fixed(call, 0)?), ed25519::Signature(fixed(call, 2)?));
    Ok(Value::Bool(key.verifies(call.bytes(1)?, &signature)))
}

/// The message is a hash already. Of a signature's two forms, only that with the lower `s` verifies.
pub(super) fn ecdsa<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let key = PublicKey::from_byte_array_compressed(&fixed(call, 0)?).map_err(|_| BAD_KEY)?;
    let message = Message::from_digest(fixed(call, 1)?);
    let signature = secp256k1::ecdsa::Signature::from_compact(&fixed::<64>(call, 2)?)
        .map_err(|_| "a signature that is out of range")?;
    Ok(Value::Bool(Secp256k1::verification_only().verify_ecdsa(&message, &signature, &key).is_ok()))
}

pub(super) fn schnorr<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let key = XOnlyPublicKey::from_byte_array(&fixed(call, 0)?).map_err(|_| BAD_KEY)?;
    let signature = secp256k1::schnorr::Signature::from_byte_array(fixed(call, 2)?);
    Ok(Value::Bool(Secp256k1::verification_only().verify_schnorr(&signature, call.bytes(1)?, &key).is_ok()))
}
