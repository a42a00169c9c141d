//! Local submission: the client sends one transaction at a time, and the node accepts or rejects it.

use reparo_chain::Bytes;
use reparo_primitives::cbor::{Reader, Writer};

use crate::{
    codec::{CONWAY, Decoded, open, read_embedded, unknown_label},
    frame::{MiniProtocol, SizeLimit},
};

/// Here the largest transaction takes the place of the largest block.
pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 6,
    name: "submission",
    from_client: SizeLimit::Block,
    from_server: SizeLimit::Small,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    Submit(Bytes),
    /// A transaction of the era with this index, which is not Conway's.
    SubmitInEra(u8),
    Done,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    Accept,
    /// The reason's CBOR.
    Reject(Vec<u8>),
}

impl Request {
    pub(super) fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        match (label, fields) {
            (0, 1) => r.record("a transaction and its era", 2, |r| match r.uint()? {
                CONWAY => Ok(Self::Submit(read_embedded(r)?.into())),
                era => r.raw().map(|_| Self::SubmitInEra(era)),
            }),
            (3, 0) => Ok(Self::Done),
            _ => Err(unknown_label(r, label, fields)),
        }
    }
}

impl super::Reply for Reply {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::Accept => open(w, 1, 0),
            Self::Reject(reason) => open(w, 2, 1).raw(reason),
        }
    }
}
