//! What an operator is told of each proposal, from its arrival to its settlement.

mod journal;

pub use journal::Journal;
use reparo_governance::{ProposalId, Status, Vote};
use reparo_primitives::{Epoch, Hash32};
use reparo_store::View;
use serde::{Deserialize, Serialize};

use crate::{
    Error,
    repairs::{StatusName, reason_of},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Proposed,
    PollOpened,
    /// Half the poll has passed, and neither the operator nor a rule has set a vote.
    VoteDue,
    VoteCarried,
    Verdict,
    Settled,
    /// The chain no longer bears out an earlier event.
    TakenBack,
}

impl Kind {
    pub const ALL: [Self; 7] = [
        Self::Proposed,
        Self::PollOpened,
        Self::VoteDue,
        Self::VoteCarried,
        Self::Verdict,
        Self::Settled,
        Self::TakenBack,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Proposed => "proposed",
            Self::PollOpened => "poll_opened",
            Self::VoteDue => "vote_due",
            Self::VoteCarried => "vote_carried",
            Self::Verdict => "verdict",
            Self::Settled => "settled",
            Self::TakenBack => "taken_back",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct EventJson {
    /// Counts this node's events from 1.
    pub seq: u64,
    pub kind: Kind,
    pub proposal: ProposalId,
    /// When the node noticed, in milliseconds of the chain's time.
    pub time: u64,
    /// One line, which is safe to print.
    pub text: String,
    /// The proposal's, as of the event.
    #[serde(with = "StatusName")]
    pub status: Status,
    /// The epoch of the poll that has opened, or in which a vote is due.
    pub poll: Option<Epoch>,
    /// These three are of the first block that carried our vote.
    pub vote: Option<Vote>,
    pub height: Option<u64>,
    pub block: Option<Hash32>,
    /// The proposer's words. They are metadata, which a redaction must reach, so the journal has none.
    pub reason: Option<String>,
    pub takes_back: Option<u64>,
}

/// A proposal that no boundary has settled.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OpenProposalJson {
    pub id: ProposalId,
    #[serde(with = "StatusName")]
    pub status: Status,
    pub summary: String,
    /// This pool has a say in it, and neither its operator nor a rule has set a vote.
    pub vote_unset: bool,
}

/// Gives each new proposal its reason, unless that is withheld or gone.
pub fn with_reasons(view: &View, mut events: Vec<EventJson>) -> Result<Vec<EventJson>, Error> {
    if events.iter().any(|event| event.kind == Kind::Proposed) {
        let cases = view.cases()?;
        for event in events.iter_mut().filter(|event| event.kind == Kind::Proposed) {
            let found = view.tx(event.proposal)?;
            event.reason = found.map(|found| reason_of(view, &cases, &found.tx)).transpose()?.flatten();
        }
    }
    Ok(events)
}

impl EventJson {
    pub(crate) fn new(kind: Kind, proposal: ProposalId, status: Status) -> Self {
        Self {
            seq: 0,
            kind,
            proposal,
            time: 0,
            text: String::new(),
            status,
            poll: None,
            vote: None,
            height: None,
            block: None,
            reason: None,
            takes_back: None,
        }
    }
}
