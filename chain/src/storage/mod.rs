//! What a chain needs of a disk, real or simulated. The `store` crate has both.

mod error;

use std::sync::Arc;

pub use error::StoreError;
use minicbor::{Decode, Encode};
use reparo_governance::Tombstone;
use reparo_primitives::{Hash32, Slot, TxId, cbor::DecodeError};

use crate::{Applied, AppliedTx, Block, Bytes, ChainState, Link};

/// A block as it rests on disk.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StoredBlock {
    pub height: u64,
    pub slot: Slot,
    pub hash: Hash32,
    pub cbor: Bytes,
    pub tombstone: Option<Bytes>,
}

impl Block {
    /// Trusts our own store, whose checksum has vouched for the bytes.
    pub fn from_stored(stored: StoredBlock) -> Result<Self, StoreError> {
        let read = || {
            let tombstone = stored.tombstone.as_deref().map(Tombstone::decode).transpose()?;
            Ok(Self { header: Self::header_of(&stored.cbor)?, cbor: stored.cbor.clone(), tombstone })
        };
        read().map_err(|cause: DecodeError| StoreError::Unreplayable {
            height: stored.height,
            problem: cause.to_string(),
        })
    }

    pub fn to_stored(&self) -> StoredBlock {
        StoredBlock {
            height: self.header.height(),
            slot: self.header.slot(),
            hash: self.header.hash(),
            cbor: self.cbor.clone(),
            tombstone: self.tombstone.as_ref().map(|tombstone| tombstone.to_cbor().into()),
        }
    }
}

/// Sorts in chain order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct TxPlace {
    #[n(0)]
    pub height: u64,
    #[n(1)]
    pub index: u16,
}

impl TxPlace {
    pub fn all_in(applied: &Applied) -> impl Iterator<Item = (Self, &AppliedTx)> {
        let height = applied.block.header().height();
        (0..=u16::MAX).map(move |index| Self { height, index }).zip(&applied.txs)
    }
}

/// Where waiting transactions outlast their process. Each is given as its CBOR.
pub trait MempoolStore: Send {
    /// It passes over what cannot be read.
    fn load(&mut self) -> Result<Vec<Bytes>, StoreError>;

    fn append(&mut self, txs: &[Vec<u8>]) -> Result<(), StoreError>;

    /// All at once, and leaves no trace of the others.
    fn replace(&mut self, txs: &[Vec<u8>]) -> Result<(), StoreError>;
}

#[expect(clippy::len_without_is_empty, reason = "the length of a chain is a block number")]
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

    /// The heights of the blocks that have a tombstone.
    fn redacted(&self) -> Result<Vec<u64>, StoreError> {
        let if_redacted = |height| Ok(self.require(height)?.tombstone.map(|_| height));
        (0..self.len()).filter_map(|height| if_redacted(height).transpose()).collect()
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
