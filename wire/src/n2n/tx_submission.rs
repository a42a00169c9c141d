//! Tx-submission: the client offers its mempool, and the server pulls from it.
//!
//! After the client's `Init` it is the server that asks, and it may pipeline. It may ask for any offered
//! transaction that it has not acknowledged, in any order.

use reparo_chain::Bytes;
use reparo_primitives::{
    TxId,
    cbor::{Reader, Writer},
};

use crate::{
    codec::{
        CONWAY, Decoded, Grammar, open, read_conway, read_in_era, read_list, unknown_label, write_in_era,
    },
    frame::{MiniProtocol, Role, SizeLimit},
};

pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 4,
    name: "tx-submission",
    from_client: SizeLimit::Bytes(2_500_000),
    from_server: SizeLimit::Small,
};
/// The ids that a server may leave unacknowledged. cardano-node drops one that asks for more.
pub const WINDOW: u16 = 10;
/// The same between Reparo nodes. Reparo 0.1.0 asks every peer for this many.
pub const REPARO_WINDOW: u16 = 512;
/// Requests that may await their answers. cardano-node sends up to two for each id in its window.
pub const MAX_PIPELINED: usize = 64;
/// For every answer but the one to a blocking request.
pub const TIMEOUT_MILLIS: u64 = 10_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TxSubmission {
    Init,
    /// Each id with its transaction's size.
    Ids(Vec<(TxId, u32)>),
    Txs(Vec<Bytes>),
    Done,
    WantIds {
        blocking: bool,
        acknowledged: u16,
        wanted: u16,
    },
    WantTxs(Vec<TxId>),
}

impl Grammar for TxSubmission {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn sender(&self) -> Role {
        if matches!(self, Self::WantIds { .. } | Self::WantTxs(_)) { Role::Server } else { Role::Client }
    }

    /// cardano-node reads these lists only with an indefinite length.
    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::WantIds { blocking, acknowledged, wanted } => {
                open(w, 0, 3).bool(*blocking).uint(*acknowledged).uint(*wanted)
            }
            Self::Ids(ids) => (ids.iter())
                .fold(open(w, 1, 1).begin_array(), |w, (id, size)| write_id(w.array(2), id).uint(*size))
                .end(),
            Self::WantTxs(ids) => ids.iter().fold(open(w, 2, 1).begin_array(), write_id).end(),
            Self::Txs(txs) => txs.iter().fold(open(w, 3, 1).begin_array(), write_in_era).end(),
            Self::Done => open(w, 4, 0),
            Self::Init => open(w, 6, 0),
        }
    }

    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 3) => Self::WantIds { blocking: r.bool()?, acknowledged: r.uint()?, wanted: r.uint()? },
            (1, 1) => Self::Ids(read_list(r, |r| r.record("an offer", 2, |r| Ok((read_id(r)?, r.uint()?))))?),
            (2, 1) => Self::WantTxs(read_list(r, read_id)?),
            (3, 1) => Self::Txs(read_list(r, read_in_era)?),
            (4, 0) => Self::Done,
            (6, 0) => Self::Init,
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}

fn write_id<'w>(w: &'w mut Writer, id: &TxId) -> &'w mut Writer {
    w.array(2).uint(CONWAY).bytes(id)
}

fn read_id(r: &mut Reader<'_>) -> Decoded<TxId> {
    read_conway(r, |r| r.hash())
}
