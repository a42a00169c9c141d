//! The order of the ledger's cost parameters (`PlutusLedgerApi/V1/ParamName.hs`, and those of V2 and V3):
//! alphabetical up to V2's first release, and appended since.

use super::Step;
use crate::{
    Language,
    builtins::Builtin::{self, *},
};

#[derive(Clone, Copy)]
pub(super) enum Entry {
    Startup,
    Step(Step),
    Builtin(Builtin),
}

const BEFORE_STEPS: &[Builtin] = &[AddInteger, AppendByteString, AppendString, BData, Blake2b256];

#[rustfmt::skip]
const AFTER_STEPS: &[Builtin] = &[
    ChooseData, ChooseList, ChooseUnit, ConsByteString, ConstrData, DecodeUtf8, DivideInteger, EncodeUtf8,
    EqualsByteString, EqualsData, EqualsInteger, EqualsString, FstPair, HeadList, IData, IfThenElse,
    IndexByteString, LengthOfByteString, LessThanByteString, LessThanEqualsByteString, LessThanEqualsInteger,
    LessThanInteger, ListData, MapData, MkCons, MkNilData, MkNilPairData, MkPairData, ModInteger,
    MultiplyInteger, NullList, QuotientInteger, RemainderInteger, SerialiseData, Sha2_256, Sha3_256,
    SliceByteString, SndPair, SubtractInteger, TailList, Trace, UnBData, UnConstrData, UnIData, UnListData,
    UnMapData, VerifyEcdsa, VerifyEd25519, VerifySchnorr,
];

#[rustfmt::skip]
const APPENDED: &[Builtin] = &[
    G1Add, G1Compress, G1Equal, G1HashToGroup, G1Neg, G1ScalarMul, G1Uncompress,
    G2Add, G2Compress, G2Equal, G2HashToGroup, G2Neg, G2ScalarMul, G2Uncompress,
    FinalVerify, MillerLoop, MulMlResult, Keccak256, Blake2b224, IntegerToByteString, ByteStringToInteger,
    AndByteString, OrByteString, XorByteString, ComplementByteString, ReadBit, WriteBits, ReplicateByte,
    ShiftByteString, RotateByteString, CountSetBits, FindFirstSetBit, Ripemd160,
];

/// A language has entries for just what it has at protocol version 10.
pub(super) fn entries(language: Language) -> impl Iterator<Item = Entry> {
    let builtins = move |all: &'static [Builtin]| {
        all.iter().copied().filter(move |builtin| builtin.exists(language, 10)).map(Entry::Builtin)
    };
    let steps = [Step::Apply, Step::Builtin, Step::Constant, Step::Delay, Step::Force, Step::Lambda];
    let sums_of_products = (language == Language::V3).then_some([Step::Constr, Step::Case]);
    builtins(BEFORE_STEPS)
        .chain(steps.map(Entry::Step))
        .chain([Entry::Startup, Entry::Step(Step::Var)])
        .chain(builtins(AFTER_STEPS))
        .chain(sums_of_products.into_iter().flatten().map(Entry::Step))
        .chain(builtins(APPENDED))
}
