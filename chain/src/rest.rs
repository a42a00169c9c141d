//! A run of empty epochs that differ only in their number, and so are passed in one step.

use std::ops::Range;

use minicbor::{Decode, Encode};
use reparo_ledger::DigestInput;
use reparo_primitives::{Epoch, Hash32};

use super::{EpochEntry, EpochSummary};

#[derive(Debug, Clone, Encode, Decode)]
pub struct Rest {
    #[n(0)]
    pub epochs: Range<u64>,
    /// Of the epoch that follows the rest, as are the next two.
    #[n(1)]
    summary: EpochSummary,
    #[n(2)]
    ledger: DigestInput,
    #[n(3)]
    repairs: Hash32,
}

impl Rest {
    /// What passing each boundary in turn would have given for one of its epochs.
    pub fn summarise(&mut self, epoch: Epoch) -> EpochSummary {
        self.ledger.move_to(epoch);
        let digest = Hash32::of_parts(&[&self.ledger.hash().0, &self.repairs.0]);
        EpochSummary { epoch, digest, ..self.summary.clone() }
    }

    pub fn summaries(mut self) -> impl Iterator<Item = EpochSummary> {
        self.epochs.clone().map(move |epoch| self.summarise(Epoch(epoch)))
    }
}

impl EpochEntry {
    /// The epochs just before this one that have no entry of their own.
    pub fn rest(&self) -> Option<Rest> {
        let end = self.state.epoch().0;
        (self.rested > 0).then(|| Rest {
            epochs: end.saturating_sub(self.rested)..end,
            summary: self.summary().clone(),
            ledger: self.state.ledger().digest_input(),
            repairs: self.state.repairs().digest(),
        })
    }
}
