//! The block-fetch server, and the tombstones that go with redacted blocks.
//!
//! A body that differs from its header is an offence to a plain peer, and so is a batch that ends early.
//! Its ranges are therefore read through first, and refused if they hold a redacted block.

use std::collections::VecDeque;

use reparo_chain::{Block, Bytes, storage::StoreError};
use reparo_wire::{
    Point,
    n2n::{BlockFetch, RepairSync, block_fetch, repair},
};

use super::{Fault, Outbox, fault::require};
use crate::{Chain, chain::BlockRange};

#[derive(Default)]
pub struct BlockServer {
    ranges: VecDeque<(Point, Point)>,
    streaming: Option<BlockRange>,
    /// What is still to be read of the range in `streaming` before its batch may start.
    unvetted: Option<BlockRange>,
    tombstones: VecDeque<Point>,
}

impl BlockServer {
    pub fn request_range(&mut self, from: Point, to: Point) -> Result<(), Fault> {
        self.ranges.push_back((from, to));
        let fits = self.ranges.len() <= block_fetch::MAX_PIPELINED;
        require(fits, block_fetch::PROTOCOL.name, "too many pipelined requests")
    }

    pub fn request_tombstone(&mut self, point: Point) -> Result<(), Fault> {
        self.tombstones.push_back(point);
        let fits = self.tombstones.len() <= repair::MAX_PIPELINED;
        require(fits, repair::PROTOCOL.name, "too many pipelined requests")
    }

    pub fn serve(&mut self, chain: &Chain, is_reparo: bool, outbox: &mut Outbox) -> Result<(), StoreError> {
        let is_fit = |block: &Bytes| is_reparo || Block::decode(block.clone(), None).is_ok();
        while outbox.has_room() {
            if let Some(point) = self.tombstones.pop_front() {
                outbox.send(RepairSync::Tombstone(chain.tombstone(point)?));
            } else if let Some(range) = &mut self.unvetted {
                match range.next(chain)? {
                    Some(block) if is_fit(&block) => outbox.charge(block.len()),
                    redacted => {
                        self.streaming.take_if(|_| redacted.is_some());
                        self.open_batch(outbox);
                    }
                }
            } else if let Some(range) = &mut self.streaming {
                // An erasure may have come since the range was read.
                let block = range.next(chain)?.filter(is_fit);
                self.streaming.take_if(|_| block.is_none());
                outbox.send(block.map_or(BlockFetch::BatchDone, BlockFetch::Block));
            } else if let Some((from, to)) = self.ranges.pop_front() {
                self.streaming = chain.range(from, to);
                self.unvetted = if is_reparo { None } else { chain.range(from, to) };
                if self.unvetted.is_none() {
                    self.open_batch(outbox);
                }
            } else {
                break;
            }
        }
        Ok(())
    }

    fn open_batch(&mut self, outbox: &mut Outbox) {
        self.unvetted = None;
        outbox.send(if self.streaming.is_some() { BlockFetch::StartBatch } else { BlockFetch::NoBlocks });
    }
}
