//! A store has lost the metadata that a stable redaction names, and no other.

use std::{collections::BTreeMap, sync::Arc};

use reparo_chain::Applied;
use reparo_engine::Chain;
use reparo_governance::Status;
use reparo_primitives::TxId;

use crate::sim::report::{Check, Violations};

/// `history` is the audited chain. A node on another is passed over: convergence has failed already.
pub fn redactions(history: &[Arc<Applied>], node: &str, chain: &Chain, violations: &mut Violations) {
    if chain.tip().tip_hash() != history.last().map(|applied| applied.block.header().hash()) {
        return;
    }
    let mut places: BTreeMap<TxId, (u64, usize)> = BTreeMap::new();
    let mut ordered: BTreeMap<TxId, bool> = BTreeMap::new();
    for (height, applied) in (0..).zip(history) {
        let is_stable = height + chain.rules().praos.k < history.len() as u64;
        let cases = applied.entered.iter().flat_map(|entry| &entry.settlements).map(|settled| &settled.case);
        for case in cases.filter(|case| is_stable && case.status == Status::Enacted) {
            let earlier =
                case.proposal.repair.redacted().iter().filter(|tx| places.get(tx) < places.get(&case.id));
            earlier.for_each(|tx| _ = ordered.entry(*tx).and_modify(|is_ordered| *is_ordered = true));
        }
        for (index, tx) in applied.txs.iter().map(|applied| &applied.tx).enumerate() {
            places.insert(tx.id(), (height, index));
            ordered.extend(tx.body().aux_hash.map(|_| (tx.id(), false)));
        }
    }
    for (tx, is_ordered) in ordered {
        let (height, index) = places[&tx];
        let is_stored = chain.block_at(height).is_ok_and(|block| block.has_auxiliary_data(index as u16));
        match (is_ordered, is_stored) {
            (true, true) => {
                violations.add(Check::Redaction, format!("{node} still stores the metadata of {tx}"))
            }
            (false, false) => violations.add(
                Check::Redaction,
                format!("{node} lacks the metadata of {tx}, which no stable repair redacts"),
            ),
            _ => {}
        }
    }
}
