//! What outputs come from. A genesis fund and a repair's settlement are in no block, but are shown as
//! transactions: a settlement before those of the first block of its epoch.

use std::iter;

use reparo_chain::storage::{StoreError, TxPlace};
use reparo_governance::ProposalId;
use reparo_ledger::{Output, OutputRef, Script, Tx};
use reparo_primitives::{Hash28, Hash32, Lovelace, TxId};

use super::{
    AsSent, FoundTx, Rows, View, Walk, flatten,
    index::{
        ISSUES, Issue, Position,
        explorer::{BLOCK_TOTALS, BlockTotals, DATUMS, ISSUE_IDS},
        topic::Topic,
    },
};

/// How many transactions of one block are read with one pass over it.
const RUN: usize = 128;

/// A settlement or a genesis fund.
#[derive(Debug, Clone)]
pub struct Issued {
    pub id: TxId,
    pub position: Position,
    /// `None` for genesis.
    pub proposal: Option<ProposalId>,
    pub removed: Vec<OutputRef>,
    pub added: Vec<(OutputRef, Output)>,
    pub fee: Lovelace,
    pub donation: Lovelace,
}

pub enum Source {
    Tx(Box<FoundTx>),
    Issued(Issued),
}

impl Source {
    pub fn id(&self) -> TxId {
        match self {
            Self::Tx(found) => found.tx.id(),
            Self::Issued(issued) => issued.id,
        }
    }

    pub fn position(&self) -> Position {
        match self {
            Self::Tx(found) => found.place.into(),
            Self::Issued(issued) => issued.position,
        }
    }

    pub fn tx(&self) -> Option<&Tx> {
        if let Self::Tx(found) = self { Some(&found.tx) } else { None }
    }

    /// The outputs that it added to the UTxO set.
    pub fn produced(&self) -> Vec<(OutputRef, &Output)> {
        match self {
            Self::Tx(found) => found.tx.produced().collect(),
            Self::Issued(issued) => issued.added.iter().map(|(at, output)| (*at, output)).collect(),
        }
    }

    /// The outputs that it removed.
    pub fn consumed(&self) -> Vec<OutputRef> {
        match self {
            Self::Tx(found) => found.tx.consumed().copied().collect(),
            Self::Issued(issued) => issued.removed.clone(),
        }
    }
}

impl View {
    pub fn source(&self, id: TxId) -> Result<Option<Source>, StoreError> {
        match self.tx(id)? {
            Some(found) => Ok(Some(Source::Tx(found.into()))),
            None => Ok(self.issued(id)?.map(Source::Issued)),
        }
    }

    fn issued(&self, id: TxId) -> Result<Option<Issued>, StoreError> {
        Ok(self.get(ISSUES, &[&id.0])?.map(|issue| {
            let (added, Issue { settled, position, removed, forfeits, .. }) =
                (issue.added(id).collect(), issue);
            Issued {
                id,
                position,
                proposal: settled.map(|(proposal, _)| proposal),
                removed: removed.into_iter().map(|(tx, index)| OutputRef { tx, index }).collect(),
                added,
                donation: forfeits.0,
                fee: forfeits.1,
            }
        }))
    }

    fn issued_between(&self, from: Position, to: Position) -> Result<Vec<Issued>, StoreError> {
        let ids = self.values(ISSUE_IDS, &[&from.key()], &[&to.key()], false)?;
        ids.map(|id| self.issued(id?)?.ok_or_else(|| self.damaged("it lacks an issue that it lists")))
            .collect()
    }

    pub fn genesis_funds(&self) -> Result<Vec<Issued>, StoreError> {
        self.issued_between(Position::FIRST, Position::of_issue(0, u64::MAX))
    }

    /// Those made at the boundaries between a block and its parent, in order.
    pub fn settlements(&self, height: u64) -> Result<Vec<Issued>, StoreError> {
        match height {
            0 => Ok(Vec::new()),
            _ => self.issued_between(Position::of_issue(height, 0), Position::of_issue(height, u64::MAX)),
        }
    }

    pub fn totals(&self, height: u64) -> Result<BlockTotals, StoreError> {
        Ok(self.get(BLOCK_TOTALS, &[&height.to_be_bytes()])?.unwrap_or_default())
    }

    /// Settlements count first.
    pub fn index_in_block(&self, position: Position) -> Result<u64, StoreError> {
        match position.tx_index() {
            Some(index) => Ok(self.totals(position.height())?.settlements + u64::from(index)),
            None => Ok(position.issue_index().unwrap_or_default()),
        }
    }

    /// The inverse of [`View::index_in_block`]. The block need not hold so many.
    pub fn position_in_block(&self, height: u64, index: u64) -> Result<Position, StoreError> {
        Ok(position_among(height, self.totals(height)?, index))
    }

