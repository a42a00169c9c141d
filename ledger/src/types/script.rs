//! Native and Plutus scripts, and their hashes (`Allegra/Scripts.hs`, `Conway/Scripts.hs`).

use std::{fmt, sync::Arc};

use minicbor::{Decode, Encode};
use reparo_primitives::{
    Hash28, Slot,
    cbor::{self, DecodeError, Reader, Writer},
};

use crate::codec::{self, Decoded};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
#[cbor(index_only)]
pub enum Language {
    #[n(0)]
    PlutusV1,
    #[n(1)]
    PlutusV2,
    #[n(2)]
    PlutusV3,
}

impl Language {
    pub const ALL: [Self; 3] = [Self::PlutusV1, Self::PlutusV2, Self::PlutusV3];

    /// 1, 2 or 3, which is also the language's prefix in a script hash.
    pub fn version(self) -> u8 {
        match self {
            Self::PlutusV1 => 1,
            Self::PlutusV2 => 2,
            Self::PlutusV3 => 3,
        }
    }

    pub(crate) fn from_version(version: u64) -> Option<Self> {
        Self::ALL.into_iter().find(|language| u64::from(language.version()) == version)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PlutusV{}", self.version())
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NativeScript {
    Signature(Hash28),
    All(Vec<NativeScript>),
    Any(Vec<NativeScript>),
    AtLeast(i64, Vec<NativeScript>),
    /// The transaction is valid no earlier than this slot.
    InvalidBefore(Slot),
    /// The transaction expires no later than this slot.
    InvalidHereafter(Slot),
}

impl NativeScript {
    /// The hash of [`NativeScript::to_cbor`]. For a script that arrived as bytes, use [`Script::hash`].
    pub fn hash(&self) -> Hash28 {
        Script::from(self.clone()).hash()
    }

    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| self.write(w))
    }

    /// `evalTimelock`: judged on the transaction's validity interval, never on the current slot.
    pub(crate) fn holds(
        &self,
        signed: &dyn Fn(&Hash28) -> bool,
        from: Option<Slot>,
        until: Option<Slot>,
    ) -> bool {
        let holds = |script: &Self| script.holds(signed, from, until);
        match self {
            Self::Signature(key) => signed(key),
            Self::All(scripts) => scripts.iter().all(holds),
            Self::Any(scripts) => scripts.iter().any(holds),
            Self::AtLeast(needed, scripts) => {
                scripts.iter().filter(|script| holds(script)).count() as i128 >= i128::from(*needed)
            }
            Self::InvalidBefore(slot) => from.is_some_and(|from| *slot <= from),
            Self::InvalidHereafter(slot) => until.is_some_and(|until| until <= *slot),
        }
    }

    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        r.nested(|r| {
            codec::variant(r, "a native script", |r, kind| {
                Ok(Some(match kind {
                    0 => (2, Self::Signature(r.hash()?)),
                    1 => (2, Self::All(r.list(Self::read)?)),
                    2 => (2, Self::Any(r.list(Self::read)?)),
                    3 => {
                        let needed = r.int()?.try_into().map_err(|_| r.error("the count passes 64 bits"))?;
                        (3, Self::AtLeast(needed, r.list(Self::read)?))
                    }
                    4 => (2, Self::InvalidBefore(Slot(r.u64()?))),
                    5 => (2, Self::InvalidHereafter(Slot(r.u64()?))),
                    _ => return Ok(None),
                }))
            })
        })
    }

    fn write(&self, w: &mut Writer) {
        match self {
            Self::Signature(key) => _ = w.array(2).uint(0u8).bytes(key),
            Self::All(scripts) => codec::write_list(w.array(2).uint(1u8), scripts, Self::write),
            Self::Any(scripts) => codec::write_list(w.array(2).uint(2u8), scripts, Self::write),
            Self::AtLeast(n, scripts) => {
                codec::write_list(w.array(3).uint(3u8).int(*n), scripts, Self::write)
            }
            Self::InvalidBefore(slot) => _ = w.array(2).uint(4u8).uint(slot.0),
            Self::InvalidHereafter(slot) => _ = w.array(2).uint(5u8).uint(slot.0),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PlutusScript {
    pub language: Language,
    /// A CBOR byte string around the flat program: a blueprint's `compiledCode`.
    pub bytes: Arc<[u8]>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Script {
    /// Built by `From<NativeScript>` or by decoding, so that `cbor` always encodes `script`.
    #[non_exhaustive]
    Native {
        script: NativeScript,
        cbor: Arc<[u8]>,
    },
    Plutus(PlutusScript),
}

impl From<NativeScript> for Script {
    fn from(script: NativeScript) -> Self {
        Self::Native { cbor: script.to_cbor().into(), script }
    }
}

impl Script {
    pub fn plutus(language: Language, bytes: &[u8]) -> Self {
        Self::Plutus(PlutusScript { language, bytes: bytes.into() })
    }

    pub fn decode_native(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read_native)
    }

    /// `None` for a native script.
    pub fn language(&self) -> Option<Language> {
        if let Self::Plutus(script) = self { Some(script.language) } else { None }
    }

    /// The bytes that are hashed, and that the reference-script fee counts.
    pub fn bytes(&self) -> &[u8] {
        let (Self::Native { cbor: bytes, .. } | Self::Plutus(PlutusScript { bytes, .. })) = self;
        bytes
    }

    pub fn hash(&self) -> Hash28 {
        Hash28::of_parts(&[&[self.kind()], self.bytes()])
    }

    fn kind(&self) -> u8 {
        self.language().map_or(0, Language::version)
    }

    pub(crate) fn read_native(r: &mut Reader<'_>) -> Decoded<Self> {
        r.spanned(NativeScript::read).map(|(script, cbor)| Self::Native { script, cbor: cbor.into() })
    }

    pub(crate) fn read_plutus(r: &mut Reader<'_>, language: Language) -> Decoded<Self> {
        r.bytes().map(|bytes| Self::plutus(language, bytes))
    }

    /// As an output holds it: `[kind, script]`.
    pub(crate) fn read_reference(r: &mut Reader<'_>) -> Decoded<Self> {
        codec::variant(r, "a script", |r, kind| {
            Ok(match Language::from_version(kind) {
                Some(language) => Some((2, Self::read_plutus(r, language)?)),
                None if kind == 0 => Some((2, Self::read_native(r)?)),
                None => None,
            })
        })
    }

    pub(crate) fn write_reference(&self, w: &mut Writer) {
        self.write(w.array(2).uint(self.kind()));
    }

    pub(crate) fn write(&self, w: &mut Writer) {
        match self {
            Self::Native { cbor, .. } => w.raw(cbor),
            Self::Plutus(script) => w.bytes(&script.bytes),
        };
    }
}
