//! State queries: the client acquires the state at a point, asks about it, and releases it or acquires another.
//!
//! No message says that a query is unknown, so the node can only hang up.

use reparo_primitives::cbor::{Reader, Writer};

use crate::{
    Point,
    codec::{Decoded, open, unknown_label},
    frame::{MiniProtocol, SizeLimit},
};

/// A query has room for about 7,000 output references.
pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 7,
    name: "state-query",
    from_client: SizeLimit::Bytes(256 << 10),
    from_server: SizeLimit::Small,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Point(Point),
    Tip,
    /// The newest block that can no longer be rolled back.
    Settled,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    Acquire(Target),
    /// The query's CBOR.
    Query(Vec<u8>),
    Release,
    Reacquire(Target),
    Done,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    Acquired,
    TooOld,
    NotOnChain,
    /// The answer's CBOR.
    Result(Vec<u8>),
}

impl Request {
    pub(super) fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 1) => Self::Acquire(Target::Point(Point::read(r)?)),
            (3, 1) => Self::Query(r.raw()?.to_vec()),
            (5, 0) => Self::Release,
            (6, 1) => Self::Reacquire(Target::Point(Point::read(r)?)),
            (7, 0) => Self::Done,
            (8, 0) => Self::Acquire(Target::Tip),
            (9, 0) => Self::Reacquire(Target::Tip),
            (10, 0) => Self::Acquire(Target::Settled),
            (11, 0) => Self::Reacquire(Target::Settled),
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}

impl super::Reply for Reply {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::Acquired => open(w, 1, 0),
            Self::TooOld => open(w, 2, 1).uint(0u8),
            Self::NotOnChain => open(w, 2, 1).uint(1u8),
            Self::Result(answer) => open(w, 4, 1).raw(answer),
        }
    }
}
