//! The node's chain: the block tree joined to its store. It validates, selects, stores and erases.

use std::{collections::VecDeque, sync::Arc};

use reparo_chain::{
    Block, BlockRefusal, Bytes, ChainRules, ChainState, CheckedBlock, Link, Ticked,
    storage::{ChainStore, StoreError, StoredBlock},
};
use reparo_consensus::Header;
use reparo_governance::ProposalId;
use reparo_primitives::{Epoch, Hash32, Slot, TxId};
use reparo_wire::{AnnouncedTip, Point};

use super::{
    erasure::{Erased, erase},
    tree::{BlockTree, Switch},
};

/// Blocks replayed between commits.
const REPLAY_BATCH: u64 = 64;
/// The first blocks that pools make after a long stop lie within this many epochs of each other.
const BRIDGE_MARGIN_EPOCHS: u64 = 8;

pub struct Chain {
    rules: Arc<ChainRules>,
    store: Box<dyn ChainStore>,
    tree: BlockTree,
    erased: Erased,
    /// The last state ticked without a block. The mempool, the forger and the next block all want it,
    /// and after a long stop it is many epochs of work.
    ahead: Option<Ticked>,
    /// A state ticked most of the way across such a stop, so that rival first blocks share that work.
    bridge: Option<Ticked>,
}

/// The blocks of one block-fetch reply, fixed when it starts.
pub struct BlockRange {
    settled: std::ops::Range<u64>,
    recent: VecDeque<Arc<Link>>,
}

impl BlockRange {
    pub fn next(&mut self, chain: &Chain) -> Result<Option<Bytes>, StoreError> {
        match self.settled.next() {
            Some(height) => Ok(chain.store.read(height)?.map(|stored| stored.cbor)),
            None => Ok(self.recent.pop_front().map(|link| link.applied.block.cbor().clone())),
        }
    }
}

impl Chain {
    /// Resumes from the store's checkpoint and replays the blocks after it.
    pub fn open(rules: Arc<ChainRules>, store: Box<dyn ChainStore>) -> Result<Self, StoreError> {
        let tree = BlockTree::new(rules.genesis.clone(), None);
        let mut chain = Self { rules, store, tree, erased: Erased::default(), ahead: None, bridge: None };
        chain.truncate(chain.store.len())?;
        Ok(chain)
    }

    /// Keeps the first `len` blocks, however deep that cuts, and rebuilds the state for them.
    pub fn truncate(&mut self, len: u64) -> Result<(), StoreError> {
        let anchor = self.store.rewind(len)?;
        let resume_at = anchor.len();
        let header = resume_at.checked_sub(1).map(|height| self.header_at(height)).transpose()?;
        (self.tree, self.ahead, self.bridge) = (BlockTree::new(anchor, header), None, None);
        self.erased = Erased::load(&*self.store)?;
        self.store.set_erasing(true)?;
        for height in resume_at..self.store.len() {
            CheckedBlock::trust(self.block_at(height)?)
                .and_then(|block| self.extend(block))
                .map_err(|cause| StoreError::Unreplayable { height, problem: cause.to_string() })?;
            if (height + 1).is_multiple_of(REPLAY_BATCH) || height + 1 == self.store.len() {
                let switch = self.tree.take_switch();
                self.follow_up(&switch)?;
            }
        }
        self.store.set_erasing(false)
    }

    pub fn into_store(self) -> Box<dyn ChainStore> {
        self.store
    }

    /// The state after `parent`, brought forward to `slot`.
    pub fn ticked(&mut self, parent: Option<Hash32>, slot: Slot) -> Result<Ticked, BlockRefusal> {
        self.bridge.take_if(|bridge| self.tree.state_after(bridge.state().tip_hash()).is_none());
        let start = self.tree.state_after(parent).ok_or(BlockRefusal::UnknownParent)?;
        let reusable = |kept: &Ticked| kept.state().tip_hash() == parent && !kept.is_past(&self.rules, slot);
        let mut ticked = (self.ahead.take_if(|ahead| reusable(ahead)))
            .or_else(|| self.bridge.as_ref().filter(|bridge| reusable(bridge)).cloned())
            .unwrap_or_else(|| start.clone().into());
        let nearly_there = Epoch(self.rules.epoch_of(slot).0.saturating_sub(BRIDGE_MARGIN_EPOCHS));
        if ticked.state().epoch() < nearly_there {
            ticked.tick(&self.rules, self.rules.first_slot(nearly_there))?;
            self.bridge = Some(ticked.clone());
        }
        ticked.tick(&self.rules, slot)?;
        if parent == self.tip().tip_hash() {
            self.ahead = Some(ticked.clone());
        }
        Ok(ticked)
    }

    pub fn ticked_tip(&mut self, slot: Slot) -> Result<Ticked, BlockRefusal> {
        self.ticked(self.tip().tip_hash(), slot)
    }

    /// Validates a block on its parent and selects the best chain. Nothing is stored until [`Chain::commit`].
    pub fn extend(&mut self, block: CheckedBlock) -> Result<(), BlockRefusal> {
        let link =
            self.ticked(block.header().previous(), block.header().slot())?.apply(&self.rules, block)?;
        self.tree.insert(&self.rules.praos, link);
        Ok(())
    }

    /// Makes the selected chain durable. Call it before any block is announced.
    pub fn commit(&mut self) -> Result<Switch, StoreError> {
        let switch = self.tree.take_switch();
        if switch.added.is_empty() {
            return Ok(switch);
        }
        let erases = switch.settled.iter().any(|link| link.applied.redactions().next().is_some());
        if erases {
            self.store.set_erasing(true)?;
        }
        let blocks: Vec<StoredBlock> =
            switch.added.iter().map(|link| link.applied.block.to_stored()).collect();
        self.store.write(&blocks)?;
        self.follow_up(&switch)?;
        if erases {
            self.store.set_erasing(false)?;
        }
        Ok(switch)
    }

