//! Carries out redactions that can no longer be undone.

use reparo_chain::{
    Block,
    storage::{ChainStore, StoreError, TxPlace},
};
use reparo_governance::Warrant;
use reparo_primitives::TxId;

/// A store rewrites a whole file to change a block, so it gets many at once. This bounds the memory for that.
const BLOCKS_AT_ONCE: usize = 256;

struct Order {
    place: TxPlace,
    tx: TxId,
    warrant: Warrant,
}

/// Erases the auxiliary data of each named transaction that precedes its proposal. Doing it twice is harmless.
pub(super) fn erase<'r>(
    store: &mut dyn ChainStore,
    redactions: impl Iterator<Item = (Warrant, &'r [TxId])>,
) -> Result<(), StoreError> {
    let mut orders = Vec::new();
    for (warrant, txs) in redactions {
        let proposed_at = store.locate(warrant.proposal)?;
        for &tx in txs {
            let place = store.locate(tx)?.filter(|place| Some(*place) < proposed_at);
            orders.extend(place.map(|place| Order { place, tx, warrant }));
        }
    }
    // Stable, so the tombstone cites the first repair that names a transaction.
    orders.sort_by_key(|order| order.place);
    let by_block: Vec<&[Order]> = orders.chunk_by(|a, b| a.place.height == b.place.height).collect();
    by_block.chunks(BLOCKS_AT_ONCE).try_for_each(|blocks| erase_in(store, blocks))
}

fn erase_in(store: &mut dyn ChainStore, by_block: &[&[Order]]) -> Result<(), StoreError> {
    let (mut redacted, mut done) = (Vec::new(), Vec::new());
    for orders in by_block {
        let (mut block, done_before) =
            (Block::from_stored(store.require(orders[0].place.height)?)?, done.len());
        for order in *orders {
            if let Some(without) = block.redact(order.place.index, order.warrant) {
                block = without;
                done.push(order);
            }
        }
        redacted.extend((done.len() > done_before).then(|| block.to_stored()));
    }
    store.rewrite(&redacted)?;
    for Order { tx, warrant, .. } in done {
        tracing::info!(%tx, repair = %warrant.proposal, "erased the metadata of a transaction");
    }
    Ok(())
}
