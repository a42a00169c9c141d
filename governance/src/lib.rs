//! The repair protocol: how pools vote to reassign outputs and to redact metadata.
//!
//! It is a layer over the ledger. A [`Proposal`] rides in an ordinary transaction, [`HeaderVotes`] in an
//! ordinary header, and [`RepairState`] follows both. Its caller drives it at five moments:
//!
//! | Moment | Call |
//! |---|---|
//! | A transaction, before and after the ledger applies it | [`RepairState::check_tx`], [`RepairState::open`] |
//! | A header before the poll closes | [`RepairState::count`] |
//! | The poll closes | [`RepairState::close_poll`], then [`RepairState::correct_snapshot`] |
//! | The boundary, after rewards and before the snapshot | [`RepairState::settle`] |
//!
//! `docs/protocol.md` is the specification.

mod admission;
mod cascade;
mod odds;
mod policy;
mod poll;
mod proposal;
mod rules;
mod settlement;
mod state;
mod tombstone;
mod verdict;
mod vote;

pub use admission::{Quote, RepairError};
pub use cascade::{Cascade, CascadeError, History, Mismatch, Spender, Step};
pub use odds::{Chance, Odds, OddsError};
pub use policy::{Policy, PolicyError, PollRule};
pub use poll::Round;
pub use proposal::{DatumError, Proposal, ProposalId, Reassignment, Repair, RepairKind, repair_address};
pub use rules::Rules;
pub use settlement::{Settlement, settlement_id};
pub use state::{Case, RepairState, Status};
pub use tombstone::{Tombstone, Warrant};
pub use vote::{BALLOT_PLACES, HeaderVotes, Tally, Vote, VoteParseError};
