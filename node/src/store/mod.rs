//! Where the chain rests. Blocks are the truth; the checkpoint and the indexes are rebuilt from them.
//!
//! Only the block files ever hold auxiliary data, so only they need erasing.

mod error;
mod file;
mod flusher;
mod folder;
pub mod index;
mod log;
mod memory;
mod view;

use std::sync::Arc;

pub use error::StoreError;
pub use file::FileStore;
pub use folder::DataFolder;
pub use index::TxPlace;
pub use log::StoredBlock;
pub use memory::MemoryStore;
use reparo_primitives::{Hash32, Slot, TxId};
pub use view::{FoundTx, Reader, View};

use crate::chain::{ChainState, Link};

/// What the engine needs of a disk, real or simulated.
pub trait ChainStore: Send {
    /// How many blocks it holds.
    fn len(&self) -> u64;

    fn id(&self, height: u64) -> Option<(Slot, Hash32)>;

    fn blocks_before(&self, slot: Slot) -> u64;

    fn read(&self, height: u64) -> Result<Option<StoredBlock>, StoreError>;

    /// Reads a block that the caller knows to be here.
    fn require(&self, height: u64) -> Result<StoredBlock, StoreError> {
        self.read(height)?.ok_or_else(|| StoreError::Unreplayable { height, problem: "it is missing".into() })
    }

    /// Makes these consecutive blocks the end of the chain, durably and all at once.
    fn write(&mut self, blocks: &[StoredBlock]) -> Result<(), StoreError>;

    /// Replaces blocks, given in chain order, with their redacted forms, and leaves no trace of the old ones.
    fn rewrite(&mut self, redacted: &[StoredBlock]) -> Result<(), StoreError>;

    /// Brackets the time in which an erasure is due but not done, so that an export can avoid it.
    fn set_erasing(&mut self, erasing: bool) -> Result<(), StoreError>;

    /// Shows queries what written blocks did. It replaces what was published from the first one's height on.
    fn publish(&mut self, links: &[Arc<Link>]);

    /// Finds a published transaction.
    fn locate(&self, tx: TxId) -> Result<Option<TxPlace>, StoreError>;

    /// No block up to this state will be undone, so it may become the checkpoint.
    fn settle(&mut self, state: &ChainState) -> Result<(), StoreError>;

    /// Keeps the first `len` blocks and returns a state from which to replay and publish the rest of them.
    fn rewind(&mut self, len: u64) -> Result<ChainState, StoreError>;

    /// Durably notes that the pool signs for `slot`. False if it noted that slot or a later one before.
    fn claim_slot(&mut self, slot: Slot) -> Result<bool, StoreError>;
}
