//! The CIP-1694 actions that have left the ledger.

use reparo_chain::Applied;
use reparo_ledger::Concluded;
use reparo_primitives::Epoch;

use super::{Batch, Table};

/// By the epoch on entering which they left, and their order then.
pub const CONCLUDED_ACTIONS: Table<(Epoch, Concluded)> = Table::new(b'G');

pub(super) fn index_block(batch: &mut Batch, applied: &Applied) {
    for ledger in applied.entered.iter().map(|entry| entry.state.ledger()) {
        for (concluded, place) in ledger.gov().concluded.iter().zip(0u64..) {
            let record = (ledger.epoch(), Concluded::clone(concluded));
            batch.put(CONCLUDED_ACTIONS, &[&ledger.epoch().0.to_be_bytes(), &place.to_be_bytes()], &record);
        }
    }
}
