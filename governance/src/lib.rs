//! The repair protocol: how pools vote to reassign outputs and to redact metadata.
//!
//! It is a layer over the ledger. A [`Proposal`] rides in an ordinary transaction, [`HeaderVotes`] in an
//! ordinary header, and [`RepairState`] follows both. Its caller drives it at these moments:
//!
//! | Moment | Call |
//! |---|---|
//! | A transaction, before and after the ledger applies it | [`RepairState::admit`], [`RepairState::file`] |
//! | A header before the poll closes | [`RepairState::count`] |
//! | The poll closes | [`RepairState::close_poll`], then [`RepairState::correct_snapshot`] |
//! | The boundary, after rewards and before the snapshot | [`RepairState::settle`] |
//!
//! `docs/protocol.md` is the specification.

mod admission;
mod cascade;
mod debit;
mod docket;
mod odds;
mod policy;
mod poll;
mod proposal;
mod recovery;
mod refusal;
mod rules;
mod schedule;
mod settlement;
mod state;
mod tombstone;
mod verdict;
mod vote;

pub use admission::Quote;
pub use cascade::{Cascade, CascadeError, History, Mismatch, Spender, Step};
pub use debit::{Debit, Seizure};
pub use docket::Docket;
pub use odds::{Chance, Odds, OddsError};
pub use policy::{Policy, PolicyError, PollRule};
pub use poll::Round;
pub use proposal::{DatumError, Proposal, ProposalId, Reassignment, Repair, RepairKind, repair_address};
pub use recovery::{
    Cause, ChainOrder, Excess, Holding, Hop, Loss, Losses, Provenance, Recovery, Trail, Wish, first_payer,
};
pub use refusal::RepairError;
pub use rules::Rules;
pub use schedule::{Edition, PolicyVersion, Schedule, ScheduleError};
pub use settlement::{Settlement, settlement_id};
pub use state::{Case, RepairState, Status};
pub use tombstone::{Tombstone, Warrant};
pub use verdict::Outcome;
pub use vote::{BALLOT_PLACES, HeaderVotes, Tally, Vote, VoteParseError};
