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
    ExpModInteger, DropList, LengthOfArray, ListToArray, IndexArray, G1MultiScalarMul, G2MultiScalarMul,
    InsertCoin, LookupCoin, UnionValue, ValueContains, ValueData, UnValueData, ScaleValue,
];

/// First what a language had at protocol version 10, and then what it gained at 11. The order is the same
/// at every version, so a longer list can be in force early.
pub(super) fn entries(language: Language) -> impl Iterator<Item = Entry> {
    let builtins = |all: &'static [Builtin]| all.iter().copied().map(Entry::Builtin);
    let steps = [Step::Apply, Step::Builtin, Step::Constant, Step::Delay, Step::Force, Step::Lambda];
    let all = builtins(BEFORE_STEPS)
        .chain(steps.map(Entry::Step))
        .chain([Entry::Startup, Entry::Step(Step::Var)])
        .chain(builtins(AFTER_STEPS))
        .chain([Step::Constr, Step::Case].map(Entry::Step))
        .chain(builtins(APPENDED));
    let early = move |entry: &Entry| match entry {
        Entry::Builtin(builtin) => builtin.exists(language, 10),
        Entry::Step(Step::Constr | Step::Case) => language == Language::V3,
        Entry::Step(_) | Entry::Startup => true,
    };
    all.clone().filter(early).chain(all.filter(move |entry| !early(entry)))
}
