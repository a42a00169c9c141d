//! How large an argument may be from protocol version 11 on (`ensurable` in `Default/Builtins.hs`).

use super::{
    Builtin::{self, *},
    Checked, OUT_OF_RANGE,
};
use crate::value::Value;

/// `CInteger`, in signed bits.
const INTEGER_BITS: u64 = 262_144;
/// `CByteString`
const BYTES: usize = 65_536;
/// `maximumInputLength`
const WRITABLE_BYTES: usize = 4096;
/// `msmMaxScalarBits`
pub(super) const SCALAR_BITS: u64 = 4096;

/// A limit holds for every argument of its type. Those that upstream exempts, such as a signature, have a
/// tighter one in the builtin's meaning.
#[inline]
pub(crate) fn check_limits(builtin: Builtin, arguments: &[Value<'_>]) -> Checked<()> {
    let (bits, bytes) = match builtin {
        AddInteger
        | SubtractInteger
        | MultiplyInteger
        | DivideInteger
        | QuotientInteger
        | RemainderInteger
        | ModInteger
        | LessThanInteger
        | LessThanEqualsInteger
        | AppendByteString
        | ConsByteString
        | SliceByteString
        | IndexByteString
        | EqualsByteString
        | LessThanByteString
        | LessThanEqualsByteString
        | Sha2_256
        | Sha3_256
        | Blake2b224
        | Blake2b256
        | Keccak256
        | Ripemd160
        | VerifyEd25519
        | VerifySchnorr
        | DecodeUtf8
        | G1HashToGroup
        | G2HashToGroup
        | ByteStringToInteger
        | AndByteString
        | OrByteString
        | XorByteString
        | ComplementByteString
        | ReadBit
        | CountSetBits
        | FindFirstSetBit => (INTEGER_BITS, BYTES),
        WriteBits => (INTEGER_BITS, WRITABLE_BYTES),
        ShiftByteString | RotateByteString => (64, usize::MAX),
        G1ScalarMul | G2ScalarMul => (SCALAR_BITS, usize::MAX),
        // A tag has 64 bits and no sign.
        ConstrData if matches!(arguments, [Value::Integer(tag), ..] if tag.clamped() < 0) => {
            return Err(OUT_OF_RANGE);
        }
        ConstrData => (65, usize::MAX),
        _ => return Ok(()),
    };
    arguments.iter().try_for_each(|argument| match argument {
        Value::Integer(integer) if !integer.fits(bits) => Err(OUT_OF_RANGE),
        Value::Bytes(given) if given.len() > bytes => Err("a byte string that is too long"),
        _ => Ok(()),
    })
}
