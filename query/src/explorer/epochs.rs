//! What an epoch held: its blocks, their totals, and the stake that elected it.

use std::ops::Range;

use reparo_ledger::Credential;
use reparo_primitives::{Epoch, Lovelace, PoolId};
use reparo_store::{
    Rows, View,
    index::{
        boundaries::{DELEGATOR_COUNTS, STAKES},
        explorer::{BLOCK_TOTALS, BlockTotals},
    },
};

use crate::{Error, Node};

pub(super) fn epochs(all: Range<Epoch>, backward: bool) -> impl Iterator<Item = Epoch> {
    let Range { start: Epoch(start), end: Epoch(end) } = all;
    (start..end).map(move |nth| Epoch(if backward { end - 1 - (nth - start) } else { nth }))
}

pub fn heights(node: &Node, view: &View, epoch: Epoch) -> Range<u64> {
    let before = |epoch| view.blocks_before(node.rules.first_slot(epoch));
    before(epoch)..before(epoch.next())
}

/// Of those blocks that hold anything.
pub fn block_totals(view: &View, heights: &Range<u64>) -> Result<Vec<BlockTotals>, Error> {
    let Some(last) = heights.clone().next_back() else { return Ok(Vec::new()) };
    let totals = view.values(BLOCK_TOTALS, &[&heights.start.to_be_bytes()], &[&last.to_be_bytes()], false)?;
    Ok(totals.collect::<Result<_, _>>()?)
}

/// The stake that elects an epoch that has begun, by pool and then account.
pub fn stakes(
    view: &View,
    epoch: Epoch,
    pool: Option<PoolId>,
) -> Result<Rows<'_, (PoolId, Credential, Lovelace)>, Error> {
    let (since, _) = view.in_force(DELEGATOR_COUNTS, epoch)?;
    let prefix = [&since.0.to_be_bytes()[..], pool.as_ref().map_or(&[], |pool| &pool.0)];
    Ok(view.values(STAKES, &prefix, &prefix, false)?)
}
