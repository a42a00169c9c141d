//! The mini-protocols between a node and its local clients. A node is only ever their server, so requests are
//! only read and replies only written.

pub mod chain_sync;
pub mod monitor;
pub mod state_query;
pub mod submission;

use reparo_primitives::cbor::{self, Reader, Writer};

use super::{
    Suite,
    codec::{Decoded, Grammar, labelled},
    frame::{Channel, MiniProtocol, Role},
    handshake::{self, Handshake, Terms, VersionTable, Versions},
};
pub use crate::codec::CONWAY;

/// Tells these versions from those between nodes.
const VERSION_BIT: u64 = 0x8000;

/// Versions 16 to 23.
pub const VERSIONS: Versions = Versions {
    public: &[32_784, 32_785, 32_786, 32_787, 32_788, 32_789, 32_790, 32_791],
    private: None,
    write_terms,
    read_terms,
};

/// A version's name, from its number in the handshake.
pub fn version_of(number: u64) -> u64 {
    number & !VERSION_BIT
}

fn write_terms(w: &mut Writer, terms: Terms) -> &mut Writer {
    w.array(2).uint(terms.network_magic).bool(terms.query)
}

fn read_terms(r: &mut Reader<'_>) -> Decoded<Terms> {
    r.record("the version data", 2, |r| {
        Ok(Terms { network_magic: r.uint()?, duplex: false, query: r.bool()? })
    })
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    Handshake(VersionTable),
    ChainSync(chain_sync::Request),
    Submission(submission::Request),
    StateQuery(state_query::Request),
    Monitor(monitor::Request),
}

impl Suite for Request {
    const PROTOCOLS: &'static [MiniProtocol] = &[
        handshake::PROTOCOL,
        chain_sync::PROTOCOL,
        submission::PROTOCOL,
        state_query::PROTOCOL,
        monitor::PROTOCOL,
    ];

    fn decode(Channel { protocol, sender }: Channel, bytes: &[u8]) -> Decoded<Self> {
        let read = |r: &mut Reader<'_>, label, fields| match protocol {
            _ if sender == Role::Server => Err(r.error("only the node may be a server here")),
            chain_sync::PROTOCOL => chain_sync::Request::read(r, label, fields).map(Self::ChainSync),
            submission::PROTOCOL => submission::Request::read(r, label, fields).map(Self::Submission),
            state_query::PROTOCOL => state_query::Request::read(r, label, fields).map(Self::StateQuery),
            monitor::PROTOCOL => monitor::Request::read(r, label, fields).map(Self::Monitor),
            _ => match Handshake::read(r, label, fields)? {
                Handshake::Propose(versions) => Ok(Self::Handshake(versions)),
                _ => Err(r.error("a client can only propose versions")),
            },
        };
        cbor::decode_all(bytes, |r| labelled(r, read))
    }
}

/// What a node may say in one mini-protocol.
pub trait Reply {
    const PROTOCOL: MiniProtocol;

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer;

    /// The channel that it travels on, and its CBOR.
    fn encode(&self) -> (Channel, Vec<u8>) {
        (Channel { protocol: Self::PROTOCOL, sender: Role::Server }, cbor::encode(|w| _ = self.write(w)))
    }
}

impl Reply for Handshake {
    const PROTOCOL: MiniProtocol = handshake::PROTOCOL;

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        Grammar::write(self, w)
    }
}
