//! All that can be checked about a block with no ledger state, and so on any thread.

use rayon::prelude::*;
use reparo_consensus::{AuthenticHeader, Header};
use reparo_ledger::{Plutus, RawTx, Tx, VerifiedTx};

use super::{Block, BlockRefusal};

pub struct CheckedBlock {
    pub(super) block: Block,
    /// `None` for a block that we judged before we stored it.
    pub(super) authentic: Option<AuthenticHeader>,
    pub(super) txs: Vec<VerifiedTx>,
    pub(super) plutus: Plutus,
}

impl CheckedBlock {
    /// Decodes the transactions and checks their signatures, except those that `known` has checked.
    /// Those also keep their scripts' verdict, where it still holds.
    pub fn verify(
        block: Block,
        authentic: AuthenticHeader,
        known: impl Fn(&RawTx<'_>) -> Option<VerifiedTx> + Sync,
    ) -> Result<Self, BlockRefusal> {
        assert_eq!(authentic.header().hash(), block.header().hash(), "the proof is of this block's header");
        let txs = each_tx(&block, |index, raw| {
            if let Some(tx) = known(raw) {
                return Ok(tx);
            }
            let tx = decode_tx(&block, index, raw)?;
            let id = tx.id();
            tx.verify().map_err(|cause| BlockRefusal::Tx { index, id, cause: Box::new(cause.into()) })
        })?;
        Ok(Self { block, authentic: Some(authentic), txs, plutus: Plutus::Run })
    }

    /// Our own block, whose transactions the forger has just applied on its parent.
    pub fn forged(block: Block, authentic: AuthenticHeader, txs: Vec<VerifiedTx>) -> Self {
        Self { block, authentic: Some(authentic), txs, plutus: Plutus::AlreadyRun }
    }

    /// For replaying our own store: no signature is checked and no script run.
    pub fn trust(block: Block) -> Result<Self, BlockRefusal> {
        let txs =
            each_tx(&block, |index, raw| decode_tx(&block, index, raw).map(Tx::assume_signatures_valid))?;
        Ok(Self { block, authentic: None, txs, plutus: Plutus::AlreadyRun })
    }

    pub fn header(&self) -> &Header {
        self.block.header()
    }

    pub fn block(&self) -> &Block {
        &self.block
    }

    pub fn is_redacted(&self) -> bool {
        self.block.tombstone().is_some()
    }
}

/// The first error in block order, whichever thread meets one first.
fn each_tx(
    block: &Block,
    check: impl Fn(usize, &RawTx<'_>) -> Result<VerifiedTx, BlockRefusal> + Sync,
) -> Result<Vec<VerifiedTx>, BlockRefusal> {
    let body = block.body()?;
    // Few enough at a time that no thread is left with much when the others are done.
    let txs = body.txs().par_iter().enumerate().with_min_len(4).with_max_len(8);
    let checked: Vec<_> = txs.map(|(index, raw)| check(index, raw)).collect();
    checked.into_iter().collect()
}

fn decode_tx(block: &Block, index: usize, raw: &RawTx<'_>) -> Result<Tx, BlockRefusal> {
    block.decode_tx(index, raw).map_err(|cause| BlockRefusal::MalformedTx { index, cause })
}
