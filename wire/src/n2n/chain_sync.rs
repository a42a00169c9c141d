//! Chain-sync: the client follows the server's chain of headers.
//!
//! The client asks, and may pipeline `RequestNext`. The server answers each request once, after an
//! `AwaitReply` if it has nothing new yet.

use reparo_chain::Bytes;
use reparo_primitives::cbor::{Reader, Writer};

use crate::{
    AnnouncedTip, Point,
    codec::{Decoded, Grammar, open, read_in_era, read_list, unknown_label, write_in_era},
    frame::{MiniProtocol, Role, SizeLimit},
};

pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 2,
    name: "chain-sync",
    from_client: SizeLimit::Small,
    from_server: SizeLimit::Small,
};
/// Requests that may await their answers. cardano-node sends up to 300.
pub const MAX_PIPELINED: u32 = 1024;
/// For an answer that is due at once.
pub const TIMEOUT_MILLIS: u64 = 10_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ChainSync {
    FindIntersect(Vec<Point>),
    RequestNext,
    Done,
    IntersectFound { point: Point, tip: AnnouncedTip },
    IntersectNotFound { tip: AnnouncedTip },
    RollForward { header: Bytes, tip: AnnouncedTip },
    RollBackward { point: Point, tip: AnnouncedTip },
    AwaitReply,
}

impl Grammar for ChainSync {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn sender(&self) -> Role {
        match self {
            Self::FindIntersect(_) | Self::RequestNext | Self::Done => Role::Client,
            _ => Role::Server,
        }
    }

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::RequestNext => open(w, 0, 0),
            Self::AwaitReply => open(w, 1, 0),
            Self::RollForward { header, tip } => tip.write(write_in_era(open(w, 2, 2), header)),
            Self::RollBackward { point, tip } => tip.write(point.write(open(w, 3, 2))),
            Self::FindIntersect(points) => {
                points.iter().fold(open(w, 4, 1).array(points.len()), |w, point| point.write(w))
            }
            Self::IntersectFound { point, tip } => tip.write(point.write(open(w, 5, 2))),
            Self::IntersectNotFound { tip } => tip.write(open(w, 6, 1)),
            Self::Done => open(w, 7, 0),
        }
    }

    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 0) => Self::RequestNext,
            (1, 0) => Self::AwaitReply,
            (2, 2) => Self::RollForward { header: read_in_era(r)?, tip: AnnouncedTip::read(r)? },
            (3, 2) => Self::RollBackward { point: Point::read(r)?, tip: AnnouncedTip::read(r)? },
            (4, 1) => Self::FindIntersect(read_list(r, Point::read)?),
            (5, 2) => Self::IntersectFound { point: Point::read(r)?, tip: AnnouncedTip::read(r)? },
            (6, 1) => Self::IntersectNotFound { tip: AnnouncedTip::read(r)? },
            (7, 0) => Self::Done,
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}
