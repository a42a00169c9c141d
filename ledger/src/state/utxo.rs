//! The UTxO set, with a hash of its contents that is kept up to date as it changes.
//!
//! The hash is the sum, modulo 2^512, of each entry's Blake2b-512. It tells apart sets that differ by
//! accident. Someone who can choose millions of outputs and do about 2^46 work could find a collision
//! (Wagner's generalised birthday attack), so no rule depends on it.

use imbl::OrdMap;
use reparo_primitives::{Hash, Lovelace};

use super::Bounded;
use crate::{Output, OutputRef};

#[derive(Clone, Default)]
pub(super) struct Utxo {
    outputs: OrdMap<OutputRef, Output>,
    /// Least significant limb first.
    sum: [u64; 8],
    at_scripts: Lovelace,
}

impl Utxo {
    pub fn outputs(&self) -> &OrdMap<OutputRef, Output> {
        &self.outputs
    }

    pub fn hash(&self) -> Hash<32> {
        Hash::<32>::of(self.sum.map(u64::to_le_bytes).as_flattened())
    }

    pub fn at_scripts(&self) -> Lovelace {
        self.at_scripts
    }

    pub fn insert(&mut self, reference: OutputRef, output: Output) -> Option<Output> {
        self.mix(&reference, &output, u64::carrying_add);
        self.at_scripts = self.at_scripts.plus(output.lovelace_at_script());
        self.outputs.insert(reference, output).inspect(|old| self.forget(&reference, old))
    }

    pub fn remove(&mut self, reference: &OutputRef) -> Option<Output> {
        self.outputs.remove(reference).inspect(|old| self.forget(reference, old))
    }

    fn forget(&mut self, reference: &OutputRef, output: &Output) {
        self.mix(reference, output, u64::borrowing_sub);
        self.at_scripts = self.at_scripts.minus(output.lovelace_at_script());
    }

    fn mix(&mut self, reference: &OutputRef, output: &Output, step: impl Fn(u64, u64, bool) -> (u64, bool)) {
        let hash = Hash::<64>::of_parts(&[&reference.tx.0, &reference.index.to_be_bytes(), output.cbor()]);
        let mut carry = false;
        for (limb, bytes) in self.sum.iter_mut().zip(hash.0.as_chunks().0) {
            (*limb, carry) = step(*limb, u64::from_le_bytes(*bytes), carry);
        }
    }
}
