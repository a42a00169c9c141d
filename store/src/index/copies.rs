//! Which transactions carry the same auxiliary data, by the hash in their bodies. An erasure leaves that hash.

use reparo_chain::{Applied, storage::TxPlace};
use reparo_primitives::TxId;

use super::{Batch, Table};

/// By that hash, and then in chain order.
pub const CARRIERS: Table<TxId> = Table::new(b'H');

pub(super) fn index_block(batch: &mut Batch, applied: &Applied) {
    for (TxPlace { height, index }, applied) in TxPlace::all_in(applied) {
        if let Some(hash) = applied.tx.body().aux_hash {
            batch.put(CARRIERS, &[&hash.0, &height.to_be_bytes(), &index.to_be_bytes()], &applied.tx.id());
        }
    }
}
