//! The tables that the node itself needs: where things are, who spent what, epochs and settled proposals.

use std::collections::BTreeMap;

use minicbor::{Decode, Encode};
use reparo_chain::{Applied, ChainState, EpochSummary, Rest, storage::TxPlace};
use reparo_governance::{Case, ProposalId, settlement_id};
use reparo_ledger::{Output, OutputRef, Pots};
use reparo_primitives::{Lovelace, PoolId, TxId};

use super::{Batch, Position, Table, output_key};

/// Block hash to height.
pub const BLOCKS: Table<u64> = Table::new(b'B');
/// By transaction id.
pub const TXS: Table<TxPlace> = Table::new(b'T');
/// By the id that the outputs go under.
pub const ISSUES: Table<Issue> = Table::new(b'I');
/// Output to the id of the transaction or settlement that consumed it.
pub const SPENDERS: Table<TxId> = Table::new(b'C');
/// By epoch, but for those of [`RESTS`].
pub const EPOCHS: Table<EpochRecord> = Table::new(b'E');
/// By the epoch that follows.
pub const RESTS: Table<Rest> = Table::new(b'Z');
/// By proposal id.
pub const SETTLED_CASES: Table<Case> = Table::new(b'P');

/// Outputs that no transaction made.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct Issue {
    /// The proposal that was settled, and the first block after that boundary. `None` for genesis.
    #[n(0)]
    pub settled: Option<(ProposalId, u64)>,
    #[n(1)]
    pub outputs: Vec<Output>,
    #[n(2)]
    pub position: Position,
    #[n(3)]
    pub removed: Vec<(TxId, u16)>,
    /// What went to the treasury, and what to the fee pot.
    #[n(4)]
    pub forfeits: (Lovelace, Lovelace),
    /// Each output's. Those that genesis copied from another network may leave gaps.
    #[n(5)]
    pub indices: Vec<u16>,
}

impl Issue {
    pub fn added(&self, id: TxId) -> impl Iterator<Item = (OutputRef, Output)> {
        self.indices
            .iter()
            .map(move |index| OutputRef { tx: id, index: *index })
            .zip(self.outputs.iter().cloned())
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct EpochRecord {
    #[n(0)]
    pub summary: EpochSummary,
    /// On entering the epoch.
    #[n(1)]
    pub pots: Pots,
    /// How many blocks each pool made in the epoch before.
    #[n(2)]
    pub previous_blocks: BTreeMap<PoolId, u64>,
}

/// The outputs of genesis, by the id that they go under.
pub(super) fn genesis_issues(
    state: &ChainState,
) -> impl Iterator<Item = (Position, TxId, Vec<(OutputRef, Output)>)> {
    let mut outputs = state.ledger().outputs().map(|(at, output)| (*at, output.clone())).peekable();
    (0..).map_while(move |nth| {
        let id = outputs.peek()?.0.tx;
        let added = std::iter::from_fn(|| outputs.next_if(|(at, _)| at.tx == id)).collect();
        Some((Position::of_issue(0, nth), id, added))
    })
}

pub(super) fn index_genesis(batch: &mut Batch, state: &ChainState) {
    for (position, id, added) in genesis_issues(state) {
        let (indices, outputs) = added.into_iter().map(|(at, output)| (at.index, output)).unzip();
        let issue = Issue {
            settled: None,
            outputs,
            indices,
            position,
            removed: Vec::new(),
            forfeits: Default::default(),
        };
        batch.put(ISSUES, &[&id.0], &issue);
    }
    let record = EpochRecord {
        summary: state.summarise(),
        pots: state.ledger().pots(),
        previous_blocks: BTreeMap::new(),
    };
    batch.put(EPOCHS, &[&0u64.to_be_bytes()], &record);
}

pub(super) fn index_block(batch: &mut Batch, applied: &Applied) {
    let header = applied.block.header();
    batch.put(BLOCKS, &[&header.hash().0], &header.height());
    for entry in &applied.entered {
        let (summary, previous_blocks) = (entry.summary().clone(), entry.blocks_made.clone());
        let record = EpochRecord { summary, pots: entry.state.ledger().pots(), previous_blocks };
        batch.put(EPOCHS, &[&entry.state.epoch().0.to_be_bytes()], &record);
        if let Some(rest) = entry.rest() {
            batch.put(RESTS, &[&rest.epochs.end.to_be_bytes()], &rest);
        }
    }
    for (nth, settled) in (0..).zip(applied.entered.iter().flat_map(|entry| &entry.settlements)) {
        let issue = Issue {
            settled: Some((settled.case.id, header.height())),
            outputs: settled.added.iter().map(|(_, output)| output.clone()).collect(),
            indices: settled.added.iter().map(|(at, _)| at.index).collect(),
            position: Position::of_issue(header.height(), nth),
            removed: settled.removed.iter().map(|(at, _)| (at.tx, at.index)).collect(),
            forfeits: settled.case.forfeits(),
        };
        batch.put(ISSUES, &[&settlement_id(settled.case.id).0], &issue);
        batch.put(SETTLED_CASES, &[&settled.case.id.0], &settled.case);
    }
    TxPlace::all_in(applied).for_each(|(place, applied)| batch.put(TXS, &[&applied.tx.id().0], &place));
    for change in applied.changes() {
        change
            .removed
            .iter()
            .for_each(|(reference, _)| batch.put(SPENDERS, &[&output_key(reference)], &change.by));
    }
}
