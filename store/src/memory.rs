//! A store in memory, for simulations and tests.

use std::{collections::BTreeMap, sync::Arc};

use reparo_chain::{
    ChainRules, ChainState, Link,
    storage::{ChainStore, StoreError, StoredBlock, TxPlace},
};
use reparo_primitives::{Hash32, Slot, TxId};

#[derive(Clone)]
pub struct MemoryStore {
    genesis: ChainState,
    checkpoint: ChainState,
    blocks: Vec<StoredBlock>,
    /// With the hash of the block, which tells an entry that a rollback has outdated.
    txs: BTreeMap<TxId, (TxPlace, Hash32)>,
    last_claimed: Option<Slot>,
}

impl MemoryStore {
    pub fn new(rules: &ChainRules) -> Self {
        let (genesis, checkpoint) = (rules.genesis.clone(), rules.genesis.clone());
        Self { genesis, checkpoint, blocks: Vec::new(), txs: BTreeMap::new(), last_claimed: None }
    }
}

impl ChainStore for MemoryStore {
    fn len(&self) -> u64 {
        self.blocks.len() as u64
    }

    fn id(&self, height: u64) -> Option<(Slot, Hash32)> {
        self.blocks.get(height as usize).map(|block| (block.slot, block.hash))
    }

    fn blocks_before(&self, slot: Slot) -> u64 {
        self.blocks.partition_point(|block| block.slot < slot) as u64
    }

    fn read(&self, height: u64) -> Result<Option<StoredBlock>, StoreError> {
        Ok(self.blocks.get(height as usize).cloned())
    }

    fn write(&mut self, blocks: &[StoredBlock]) -> Result<(), StoreError> {
        self.blocks.truncate(blocks.first().map_or(usize::MAX, |first| first.height as usize));
        self.blocks.extend_from_slice(blocks);
        Ok(())
    }

    fn rewrite(&mut self, redacted: &[StoredBlock]) -> Result<(), StoreError> {
        redacted.iter().for_each(|block| self.blocks[block.height as usize] = block.clone());
        Ok(())
    }

    fn set_erasing(&mut self, _: bool) -> Result<(), StoreError> {
        Ok(())
    }

    fn publish(&mut self, links: &[Arc<Link>]) {
        for link in links {
            let places = TxPlace::all_in(&link.applied);
            self.txs.extend(places.map(|(place, applied)| (applied.tx.id(), (place, link.header().hash()))));
        }
    }

    fn locate(&self, tx: TxId) -> Result<Option<TxPlace>, StoreError> {
        let is_current = |(place, block): &&(TxPlace, Hash32)| {
            self.id(place.height).is_some_and(|(_, hash)| hash == *block)
        };
        Ok(self.txs.get(&tx).filter(is_current).map(|(place, _)| *place))
    }

    fn settle(&mut self, state: &ChainState) -> Result<(), StoreError> {
        self.checkpoint = state.clone();
        Ok(())
    }

    fn rewind(&mut self, len: u64) -> Result<ChainState, StoreError> {
        self.blocks.truncate(len as usize);
        if self.checkpoint.len() > len {
            self.checkpoint = self.genesis.clone();
        }
        Ok(self.checkpoint.clone())
    }

    fn claim_slot(&mut self, slot: Slot) -> Result<bool, StoreError> {
        let is_new = self.last_claimed < Some(slot);
        self.last_claimed = self.last_claimed.max(Some(slot));
        Ok(is_new)
    }
}
