//! Keep-alive: the client pings, one at a time, and the server repeats each ping's cookie.

use reparo_primitives::cbor::{Reader, Writer};

use crate::{
    codec::{Decoded, Grammar, open, unknown_label},
    frame::{MiniProtocol, Role, SizeLimit},
};

pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 8,
    name: "keep-alive",
    from_client: SizeLimit::Small,
    from_server: SizeLimit::Small,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum KeepAlive {
    Ping(u16),
    Done,
    Pong(u16),
}

impl Grammar for KeepAlive {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn sender(&self) -> Role {
        if matches!(self, Self::Pong(_)) { Role::Server } else { Role::Client }
    }

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::Ping(cookie) => open(w, 0, 1).uint(*cookie),
            Self::Pong(cookie) => open(w, 1, 1).uint(*cookie),
            Self::Done => open(w, 2, 0),
        }
    }

    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 1) => Self::Ping(r.uint()?),
            (1, 1) => Self::Pong(r.uint()?),
            (2, 0) => Self::Done,
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}