    /// Those of every genesis fund, settlement and transaction.
    pub fn positions(&self, walk: Walk) -> Result<Rows<'_, Position>, StoreError> {
        let [from, to] = [walk.from, walk.to].map(|end| end.height().to_be_bytes());
        let ordered = move |mut all: Vec<Position>| {
            all.retain(|position| walk.covers(*position));
            if walk.backward {
                all.reverse();
            }
            all
        };
        let blocks = self.between(BLOCK_TOTALS, &[&from], &[&to], walk.backward)?.map(move |row| {
            let (key, totals) = row?;
            let height = key.last_chunk().copied().map_or(0, u64::from_be_bytes);
            Ok(ordered(
                (0..totals.settlements + totals.txs)
                    .map(|index| position_among(height, totals, index))
                    .collect(),
            ))
        });
        let funds = walk.from.is_genesis().then(|| self.genesis_funds()).transpose()?.unwrap_or_default();
        let funds = iter::once(Ok(ordered(funds.iter().map(|fund| fund.position).collect())));
        Ok(if walk.backward { flatten(blocks.chain(funds)) } else { flatten(funds.chain(blocks)) })
    }

    /// What is at a position that the index has given.
    pub fn source_at(&self, position: Position) -> Result<Source, StoreError> {
        Ok(self.sources_in(position.height(), &[position])?.remove(0))
    }

    /// As [`View::source_at`] for each. Neighbours share the reading of their block.
    pub fn sources<'v>(
        &'v self,
        positions: impl Iterator<Item = Result<Position, StoreError>> + 'v,
    ) -> Rows<'v, Source> {
        let mut positions = positions.peekable();
        flatten(iter::from_fn(move || {
            Some(positions.next()?.and_then(|first| {
                let is_near = |next: &Result<Position, _>| {
                    next.as_ref().is_ok_and(|next| next.height() == first.height())
                };
                let rest = iter::from_fn(|| positions.next_if(is_near)?.ok());
                self.sources_in(first.height(), &Vec::from_iter([first].into_iter().chain(rest).take(RUN)))
            }))
        }))
    }

    fn sources_in(&self, height: u64, positions: &[Position]) -> Result<Vec<Source>, StoreError> {
        let unreadable =
            |cause: &dyn ToString| StoreError::Unreplayable { height, problem: cause.to_string() };
        let lost = || self.damaged(format!("it lists a transaction that block {height} lacks"));
        let block =
            if positions.iter().any(|at| at.tx_index().is_some()) { self.block(height)? } else { None };
        let body =
            block.as_ref().map(|block| block.body()).transpose().map_err(|cause| unreadable(&cause))?;
        let read = |position: &Position| match position.tx_index() {
            Some(index) => {
                let (block, body) = block.as_ref().zip(body.as_ref()).ok_or_else(lost)?;
                let raw = body.txs().get(usize::from(index)).ok_or_else(lost)?;
                let tx = block.decode_tx(index.into(), raw).map_err(|cause| unreadable(&cause))?;
                Ok(Source::Tx(Box::new(FoundTx {
                    place: TxPlace { height, index },
                    tx,
                    block: block.clone(),
                })))
            }
            None => self.issued_between(*position, *position)?.pop().map(Source::Issued).ok_or_else(lost),
        };
        positions.iter().map(read).collect()
    }

    /// One that a witness set or an output has shown. Those of auxiliary data may be erased, so they are left out.
    pub fn script(&self, hash: Hash28) -> Result<Option<Script>, StoreError> {
        let Some(position) = self.debut(Topic::Script(hash).key())? else { return Ok(None) };
        let source = self.source_at(position)?;
        let witnessed = source.tx().and_then(|tx| tx.witnesses().scripts.get(&hash)).cloned();
        let mut held = source.produced().into_iter().filter_map(|(_, output)| output.script());
        Ok(witnessed.or_else(|| held.find(|script| script.hash() == hash)))
    }

    /// The CBOR of one that a witness set, a redeemer or an output has shown.
    pub fn datum(&self, hash: Hash32) -> Result<Option<Vec<u8>>, StoreError> {
        let Some(position) = self.get(DATUMS, &[&hash.0])? else { return Ok(None) };
        let source = self.source_at(position)?;
        let witnessed = source.tx().and_then(|tx| tx.witnesses().datums.get(&hash)).map(|datum| &*datum.cbor);
        let inline = source.produced().into_iter().filter_map(|(_, output)| output.inline_datum_cbor());
        let redeemers = source.tx().into_iter().flat_map(|tx| AsSent::of(tx).redeemers());
        Ok(witnessed
            .or_else(|| inline.chain(redeemers).find(|cbor| Hash32::of(cbor) == hash))
            .map(<[u8]>::to_vec))
    }
}

fn position_among(height: u64, totals: BlockTotals, index: u64) -> Position {
    match index.checked_sub(totals.settlements) {
        Some(index) => TxPlace { height, index: index.try_into().unwrap_or(u16::MAX) }.into(),
        None => Position::of_issue(height, index),
    }
}
