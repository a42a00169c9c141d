//! Plutus data (`PlutusCore/Data.hs`): every encoding of a value decodes to the same [`PlutusData`].

use minicbor::data::Int;
use num_bigint::{BigInt, Sign};
use reparo_primitives::cbor::{self, DecodeError, Reader, Type, Writer};

use crate::codec::{self, Decoded};

/// The longest run of bytes that the wire form allows.
const CHUNK: usize = 64;
const GENERAL_CONSTR: u64 = 102;
const POSITIVE_BIGNUM: u64 = 2;
const NEGATIVE_BIGNUM: u64 = 3;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PlutusData {
    Constr(u64, Vec<PlutusData>),
    Map(Vec<(PlutusData, PlutusData)>),
    List(Vec<PlutusData>),
    Integer(BigInt),
    Bytes(Vec<u8>),
}

impl PlutusData {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self::Integer(value.into())
    }

    pub fn bytes(bytes: impl AsRef<[u8]>) -> Self {
        Self::Bytes(bytes.as_ref().to_vec())
    }

    /// `None` unless this is an integer that fits.
    pub fn as_u64(&self) -> Option<u64> {
        if let Self::Integer(value) = self { value.try_into().ok() } else { None }
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read)
    }

    /// The encoding that Plutus itself writes.
    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| self.write(w))
    }

    pub(crate) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        r.nested(|r| match r.peek()? {
            Type::Tag => Self::read_tagged(r),
            Type::Array | Type::ArrayIndef => r.list(Self::read).map(Self::List),
            Type::Bytes | Type::BytesIndef => read_chunked(r).map(Self::Bytes),
            Type::Map | Type::MapIndef => codec::pairs(r, Self::read).map(Self::Map),
            _ => r.int().map(Self::integer),
        })
    }

    fn read_tagged(r: &mut Reader<'_>) -> Decoded<Self> {
        let constr = |r: &mut Reader<'_>, index| Ok(Self::Constr(index, r.list(Self::read)?));
        let magnitude = |r: &mut Reader<'_>| Ok(BigInt::from_bytes_be(Sign::Plus, &read_chunked(r)?));
        match r.spanned(Reader::tag).map(|(tag, head)| (tag, head.len()))? {
            // Upstream knows a bignum by the one-byte form of its tag only.
            (POSITIVE_BIGNUM, 1) => magnitude(r).map(Self::Integer),
            (NEGATIVE_BIGNUM, 1) => magnitude(r).map(|n| Self::Integer(!n)),
            (POSITIVE_BIGNUM | NEGATIVE_BIGNUM, _) => Err(r.error("a bignum's tag must be one byte")),
            (GENERAL_CONSTR, _) => {
                r.record("a constructor", 2, |r| r.u64().and_then(|index| constr(r, index)))
            }
            (tag @ 121..=127, _) => constr(r, tag.saturating_sub(121)),
            (tag @ 1280..=1400, _) => constr(r, tag.saturating_sub(1273)),
            (tag, _) => Err(r.error(format!("Plutus data has no tag {tag}"))),
        }
    }

    pub(crate) fn write(&self, w: &mut Writer) {
        match self {
            Self::Constr(index @ 0..=6, fields) => write_items(fields, w.tag(index.saturating_add(121))),
            Self::Constr(index @ 7..=127, fields) => write_items(fields, w.tag(index.saturating_add(1273))),
            Self::Constr(index, fields) => write_items(fields, w.tag(GENERAL_CONSTR).array(2).uint(*index)),
            Self::List(items) => write_items(items, w),
            Self::Bytes(bytes) => write_chunked(bytes, w),
            Self::Map(pairs) => {
                w.map(pairs.len());
                pairs.iter().flat_map(|(key, value)| [key, value]).for_each(|item| item.write(w));
            }
            Self::Integer(n) => match i128::try_from(n).ok().and_then(|n| Int::try_from(n).ok()) {
                Some(small) => _ = w.int(small),
                None if n.sign() == Sign::Minus => {
                    write_chunked(&(!n).to_bytes_be().1, w.tag(NEGATIVE_BIGNUM))
                }
                None => write_chunked(&n.to_bytes_be().1, w.tag(POSITIVE_BIGNUM)),
            },
        }
    }
}

fn read_chunked(r: &mut Reader<'_>) -> Decoded<Vec<u8>> {
    let (longest, bytes) = match r.peek()? {
        Type::Bytes => r.bytes().map(|whole| (whole.len(), whole.to_vec()))?,
        _ => {
            let chunks = r.byte_chunks()?;
            (chunks.iter().map(|chunk| chunk.len()).max().unwrap_or(0), chunks.concat())
        }
    };
    if longest > CHUNK {
        return Err(r.error(format!("Plutus data must split bytes into chunks of at most {CHUNK}")));
    }
    Ok(bytes)
}

fn write_chunked(bytes: &[u8], w: &mut Writer) {
    if bytes.len() <= CHUNK {
        w.bytes(bytes);
    } else {
        bytes.chunks(CHUNK).fold(w.begin_bytes(), |w, chunk| w.bytes(chunk)).end();
    }
}

fn write_items(items: &[PlutusData], w: &mut Writer) {
    if items.is_empty() {
        return codec::write_list(w, items, PlutusData::write);
    }
    w.begin_array();
    items.iter().for_each(|item| item.write(w));
    w.end();
}
