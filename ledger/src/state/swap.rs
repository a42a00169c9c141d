//! The two changes that a repair can ask of the ledger. Neither can create or destroy value.

use std::collections::{BTreeMap, BTreeSet};

use reparo_primitives::Lovelace;

use super::{Bounded, LedgerState, StateError};
use crate::{Output, OutputRef, Value};

/// Outputs to replace with no transaction. What is removed equals what is added plus the two amounts.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Swap {
    pub remove: Vec<OutputRef>,
    pub add: Vec<(OutputRef, Output)>,
    pub to_treasury: Lovelace,
    pub to_fees: Lovelace,
}

impl LedgerState {
    /// Applies all of a swap or none of it, and returns the outputs that it removed, in the order given.
    pub fn swap_outputs(&mut self, swap: &Swap) -> Result<Vec<(OutputRef, Output)>, StateError> {
        let mut seen = BTreeSet::new();
        let removed = swap.remove.iter().map(|reference| {
            let output = self.output(reference).filter(|_| seen.insert(*reference));
            output.map(|output| (*reference, output.clone())).ok_or(StateError::UnknownOutput(*reference))
        });
        let removed = removed.collect::<Result<Vec<_>, _>>()?;
        if let Some((taken, _)) =
            swap.add.iter().find(|(new, _)| self.output(new).is_some() || !seen.insert(*new))
        {
            return Err(StateError::DuplicateOutput(*taken));
        }
        conserves(
            removed.iter().map(|(_, output)| output.value()),
            (swap.add.iter().map(|(_, output)| output.value()))
                .chain([swap.to_treasury.into(), swap.to_fees.into()]),
        )?;
        swap.remove.iter().for_each(|reference| _ = self.remove_output(reference));
        swap.add.iter().for_each(|(reference, output)| self.add_output(*reference, output.clone()));
        self.pots.treasury = self.pots.treasury.plus(swap.to_treasury);
        self.pots.fees = self.pots.fees.plus(swap.to_fees);
        Ok(removed)
    }

    /// Makes the snapshot that elects the next epoch what it would have been, under its own delegations, had
    /// `removed` been swapped for `added` just before it was taken. It assumes that `removed` existed then.
    pub fn correct_snapshot(&mut self, removed: &[Output], added: &[Output]) -> Result<(), StateError> {
        // Only ada is stake, and the assets of several repairs together may pass 64 bits.
        let ada = |output: &Output| Value::from(output.lovelace());
        conserves(removed.iter().map(ada), added.iter().map(ada))?;
        let (removed, added) =
            (removed.iter().filter_map(Output::stake), added.iter().filter_map(Output::stake));
        self.mark = self.mark.corrected(removed, added)?;
        Ok(())
    }
}

/// Counts in 128 bits: a debit's targets may hold any amount of the tokens that it leaves in them.
fn conserves(
    removed: impl Iterator<Item = Value>,
    added: impl Iterator<Item = Value>,
) -> Result<(), StateError> {
    let (removed, added): (Vec<_>, Vec<_>) = (removed.collect(), added.collect());
    let totals = |values: &[Value]| {
        let mut totals = BTreeMap::from([(None, 0u128)]);
        for value in values {
            let assets = value.assets().iter().map(|(asset, quantity)| (Some(asset.clone()), *quantity));
            for (asset, quantity) in assets.chain([(None, value.lovelace.0)]) {
                let total = totals.entry(asset).or_default();
                *total = total.saturating_add(quantity.into());
            }
        }
        totals
    };
    if totals(&removed) == totals(&added) {
        return Ok(());
    }
    let (removed, added) =
        Value::checked_sum(removed).zip(Value::checked_sum(added)).ok_or(StateError::Overflow)?;
    Err(StateError::NotConserved { removed, added })
}
