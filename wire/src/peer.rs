//! What a transport, real or simulated, and the engine tell each other about connections.

use std::fmt;

use super::n2n::{Kinship, Message};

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
    pub kinship: Kinship,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PeerEvent {
    Connected(Connection),
    Received(Message),
    /// Everything sent before the matching flush has left the queue.
    Flushed,
    Disconnected,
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
