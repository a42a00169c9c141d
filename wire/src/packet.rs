//! One message of any mini-protocol, and the shape that they all share: `[label, field...]`.

use reparo_primitives::cbor::{self, DecodeError, Reader};

use super::{
    Message, codec,
    frame::{Channel, MiniProtocol, Role},
    handshake::Handshake,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Packet {
    Handshake(Handshake),
    KeepAlive(KeepAlive),
    Core(Message),
}

/// A pong repeats its ping's cookie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum KeepAlive {
    Ping(u16),
    Pong(u16),
    Done,
}

impl Packet {
    /// The channel that it travels on, and its CBOR.
    pub fn encode(&self) -> (Channel, Vec<u8>) {
        let bytes = cbor::encode(|w| {
            match self {
                Self::Handshake(handshake) => handshake.write(w),
                Self::KeepAlive(KeepAlive::Ping(cookie)) => codec::open(w, 0, 1).uint(*cookie),
                Self::KeepAlive(KeepAlive::Pong(cookie)) => codec::open(w, 1, 1).uint(*cookie),
                Self::KeepAlive(KeepAlive::Done) => codec::open(w, 2, 0),
                Self::Core(Message::Request(request)) => codec::write_request(w, request),
                Self::Core(Message::Reply(reply)) => codec::write_reply(w, reply),
            };
        });
        (self.channel(), bytes)
    }

    fn channel(&self) -> Channel {
        let (protocol, sender) = match self {
            Self::Handshake(Handshake::Propose(_)) => (MiniProtocol::Handshake, Role::Client),
            Self::Handshake(_) => (MiniProtocol::Handshake, Role::Server),
            Self::KeepAlive(KeepAlive::Pong(_)) => (MiniProtocol::KeepAlive, Role::Server),
            Self::KeepAlive(_) => (MiniProtocol::KeepAlive, Role::Client),
            Self::Core(Message::Request(request)) => (codec::request_protocol(request), Role::Client),
            Self::Core(Message::Reply(reply)) => (codec::reply_protocol(reply), Role::Server),
        };
        Channel { protocol, sender }
    }

    /// Refuses a message that only the other side of its mini-protocol may send.
    pub fn decode(channel: Channel, bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, |r| {
            codec::labelled(r, |r, label, fields| Self::read(r, channel, label, fields))
        })
    }

    fn read(r: &mut Reader<'_>, channel: Channel, label: u64, fields: u64) -> Result<Self, DecodeError> {
        use MiniProtocol::{Handshake as Shake, KeepAlive as Alive};
        Ok(match (channel.protocol, channel.sender, label, fields) {
            (Shake, sender, ..) => Self::Handshake(Handshake::read(r, sender, label, fields)?),
            (Alive, Role::Client, 0, 1) => Self::KeepAlive(KeepAlive::Ping(r.uint()?)),
            (Alive, Role::Server, 1, 1) => Self::KeepAlive(KeepAlive::Pong(r.uint()?)),
            (Alive, Role::Client, 2, 0) => Self::KeepAlive(KeepAlive::Done),
            (protocol, Role::Client, ..) => {
                Self::Core(Message::Request(codec::read_request(r, protocol, label, fields)?))
            }
            (protocol, Role::Server, ..) => {
                Self::Core(Message::Reply(codec::read_reply(r, protocol, label, fields)?))
            }
        })
    }
}
