//! Blocks with their issuers and votes. A header votes by place, so each is read against its epoch's ballot.

use reparo_chain::{Block, storage::StoreError};
use reparo_governance::{ProposalId, Vote};
use reparo_primitives::{Epoch, Hash32, PoolId, Slot, TxId};
use reparo_store::View;
use serde::Serialize;

use super::Page;
use crate::{Error, Node};

#[derive(Serialize)]
pub struct BlockJson {
    height: u64,
    hash: Hash32,
    previous: Option<Hash32>,
    slot: Slot,
    epoch: Epoch,
    pool_id: PoolId,
    /// Whether it can no longer be rolled back.
    settled: bool,
    tx_count: usize,
    erased_count: usize,
    /// In ballot order; none once the poll has closed.
    votes: Vec<VoteJson>,
}

#[derive(Serialize)]
struct VoteJson {
    proposal: ProposalId,
    vote: Vote,
}

#[derive(Serialize)]
pub struct WholeBlockJson {
    #[serde(flatten)]
    block: BlockJson,
    txs: Vec<TxJson>,
}

#[derive(Serialize)]
struct TxJson {
    id: TxId,
    /// The proposal under which its auxiliary data was erased.
    erased_by: Option<ProposalId>,
}

/// Newest first.
pub fn blocks(node: &Node, view: &View, page: Page) -> Result<Vec<BlockJson>, Error> {
    let mut describer = Describer { node, view, ballot: None };
    let blocks = page.within(view.state().len())?.rev().filter_map(|at| view.block(at).transpose());
    blocks.map(|block| describer.describe(&block?)).collect()
}

/// By height or hash.
pub fn block(node: &Node, view: &View, name: &str) -> Result<WholeBlockJson, Error> {
    let height = match (name.parse(), name.parse()) {
        (Ok(hash), _) => view.height_of(hash)?,
        (_, Ok(height)) => Some(height),
        _ => return Err(Error::refused("name a block by its height or its 64 hex digits")),
    };
    let block = height.map(|height| view.block(height)).transpose()?.flatten();
    let block = block.ok_or_else(|| Error::unknown("this node's chain has no such block"))?;
    let body = block.body().map_err(Error::internal)?;
    let erased_by = |index| block.warrant(index).map(|warrant| warrant.proposal);
    let txs = body.txs().iter().enumerate().map(|(at, tx)| TxJson { id: tx.id(), erased_by: erased_by(at) });
    Ok(WholeBlockJson { block: Describer { node, view, ballot: None }.describe(&block)?, txs: txs.collect() })
}

struct Describer<'a> {
    node: &'a Node,
    view: &'a View,
    /// The last one looked up, which neighbouring blocks share.
    ballot: Option<(Epoch, Vec<ProposalId>)>,
}

impl Describer<'_> {
    fn describe(&mut self, block: &Block) -> Result<BlockJson, Error> {
        let (header, rules) = (block.header(), &self.node.rules);
        let epoch = rules.epoch_of(header.slot());
        let ballot = if header.slot() < rules.close(epoch) { self.ballot(epoch)? } else { &[] };
        let vote = |(place, proposal): (usize, &ProposalId)| VoteJson {
            proposal: *proposal,
            vote: block.votes().at(place),
        };
        Ok(BlockJson {
            votes: ballot.iter().enumerate().map(vote).collect(),
            height: header.height(),
            hash: header.hash(),
            previous: header.previous(),
            slot: header.slot(),
            epoch,
            pool_id: header.pool_id(),
            settled: header.height() < self.view.settled_len(),
            tx_count: block.body().map_err(Error::internal)?.txs().len(),
            erased_count: block.tombstone().map_or(0, |tombstone| tombstone.erased.len()),
        })
    }

    fn ballot(&mut self, epoch: Epoch) -> Result<&[ProposalId], StoreError> {
        let ballot = match self.ballot.take() {
            Some((known, ballot)) if known == epoch => ballot,
            _ if epoch == self.view.state().epoch() => {
                self.view.state().repairs().ballot().map(|case| case.id).collect()
            }
            _ => {
                let cases = self.view.cases()?.into_iter();
                let polled = cases.filter(|case| case.rounds.iter().any(|round| round.epoch == epoch));
                polled.map(|case| case.id).collect()
            }
        };
        Ok(&self.ballot.insert((epoch, ballot)).1)
    }
}
