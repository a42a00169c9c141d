//! The core's messages in cardano-node's encoding (the CDDL of ouroboros-network), and the repair
//! mini-protocol's (`docs/network.md`).
//!
//! The hard-fork combinator tags every payload with its era. Only Conway's is accepted.

use reparo_chain::Bytes;
use reparo_primitives::{
    Epoch, Slot, TxId,
    cbor::{DecodeError, Reader, Writer},
};

use super::{
    AnnouncedTip, Hello, Point, Reply, Request,
    frame::MiniProtocol::{self, BlockFetch, ChainSync, Repair, TxSubmission},
};

/// Conway's index among the eras.
const CONWAY: u8 = 6;
/// `[7, ` opens a Conway block: blocks count Byron twice, for its boundary blocks.
const CONWAY_BLOCK: [u8; 2] = [0x82, 7];
/// The tag of a byte string that holds CBOR.
const EMBEDDED: u64 = 24;
/// The most points, ids or transactions in one message. A tiny item takes far more room once decoded.
pub(super) const MAX_LIST: usize = 2048;
const MAX_NAME_BYTES: usize = 64;

type Decoded<T> = Result<T, DecodeError>;

pub(super) fn request_protocol(request: &Request) -> MiniProtocol {
    use Request::*;
    match request {
        FindIntersect(_) | NextHeader | ChainSyncDone => ChainSync,
        BlockRange { .. } | BlockFetchDone => BlockFetch,
        TxInit | TxIds(_) | Txs(_) | TxDone => TxSubmission,
        Hello(_) | Tombstone(_) => Repair,
    }
}

pub(super) fn write_request<'w>(w: &'w mut Writer, request: &Request) -> &'w mut Writer {
    match request {
        Request::NextHeader => open(w, 0, 0),
        Request::FindIntersect(points) => points.iter().fold(open(w, 4, 1).array(points.len()), write_point),
        Request::ChainSyncDone => open(w, 7, 0),
        Request::BlockRange { from, to } => write_point(write_point(open(w, 0, 2), from), to),
        Request::BlockFetchDone => open(w, 1, 0),
        // cardano-node reads the lists of tx-submission only with an indefinite length.
        Request::TxIds(ids) => (ids.iter())
            .fold(open(w, 1, 1).begin_array(), |w, (id, size)| write_tx_id(w.array(2), id).uint(*size))
            .end(),
        Request::Txs(txs) => txs.iter().fold(open(w, 3, 1).begin_array(), write_in_era).end(),
        Request::TxDone => open(w, 4, 0),
        Request::TxInit => open(w, 6, 0),
        Request::Hello(hello) => write_hello(open(w, 0, 3), hello),
        Request::Tombstone(point) => write_point(open(w, 2, 1), point),
    }
}

pub(super) fn read_request(
    r: &mut Reader<'_>,
    of: MiniProtocol,
    label: u64,
    fields: u64,
) -> Decoded<Request> {
    Ok(match (of, label, fields) {
        (ChainSync, 0, 0) => Request::NextHeader,
        (ChainSync, 4, 1) => Request::FindIntersect(read_list(r, read_point)?),
        (ChainSync, 7, 0) => Request::ChainSyncDone,
        (BlockFetch, 0, 2) => Request::BlockRange { from: read_point(r)?, to: read_point(r)? },
        (BlockFetch, 1, 0) => Request::BlockFetchDone,
        (TxSubmission, 1, 1) => {
            Request::TxIds(read_list(r, |r| r.record("an offer", 2, |r| Ok((read_tx_id(r)?, r.uint()?))))?)
        }
        (TxSubmission, 3, 1) => Request::Txs(read_list(r, read_in_era)?),
        (TxSubmission, 4, 0) => Request::TxDone,
        (TxSubmission, 6, 0) => Request::TxInit,
        (Repair, 0, 3) => Request::Hello(read_hello(r)?),
        (Repair, 2, 1) => Request::Tombstone(read_point(r)?),
        _ => return Err(unknown_label(r, label, fields)),
    })
}

