//! What a node tells people about repairs, and what they tell it: reports, plans, traces and votes.
//!
//! Nothing here is a consensus rule. It reads a [`View`](reparo_store::View), and only [`Votes`] writes.

mod audit;
mod briefing;
mod carried;
mod cautions;
mod copies;
mod effect;
mod history;
mod json;
mod payees;
mod plan;
mod preview;
mod reason;
mod recovery;
mod report;
mod request;
mod trace;
mod votes;

pub use audit::{Audit, AuditedProposal, Voter, Voters};
pub use briefing::{
    Briefing, Change, Concern, OutlookJson, Party, PollResult, Vantage, Voice, Warning, amounts, brief_amount,
};
pub use carried::carried_in;
pub use cautions::{DeadlineJson, OverlapJson, PoolWeightJson, WeightJson};
pub(crate) use history::find_tx_among;
pub use history::{Before, superseded_by};
pub use json::*;
pub use payees::Payees;
pub use plan::{Plan, PlannedOutput};
pub use preview::{Ahead, Preview, preview};
pub use reason::{reason_of, withheld_by};
pub use recovery::{ClaimedJson, LossJson, PartJson, RecoveryJson};
use reparo_chain::{ChainRules, storage::StoreError};
use reparo_files::{FileError, ids::IdError};
pub use report::{find_proposal, report};
pub use request::{Payee, Request};
pub use trace::{Holding, Hop, Trace, trace};
pub use votes::Votes;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It names something that the chain does not have.
    #[error("{0}")]
    Unknown(String),
    /// The asker's fault, with the cause and the remedy.
    #[error("{0}")]
    Refused(String),
    /// The coins are moving under the plan, so it may succeed in a moment.
    #[error("{0}")]
    Moving(String),
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl Error {
    fn refused(cause: impl std::fmt::Display) -> Self {
        Self::Refused(cause.to_string())
    }
}

impl From<IdError> for Error {
    fn from(cause: IdError) -> Self {
        match cause {
            IdError::Unknown { .. } => Self::Unknown(cause.to_string()),
            _ => Self::refused(cause),
        }
    }
}

impl From<FileError> for Error {
    fn from(cause: FileError) -> Self {
        Self::Store(cause.into())
    }
}

fn layer(rules: &ChainRules) -> Result<&reparo_governance::Rules, Error> {
    rules.repairs.as_ref().ok_or_else(|| {
        Error::refused("this node has no repair policy; adopt one by setting `policy` in each pool's config")
    })
}
