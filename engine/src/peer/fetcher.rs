//! The block-fetch client: one range at a time from one peer, with a tombstone for each block that needs one.

use std::collections::VecDeque;

use reparo_chain::{Block, BlockRefusal, Bytes, block_bytes};
use reparo_consensus::AuthenticHeader;
use reparo_governance::Tombstone;
use reparo_primitives::Hash32;
use reparo_wire::{
    Point,
    n2n::{BlockFetch, RepairSync, block_fetch},
};

use super::{Fault, Outbox, fault::require};
use crate::Uptime;

const PROTOCOL: &str = block_fetch::PROTOCOL.name;
const MAX_RANGE_BLOCKS: usize = 256;
/// A range is validated in one step, so this bounds how long the node attends to nothing else.
const MAX_RANGE_BYTES: u64 = 2 << 20;

enum Arrival {
    Ready(Block),
    /// Its body is not the one that its header commits to.
    NeedsTombstone(Bytes),
}

#[derive(Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Idle,
    Asked,
    Streaming,
    /// The peer has rolled back. Its chain-sync will say so, and until then we do not ask again.
    Refused,
}

#[derive(Default)]
pub struct Fetcher {
    stage: Stage,
    /// The range's headers that have not been handed on; `arrived` matches the first ones.
    wanted: VecDeque<AuthenticHeader>,
    arrived: VecDeque<Arrival>,
    asked_at: Uptime,
    heard_at: Uptime,
    /// How often another peer had to step in. The lowest is asked first.
    pub overtaken: u32,
    /// Since when another peer has seemed to have a better chain than this one.
    pub outdone_since: Option<Uptime>,
}

impl Fetcher {
    pub fn is_idle(&self) -> bool {
        self.stage == Stage::Idle && self.wanted.is_empty()
    }

    /// When we asked this peer for the block, if we still wait for it.
    pub fn asked_for(&self, hash: Hash32) -> Option<Uptime> {
        self.wanted.iter().any(|wanted| wanted.header().hash() == hash).then_some(self.asked_at)
    }

    /// The bytes of the largest block that we wait for.
    pub fn largest_wanted(&self) -> usize {
        let headers = self.wanted.iter().map(AuthenticHeader::header);
        let sizes =
            headers.map(|header| block_bytes(header.bytes().len() as u64, header.body().body_size.into()));
        sizes.max().unwrap_or(0)
    }

    /// Asks for as many of the first `headers` as fit one range.
    pub fn request(&mut self, headers: &VecDeque<AuthenticHeader>, now: Uptime, outbox: &mut Outbox) {
        let mut bytes = 0;
        let fits = |authentic: &&AuthenticHeader| {
            let before = bytes;
            bytes += u64::from(authentic.header().body().body_size);
            before < MAX_RANGE_BYTES
        };
        self.wanted = headers.iter().take(MAX_RANGE_BLOCKS).take_while(fits).cloned().collect();
        if let (Some(from), Some(to)) = (self.wanted.front(), self.wanted.back()) {
            outbox.send(BlockFetch::RequestRange {
                from: Point::of(from.header()),
                to: Point::of(to.header()),
            });
            (self.stage, self.asked_at, self.heard_at) = (Stage::Asked, now, now);
        }
    }

    pub fn start_batch(&mut self) -> Result<(), Fault> {
        self.step(Stage::Asked, Stage::Streaming)
    }

    pub fn no_blocks(&mut self) -> Result<(), Fault> {
        self.wanted.clear();
        self.step(Stage::Asked, Stage::Refused)
    }

    pub fn batch_done(&mut self) -> Result<(), Fault> {
        require(self.arrived.len() == self.wanted.len(), PROTOCOL, "a range that ends early")?;
        self.step(Stage::Streaming, Stage::Idle)
    }

    fn step(&mut self, from: Stage, to: Stage) -> Result<(), Fault> {
        require(std::mem::replace(&mut self.stage, to) == from, PROTOCOL, "a reply out of turn")
    }

    pub fn their_chain_changed(&mut self) {
        if self.stage == Stage::Refused {
            self.stage = Stage::Idle;
        }
    }

    /// Only a peer that `has_tombstones` can excuse a body that differs from its header.
    pub fn block(
        &mut self,
        cbor: Bytes,
        has_tombstones: bool,
        now: Uptime,
        outbox: &mut Outbox,
    ) -> Result<(), Fault> {
        let expected = self.wanted.get(self.arrived.len()).filter(|_| self.stage == Stage::Streaming);
        let header =
            expected.ok_or(Fault::Protocol { protocol: PROTOCOL, problem: "a block out of turn" })?.header();
        let arrival = match Block::decode(cbor.clone(), None) {
            Ok(block) => {
                require(block.header().hash() == header.hash(), PROTOCOL, "a block that we did not ask for")?;
                Arrival::Ready(block)
            }
            Err(BlockRefusal::BodyHash { block }) if has_tombstones && block == header.hash() => {
                outbox.send(RepairSync::RequestTombstone(Point::of(header)));
                Arrival::NeedsTombstone(cbor)
            }
            Err(cause) => return Err(Fault::Block { height: header.height(), cause }),
        };
        self.arrived.push_back(arrival);
        self.heard_at = now;
        Ok(())
    }

    /// Answers our oldest open request for a tombstone.
    pub fn tombstone(&mut self, tombstone: Option<Bytes>, now: Uptime) -> Result<(), Fault> {
        let tombstone = tombstone.map(|bytes| Tombstone::decode(&bytes)).transpose();
        let tombstone = tombstone.map_err(|cause| Fault::Malformed { what: "tombstone", cause })?;
        for (arrival, wanted) in self.arrived.iter_mut().zip(&self.wanted) {
            if let Arrival::NeedsTombstone(cbor) = arrival {
                let block = Block::decode(cbor.clone(), tombstone);
                *arrival = Arrival::Ready(
                    block.map_err(|cause| Fault::Block { height: wanted.header().height(), cause })?,
                );
                self.heard_at = now;
                return Ok(());
            }
        }
        require(false, "repair", "a tombstone that we did not ask for")
    }

    /// Hands on the blocks that are complete, in order.
    pub fn take_ready(&mut self) -> Vec<(Block, AuthenticHeader)> {
        let mut ready = Vec::new();
        while let Some(Arrival::Ready(block)) =
            self.arrived.pop_front_if(|arrival| matches!(arrival, Arrival::Ready(_)))
        {
            ready.extend(self.wanted.pop_front().map(|header| (block, header)));
        }
        ready
    }

    pub fn check_deadline(&self, is_reparo: bool, now: Uptime) -> Result<(), Fault> {
        let limit = if is_reparo { block_fetch::REPARO_TIMEOUT_MILLIS } else { block_fetch::TIMEOUT_MILLIS };
        // A plain peer that refused a tip it had yet to validate may have nothing more to say for long.
        let owes_nothing = self.is_idle() || (self.stage == Stage::Refused && !is_reparo);
        match owes_nothing || now.since(self.heard_at) <= limit {
            true => Ok(()),
            false => Err(Fault::Timeout { protocol: PROTOCOL }),
        }
    }
}
