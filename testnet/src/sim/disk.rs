//! A node's virtual disk. It lets the checks see every block that the node adopts.

use std::sync::{Arc, mpsc::Sender};

use reparo_chain::{
    Applied, ChainRules, ChainState, Link,
    storage::{ChainStore, StoreError, StoredBlock, TxPlace},
};
use reparo_primitives::{Hash32, Slot, TxId};
use reparo_store::MemoryStore;

/// A real store writes its checkpoint in batches, so a restart replays blocks that were settled before.
const CHECKPOINT_EVERY_BLOCKS: u64 = 32;

pub struct Disk {
    store: MemoryStore,
    checkpoint_len: u64,
    adopted: Sender<Arc<Applied>>,
}

impl Disk {
    pub fn new(rules: &ChainRules, adopted: Sender<Arc<Applied>>) -> Self {
        Self { store: MemoryStore::new(rules), checkpoint_len: 0, adopted }
    }
}

impl ChainStore for Disk {
    fn publish(&mut self, links: &[Arc<Link>]) {
        links.iter().for_each(|link| drop(self.adopted.send(link.applied.clone())));
        self.store.publish(links);
    }

    fn settle(&mut self, state: &ChainState) -> Result<(), StoreError> {
        if state.len().abs_diff(self.checkpoint_len) < CHECKPOINT_EVERY_BLOCKS {
            return Ok(());
        }
        self.checkpoint_len = state.len();
        self.store.settle(state)
    }

    fn len(&self) -> u64 {
        self.store.len()
    }

    fn id(&self, height: u64) -> Option<(Slot, Hash32)> {
        self.store.id(height)
    }

    fn blocks_before(&self, slot: Slot) -> u64 {
        self.store.blocks_before(slot)
    }

    fn read(&self, height: u64) -> Result<Option<StoredBlock>, StoreError> {
        self.store.read(height)
    }

    fn write(&mut self, blocks: &[StoredBlock]) -> Result<(), StoreError> {
        self.store.write(blocks)
    }

    fn rewrite(&mut self, redacted: &[StoredBlock]) -> Result<(), StoreError> {
        self.store.rewrite(redacted)
    }

    fn set_erasing(&mut self, erasing: bool) -> Result<(), StoreError> {
        self.store.set_erasing(erasing)
    }

    fn locate(&self, tx: TxId) -> Result<Option<TxPlace>, StoreError> {
        self.store.locate(tx)
    }

    fn rewind(&mut self, len: u64) -> Result<ChainState, StoreError> {
        self.store.rewind(len).inspect(|checkpoint| self.checkpoint_len = checkpoint.len())
    }

    fn claim_slot(&mut self, slot: Slot) -> Result<bool, StoreError> {
        self.store.claim_slot(slot)
    }
}
