//! Keeps a store in step with the mempool, so that what a node has accepted survives its death.

use rayon::prelude::*;
use reparo_chain::storage::{MempoolStore, StoreError};
use reparo_ledger::Tx;

use super::Mempool;
use crate::Chain;

/// How much the store may hold of transactions that have reached a block, beyond the mempool's own size.
const SLACK_BYTES: usize = 1 << 20;

pub(crate) struct Journal {
    store: Box<dyn MempoolStore>,
    /// The first that the store has not seen.
    next_ticket: u64,
    bytes: usize,
}

impl Journal {
    /// Puts back what waited. The next revalidation drops what no longer applies.
    pub fn open(
        mut store: Box<dyn MempoolStore>,
        chain: &Chain,
        mempool: &mut Mempool,
    ) -> Result<Self, StoreError> {
        let txs: Vec<_> =
            store.load()?.par_iter().filter_map(|cbor| Tx::decode(cbor).ok()?.verify().ok()).collect();
        for tx in txs {
            if chain.has_auxiliary_data(tx.id())?.is_none() {
                mempool.push(chain.rules(), tx);
            }
        }
        // Their scripts passed before, and the forger runs them.
        mempool.protocol = Some(chain.tip().ledger().params().protocol_major);
        let mut journal = Self { store, next_ticket: 0, bytes: 0 };
        journal.follow(mempool).map(|()| journal)
    }

    pub fn follow(&mut self, mempool: &mut Mempool) -> Result<(), StoreError> {
        let afresh = mempool.has_withdrawn || self.bytes > 2 * mempool.bytes + SLACK_BYTES;
        let first = if afresh { 0 } else { self.next_ticket };
        let txs: Vec<_> = mempool.txs.range(first..).map(|(_, tx)| tx.to_cbor()).collect();
        let bytes = txs.iter().map(Vec::len).sum::<usize>() + if afresh { 0 } else { self.bytes };
        // A write that fails may leave half a record, which the next try must not build on.
        mempool.has_withdrawn = true;
        match afresh {
            true => self.store.replace(&txs)?,
            false if txs.is_empty() => {}
            false => self.store.append(&txs)?,
        }
        (self.next_ticket, self.bytes, mempool.has_withdrawn) = (mempool.next_ticket, bytes, false);
        Ok(())
    }
}
