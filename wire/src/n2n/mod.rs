//! The mini-protocols between nodes, in cardano-node's encoding and with its size limits. Only Conway's
//! payloads are accepted.

pub mod block_fetch;
pub mod chain_sync;
pub mod keep_alive;
pub mod repair;
#[cfg(test)]
mod tests;
pub mod tx_submission;
mod versions;

pub use block_fetch::BlockFetch;
pub use chain_sync::ChainSync;
pub use keep_alive::KeepAlive;
pub use repair::{Hello, RepairSync};
pub use tx_submission::TxSubmission;
pub use versions::{Kinship, REPARO_VERSION, VERSIONS, kinship};

use super::{
    Suite,
    codec::{Decoded, Grammar},
    frame::{Channel, MiniProtocol},
    handshake::{self, Handshake},
};

/// One message of any mini-protocol. Handshake and keep-alive concern only the socket.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Packet {
    Handshake(Handshake),
    KeepAlive(KeepAlive),
    Core(Message),
}

/// A message for the engine or from it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Message {
    ChainSync(ChainSync),
    BlockFetch(BlockFetch),
    TxSubmission(TxSubmission),
    RepairSync(RepairSync),
}

macro_rules! into_message {
    ($($protocol:ident),*) => {$(
        impl From<$protocol> for Message {
            fn from(message: $protocol) -> Self {
                Self::$protocol(message)
            }
        }
    )*};
}
into_message!(ChainSync, BlockFetch, TxSubmission, RepairSync);

impl Packet {
    /// The channel that it travels on, and its CBOR.
    pub fn encode(&self) -> (Channel, Vec<u8>) {
        match self {
            Self::Handshake(message) => message.encode(),
            Self::KeepAlive(message) => message.encode(),
            Self::Core(Message::ChainSync(message)) => message.encode(),
            Self::Core(Message::BlockFetch(message)) => message.encode(),
            Self::Core(Message::TxSubmission(message)) => message.encode(),
            Self::Core(Message::RepairSync(message)) => message.encode(),
        }
    }
}

impl Suite for Packet {
    const PROTOCOLS: &'static [MiniProtocol] = &[
        handshake::PROTOCOL,
        keep_alive::PROTOCOL,
        chain_sync::PROTOCOL,
        block_fetch::PROTOCOL,
        tx_submission::PROTOCOL,
        repair::PROTOCOL,
    ];

    fn decode(Channel { protocol, sender }: Channel, bytes: &[u8]) -> Decoded<Self> {
        Ok(match protocol {
            handshake::PROTOCOL => Self::Handshake(Handshake::decode(sender, bytes)?),
            keep_alive::PROTOCOL => Self::KeepAlive(KeepAlive::decode(sender, bytes)?),
            chain_sync::PROTOCOL => Self::Core(ChainSync::decode(sender, bytes)?.into()),
            block_fetch::PROTOCOL => Self::Core(BlockFetch::decode(sender, bytes)?.into()),
            tx_submission::PROTOCOL => Self::Core(TxSubmission::decode(sender, bytes)?.into()),
            _ => Self::Core(RepairSync::decode(sender, bytes)?.into()),
        })
    }
}
