//! Transaction outputs (`Babbage/TxOut.hs`) and references to them.
//!
//! An output keeps only the bytes it arrived in, because a million of them stay in memory. They are
//! validated once, so the accessors that parse them again cannot fail.

use std::{fmt, str::FromStr, sync::Arc};

use minicbor::{Decode, Encode};
use reparo_primitives::{
    Hash32, Lovelace, TxId,
    cbor::{self, DecodeError, Reader, Type, Writer},
    serde_as_text,
};

use super::{Address, Credential, PlutusData, Script, Value};
use crate::codec::{self, Decoded, EMBEDDED_TAG};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub struct OutputRef {
    #[n(0)]
    pub tx: TxId,
    #[n(1)]
    pub index: u16,
}

impl OutputRef {
    /// Where genesis puts the funds of an address.
    pub fn genesis(address: &Address) -> Self {
        Self { tx: Hash32::of(address.as_bytes()), index: 0 }
    }

    pub fn read(r: &mut Reader<'_>) -> Result<Self, DecodeError> {
        r.record("an input", 2, |r| Ok(Self { tx: r.hash()?, index: r.uint()? }))
    }

    pub fn write(&self, w: &mut Writer) {
        w.array(2).bytes(self.tx).uint(self.index);
    }
}

impl fmt::Display for OutputRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}#{}", self.tx, self.index))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected an output as txid#index (64 hex digits, '#', a number up to 65535), found {0:?}")]
pub struct OutputRefError(String);

impl FromStr for OutputRef {
    type Err = OutputRefError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.split_once('#')
            .and_then(|(tx, index)| Some(Self { tx: tx.parse().ok()?, index: index.trim().parse().ok()? }))
            .ok_or_else(|| OutputRefError(text.chars().take(80).collect()))
    }
}

serde_as_text!(OutputRef);

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Datum {
    Hash(Hash32),
    Inline(PlutusData),
}

/// Equal only if the bytes are.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Output(Arc<[u8]>);

/// An output cut into its fields, each still encoded.
#[derive(Default)]
struct Fields<'b> {
    address: &'b [u8],
    value: &'b [u8],
    datum_hash: Option<Hash32>,
    inline_datum: Option<&'b [u8]>,
    script: Option<&'b [u8]>,
}

impl<'b> Fields<'b> {
    fn read(r: &mut Reader<'b>) -> Decoded<Self> {
        let mut fields = Self::default();
        if matches!(r.peek()?, Type::Map | Type::MapIndef) {
            return codec::fields(r, "an output", &[0, 1], |r, key| fields.read_field(r, key))
                .map(|()| fields);
        }
        let items = r.array()?;
        (fields.address, fields.value) = (r.bytes()?, r.raw()?);
        if items.remaining().map_or_else(|| r.peek().map(|next| next != Type::Break), |len| Ok(len > 2))? {
            fields.datum_hash = Some(r.hash()?);
        }
        r.end_record("an output", items, if fields.datum_hash.is_some() { 3 } else { 2 }).map(|()| fields)
    }

