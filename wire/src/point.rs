//! Places on a chain, as every mini-protocol names them.

use reparo_consensus::Header;
use reparo_primitives::{
    Hash32, Slot,
    cbor::{Reader, Writer},
};

use super::codec::Decoded;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Point {
    Origin,
    Block { slot: Slot, hash: Hash32 },
}

impl Point {
    pub fn of(header: &Header) -> Self {
        Self::Block { slot: header.slot(), hash: header.hash() }
    }

    pub fn hash(self) -> Option<Hash32> {
        match self {
            Self::Origin => None,
            Self::Block { hash, .. } => Some(hash),
        }
    }

    pub fn write(self, w: &mut Writer) -> &mut Writer {
        match self {
            Self::Origin => w.array(0),
            Self::Block { slot, hash } => w.array(2).uint(slot.0).bytes(hash),
        }
    }

    pub(super) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        match r.array()?.remaining() {
            Some(0) => Ok(Self::Origin),
            Some(2) => Ok(Self::Block { slot: Slot(r.u64()?), hash: r.hash()? }),
            _ => Err(r.error("a point is [] or [slot, hash]")),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct AnnouncedTip {
    pub point: Point,
    /// The block's number, which starts at 0. Also 0 at the origin.
    pub height: u64,
}

impl AnnouncedTip {
    /// How many blocks the chain has.
    pub fn chain_len(self) -> u64 {
        self.point.hash().map_or(0, |_| self.height.saturating_add(1))
    }

    pub(super) fn write(self, w: &mut Writer) -> &mut Writer {
        self.point.write(w.array(2)).uint(self.height)
    }

    pub(super) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        r.record("a tip", 2, |r| Ok(Self { point: Point::read(r)?, height: r.u64()? }))
    }
}
