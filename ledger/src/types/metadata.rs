//! Auxiliary data (`Alonzo/TxAuxData.hs`): the one part of a transaction that no state depends on.

use std::collections::BTreeMap;

use minicbor::data::Int;
use reparo_primitives::{
    Hash32,
    cbor::{self, DecodeError, Reader, Type, Writer},
};

use super::{Language, Script};
use crate::codec::{self, Decoded};

const ALONZO_FORM: u64 = 259;
/// The label of CIP-20 messages.
const MESSAGE_LABEL: u64 = 674;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Metadatum {
    Map(Vec<(Metadatum, Metadatum)>),
    List(Vec<Metadatum>),
    /// Converts to and from `i128`.
    Int(Int),
    Bytes(Vec<u8>),
    Text(String),
}

impl Metadatum {
    /// The most bytes in one text or byte string.
    pub const MAX_STRING: usize = 64;

    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| self.write(w))
    }

    pub(crate) fn longest_string(&self) -> usize {
        match self {
            Self::Map(pairs) => {
                pairs.iter().flat_map(|(k, v)| [k, v]).map(Self::longest_string).max().unwrap_or(0)
            }
            Self::List(items) => items.iter().map(Self::longest_string).max().unwrap_or(0),
            Self::Int(_) => 0,
            Self::Bytes(bytes) => bytes.len(),
            Self::Text(text) => text.len(),
        }
    }

    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        r.nested(|r| match r.peek()? {
            Type::Array | Type::ArrayIndef => r.list(Self::read).map(Self::List),
            Type::Bytes | Type::BytesIndef => Ok(Self::Bytes(r.byte_chunks()?.concat())),
            Type::String | Type::StringIndef => Ok(Self::Text(r.text_chunks()?.concat())),
            Type::Map | Type::MapIndef => codec::pairs(r, Self::read).map(Self::Map),
            _ => r.int()?.try_into().map(Self::Int).map_err(|_| r.error("the integer passes 64 bits")),
        })
    }

    fn write(&self, w: &mut Writer) {
        match self {
            Self::Map(pairs) => {
                w.map(pairs.len());
                pairs.iter().flat_map(|(key, value)| [key, value]).for_each(|item| item.write(w));
            }
            Self::List(items) => codec::write_list(w, items, Self::write),
            Self::Int(n) => _ = w.int(*n),
            Self::Bytes(bytes) => _ = w.bytes(bytes),
            Self::Text(text) => _ = w.text(text),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AuxData {
    metadata: BTreeMap<u64, Metadatum>,
    scripts: Vec<Script>,
    cbor: Box<[u8]>,
    hash: Hash32,
}

impl AuxData {
    pub fn new(metadata: BTreeMap<u64, Metadatum>) -> Self {
        let cbor = cbor::encode(|w| {
            w.map(metadata.len());
            metadata.iter().for_each(|(label, value)| value.write(w.uint(*label)));
        });
        Self { metadata, scripts: Vec::new(), hash: Hash32::of(&cbor), cbor: cbor.into() }
    }

    /// A CIP-20 message, cut between characters into strings that fit.
    pub fn message(mut text: &str) -> Self {
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let (piece, rest) = text.split_at(text.floor_char_boundary(Metadatum::MAX_STRING));
            pieces.push(Metadatum::Text(piece.into()));
            text = rest;
        }
        let message = Metadatum::Map(vec![(Metadatum::Text("msg".into()), Metadatum::List(pieces))]);
        Self::new([(MESSAGE_LABEL, message)].into())
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read)
    }

    pub fn metadata(&self) -> &BTreeMap<u64, Metadatum> {
        &self.metadata
    }

    /// Scripts carried for others to read. They witness nothing.
    pub fn scripts(&self) -> &[Script] {
        &self.scripts
    }

    pub fn cbor(&self) -> &[u8] {
        &self.cbor
    }

    pub fn hash(&self) -> Hash32 {
        self.hash
    }

    pub(crate) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        let ((metadata, scripts), cbor) = r.spanned(|r| match r.peek()? {
            Type::Tag => read_alonzo_form(r),
            Type::Array | Type::ArrayIndef => {
                r.record("auxiliary data", 2, |r| Ok((read_metadata(r)?, r.list(Script::read_native)?)))
            }
            _ => Ok((read_metadata(r)?, Vec::new())),
        })?;
        Ok(Self { metadata, scripts, cbor: cbor.into(), hash: Hash32::of(cbor) })
    }
}

fn read_metadata(r: &mut Reader<'_>) -> Decoded<BTreeMap<u64, Metadatum>> {
    codec::distinct_map(r, "the metadata", |r| Ok((r.u64()?, Metadatum::read(r)?)))
}

fn read_alonzo_form(r: &mut Reader<'_>) -> Decoded<(BTreeMap<u64, Metadatum>, Vec<Script>)> {
    r.expect_tag(ALONZO_FORM)?;
    let (mut metadata, mut scripts) = (BTreeMap::new(), Vec::new());
    codec::fields(r, "auxiliary data", &[], |r, key| {
        match (key, Language::from_version(key.saturating_sub(1).into())) {
            (0, _) => metadata = read_metadata(r)?,
            (1, _) => scripts.extend(r.list(Script::read_native)?),
            (_, Some(language)) => scripts.extend(r.list(|r| Script::read_plutus(r, language))?),
            (_, None) => return Ok(false),
        }
        Ok(true)
    })?;
    Ok((metadata, scripts))
}