    fn read_field(&mut self, r: &mut Reader<'b>, key: u32) -> Decoded<bool> {
        let embedded = |r: &mut Reader<'b>| r.expect_tag(EMBEDDED_TAG).and_then(|()| r.bytes());
        match key {
            0 => self.address = r.bytes()?,
            1 => self.value = r.raw()?,
            2 => codec::variant(r, "a datum", |r, kind| {
                match kind {
                    0 => self.datum_hash = Some(r.hash()?),
                    1 => self.inline_datum = Some(embedded(r)?),
                    _ => return Ok(None),
                }
                Ok(Some((2, ())))
            })?,
            3 => self.script = Some(embedded(r)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn validate(&self) -> Result<(), String> {
        let within = |part: &str, error: DecodeError| format!("in an output's {part}, {}", error.problem);
        Address::check(self.address).map_err(|error| error.to_string())?;
        cbor::decode_all(self.value, Value::read).map_err(|error| within("value", error))?;
        self.inline_datum.map(PlutusData::decode).transpose().map_err(|error| within("datum", error))?;
        self.script().map(drop).map_err(|error| within("script", error))
    }

    fn script(&self) -> Decoded<Option<Script>> {
        self.script.map(|bytes| cbor::decode_all(bytes, Script::read_reference)).transpose()
    }
}

/// The address, and a reader at the value, if they come first. They nearly always do, and most questions need
/// no more.
fn leading_fields(output: &[u8]) -> Option<(&[u8], Reader<'_>)> {
    let (is_map, rest) = match output {
        [0x82 | 0x83, rest @ ..] => (false, rest),
        [0xa2..=0xa4, 0, rest @ ..] => (true, rest),
        _ => return None,
    };
    let mut r = Reader::new(rest);
    let address = r.bytes().ok()?;
    (!is_map || r.u64() == Ok(1)).then_some((address, r))
}

fn lovelace_in(mut value: Reader<'_>) -> Lovelace {
    if matches!(value.peek(), Ok(Type::Array | Type::ArrayIndef)) {
        _ = value.array();
    }
    codec::lovelace(&mut value).unwrap_or_default()
}

impl Output {
    /// An output with no datum and no script.
    pub fn new(address: &Address, value: impl Into<Value>) -> Self {
        Self(cbor::encode(|w| value.into().write(w.array(2).bytes(address.as_bytes()))).into())
    }

    /// Fails only if the datum or the script nests deeper than the decoder allows.
    pub fn from_parts(
        address: &Address,
        value: &Value,
        datum: Option<&Datum>,
        script: Option<&Script>,
    ) -> Result<Self, DecodeError> {
        let mut fields = codec::FieldWriter::default();
        fields.put(0, Some(address), |address, w| _ = w.bytes(address.as_bytes()));
        fields.put(1, Some(value), Value::write);
        fields.put(2, datum, |datum, w| match datum {
            Datum::Hash(hash) => _ = w.array(2).uint(0u8).bytes(hash),
            Datum::Inline(data) => _ = w.array(2).uint(1u8).tag(EMBEDDED_TAG).bytes(data.to_cbor()),
        });
        fields.put(3, script, |script, w| {
            w.tag(EMBEDDED_TAG).bytes(cbor::encode(|w| script.write_reference(w)));
        });
        Self::decode(&fields.finish())
    }

    /// This output with another value. Its address, datum and script keep their bytes, and so their hashes.
    #[must_use]
    pub fn with_value(&self, value: &Value) -> Self {
        let old = self.fields().value;
        let start = old.as_ptr().addr().saturating_sub(self.0.as_ptr().addr());
        let (before, after) = (self.0.get(..start), self.0.get(start.saturating_add(old.len())..));
        let new = cbor::encode(|w| value.write(w));
        Self([before.unwrap_or_default(), &new, after.unwrap_or_default()].concat().into())
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read)
    }

    pub fn read(r: &mut Reader<'_>) -> Result<Self, DecodeError> {
        let (fields, bytes) = r.spanned(Fields::read)?;
        fields.validate().map_err(|problem| r.error(problem))?;
        Ok(Self(bytes.into()))
    }

    pub fn cbor(&self) -> &[u8] {
        &self.0
    }

    fn fields(&self) -> Fields<'_> {
        Fields::read(&mut Reader::new(&self.0)).unwrap_or_default()
    }

    fn address_and_value(&self) -> (&[u8], Reader<'_>) {
        leading_fields(&self.0).unwrap_or_else(|| {
            let fields = self.fields();
            (fields.address, Reader::new(fields.value))
        })
    }

    pub fn address(&self) -> Address {
        Address::trusted(self.address_bytes())
    }

    pub fn address_bytes(&self) -> &[u8] {
        self.address_and_value().0
    }

    pub fn lovelace(&self) -> Lovelace {
        lovelace_in(self.address_and_value().1)
    }

    pub fn value(&self) -> Value {
        Value::read(&mut self.address_and_value().1).unwrap_or_default()
    }

    /// The credential that this output gives stake to, and how much.
    pub fn stake(&self) -> Option<(Credential, Lovelace)> {
        let (address, value) = self.address_and_value();
        Address::stake_of(address).map(|credential| (credential, lovelace_in(value)))
    }

    /// Zero unless a script guards it.
    pub(crate) fn lovelace_at_script(&self) -> Lovelace {
        let (address, value) = self.address_and_value();
        if Address::pays_script(address) { lovelace_in(value) } else { Lovelace::ZERO }
    }

    pub fn datum(&self) -> Option<Datum> {
        let fields = self.fields();
        let inline = fields.inline_datum.and_then(|bytes| PlutusData::decode(bytes).ok());
        inline.map(Datum::Inline).or(fields.datum_hash.map(Datum::Hash))
    }

    /// The inline datum as it arrived, which is what its hash covers.
    pub fn inline_datum_cbor(&self) -> Option<&[u8]> {
        self.fields().inline_datum
    }

    /// The hash of a datum that is not inline.
    pub fn datum_hash(&self) -> Option<Hash32> {
        self.fields().datum_hash
    }

    pub fn script(&self) -> Option<Script> {
        self.fields().script().ok().flatten()
    }
}

impl fmt::Debug for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Output({})", hex::encode(&self.0))
    }
}

codec::stored_as_bytes!(Output, cbor, decode);
