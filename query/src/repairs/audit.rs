//! What a replay from genesis shows of each proposal, and of the headers that voted on one.

use std::collections::BTreeMap;

use reparo_chain::{ChainRules, Link};
use reparo_files::ids;
use reparo_governance::{Case, ProposalId, RepairKind, RepairState, Status, Vote};
use reparo_primitives::{Epoch, Hash32, PoolId, Slot};
use serde::Serialize;

use super::{
    Error, RoundJson, find_proposal,
    json::{KindName, StatusName},
    report,
};

#[derive(Debug, Serialize)]
pub struct AuditedProposal {
    pub id: ProposalId,
    #[serde(with = "KindName")]
    pub kind: RepairKind,
    #[serde(with = "StatusName")]
    pub status: Status,
    pub rounds: Vec<RoundJson>,
}

/// A header that one of a proposal's polls counted.
#[derive(Debug, Serialize)]
pub struct Voter {
    pub epoch: Epoch,
    pub height: u64,
    pub slot: Slot,
    pub hash: Hash32,
    pub vote: Vote,
}

#[derive(Debug, Serialize)]
pub struct Voters {
    pub proposal: ProposalId,
    pub pools: BTreeMap<PoolId, Vec<Voter>>,
}

pub struct Audit<'a> {
    rules: &'a ChainRules,
    /// The id, or the start of it, of the proposal whose voters are wanted.
    asked: Option<&'a str>,
    /// Not the whole state: a copy of that would make each block copy what it changes.
    open: (RepairState, Epoch),
    settled: Vec<Case>,
    voters: BTreeMap<PoolId, Vec<Voter>>,
}

impl<'a> Audit<'a> {
    pub fn new(rules: &'a ChainRules, asked: Option<&'a str>) -> Self {
        Self { rules, asked, open: Default::default(), settled: Vec::new(), voters: BTreeMap::new() }
    }

    /// Takes each valid block in turn.
    pub fn follow(&mut self, link: &Link) {
        let settlements = link.applied.entered.iter().flat_map(|entry| &entry.settlements);
        self.settled.extend(settlements.map(|settlement| settlement.case.clone()));
        self.open = (link.state.repairs().clone(), link.state.epoch());
        let Some(asked) = self.asked.filter(|_| !link.state.is_poll_closed()) else { return };
        let is_asked = |case: &Case| ids::resolve("proposal", asked, [case.id]) == Ok(case.id);
        if let Some(place) = link.state.repairs().ballot().position(is_asked) {
            let header = link.header();
            self.voters.entry(header.pool_id()).or_default().push(Voter {
                epoch: link.state.epoch(),
                height: header.height(),
                slot: header.slot(),
                hash: header.hash(),
                vote: link.applied.block.votes().at(place),
            });
        }
    }

    /// The settled proposals and then the open ones, and the voters if any were asked for.
    pub fn finish(self) -> (Vec<AuditedProposal>, Result<Option<Voters>, Error>) {
        let Self { rules, asked, open: (repairs, epoch), settled: mut cases, voters } = self;
        cases.extend(repairs.cases().cloned());
        let audited = |case: &Case| AuditedProposal {
            id: case.id,
            kind: case.proposal.repair.kind(),
            status: case.status,
            rounds: rules
                .repairs
                .iter()
                .flat_map(|layer| report::rounds(layer, case, &repairs, epoch))
                .collect(),
        };
        let voters =
            asked.map(|asked| Ok(Voters { proposal: find_proposal(&cases, asked)?.id, pools: voters }));
        (cases.iter().map(audited).collect(), voters.transpose())
    }
}
