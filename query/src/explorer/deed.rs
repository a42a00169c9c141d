//! One certificate, vote, proposal or redeemer of a transaction in a block.

use reparo_ledger::{
    Certificate, GovActionId, GovProposal, Redeemer, RedeemerPointer, Voter, VotingProcedure,
};
use reparo_primitives::Epoch;
use reparo_store::{
    FoundTx, Listed, Source, View, Walk,
    index::{Position, explorer::HISTORY, topic::Topic},
};

use crate::{Error, Node, Rows};

/// The topic of its list tells which kind it is.
pub struct Deed {
    pub found: Box<FoundTx>,
    /// Its place among the transaction's of that kind.
    pub nth: u16,
}

pub struct Ballot<'d> {
    pub voter: Voter,
    pub action: GovActionId,
    /// Its place among the voter's in the transaction.
    pub index: usize,
    pub procedure: &'d VotingProcedure,
}

/// Each row reads its block. To pass over many, cut the list first and use [`Deed::read`].
pub fn deeds<'v>(view: &'v View, topic: Topic<'_>, walk: Walk) -> Result<Rows<'v, Deed>, Error> {
    Ok(Box::new(view.list(HISTORY, &[topic.key()], walk)?.map(|entry| Deed::read(view, entry?))))
}

impl Deed {
    pub fn read(view: &View, entry: Listed<()>) -> Result<Self, Error> {
        match view.source_at(entry.position)? {
            Source::Tx(found) => Ok(Self { found, nth: entry.nth }),
            Source::Issued(_) => Err(Error::lost("a transaction")),
        }
    }

    pub fn position(&self) -> Position {
        self.found.place.into()
    }

    pub fn epoch(&self, node: &Node) -> Epoch {
        node.rules.epoch_of(self.found.block.header().slot())
    }

    pub fn certificate(&self) -> Option<&Certificate> {
        self.found.tx.body().certificates.get(usize::from(self.nth))
    }

    pub fn proposal(&self) -> Result<(GovActionId, &GovProposal), Error> {
        let (tx, index) = (&self.found.tx, self.nth);
        let proposal = tx.proposals().get(usize::from(index)).ok_or_else(|| Error::lost("a proposal"))?;
        Ok((GovActionId { tx: tx.id(), index }, proposal))
    }

    pub fn redeemer(&self) -> Result<(&RedeemerPointer, &Redeemer), Error> {
        self.found
            .tx
            .witnesses()
            .redeemers
            .iter()
            .nth(self.nth.into())
            .ok_or_else(|| Error::lost("a redeemer"))
    }

    pub fn ballot(&self) -> Result<Ballot<'_>, Error> {
        let mut all = self.found.tx.votes().iter().flat_map(|(voter, votes)| {
            let ballot = |(index, (action, procedure)): (usize, (&GovActionId, _))| Ballot {
                voter: *voter,
                action: *action,
                index,
                procedure,
            };
            votes.iter().enumerate().map(ballot)
        });
        all.nth(self.nth.into()).ok_or_else(|| Error::lost("a vote"))
    }
}
