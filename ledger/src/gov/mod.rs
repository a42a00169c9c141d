//! CIP-1694: what can be proposed, who votes on it, and what an epoch boundary makes of the votes.
//!
//! An action proposed in epoch `e` can be ratified on entering `e + 1`, from the votes and the stake of that
//! moment, and is then enacted on entering `e + 2`.

mod action;
mod boundary;
mod certificates;
mod error;
mod params;
mod procedures;
mod ratify;
mod state;
mod tally;
mod update;
mod vote;

pub use action::{Constitution, GovAction, GovActionId, GovActionIdError, GovProposal, Lineage};
pub use error::GovError;
pub use params::{DRepThresholds, GovParams, PoolThresholds};
pub use ratify::Enacted;
pub use state::{
    Committee, CommitteeKey, Concluded, DRepState, GovGenesis, GovOutcome, GovState, OpenAction, Ratified,
    VotingStake,
};
pub use tally::{DefaultVote, GovTally, VoteCount};
pub use update::{Param, ParamError, ParamUpdate, ParamValue};
pub use vote::{GovVote, GovVotes, Voter, VotingProcedure};
pub(crate) use vote::{read_votes, write_votes};
