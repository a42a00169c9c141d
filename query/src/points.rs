//! Points of the chain, and the chain as it was at one.

use reparo_chain::Block;
use reparo_primitives::{Hash32, Slot};
use reparo_store::{View, index::Position};
use reparo_wire::{AnnouncedTip, Point};

use crate::{Error, Node};

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum AcquireError {
    #[error("the point is more than k blocks deep, so its state is gone")]
    TooOld,
    #[error("the point is not on this node's chain")]
    NotOnChain,
}

/// The point after the first `len` blocks.
pub fn point_at(view: &View, len: u64) -> Point {
    let id = len.checked_sub(1).and_then(|height| view.block_id(height));
    id.map_or(Point::Origin, |(slot, hash)| Point::Block { slot, hash })
}

pub fn tip(view: &View) -> AnnouncedTip {
    let len = view.state().len();
    AnnouncedTip { point: point_at(view, len), height: len.saturating_sub(1) }
}

/// How many blocks end at `point`, if it is on the chain.
pub fn len_at(view: &View, point: Point) -> Option<u64> {
    let Point::Block { slot, .. } = point else { return Some(0) };
    Some(view.blocks_before(slot) + 1).filter(|len| point_at(view, *len) == point)
}

/// The state and the indexes as they were at one of the last `k` blocks.
pub fn view_at(view: &View, point: Point) -> Result<View, AcquireError> {
    view.rewound(len_at(view, point).ok_or(AcquireError::NotOnChain)?).ok_or(AcquireError::TooOld)
}

/// A block that an index or the chain's length vouches for.
pub fn known_block(view: &View, height: u64) -> Result<Block, Error> {
    view.block(height)?.ok_or_else(|| Error::lost(format!("block {height}")))
}

/// The slot and hash of the block that a position is in. Genesis stands in as the block of its funds.
pub fn block_of(node: &Node, view: &View, position: Position) -> Result<(Slot, Hash32), Error> {
    match position.is_genesis() {
        true => Ok((Slot(0), node.genesis.hash)),
        false => view
            .block_id(position.height())
            .ok_or_else(|| Error::lost(format!("block {}", position.height()))),
    }
}
