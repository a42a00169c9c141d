//! The node socket's answers without a socket, and CBOR as a tree to compare them by.

use std::collections::BTreeMap;

use reparo_chain::Genesis;
use reparo_consensus::{Nonce, PraosState};
use reparo_ledger::LedgerState;
use reparo_primitives::cbor::{self, DecodeError, Reader, Type};
use reparo_socket::{Facts, QueryError};

/// With the neutral nonce for the previous epoch.
pub fn answer(
    genesis: &Genesis,
    ledger: &LedgerState,
    praos: &PraosState,
    version: u64,
    query: &[u8],
) -> Result<Vec<u8>, QueryError> {
    let facts = Facts {
        genesis,
        ledger,
        praos,
        version,
        outputs_at: &|addresses| Ok(reparo_socket::search(ledger, addresses)),
        previous_nonce: &|| Ok(Nonce(None)),
    };
    reparo_socket::answer(&facts, query)
}

/// A client's message as the multiplexer carries it.
pub fn frames(protocol: u16, message: &[u8]) -> Vec<u8> {
    let frame = |part: &[u8]| {
        [&[0; 4], &protocol.to_be_bytes()[..], &(part.len() as u16).to_be_bytes(), part].concat()
    };
    message.chunks(12_288).flat_map(frame).collect()
}

/// What decoders see: neither how a length is written nor the order of a map.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    Number(i128),
    Bytes(Vec<u8>),
    Text(String),
    List(Vec<Tree>),
    Map(BTreeMap<Tree, Tree>),
    Tagged(u64, Box<Tree>),
    /// A boolean, a null or a float, by its first byte.
    Simple(u8),
}

impl Tree {
    pub fn of(bytes: &[u8]) -> Self {
        cbor::decode_all(bytes, Self::read).expect("it is one item of CBOR")
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(match r.peek()? {
            Type::Bytes => Self::Bytes(r.bytes()?.into()),
            Type::String => Self::Text(r.text()?.into()),
            Type::Array | Type::ArrayIndef => Self::List(r.list(Self::read)?),
            Type::Map | Type::MapIndef => {
                let mut entries = BTreeMap::new();
                r.entries(|r| {
                    entries.insert(Self::read(r)?, Self::read(r)?);
                    Ok::<_, DecodeError>(())
                })?;
                Self::Map(entries)
            }
            Type::Tag => Self::Tagged(r.tag()?, Self::read(r)?.into()),
            Type::Bool | Type::Null | Type::F16 | Type::F32 | Type::F64 => Self::Simple(r.raw()?[0]),
            _ => Self::Number(r.int()?),
        })
    }

    #[track_caller]
    pub fn items(&self) -> &[Self] {
        let Self::List(items) = self else { panic!("not a list: {self:?}") };
        items
    }

    #[track_caller]
    pub fn at(&self, path: &[usize]) -> &Self {
        path.iter().fold(self, |tree, index| &tree.items()[*index])
    }

    /// With every number and byte zero, for answers whose published example no state gives.
    #[must_use]
    pub fn shape(&self) -> Self {
        match self {
            Self::Number(_) => Self::Number(0),
            Self::Bytes(bytes) => Self::Bytes(vec![0; bytes.len()]),
            Self::List(items) => Self::List(items.iter().map(Self::shape).collect()),
            Self::Map(entries) => {
                Self::Map(entries.iter().map(|(key, value)| (key.shape(), value.shape())).collect())
            }
            Self::Tagged(tag, inner) => Self::Tagged(*tag, inner.shape().into()),
            other => other.clone(),
        }
    }
}
