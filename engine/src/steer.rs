//! Changes that a devnet's operator makes by hand, and that Praos never would.

use reparo_chain::{Block, BlockRefusal, CheckedBlock, storage::StoreError};
use reparo_ledger::VerifiedTx;
use reparo_primitives::Timestamp;

use super::{Engine, Fault, Mempool, mempool::Room};

/// Blocks between durable commits.
const COMMIT_EVERY: u64 = 512;

impl Engine {
    pub fn suspend_forging(&mut self, suspended: bool) {
        self.forging_suspended = suspended;
    }

    /// Keeps the first `len` blocks. The transactions of the rest do not return to the mempool.
    pub fn cut(&mut self, len: u64) -> Result<(), StoreError> {
        if len < self.chain.len() {
            self.counters.blocks_rolled_back += self.chain.len() - len;
            self.chain.truncate(len)?;
        }
        Ok(())
    }

    /// Makes these consecutive blocks the end of the chain, and stops at one that does not fit.
    /// They were checked when this devnet made them.
    pub fn splice(
        &mut self,
        blocks: impl Iterator<Item = Block>,
    ) -> Result<Option<BlockRefusal>, StoreError> {
        let (mut end, mut refusal) = (self.chain.len(), None);
        for block in blocks {
            let height = block.header().height();
            end = height + 1;
            if height < self.chain.len() && self.chain.block_at(height)?.cbor() == block.cbor() {
                continue;
            }
            self.cut(height)?;
            refusal = CheckedBlock::trust(block).and_then(|block| self.chain.extend(block)).err();
            if refusal.is_some() {
                break;
            } else if end.is_multiple_of(COMMIT_EVERY) {
                self.commit()?;
            }
        }
        self.commit()?;
        self.cut(end).map(|()| refusal)
    }

    /// Forgets all that rested on the chain or the time as they were. Call it after any change by hand.
    pub fn start_afresh(&mut self, now: Timestamp, waiting: Vec<VerifiedTx>) -> Result<(), StoreError> {
        for id in self.peer_ids() {
            self.drop_peer(id, Fault::Steered);
        }
        self.readiness.woke(self.stopwatch.uptime());
        if let Some(forger) = &mut self.forger {
            forger.resume_after(self.chain.tip_header().map(|tip| tip.slot()));
        }
        self.mempool = Mempool::new(self.mempool.capacity());
        // One that is refused keeps its reason, for whoever asks.
        waiting.into_iter().for_each(|tx| drop(self.offer(now, tx, Room::Needed)));
        self.keep_mempool()
    }
}
