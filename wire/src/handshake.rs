//! Version negotiation, the first exchange on any connection (network spec, "Handshake mini-protocol").
//!
//! The client proposes, the server answers once, and neither speaks here again.

use std::collections::BTreeMap;

use reparo_primitives::cbor::{self, DecodeError, Reader, Writer};

use super::{
    codec::{Decoded, Grammar, labelled, open, read_list, unknown_label},
    frame::{MiniProtocol, Role, SizeLimit},
};

pub const PROTOCOL: MiniProtocol =
    MiniProtocol { number: 0, name: "handshake", from_client: SIZE_LIMIT, from_server: SIZE_LIMIT };
const SIZE_LIMIT: SizeLimit = SizeLimit::Bytes(5_760);

/// Each version's terms as CBOR, since other versions have other forms.
pub type VersionTable = BTreeMap<u64, Vec<u8>>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Handshake {
    Propose(VersionTable),
    Accept { version: u64, terms: Vec<u8> },
    Refuse(Refusal),
    QueryReply(VersionTable),
}

/// A version's data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Terms {
    pub network_magic: u32,
    /// Both ends run both the clients and the servers.
    pub duplex: bool,
    /// The client only wants to hear our versions.
    pub query: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("no version in common; the listening side speaks {supported:?}")]
    VersionMismatch { supported: Vec<u64> },
    #[error("the terms of version {version} are unreadable: {reason}")]
    Unreadable { version: u64, reason: String },
    #[error("{reason}")]
    Refused { version: u64, reason: String },
}

/// The versions that we speak on one kind of connection, which share one form of [`Terms`].
pub struct Versions {
    pub(super) public: &'static [u64],
    /// Proposed and accepted, but never listed in an answer: some clients fail on a number that they do not know.
    pub(super) private: Option<u64>,
    pub(super) write_terms: fn(&mut Writer, Terms) -> &mut Writer,
    pub(super) read_terms: fn(&mut Reader<'_>) -> Decoded<Terms>,
}

impl Versions {
    /// What a node on this network offers.
    pub fn proposal(&self, network_magic: u32) -> VersionTable {
        self.table(self.public.iter().chain(&self.private), network_magic)
    }

    /// The server's answer, which goes by the highest version that both sides know.
    pub fn answer(&self, network_magic: u32, proposed: &VersionTable) -> Handshake {
        let Some((&version, terms)) = proposed.iter().rfind(|(version, _)| self.knows(**version)) else {
            return Handshake::Refuse(Refusal::VersionMismatch { supported: self.public.to_vec() });
        };
        match self.check(network_magic, version, terms) {
            Err(refusal) => Handshake::Refuse(refusal),
            Ok(terms) if terms.query => Handshake::QueryReply(self.table(self.public, network_magic)),
            Ok(terms) => Handshake::Accept { version, terms: self.encode(terms) },
        }
    }

    /// The other side's terms, if a node on this network can run them.
    pub fn check(&self, network_magic: u32, version: u64, terms: &[u8]) -> Result<Terms, Refusal> {
        let refuse = |reason| Err(Refusal::Refused { version, reason });
        if !self.knows(version) {
            return refuse(format!("version {version} was not on offer"));
        }
        let unreadable = |error: DecodeError| Refusal::Unreadable { version, reason: error.to_string() };
        let terms = cbor::decode_all(terms, self.read_terms).map_err(unreadable)?;
        match terms.network_magic {
            theirs if theirs == network_magic => Ok(terms),
            theirs => {
                refuse(format!("the networks differ: one has magic {network_magic}, the other {theirs}"))
            }
        }
    }

    fn knows(&self, version: u64) -> bool {
        self.public.contains(&version) || self.private == Some(version)
    }

    fn table<'v>(&self, versions: impl IntoIterator<Item = &'v u64>, network_magic: u32) -> VersionTable {
        let terms = self.encode(Terms { network_magic, duplex: true, query: false });
        versions.into_iter().map(|version| (*version, terms.clone())).collect()
    }

    fn encode(&self, terms: Terms) -> Vec<u8> {
        cbor::encode(|w| _ = (self.write_terms)(w, terms))
    }
}

impl Grammar for Handshake {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn sender(&self) -> Role {
        if matches!(self, Self::Propose(_)) { Role::Client } else { Role::Server }
    }

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::Propose(table) => write_table(open(w, 0, 1), table),
            Self::Accept { version, terms } => open(w, 1, 2).uint(*version).raw(terms),
            Self::Refuse(refusal) => refusal.write(open(w, 2, 1)),
            Self::QueryReply(table) => write_table(open(w, 3, 1), table),
        }
    }

    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 1) => Self::Propose(read_table(r)?),
            (1, 2) => Self::Accept { version: r.u64()?, terms: r.raw()?.to_vec() },
            (2, 1) => Self::Refuse(labelled(r, Refusal::read)?),
            (3, 1) => Self::QueryReply(read_table(r)?),
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}

impl Refusal {
    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::VersionMismatch { supported } => {
                supported.iter().fold(open(w, 0, 1).array(supported.len()), |w, version| w.uint(*version))
            }
            Self::Unreadable { version, reason } => open(w, 1, 2).uint(*version).text(reason),
            Self::Refused { version, reason } => open(w, 2, 2).uint(*version).text(reason),
        }
    }

    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 1) => Self::VersionMismatch { supported: read_list(r, |r| r.u64())? },
            (1, 2) => Self::Unreadable { version: r.u64()?, reason: r.text()?.to_owned() },
            (2, 2) => Self::Refused { version: r.u64()?, reason: r.text()?.to_owned() },
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}

fn write_table<'w>(w: &'w mut Writer, table: &VersionTable) -> &'w mut Writer {
    table.iter().fold(w.map(table.len()), |w, (version, terms)| w.uint(*version).raw(terms))
}

fn read_table(r: &mut Reader<'_>) -> Decoded<VersionTable> {
    let mut table = VersionTable::new();
    r.entries(|r| match table.insert(r.u64()?, r.raw()?.to_vec()) {
        Some(_) => Err(r.error("a version is listed twice")),
        None => Ok(()),
    })?;
    Ok(table)
}