pub(super) fn reply_protocol(reply: &Reply) -> MiniProtocol {
    use Reply::*;
    match reply {
        IntersectFound { .. } | IntersectNotFound { .. } => ChainSync,
        RollForward { .. } | RollBackward { .. } | AwaitReply => ChainSync,
        StartBatch | NoBlocks | Block(_) | BatchDone => BlockFetch,
        WantTxIds { .. } | WantTxs(_) => TxSubmission,
        Hello(_) | Tombstone(_) => Repair,
    }
}

pub(super) fn write_reply<'w>(w: &'w mut Writer, reply: &Reply) -> &'w mut Writer {
    match reply {
        Reply::AwaitReply => open(w, 1, 0),
        Reply::RollForward { header, tip } => write_tip(write_in_era(open(w, 2, 2), header), tip),
        Reply::RollBackward { point, tip } => write_tip(write_point(open(w, 3, 2), point), tip),
        Reply::IntersectFound { point, tip } => write_tip(write_point(open(w, 5, 2), point), tip),
        Reply::IntersectNotFound { tip } => write_tip(open(w, 6, 1), tip),
        Reply::StartBatch => open(w, 2, 0),
        Reply::NoBlocks => open(w, 3, 0),
        Reply::Block(block) => open(w, 4, 1).tag(EMBEDDED).bytes([&CONWAY_BLOCK[..], block].concat()),
        Reply::BatchDone => open(w, 5, 0),
        Reply::WantTxIds { blocking, acknowledged, wanted } => {
            open(w, 0, 3).bool(*blocking).uint(*acknowledged).uint(*wanted)
        }
        Reply::WantTxs(ids) => ids.iter().fold(open(w, 2, 1).begin_array(), write_tx_id).end(),
        Reply::Hello(hello) => write_hello(open(w, 1, 3), hello),
        Reply::Tombstone(Some(tombstone)) => open(w, 3, 1).tag(EMBEDDED).bytes(tombstone),
        Reply::Tombstone(None) => open(w, 3, 1).null(),
    }
}

pub(super) fn read_reply(r: &mut Reader<'_>, of: MiniProtocol, label: u64, fields: u64) -> Decoded<Reply> {
    Ok(match (of, label, fields) {
        (ChainSync, 1, 0) => Reply::AwaitReply,
        (ChainSync, 2, 2) => Reply::RollForward { header: read_in_era(r)?, tip: read_tip(r)? },
        (ChainSync, 3, 2) => Reply::RollBackward { point: read_point(r)?, tip: read_tip(r)? },
        (ChainSync, 5, 2) => Reply::IntersectFound { point: read_point(r)?, tip: read_tip(r)? },
        (ChainSync, 6, 1) => Reply::IntersectNotFound { tip: read_tip(r)? },
        (BlockFetch, 2, 0) => Reply::StartBatch,
        (BlockFetch, 3, 0) => Reply::NoBlocks,
        (BlockFetch, 4, 1) => match read_embedded(r)?.strip_prefix(&CONWAY_BLOCK) {
            Some(block) => Reply::Block(block.into()),
            None => return Err(r.error("the block is not of the Conway era")),
        },
        (BlockFetch, 5, 0) => Reply::BatchDone,
        (TxSubmission, 0, 3) => {
            Reply::WantTxIds { blocking: r.bool()?, acknowledged: r.uint()?, wanted: r.uint()? }
        }
        (TxSubmission, 2, 1) => Reply::WantTxs(read_list(r, read_tx_id)?),
        (Repair, 1, 3) => Reply::Hello(read_hello(r)?),
        (Repair, 3, 1) => Reply::Tombstone(r.nullable(read_embedded)?.map(Bytes::from)),
        _ => return Err(unknown_label(r, label, fields)),
    })
}

/// Starts `[label, field...]`.
pub(super) fn open(w: &mut Writer, label: u8, fields: usize) -> &mut Writer {
    w.array(1 + fields).uint(label)
}

