//! Transactions whose auxiliary data is, byte for byte, that of the ones to be redacted.

use std::collections::BTreeSet;

use reparo_chain::storage::StoreError;
use reparo_primitives::{Hash32, TxId};
use reparo_store::{View, index};

/// One proposal has room for about 450 transactions. A second lists the copies that the first has left.
const MAX_COPIES: usize = 256;

/// Every transaction that declares `hash`, in chain order, whether or not it still has the data.
pub(super) fn carriers(view: &View, hash: Hash32) -> Result<Vec<TxId>, StoreError> {
    Ok(view.scan(index::CARRIERS, &[&hash.0])?.into_iter().map(|(_, tx)| tx).collect())
}

/// The copies that redacting `named` would leave on this node.
pub(super) fn copies_of(view: &View, named: &[TxId]) -> Result<Vec<TxId>, StoreError> {
    let (mut hashes, mut copies) = (BTreeSet::new(), Vec::new());
    for tx in named {
        hashes.extend(view.tx(*tx)?.and_then(|found| found.tx.body().aux_hash));
    }
    for hash in hashes {
        for tx in carriers(view, hash)?.into_iter().filter(|tx| !named.contains(tx)) {
            if copies.len() == MAX_COPIES {
                return Ok(copies);
            }
            copies.extend(view.tx(tx)?.and_then(|found| found.tx.aux_data().map(|_| tx)));
        }
    }
    Ok(copies)
}
