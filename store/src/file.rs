//! The store of a real node: block files written at once, and redb written behind them in batches.

use std::{fs::File, sync::Arc};

use reparo_chain::{
    ChainRules, ChainState, Link,
    storage::{ChainStore, StoreError, StoredBlock, TxPlace},
};
use reparo_primitives::{Hash32, Slot, TxId};

use super::{
    DataFolder, Reader,
    flusher::Flusher,
    index::{self, Database},
    progress::Progress,
};

pub struct FileStore {
    rules: Arc<ChainRules>,
    folder: DataFolder,
    database: Arc<Database>,
    reader: Reader,
    flusher: Flusher,
    rebuild: Option<Progress>,
    /// Last, so that it outlasts the final flush.
    _lock: File,
}

impl FileStore {
    pub fn open(folder: DataFolder, rules: Arc<ChainRules>) -> Result<Self, StoreError> {
        let _lock = folder.lock()?;
        let log = folder.open_log(&rules)?;
        let database = Arc::new(Database::open(&folder.join("state.redb"))?);
        let reader = Reader::new(log, rules.genesis.clone(), database.snapshot()?);
        let flusher = Flusher::new(database.clone(), reader.clone());
        Ok(Self { rules, folder, database, reader, flusher, rebuild: None, _lock })
    }

    /// A handle for queries from other threads.
    pub fn reader(&self) -> Reader {
        self.reader.clone()
    }

    /// The checkpoint, if it can be read and lies on the stored chain.
    fn checkpoint(&self) -> Option<ChainState> {
        let loaded =
            self.database.snapshot().and_then(|snapshot| index::load_checkpoint(&snapshot, &self.rules));
        let state = loaded.inspect_err(|cause| tracing::warn!(%cause, "rebuilding the state")).ok()??;
        let stored_tip = state.len().checked_sub(1).and_then(|height| self.id(height)).map(|(_, hash)| hash);
        (stored_tip == state.tip_hash()).then_some(state)
    }
}

impl ChainStore for FileStore {
    fn len(&self) -> u64 {
        self.reader.log().len()
    }

    fn id(&self, height: u64) -> Option<(Slot, Hash32)> {
        self.reader.log().id(height)
    }

    fn blocks_before(&self, slot: Slot) -> u64 {
        self.reader.log().blocks_before(slot)
    }

    fn read(&self, height: u64) -> Result<Option<StoredBlock>, StoreError> {
        self.reader.log().read(height)
    }

    fn redacted(&self) -> Result<Vec<u64>, StoreError> {
        Ok(self.reader.log().redacted())
    }

    fn write(&mut self, blocks: &[StoredBlock]) -> Result<(), StoreError> {
        self.reader.log_mut().switch(blocks)
    }

    fn rewrite(&mut self, redacted: &[StoredBlock]) -> Result<(), StoreError> {
        self.reader.log_mut().rewrite(redacted)
    }

    fn set_erasing(&mut self, erasing: bool) -> Result<(), StoreError> {
        self.folder.set_erasing(erasing)
    }

    fn publish(&mut self, links: &[Arc<Link>]) {
        self.reader.publish(links);
        if let Some(last) = links.last() {
            self.rebuild = self.rebuild.take().and_then(|progress| progress.reached(last.state.len()));
        }
    }

    fn locate(&self, tx: TxId) -> Result<Option<TxPlace>, StoreError> {
        self.reader.view().locate(tx)
    }

    fn settle(&mut self, state: &ChainState) -> Result<(), StoreError> {
        self.flusher.settle(state)
    }

    fn rewind(&mut self, len: u64) -> Result<ChainState, StoreError> {
        self.flusher.finish()?;
        self.reader.log_mut().truncate(len)?;
        let state = match self.checkpoint() {
            Some(state) => state,
            None => {
                self.rebuild = (self.len() > 0).then(|| Progress::start(self.len()));
                self.database.start_over(index::of_genesis(&self.rules.genesis))?;
                self.rules.genesis.clone()
            }
        };
        self.reader.restart(state.clone(), self.database.snapshot()?);
        Ok(state)
    }

    fn claim_slot(&mut self, slot: Slot) -> Result<bool, StoreError> {
        self.folder.claim_slot(slot)
    }
}
