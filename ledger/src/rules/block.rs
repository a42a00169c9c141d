//! BBODY's limits on a whole block (`Conway/Rules/Bbody.hs`), added up one transaction at a time.

use crate::{ExUnits, LedgerState, Tx};

const MAX_REF_SCRIPTS_PER_BLOCK: u64 = 1024 * 1024;
/// A transaction's index in a block has 16 bits.
const MAX_TXS: u64 = 1 << 16;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BlockError {
    #[error("TooManyExUnits: the block's budgets add up to {declared}, over the limit of {max}")]
    TooManyExUnits { declared: ExUnits, max: ExUnits },
    #[error(
        "BodyRefScriptsSizeTooBig: the block's reference scripts have {size} bytes, over the limit of {max}"
    )]
    RefScriptsTooBig { size: u64, max: u64 },
    #[error("the block has more than {max} transactions")]
    TooManyTxs { max: u64 },
}

/// What a block's transactions use so far. Start from the default.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct BlockUsage {
    ex_units: ExUnits,
    ref_script_bytes: u64,
    txs: u64,
    with_aux: u64,
    invalid: u64,
    /// Of the body's four items, less their heads.
    bytes: u64,
}

/// The length of a CBOR integer, or of the head of a collection that long.
fn head_size(n: u64) -> u64 {
    match n {
        0..24 => 1,
        24..0x100 => 2,
        0x100..0x1_0000 => 3,
        _ => 5,
    }
}

impl BlockUsage {
    /// The state in which a transaction's reference scripts are looked up: the one just before it from
    /// protocol version 11 on. Until then, scripts in outputs of the same block do not count.
    pub fn counted_in<'s>(before_block: &'s LedgerState, before_tx: &'s LedgerState) -> &'s LedgerState {
        if before_block.params().has_version_11() { before_tx } else { before_block }
    }

    /// The usage with one more transaction. `start` is the state that [`BlockUsage::counted_in`] picks.
    pub fn plus(self, start: &LedgerState, tx: &Tx) -> Result<Self, BlockError> {
        let (declared, max) =
            (self.ex_units.plus(tx.witnesses().ex_units()), start.params().max_block_ex_units);
        if !declared.fits(max) {
            return Err(BlockError::TooManyExUnits { declared, max });
        }
        let scripts =
            tx.body().inputs.union(&tx.body().reference_inputs).filter_map(|at| start.output(at)?.script());
        let size = scripts
            .map(|script| script.bytes().len() as u64)
            .fold(self.ref_script_bytes, u64::saturating_add);
        if size > MAX_REF_SCRIPTS_PER_BLOCK {
            return Err(BlockError::RefScriptsTooBig { size, max: MAX_REF_SCRIPTS_PER_BLOCK });
        }
        if self.txs >= MAX_TXS {
            return Err(BlockError::TooManyTxs { max: MAX_TXS });
        }
        let (has_aux, invalid) = (u64::from(tx.aux_data().is_some()), u64::from(!tx.is_valid()));
        let parts = [tx.body_cbor(), tx.witnesses_cbor(), tx.aux_data().map_or(&[], |aux| aux.cbor())];
        let indices = [has_aux, invalid].map(|present| present.saturating_mul(head_size(self.txs)));
        Ok(Self {
            ex_units: declared,
            ref_script_bytes: size,
            txs: self.txs.saturating_add(1),
            with_aux: self.with_aux.saturating_add(has_aux),
            invalid: self.invalid.saturating_add(invalid),
            bytes: parts
                .map(|part| part.len() as u64)
                .into_iter()
                .chain(indices)
                .fold(self.bytes, u64::saturating_add),
        })
    }

    /// The size of what [`crate::BlockBody::assemble`] makes of these transactions, for a forger to keep
    /// within `max_block_body_size`. A received block's size is checked against its header instead.
    pub fn body_size(&self) -> u64 {
        [self.txs, self.txs, self.with_aux, self.invalid]
            .map(head_size)
            .into_iter()
            .fold(self.bytes, u64::saturating_add)
    }
}