    /// Erasure comes before the checkpoint that would pass it, so a crash in between repeats it.
    fn follow_up(&mut self, switch: &Switch) -> Result<(), StoreError> {
        self.store.publish(&switch.added);
        erase(
            &mut *self.store,
            &mut self.erased,
            switch.settled.iter().flat_map(|link| link.applied.redactions()),
        )?;
        switch.settled.last().map_or(Ok(()), |link| self.store.settle(&link.state))
    }

    /// Whether a transaction still has its auxiliary data, or `None` if it is not on the chain.
    pub fn has_auxiliary_data(&self, tx: TxId) -> Result<Option<bool>, StoreError> {
        let Some(place) = self.store.locate(tx)? else { return Ok(None) };
        Ok(Some(self.block_at(place.height)?.has_auxiliary_data(place.index)))
    }

    /// The repair that has erased auxiliary data with this hash.
    pub fn erased_by(&self, hash: &Hash32) -> Option<ProposalId> {
        self.erased.by(hash)
    }

    /// Records that we sign for `slot`, unless we may have signed for it or a later one before.
    pub fn claim_slot(&mut self, slot: Slot) -> Result<bool, StoreError> {
        self.store.claim_slot(slot)
    }

    pub fn rules(&self) -> &Arc<ChainRules> {
        &self.rules
    }

    pub fn tip(&self) -> &ChainState {
        self.tree.tip()
    }

    pub fn tip_header(&self) -> Option<&Header> {
        self.tree.tip_header()
    }

    /// The state after the last block that is `k` deep.
    pub fn settled(&self) -> &ChainState {
        self.tree.anchor()
    }

    #[expect(clippy::len_without_is_empty, reason = "the length of a chain is a block number")]
    pub fn len(&self) -> u64 {
        self.tip().len()
    }

    /// How many blocks peers may have. None while a redaction is taken on credit: the part before it may
    /// hold tombstones too, whose approval the peer would then never reach.
    pub fn served_len(&self) -> u64 {
        if self.tip().oldest_debt().is_some() { 0 } else { self.len() }
    }

    pub fn state_after(&self, hash: Option<Hash32>) -> Option<&ChainState> {
        self.tree.state_after(hash)
    }

    /// Whether we have validated this block, on the selected chain or another.
    pub fn holds(&self, header: &Header) -> bool {
        self.len_on_any_fork(Point::of(header)).is_some()
    }

    /// The point after the first `len` stored blocks.
    pub fn point_at(&self, len: u64) -> Point {
        let id = len.checked_sub(1).and_then(|height| self.store.id(height));
        id.map_or(Point::Origin, |(slot, hash)| Point::Block { slot, hash })
    }

    pub fn tip_at(&self, len: u64) -> AnnouncedTip {
        AnnouncedTip { point: self.point_at(len), height: len.saturating_sub(1) }
    }

    /// How many stored blocks end at `point`, if it is on the selected chain.
    pub fn len_at(&self, point: Point) -> Option<u64> {
        let Point::Block { slot, .. } = point else { return Some(0) };
        Some(self.store.blocks_before(slot) + 1).filter(|len| self.point_at(*len) == point)
    }

    pub fn len_on_any_fork(&self, point: Point) -> Option<u64> {
        self.len_at(point).or_else(|| self.tree.link(point.hash()?).map(|link| link.state.len()))
    }

    /// Points to find an intersection with, ever further apart and ending at the origin.
    pub fn landmarks(&self) -> Vec<Point> {
        let depths = std::iter::successors(Some(0), |depth| Some(depth * 2 + 1));
        let points =
            depths.take_while(|depth| *depth < self.len()).map(|depth| self.point_at(self.len() - depth));
        points.chain([Point::Origin]).collect()
    }

    pub fn header_at(&self, height: u64) -> Result<Header, StoreError> {
        match self.tree.selected_at(height).filter(|link| self.len_at(Point::of(link.header())).is_some()) {
            Some(link) => Ok(link.header().clone()),
            None => Block::header_of(&self.store.require(height)?.cbor)
                .map_err(|cause| StoreError::Unreplayable { height, problem: cause.to_string() }),
        }
    }

    pub fn block_at(&self, height: u64) -> Result<Block, StoreError> {
        Block::from_stored(self.store.require(height)?)
    }

    pub fn tombstone(&self, point: Point) -> Result<Option<Bytes>, StoreError> {
        let height = self.len_at(point).and_then(|len| len.checked_sub(1));
        Ok(height.map(|height| self.store.require(height)).transpose()?.and_then(|stored| stored.tombstone))
    }

    /// The blocks from one point to another. They may end on a fork that we have just left.
    pub fn range(&self, from: Point, to: Point) -> Option<BlockRange> {
        let first = self.len_on_any_fork(from)?.checked_sub(1)?;
        let end = self.len_on_any_fork(to).filter(|end| *end > first && self.served_len() > 0)?;
        let parent = |link: &&Arc<Link>| self.tree.link(link.header().previous()?);
        let ancestors = std::iter::successors(self.tree.link(to.hash()?), parent);
        let mut recent = VecDeque::new();
        ancestors.take((end - first) as usize).for_each(|link| recent.push_front(link.clone()));
        let settled = first..end - recent.len() as u64;
        let start = match recent.front() {
            Some(link) if settled.is_empty() => Point::of(link.header()),
            _ => self.point_at(first + 1),
        };
        (start == from).then_some(BlockRange { settled, recent })
    }
}