/// Reads `[label, field...]`. `read` gets the label and the number of fields, and consumes them all.
pub(super) fn labelled<T>(
    r: &mut Reader<'_>,
    read: impl FnOnce(&mut Reader<'_>, u64, u64) -> Decoded<T>,
) -> Decoded<T> {
    let Some(length @ 1..) = r.array()?.remaining() else {
        return Err(r.error("a message is an array of definite length that starts with its label"));
    };
    let label = r.u64()?;
    read(r, label, length - 1)
}

pub(super) fn unknown_label(r: &Reader<'_>, label: u64, fields: u64) -> DecodeError {
    r.error(format!("this side has no message with label {label} and {fields} field(s)"))
}

pub(super) fn read_list<T>(r: &mut Reader<'_>, read: fn(&mut Reader<'_>) -> Decoded<T>) -> Decoded<Vec<T>> {
    let mut count = 0;
    r.list(|r| {
        count += 1;
        if count > MAX_LIST { Err(r.error(format!("a list has over {MAX_LIST} items"))) } else { read(r) }
    })
}

fn write_point<'w>(w: &'w mut Writer, point: &Point) -> &'w mut Writer {
    match point {
        Point::Origin => w.array(0),
        Point::Block { slot, hash } => w.array(2).uint(slot.0).bytes(hash),
    }
}

fn read_point(r: &mut Reader<'_>) -> Decoded<Point> {
    match r.array()?.remaining() {
        Some(0) => Ok(Point::Origin),
        Some(2) => Ok(Point::Block { slot: Slot(r.u64()?), hash: r.hash()? }),
        _ => Err(r.error("a point is [] or [slot, hash]")),
    }
}

fn write_tip<'w>(w: &'w mut Writer, tip: &AnnouncedTip) -> &'w mut Writer {
    write_point(w.array(2), &tip.point).uint(tip.height)
}

fn read_tip(r: &mut Reader<'_>) -> Decoded<AnnouncedTip> {
    r.record("a tip", 2, |r| Ok(AnnouncedTip { point: read_point(r)?, height: r.u64()? }))
}

fn read_embedded<'b>(r: &mut Reader<'b>) -> Decoded<&'b [u8]> {
    r.expect_tag(EMBEDDED)?;
    r.bytes()
}

fn read_conway<T>(r: &mut Reader<'_>, read: fn(&mut Reader<'_>) -> Decoded<T>) -> Decoded<T> {
    r.record("an era's item", 2, |r| match r.uint()? {
        CONWAY => read(r),
        era => Err(r.error(format!("the item is of era {era}, and this node runs only Conway ({CONWAY})"))),
    })
}

/// A header or a transaction.
fn write_in_era<'w>(w: &'w mut Writer, cbor: &Bytes) -> &'w mut Writer {
    w.array(2).uint(CONWAY).tag(EMBEDDED).bytes(cbor)
}

fn read_in_era(r: &mut Reader<'_>) -> Decoded<Bytes> {
    read_conway(r, |r| read_embedded(r).map(Bytes::from))
}

fn write_tx_id<'w>(w: &'w mut Writer, id: &TxId) -> &'w mut Writer {
    w.array(2).uint(CONWAY).bytes(id)
}

fn read_tx_id(r: &mut Reader<'_>) -> Decoded<TxId> {
    read_conway(r, |r| r.hash())
}

fn write_hello<'w>(w: &'w mut Writer, hello: &Hello) -> &'w mut Writer {
    w.bytes(hello.genesis);
    match hello.policy {
        Some((hash, activation)) => w.array(2).bytes(hash).uint(activation.0),
        None => w.null(),
    };
    w.text(&hello.name[..hello.name.floor_char_boundary(MAX_NAME_BYTES)])
}

fn read_hello(r: &mut Reader<'_>) -> Decoded<Hello> {
    let genesis = r.hash()?;
    let policy = r.nullable(|r| r.record("a policy", 2, |r| Ok((r.hash()?, Epoch(r.u64()?)))))?;
    match r.text()? {
        name if name.len() <= MAX_NAME_BYTES => Ok(Hello { genesis, policy, name: name.to_owned() }),
        _ => Err(r.error(format!("a name has over {MAX_NAME_BYTES} bytes"))),
    }
}
