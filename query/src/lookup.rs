//! Reads that several answers share.

use reparo_chain::Block;
use reparo_ledger::{Address, Credential, Output, OutputRef};
use reparo_primitives::{Hash32, Slot};
use reparo_store::{
    View,
    index::{
        self, Table,
        explorer::{self, Position},
    },
};

use crate::{Error, Node};

/// A block that an index or the chain's length vouches for.
pub fn block(view: &View, height: u64) -> Result<Block, Error> {
    view.block(height)?.ok_or_else(|| Error::lost(format!("block {height}")))
}

/// The hash and slot of the block that a position is in. Genesis stands in as the block of its funds.
pub fn block_of(node: &Node, view: &View, position: Position) -> Result<(Hash32, Slot), Error> {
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
pub fn unspent(view: &View, table: Table<Position>, key: &[u8]) -> Result<Vec<Unspent>, Error> {
    let resolve = |(rest, position): (Vec<u8>, Position)| {
        let reference = index::output_in_key(&rest)?;
        Some(Unspent { position, reference, output: view.state().ledger().output(&reference)?.clone() })
    };
    let found: Option<Vec<_>> = view.scan(table, &[key])?.into_iter().map(resolve).collect();
    let mut found = found.ok_or_else(|| Error::lost("an unspent output"))?;
    found.sort_by_key(|unspent| (unspent.position, unspent.reference.index));
    Ok(found)
}

/// One address, or all that share a payment credential.
#[derive(Clone)]
pub enum Holder {
    Address(Address),
    Payment(Credential),
}

impl Holder {
    /// The prefix of its entries in the address tables.
    pub fn key(&self) -> Vec<u8> {
        match self {
            Self::Address(address) => explorer::address_key(address.as_bytes()).into(),
            Self::Payment(credential) => explorer::payment_key(*credential).into(),
        }
    }

    pub fn holds(&self, address: &Address) -> bool {
        match self {
            Self::Address(ours) => ours == address,
            Self::Payment(credential) => address.payment() == Some(*credential),
        }
    }
}
