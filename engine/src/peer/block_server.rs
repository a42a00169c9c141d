//! The block-fetch server, and the tombstones that go with redacted blocks.

use std::collections::VecDeque;

use reparo_chain::storage::StoreError;
use reparo_wire::{Point, Reply};

use super::{Fault, Outbox, fault::require};
use crate::{Chain, chain::BlockRange};

/// cardano-node's own limit on ranges in flight.
const MAX_PIPELINED_RANGES: usize = 100;
const MAX_PIPELINED_TOMBSTONES: usize = 1024;

#[derive(Default)]
pub struct BlockServer {
    ranges: VecDeque<(Point, Point)>,
    streaming: Option<BlockRange>,
    tombstones: VecDeque<Point>,
}

impl BlockServer {
    pub fn request_range(&mut self, from: Point, to: Point) -> Result<(), Fault> {
        self.ranges.push_back((from, to));
        require(self.ranges.len() <= MAX_PIPELINED_RANGES, "block-fetch", "too many pipelined requests")
    }

    pub fn request_tombstone(&mut self, point: Point) -> Result<(), Fault> {
        self.tombstones.push_back(point);
        require(self.tombstones.len() <= MAX_PIPELINED_TOMBSTONES, "repair", "too many pipelined requests")
    }

    pub fn serve(&mut self, chain: &Chain, outbox: &mut Outbox) -> Result<(), StoreError> {
        while outbox.has_room() {
            let reply = if let Some(point) = self.tombstones.pop_front() {
                Reply::Tombstone(chain.tombstone(point)?)
            } else if let Some(range) = &mut self.streaming {
                let block = range.next(chain)?;
                self.streaming.take_if(|_| block.is_none());
                block.map_or(Reply::BatchDone, Reply::Block)
            } else if let Some((from, to)) = self.ranges.pop_front() {
                self.streaming = chain.range(from, to);
                if self.streaming.is_some() { Reply::StartBatch } else { Reply::NoBlocks }
            } else {
                break;
            };
            outbox.reply(reply);
        }
        Ok(())
    }
}
