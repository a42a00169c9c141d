//! Chain-sync with whole blocks. Its turns are those of [`crate::n2n::chain_sync`].

use reparo_chain::Bytes;
use reparo_primitives::cbor::{Reader, Writer};

use crate::{
    AnnouncedTip, Point,
    codec::{Decoded, Grammar, open, unknown_label, write_block},
    frame::{MiniProtocol, SizeLimit},
    n2n::ChainSync,
};

pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 5,
    name: "chain-sync",
    from_client: SizeLimit::Small,
    from_server: SizeLimit::Small,
};
/// Requests that may await their answers before the node stops reading. Ogmios sends up to 1,000.
pub const MAX_PIPELINED: usize = 4096;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    FindIntersect(Vec<Point>),
    Next,
    Done,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    Intersection { point: Option<Point>, tip: AnnouncedTip },
    RollForward { block: Bytes, tip: AnnouncedTip },
    RollBackward { point: Point, tip: AnnouncedTip },
    Await,
}

impl Request {
    pub(super) fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        match ChainSync::read(r, label, fields)? {
            ChainSync::FindIntersect(points) => Ok(Self::FindIntersect(points)),
            ChainSync::RequestNext => Ok(Self::Next),
            ChainSync::Done => Ok(Self::Done),
            _ => Err(unknown_label(r, label, fields)),
        }
    }
}

impl super::Reply for Reply {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match *self {
            Self::RollForward { ref block, tip } => tip.write(write_block(open(w, 2, 2), block)),
            Self::RollBackward { point, tip } => ChainSync::RollBackward { point, tip }.write(w),
            Self::Intersection { point: Some(point), tip } => {
                ChainSync::IntersectFound { point, tip }.write(w)
            }
            Self::Intersection { point: None, tip } => ChainSync::IntersectNotFound { tip }.write(w),
            Self::Await => ChainSync::AwaitReply.write(w),
        }
    }
}
