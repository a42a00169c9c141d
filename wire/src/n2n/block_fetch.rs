//! Block-fetch: the client asks for ranges of blocks, and may pipeline them.
//!
//! The server answers each with `NoBlocks`, or with `StartBatch`, every block of the range and `BatchDone`.

use reparo_chain::Bytes;
use reparo_primitives::cbor::{Reader, Writer};

use crate::{
    Point,
    codec::{Decoded, Grammar, open, read_block, unknown_label, write_block},
    frame::{MiniProtocol, Role, SizeLimit},
};

pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 3,
    name: "block-fetch",
    from_client: SizeLimit::Small,
    from_server: SizeLimit::Block,
};
/// cardano-node's own limit on ranges in flight.
pub const MAX_PIPELINED: usize = 100;
/// For each message of an answer.
pub const TIMEOUT_MILLIS: u64 = 60_000;
/// The same, from a Reparo node.
pub const REPARO_TIMEOUT_MILLIS: u64 = 10_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum BlockFetch {
    /// Both ends are included.
    RequestRange {
        from: Point,
        to: Point,
    },
    Done,
    StartBatch,
    NoBlocks,
    Block(Bytes),
    BatchDone,
}

impl Grammar for BlockFetch {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn sender(&self) -> Role {
        if matches!(self, Self::RequestRange { .. } | Self::Done) { Role::Client } else { Role::Server }
    }

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::RequestRange { from, to } => to.write(from.write(open(w, 0, 2))),
            Self::Done => open(w, 1, 0),
            Self::StartBatch => open(w, 2, 0),
            Self::NoBlocks => open(w, 3, 0),
            Self::Block(block) => write_block(open(w, 4, 1), block),
            Self::BatchDone => open(w, 5, 0),
        }
    }

    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 2) => Self::RequestRange { from: Point::read(r)?, to: Point::read(r)? },
            (1, 0) => Self::Done,
            (2, 0) => Self::StartBatch,
            (3, 0) => Self::NoBlocks,
            (4, 1) => Self::Block(read_block(r)?),
            (5, 0) => Self::BatchDone,
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}
