//! What queries look up, derived from blocks alone, in one ordered key space.
//!
//! It never holds auxiliary data: redb copies on write, so deleting a key would not erase its bytes.

mod actions;
pub mod boundaries;
mod copies;
mod database;
mod entries;
pub mod explorer;
mod history;
mod merge;
mod position;
mod tidy;
pub mod topic;

pub use actions::CONCLUDED_ACTIONS;
pub use copies::CARRIERS;
pub(super) use database::{Database, Snapshot};
use entries::Batch;
pub(super) use entries::Entries;
pub use entries::{Record, Table};
pub use history::*;
pub use position::Position;
use reparo_chain::{Applied, ChainRules, ChainState, storage::StoreError};
use reparo_ledger::{Output, OutputRef};
use reparo_primitives::Hash;
pub(super) use tidy::deletions;

/// Raise it with any change to a table or to the checkpoint. A node rebuilds an index of another version.
const VERSION: u32 = 3;

const CHECKPOINT: Table<(u32, minicbor::bytes::ByteVec)> = Table::new(b'K');
/// The checkpoint's UTxO set, so that a flush writes only what changed.
const UTXO: Table<Output> = Table::new(b'U');

pub fn output_key(reference: &OutputRef) -> [u8; 34] {
    let mut key = [0; 34];
    key[..32].copy_from_slice(&reference.tx.0);
    key[32..].copy_from_slice(&reference.index.to_be_bytes());
    key
}

/// Reads the output reference that ends a key.
fn output_in_key(key: &[u8]) -> Option<OutputRef> {
    let (rest, index) = key.split_last_chunk()?;
    Some(OutputRef { tx: Hash(*rest.last_chunk()?), index: u16::from_be_bytes(*index) })
}

pub(super) fn of_genesis(state: &ChainState) -> Entries {
    let mut batch = Batch::default();
    state
        .ledger()
        .outputs()
        .for_each(|(reference, output)| batch.put(UTXO, &[&output_key(reference)], output));
    history::index_genesis(&mut batch, state);
    explorer::index_genesis(&mut batch, state);
    boundaries::index_genesis(&mut batch, state.ledger());
    put_checkpoint(&mut batch, state);
    batch.finish()
}

pub(super) fn of_block(applied: &Applied) -> Entries {
    let mut batch = Batch::default();
    for change in applied.changes() {
        change.removed.iter().for_each(|(reference, _)| batch.delete(UTXO, &[&output_key(reference)]));
        change
            .added
            .iter()
            .for_each(|(reference, output)| batch.put(UTXO, &[&output_key(reference)], output));
    }
    history::index_block(&mut batch, applied);
    actions::index_block(&mut batch, applied);
    copies::index_block(&mut batch, applied);
    explorer::index_block(&mut batch, applied);
    boundaries::index_block(&mut batch, applied);
    batch.finish()
}

pub(super) fn of_checkpoint(state: &ChainState) -> Entries {
    let mut batch = Batch::default();
    put_checkpoint(&mut batch, state);
    batch.finish()
}

fn put_checkpoint(batch: &mut Batch, state: &ChainState) {
    batch.put(CHECKPOINT, &[], &(VERSION, state.to_checkpoint().into()));
}

/// `None` if the index is new or of another version.
pub(super) fn load_checkpoint(
    snapshot: &Snapshot,
    rules: &ChainRules,
) -> Result<Option<ChainState>, StoreError> {
    let Some((VERSION, bytes)) = snapshot.get::<(u32, minicbor::bytes::ByteVec)>(&CHECKPOINT.key(&[]))?
    else {
        return Ok(None);
    };
    let prefix = UTXO.key(&[]);
    // An entry that cannot be read ends the outputs early, which the ledger's hash of them then shows.
    let outputs =
        snapshot.scan(&prefix, |key, value| output_in_key(key).zip(minicbor::decode(value).ok()))?;
    let state = ChainState::from_checkpoint(rules, &bytes, outputs.map_while(|entry| entry.ok().flatten()));
    state.map(Some).map_err(|cause| snapshot.damaged(cause))
}
