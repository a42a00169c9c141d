//! Every builtin: its tag in a script, the forces and arguments that it takes, the shapes of its CPU and
//! memory prices in V3 at protocol version 10 (`builtinCostModelC.json`), and its meaning.

use ripemd::Ripemd160;
use sha2::Sha256;
use sha3::{Keccak256, Sha3_256};

use super::{Row, assets, bitwise, bls, bytes, crypto, data, integer, serialise, structure};
use crate::cost::{Shape::*, Size::*};

macro_rules! builtins {
    ($($tag:literal $name:ident $forces:literal $arity:literal $cpu:expr, $memory:expr, $run:expr;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Builtin {
            $($name = $tag,)*
        }

        impl Builtin {
            pub const COUNT: usize = [$($tag),*].len();

            pub fn from_tag(tag: u8) -> Option<Self> {
                match tag {
                    $($tag => Some(Self::$name),)*
                    _ => None,
                }
            }

            #[inline]
            pub fn row(self) -> &'static Row {
                match self {
                    $(Self::$name => &Row {
                        name: stringify!($name),
                        forces: $forces,
                        arity: $arity,
                        cost: [$cpu, $memory],
                        run: $run,
                    },)*
                }
            }
        }
    };
}

builtins! {
    0  AddInteger               0 2  Linear(Max),     Linear(Max),        integer::add;
    1  SubtractInteger          0 2  Linear(Max),     Linear(Max),        integer::subtract;
    2  MultiplyInteger          0 2  Linear(Product), Linear(Sum),        integer::multiply;
    3  DivideInteger            0 2  Division,        Difference,         integer::divide;
    4  QuotientInteger          0 2  Division,        Difference,         integer::quotient;
    5  RemainderInteger         0 2  Division,        Linear(Y),          integer::remainder;
    6  ModInteger               0 2  Division,        Linear(Y),          integer::modulo;
    7  EqualsInteger            0 2  Linear(Min),     Constant,           integer::equals;
    8  LessThanInteger          0 2  Linear(Min),     Constant,           integer::less;
    9  LessThanEqualsInteger    0 2  Linear(Min),     Constant,           integer::at_most;
    10 AppendByteString         0 2  Linear(Sum),     Linear(Sum),        bytes::append;
    11 ConsByteString           0 2  Linear(Y),       Linear(Sum),        bytes::cons;
    12 SliceByteString          0 3  Linear(Z),       Linear(Z),          bytes::slice;
    13 LengthOfByteString       0 1  Constant,        Constant,           bytes::length;
    14 IndexByteString          0 2  Constant,        Constant,           bytes::index;
    15 EqualsByteString         0 2  Diagonal,        Constant,           bytes::equals;
    16 LessThanByteString       0 2  Linear(Min),     Constant,           bytes::less;
    17 LessThanEqualsByteString 0 2  Linear(Min),     Constant,           bytes::at_most;
    18 Sha2_256                 0 1  Linear(X),       Constant,           crypto::digest::<Sha256>;
    19 Sha3_256                 0 1  Linear(X),       Constant,           crypto::digest::<Sha3_256>;
    20 Blake2b256               0 1  Linear(X),       Constant,           crypto::blake2b_256;
    21 VerifyEd25519            0 3  Linear(Y),       Constant,           crypto::ed25519;
    22 AppendString             0 2  Linear(Sum),     Linear(Sum),        bytes::append_string;
    23 EqualsString             0 2  Diagonal,        Constant,           bytes::equals_string;
    24 EncodeUtf8               0 1  Linear(X),       Linear(X),          bytes::encode_utf8;
    25 DecodeUtf8               0 1  Linear(X),       Linear(X),          bytes::decode_utf8;
    26 IfThenElse               1 3  Constant,        Constant,           structure::if_then_else;
    27 ChooseUnit               1 2  Constant,        Constant,           structure::choose_unit;
    28 Trace                    1 2  Constant,        Constant,           structure::trace;
    29 FstPair                  2 1  Constant,        Constant,           structure::first;
    30 SndPair                  2 1  Constant,        Constant,           structure::second;
    31 ChooseList               2 3  Constant,        Constant,           structure::choose_list;
    32 MkCons                   1 2  Constant,        Constant,           structure::cons;
    33 HeadList                 1 1  Constant,        Constant,           structure::head;
    34 TailList                 1 1  Constant,        Constant,           structure::tail;
    35 NullList                 1 1  Constant,        Constant,           structure::is_empty;
    36 ChooseData               1 6  Constant,        Constant,           data::choose;
    37 ConstrData               0 2  Constant,        Constant,           data::constr;
    38 MapData                  0 1  Constant,        Constant,           data::map;
    39 ListData                 0 1  Constant,        Constant,           data::list;
    40 IData                    0 1  Constant,        Constant,           data::integer;
    41 BData                    0 1  Constant,        Constant,           data::bytes;
    42 UnConstrData             0 1  Constant,        Constant,           data::un_constr;
    43 UnMapData                0 1  Constant,        Constant,           data::un_map;
    44 UnListData               0 1  Constant,        Constant,           data::un_list;
    45 UnIData                  0 1  Constant,        Constant,           data::un_integer;
    46 UnBData                  0 1  Constant,        Constant,           data::un_bytes;
    47 EqualsData               0 2  Linear(Min),     Constant,           data::equals;
    48 MkPairData               0 2  Constant,        Constant,           data::pair;
    49 MkNilData                0 1  Constant,        Constant,           data::nil;
    50 MkNilPairData            0 1  Constant,        Constant,           data::nil_pairs;
    // From V2.
    51 SerialiseData            0 1  Linear(X),       Linear(X),          serialise::data;
    52 VerifyEcdsa              0 3  Constant,        Constant,           crypto::ecdsa;
    53 VerifySchnorr            0 3  Linear(Y),       Constant,           crypto::schnorr;
    // From V3.
    54 G1Add                    0 2  Constant,        Constant,           bls::g1::add;
    55 G1Neg                    0 1  Constant,        Constant,           bls::g1::negate;
    56 G1ScalarMul              0 2  Linear(X),       Constant,           bls::g1::multiply;
    57 G1Equal                  0 2  Constant,        Constant,           bls::g1::equals;
    58 G1Compress               0 1  Constant,        Constant,           bls::g1::compress;
    59 G1Uncompress             0 1  Constant,        Constant,           bls::g1::uncompress;
    60 G1HashToGroup            0 2  Linear(X),       Constant,           bls::g1::hash;
    61 G2Add                    0 2  Constant,        Constant,           bls::g2::add;
    62 G2Neg                    0 1  Constant,        Constant,           bls::g2::negate;
    63 G2ScalarMul              0 2  Linear(X),       Constant,           bls::g2::multiply;
    64 G2Equal                  0 2  Constant,        Constant,           bls::g2::equals;
    65 G2Compress               0 1  Constant,        Constant,           bls::g2::compress;
    66 G2Uncompress             0 1  Constant,        Constant,           bls::g2::uncompress;
    67 G2HashToGroup            0 2  Linear(X),       Constant,           bls::g2::hash;
    68 MillerLoop               0 2  Constant,        Constant,           bls::miller_loop;
    69 MulMlResult              0 2  Constant,        Constant,           bls::multiply_loops;
    70 FinalVerify              0 2  Constant,        Constant,           bls::final_verify;
    71 Keccak256                0 1  Linear(X),       Constant,           crypto::digest::<Keccak256>;
    72 Blake2b224               0 1  Linear(X),       Constant,           crypto::blake2b_224;
    // Also in V2, from protocol version 10.
    73 IntegerToByteString      0 3  Quadratic(Z),    WidthOrLinearInZ,   bitwise::from_integer;
    74 ByteStringToInteger      0 2  Quadratic(Y),    Linear(Y),          bitwise::to_integer;
    // In V3, from protocol version 10.
    75 AndByteString            0 3  LinearInYAndZ,   Linear(MaxOfYAndZ), bitwise::and;
    76 OrByteString             0 3  LinearInYAndZ,   Linear(MaxOfYAndZ), bitwise::or;
    77 XorByteString            0 3  LinearInYAndZ,   Linear(MaxOfYAndZ), bitwise::xor;
    78 ComplementByteString     0 1  Linear(X),       Linear(X),          bitwise::complement;
    79 ReadBit                  0 2  Constant,        Constant,           bitwise::read;
    80 WriteBits                0 3  Linear(Y),       Linear(X),          bitwise::write;
    81 ReplicateByte            0 2  Linear(Width),   Linear(Width),      bitwise::replicate;
    82 ShiftByteString          0 2  Linear(X),       Linear(X),          bitwise::shift;
    83 RotateByteString         0 2  Linear(X),       Linear(X),          bitwise::rotate;
    84 CountSetBits             0 1  Linear(X),       Constant,           bitwise::count_set;
    85 FindFirstSetBit          0 1  Linear(X),       Constant,           bitwise::first_set;
    86 Ripemd160                0 1  Linear(X),       Constant,           crypto::digest::<Ripemd160>;
    // From protocol version 11, when every language gets all of the above too.
    87 ExpModInteger            0 3  Power,           Linear(Z),          integer::power;
    88 DropList                 1 2  Linear(Literal), Constant,           structure::drop;
    89 LengthOfArray            1 1  Constant,        Constant,           structure::array_length;
    90 ListToArray              1 1  Linear(X),       Linear(X),          structure::to_array;
    91 IndexArray               1 2  Constant,        Constant,           structure::index;
    92 G1MultiScalarMul         0 2  Linear(X),       Constant,           bls::g1::sum_of_multiples;
    93 G2MultiScalarMul         0 2  Linear(X),       Constant,           bls::g2::sum_of_multiples;
    94 InsertCoin               0 4  Linear(Depth(3)), Linear(Depth(3)),  assets::insert;
    95 LookupCoin               0 3  Linear(Depth(2)), Constant,          assets::lookup;
    96 UnionValue               0 2  Interaction,     Linear(Sum),        assets::union;
    97 ValueContains            0 2  Containment,     Constant,           assets::contains;
    98 ValueData                0 1  Linear(X),       Linear(X),          assets::to_data;
    99 UnValueData              0 1  Quadratic(Nodes), Linear(Nodes),     assets::from_data;
    100 ScaleValue              0 2  Linear(Y),       Linear(Y),          assets::scale;
}
