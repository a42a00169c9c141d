//! The mempool monitor: the client acquires a snapshot and asks about it. Acquiring again without a release
//! waits until the mempool has changed.

use reparo_chain::Bytes;
use reparo_primitives::{
    Slot, TxId,
    cbor::{Reader, Type, Writer},
};

use crate::{
    codec::{Decoded, open, unknown_label, write_in_era},
    frame::{MiniProtocol, SizeLimit},
};

pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 9,
    name: "mempool-monitor",
    from_client: SizeLimit::Small,
    from_server: SizeLimit::Small,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    Acquire,
    NextTx,
    HasTx(TxId),
    Sizes,
    Measures,
    Release,
    Done,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    Acquired(Slot),
    NextTx(Option<Bytes>),
    HasTx(bool),
    Sizes(Fill),
    /// Only bytes limit this node's mempool, so they are its one measure.
    Measures(Fill),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fill {
    pub txs: u32,
    pub bytes: u32,
    pub capacity: u32,
}

impl Request {
    pub(super) fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 0) => Self::Done,
            (1, 0) => Self::Acquire,
            (3, 0) => Self::Release,
            (5, 0) => Self::NextTx,
            (7, 1) => Self::HasTx(read_id(r)?),
            (9, 0) => Self::Sizes,
            (11, 0) => Self::Measures,
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}

/// An id means the same in every era. pallas-network sends it as text.
fn read_id(r: &mut Reader<'_>) -> Decoded<TxId> {
    match r.peek()? {
        Type::String => r.text()?.parse().map_err(|_| r.error("an id is 32 bytes in hex")),
        _ => r.record("an id and its era", 2, |r| r.u64().and_then(|_| r.hash())),
    }
}

impl super::Reply for Reply {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::Acquired(slot) => open(w, 2, 1).uint(slot.0),
            Self::NextTx(None) => open(w, 6, 0),
            Self::NextTx(Some(tx)) => write_in_era(open(w, 6, 1), tx),
            Self::HasTx(held) => open(w, 8, 1).bool(*held),
            Self::Sizes(fill) => open(w, 10, 1).array(3).uint(fill.capacity).uint(fill.bytes).uint(fill.txs),
            Self::Measures(fill) => {
                let measures = open(w, 12, 2).uint(fill.txs).map(1);
                measures.text("transaction_bytes").array(2).uint(fill.bytes).uint(fill.capacity)
            }
        }
    }
}
