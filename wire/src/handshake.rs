//! Version negotiation, the first exchange on a connection (network spec, "Handshake mini-protocol").
//!
//! We always offer to run both the clients and the servers, and never share peers.

use std::collections::BTreeMap;

use reparo_primitives::cbor::{self, DecodeError, Reader, Writer};

use super::{
    codec::{labelled, open, read_list, unknown_label},
    frame::Role,
};

/// They differ only in eras and features that we do not run, and share one form of [`Terms`].
const VERSIONS: [u64; 3] = [13, 14, 15];

/// Each version's terms as CBOR, since other versions have other forms.
pub type VersionTable = BTreeMap<u64, Vec<u8>>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Handshake {
    Propose(VersionTable),
    Accept { version: u64, terms: Terms },
    Refuse(Refusal),
    QueryReply(VersionTable),
}

/// `nodeToNodeVersionData`.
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

/// What a node on this network offers.
pub fn our_versions(network_magic: u32) -> VersionTable {
    let terms = Terms { network_magic, duplex: true, query: false };
    VERSIONS.into_iter().map(|version| (version, cbor::encode(|w| _ = terms.write(w)))).collect()
}

/// The server's answer, which goes by the highest version that both sides know.
pub fn answer(network_magic: u32, proposed: &VersionTable) -> Handshake {
    let Some((&version, terms)) = proposed.iter().rfind(|(version, _)| VERSIONS.contains(version)) else {
        return Handshake::Refuse(Refusal::VersionMismatch { supported: VERSIONS.to_vec() });
    };
    match cbor::decode_all(terms, Terms::read) {
        Err(error) => Handshake::Refuse(Refusal::Unreadable { version, reason: error.to_string() }),
        Ok(terms) => match check(network_magic, version, terms) {
            Err(refusal) => Handshake::Refuse(refusal),
            Ok(()) if terms.query => Handshake::QueryReply(our_versions(network_magic)),
            Ok(()) => Handshake::Accept { version, terms },
        },
    }
}

/// Whether a node on this network can run the other side's version and terms.
pub fn check(network_magic: u32, version: u64, terms: Terms) -> Result<(), Refusal> {
    let reason = if !VERSIONS.contains(&version) {
        format!("version {version} was not on offer")
    } else if terms.network_magic != network_magic {
        format!("the networks differ: one has magic {network_magic}, the other {}", terms.network_magic)
    } else {
        return Ok(());
    };
    Err(Refusal::Refused { version, reason })
}

impl Terms {
    fn write(self, w: &mut Writer) -> &mut Writer {
        const NO_PEER_SHARING: u8 = 0;
        w.array(4).uint(self.network_magic).bool(!self.duplex).uint(NO_PEER_SHARING).bool(self.query)
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, DecodeError> {
        r.record("the version data", 4, |r| {
            let (network_magic, initiator_only, _peer_sharing) = (r.uint()?, r.bool()?, r.u64()?);
            Ok(Self { network_magic, duplex: !initiator_only, query: r.bool()? })
        })
    }
}

impl Handshake {
    pub(super) fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::Propose(table) => write_table(open(w, 0, 1), table),
            Self::Accept { version, terms } => terms.write(open(w, 1, 2).uint(*version)),
            Self::Refuse(refusal) => refusal.write(open(w, 2, 1)),
            Self::QueryReply(table) => write_table(open(w, 3, 1), table),
        }
    }

    pub(super) fn read(
        r: &mut Reader<'_>,
        sender: Role,
        label: u64,
        fields: u64,
    ) -> Result<Self, DecodeError> {
        Ok(match (sender, label, fields) {
            (Role::Client, 0, 1) => Self::Propose(read_table(r)?),
            (Role::Server, 1, 2) => Self::Accept { version: r.u64()?, terms: Terms::read(r)? },
            (Role::Server, 2, 1) => Self::Refuse(labelled(r, Refusal::read)?),
            (Role::Server, 3, 1) => Self::QueryReply(read_table(r)?),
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

    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Result<Self, DecodeError> {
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

fn read_table(r: &mut Reader<'_>) -> Result<VersionTable, DecodeError> {
    let mut table = VersionTable::new();
    r.entries(|r| match table.insert(r.u64()?, r.raw()?.to_vec()) {
        Some(_) => Err(r.error("a version is listed twice")),
        None => Ok(()),
    })?;
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer_to(offers: &[(u64, &str)]) -> Handshake {
        answer(42, &offers.iter().map(|(version, terms)| (*version, hex::decode(terms).unwrap())).collect())
    }

    #[test]
    fn takes_the_highest_common_version_and_the_clients_mode() {
        let offers = [(7, "82182af5"), (13, "84182af400f4"), (14, "84182af501f4"), (99, "a0")];
        let terms = Terms { network_magic: 42, duplex: false, query: false };
        assert_eq!(answer_to(&offers), Handshake::Accept { version: 14, terms });
        assert_eq!(answer_to(&[(14, "84182af500f5")]), Handshake::QueryReply(our_versions(42)));
    }

    #[test]
    fn refuses_with_the_reason() {
        let refusal = |offers| match answer_to(offers) {
            Handshake::Refuse(refusal) => refusal.to_string(),
            other => panic!("{other:?}"),
        };
        assert_eq!(
            refusal(&[(7, "82182af5")]),
            "no version in common; the listening side speaks [13, 14, 15]"
        );
        assert_eq!(refusal(&[(14, "8402f400f4")]), "the networks differ: one has magic 42, the other 2");
        assert!(refusal(&[(14, "82182af5")]).starts_with("the terms of version 14 are unreadable"));
    }
}
