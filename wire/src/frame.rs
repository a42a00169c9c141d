//! The multiplexer's frame, which lets mini-protocols share a connection (network spec, "Wire Format").

use std::fmt;

use reparo_primitives::cbor::DecodeError;

pub const HEADER_BYTES: usize = 8;
/// What cardano-node puts in one frame. We accept any length that the header can state.
const MAX_SENT_PAYLOAD: usize = 12_288;
const SERVER_BIT: u16 = 0x8000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct MiniProtocol {
    pub number: u16,
    pub name: &'static str,
    pub from_client: SizeLimit,
    pub from_server: SizeLimit,
}

/// The most bytes in one message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SizeLimit {
    /// cardano-node's limit for a message that carries little.
    Small,
    Bytes(usize),
    /// The chain's largest block, and a small message around it.
    Block,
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
        self.protocol.number | if self.sender == Role::Server { SERVER_BIT } else { 0 }
    }

    pub(super) fn size_limit(self, largest_block: usize) -> usize {
        const SMALL: usize = 65_535;
        match if self.sender == Role::Client { self.protocol.from_client } else { self.protocol.from_server }
        {
            SizeLimit::Small => SMALL,
            SizeLimit::Bytes(limit) => limit,
            SizeLimit::Block => largest_block.saturating_add(SMALL),
        }
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.protocol.name, if self.sender == Role::Client { "client" } else { "server" })
    }
}

/// A frame's channel and the length of its payload. The sender's clock is of no use to us.
pub fn read_header<S: Suite>(header: [u8; HEADER_BYTES]) -> Result<(Channel, usize), WireError> {
    let [.., a, b, c, d] = header;
    let marked = u16::from_be_bytes([a, b]);
    let sender = if marked & SERVER_BIT == 0 { Role::Client } else { Role::Server };
    let number = marked & !SERVER_BIT;
    let known = S::PROTOCOLS.iter().find(|protocol| protocol.number == number);
    let protocol = *known.ok_or(WireError::UnknownProtocol { number })?;
    Ok((Channel { protocol, sender }, u16::from_be_bytes([c, d]).into()))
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

/// What may arrive on one kind of connection.
pub trait Suite: Sized {
    const PROTOCOLS: &'static [MiniProtocol];

    /// Refuses a message that only the other side of its mini-protocol may send.
    fn decode(channel: Channel, bytes: &[u8]) -> Result<Self, DecodeError>;
}

/// Each is the peer's fault and ends the connection.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum WireError {
    #[error("it used mini-protocol {number}, which this node does not run")]
    UnknownProtocol { number: u16 },
    #[error("its {channel} sent a message of at least {size} bytes, and the limit is {limit}")]
    TooLarge { channel: Channel, size: usize, limit: usize },
    #[error("its {channel} sent ill-formed or too deeply nested CBOR")]
    IllFormed { channel: Channel },
    #[error("its {channel} sent {error}")]
    Undecodable { channel: Channel, error: DecodeError },
}
