//! Carries out redactions that can no longer be undone, and remembers what they erased.

use std::collections::BTreeMap;

use reparo_chain::{
    Block,
    storage::{ChainStore, StoreError, TxPlace},
};
use reparo_governance::{ProposalId, Warrant};
use reparo_primitives::{Hash32, TxId};

/// A store rewrites a whole file to change a block, so it gets many at once. This bounds the memory for that.
const BLOCKS_AT_ONCE: usize = 256;

/// The repair that erased each hash of auxiliary data. The blocks keep those hashes, so nothing more is stored.
#[derive(Default)]
pub(super) struct Erased(BTreeMap<Hash32, ProposalId>);

impl Erased {
    pub fn load(store: &dyn ChainStore) -> Result<Self, StoreError> {
        let mut erased = Self::default();
        for height in store.redacted()? {
            erased.note(&Block::from_stored(store.require(height)?)?);
        }
        Ok(erased)
    }

    pub fn by(&self, hash: &Hash32) -> Option<ProposalId> {
        self.0.get(hash).copied()
    }

    fn note(&mut self, block: &Block) {
        let Ok(body) = block.body() else { return };
        for (index, tx) in body.txs().iter().enumerate() {
            if let Some(warrant) = block.warrant(index)
                && let Ok(Some(hash)) = tx.declared_aux_hash()
            {
                self.0.entry(hash).or_insert(warrant.proposal);
            }
        }
    }
}

struct Order {
    place: TxPlace,
    tx: TxId,
    warrant: Warrant,
}

/// Erases the auxiliary data of each named transaction that precedes its proposal. Doing it twice is harmless.
pub(super) fn erase<'r>(
    store: &mut dyn ChainStore,
    erased: &mut Erased,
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
    by_block.chunks(BLOCKS_AT_ONCE).try_for_each(|blocks| erase_in(store, erased, blocks))
}

fn erase_in(
    store: &mut dyn ChainStore,
    erased: &mut Erased,
    by_block: &[&[Order]],
) -> Result<(), StoreError> {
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
        erased.note(&block);
        redacted.extend((done.len() > done_before).then(|| block.to_stored()));
    }
    store.rewrite(&redacted)?;
    for Order { tx, warrant, .. } in done {
        tracing::info!(%tx, repair = %warrant.proposal, "erased the metadata of a transaction");
    }
    Ok(())
}
