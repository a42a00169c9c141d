//! The messages of the node-to-node mini-protocols that the core speaks.
//!
//! Handshake and keep-alive concern only a socket, so they stay in `net`. Payloads stay as bytes: judging
//! them is the core's job.

use std::fmt;

use reparo_chain::Bytes;
use reparo_consensus::Header;
use reparo_primitives::{Epoch, Hash32, Slot, TxId};

/// One connection. Never reused.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PeerId(pub u64);

impl fmt::Display for PeerId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What the handshake settled.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Connection {
    pub address: String,
    /// We dialled, so we run the clients and the peer runs the servers.
    pub outbound: bool,
    /// Both ends run both.
    pub duplex: bool,
}

/// What a transport, real or simulated, tells the core.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PeerEvent {
    Connected(Connection),
    Received(Message),
    /// Everything sent before the matching flush has left the queue.
    Flushed,
    Disconnected,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Point {
    Origin,
    Block { slot: Slot, hash: Hash32 },
}

impl Point {
    pub fn of(header: &Header) -> Self {
        Self::Block { slot: header.slot(), hash: header.hash() }
    }

    pub fn hash(self) -> Option<Hash32> {
        match self {
            Self::Origin => None,
            Self::Block { hash, .. } => Some(hash),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct AnnouncedTip {
    pub point: Point,
    /// The block's number, which starts at 0. Also 0 at the origin.
    pub height: u64,
}

impl AnnouncedTip {
    /// How many blocks the chain has.
    pub fn chain_len(self) -> u64 {
        self.point.hash().map_or(0, |_| self.height.saturating_add(1))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Message {
    /// From a mini-protocol's client to its server.
    Request(Request),
    /// From a mini-protocol's server to its client.
    Reply(Reply),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    // Chain-sync.
    FindIntersect(Vec<Point>),
    NextHeader,
    ChainSyncDone,
    // Block-fetch; both ends are included.
    BlockRange {
        from: Point,
        to: Point,
    },
    BlockFetchDone,
    // Tx-submission, whose client offers and whose server pulls.
    TxInit,
    /// Each id with its transaction's size.
    TxIds(Vec<(TxId, u32)>),
    Txs(Vec<Bytes>),
    TxDone,
    // The repair layer's own mini-protocol.
    Hello(Hello),
    Tombstone(Point),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    // Chain-sync.
    IntersectFound {
        point: Point,
        tip: AnnouncedTip,
    },
    IntersectNotFound {
        tip: AnnouncedTip,
    },
    /// The header's own CBOR, without the era wrapper.
    RollForward {
        header: Bytes,
        tip: AnnouncedTip,
    },
    RollBackward {
        point: Point,
        tip: AnnouncedTip,
    },
    AwaitReply,
    // Block-fetch.
    StartBatch,
    NoBlocks,
    /// The block's own CBOR, without the era wrapper.
    Block(Bytes),
    BatchDone,
    // Tx-submission.
    WantTxIds {
        blocking: bool,
        acknowledged: u16,
        wanted: u16,
    },
    WantTxs(Vec<TxId>),
    // The repair layer's own mini-protocol.
    Hello(Hello),
    /// The tombstone's CBOR, or `None` if the sender holds that block whole or not at all.
    Tombstone(Option<Bytes>),
}

/// How Reparo nodes introduce themselves. The dialling side speaks first, so other clients never see one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hello {
    /// Hash of the Shelley genesis file; devnets tend to share a network magic.
    pub genesis: Hash32,
    /// The repair policy's hash and activation epoch, if there is a policy.
    pub policy: Option<(Hash32, Epoch)>,
    /// A label of at most 64 bytes that the sender chose. It proves nothing.
    pub name: String,
}

/// A transport's totals since the start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Traffic {
    pub bytes_received: u64,
    pub bytes_sent: u64,
    /// Handshakes completed.
    pub connections: u64,
    /// Connections that we ended or refused because of a limit or a malformed message.
    pub dropped: u64,
}
