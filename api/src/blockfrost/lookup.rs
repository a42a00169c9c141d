//! Reads that several routes share.

use reparo_chain::Block;
use reparo_ledger::{Output, OutputRef};
use reparo_primitives::{Hash32, Slot};
use reparo_query::Node;
use reparo_store::{
    View,
    index::{self, Table, explorer::Position},
};

use crate::ApiError;

/// The index named something that the chain lacks.
pub fn lost(what: impl std::fmt::Display) -> ApiError {
    ApiError::internal(format!("the index lists {what}, which the chain lacks; restart the node"))
}

/// A block that an index or the chain's length vouches for.
pub fn block(view: &View, height: u64) -> Result<Block, ApiError> {
    view.block(height)?.ok_or_else(|| lost(format!("block {height}")))
}

/// The hash and slot of the block that a position is in. Genesis stands in as the block of its funds.
pub fn block_of(node: &Node, view: &View, position: Position) -> Result<(Hash32, Slot), ApiError> {
    if position.is_genesis() {
        return Ok((node.genesis.hash, Slot(0)));
    }
    block(view, position.height()).map(|block| (block.header().hash(), block.header().slot()))
}

pub struct Unspent {
    pub position: Position,
    pub reference: OutputRef,
    pub output: Output,
}

/// The outputs that `table` lists under `key`, oldest first.
pub fn unspent(view: &View, table: Table<Position>, key: &[u8]) -> Result<Vec<Unspent>, ApiError> {
    let resolve = |(rest, position): (Vec<u8>, Position)| {
        let reference = index::output_in_key(&rest)?;
        Some(Unspent { position, reference, output: view.state().ledger().output(&reference)?.clone() })
    };
    let found: Option<Vec<_>> = view.scan(table, &[key])?.into_iter().map(resolve).collect();
    let mut found = found.ok_or_else(|| lost("an unspent output"))?;
    found.sort_by_key(|unspent| (unspent.position, unspent.reference.index));
    Ok(found)
}
