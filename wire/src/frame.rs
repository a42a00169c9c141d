//! The multiplexer's frame, which lets mini-protocols share a connection (network spec, "Wire Format").

use std::fmt;

use super::WireError;

pub const HEADER_BYTES: usize = 8;
/// What cardano-node puts in one frame. We accept any length that the header can state.
const MAX_SENT_PAYLOAD: usize = 12_288;
const SERVER_BIT: u16 = 0x8000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u16)]
pub enum MiniProtocol {
    Handshake = 0,
    ChainSync = 2,
    BlockFetch = 3,
    TxSubmission = 4,
    KeepAlive = 8,
    /// ASCII `RP`, far above the numbers that Cardano hands out.
    Repair = 0x5250,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Client,
    Server,
}

/// One direction of one mini-protocol: a stream of CBOR messages that frames cut anywhere.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Channel {
    pub protocol: MiniProtocol,
    pub sender: Role,
}

impl Channel {
    fn number(self) -> u16 {
        match self.sender {
            Role::Client => self.protocol as u16,
            Role::Server => self.protocol as u16 | SERVER_BIT,
        }
    }

    fn from_number(number: u16) -> Result<Self, WireError> {
        use MiniProtocol::*;
        let sender = if number & SERVER_BIT == 0 { Role::Client } else { Role::Server };
        let number = number & !SERVER_BIT;
        [Handshake, ChainSync, BlockFetch, TxSubmission, KeepAlive, Repair]
            .into_iter()
            .find(|protocol| *protocol as u16 == number)
            .map(|protocol| Self { protocol, sender })
            .ok_or(WireError::UnknownProtocol { number })
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let protocol = match self.protocol {
            MiniProtocol::Handshake => "handshake",
            MiniProtocol::ChainSync => "chain-sync",
            MiniProtocol::BlockFetch => "block-fetch",
            MiniProtocol::TxSubmission => "tx-submission",
            MiniProtocol::KeepAlive => "keep-alive",
            MiniProtocol::Repair => "repair",
        };
        write!(f, "{protocol} {}", if self.sender == Role::Client { "client" } else { "server" })
    }
}

/// A frame's channel and the length of its payload. The sender's clock is of no use to us.
pub fn read_header(header: [u8; HEADER_BYTES]) -> Result<(Channel, usize), WireError> {
    let [.., a, b, c, d] = header;
    Ok((Channel::from_number(u16::from_be_bytes([a, b]))?, u16::from_be_bytes([c, d]).into()))
}

/// Appends `message` as frames. `micros` is the low 32 bits of a monotonic clock.
pub fn write(out: &mut Vec<u8>, channel: Channel, message: &[u8], micros: u32) {
    for payload in message.chunks(MAX_SENT_PAYLOAD) {
        out.extend(micros.to_be_bytes());
        out.extend(channel.number().to_be_bytes());
        out.extend((payload.len() as u16).to_be_bytes());
        out.extend_from_slice(payload);
    }
}
