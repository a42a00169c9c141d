//! The one state transition, which joins the ledger, Praos and the repair layer.
//!
//! Forging, syncing, restarting, `verify` and the simulator all go the same way: a [`Block`] whose body
//! matches its header becomes a [`CheckedBlock`] without any state, and a [`Ticked`] state applies it.

mod applied;
mod block;
mod checked;
mod checkpoint;
mod credit;
mod error;
mod genesis;
mod judge;
mod limits;
mod printable;
mod rest;
mod rules;
mod signer;
mod state;
mod steps;
pub mod storage;
mod transition;

pub use applied::{Applied, AppliedTx, EpochEntry, EpochSummary, Link, UtxoChange};
pub use block::{Block, Bytes};
pub use checked::CheckedBlock;
pub use error::{BlockRefusal, TxRefusal};
pub use genesis::Genesis;
pub use limits::{LATEST_PROTOCOL, MAX_BODY_BYTES, MAX_HEADER_BYTES, block_bytes};
pub use printable::printable;
pub use rest::Rest;
pub use rules::{ChainRules, GenesisError, MAX_CLOCK_SKEW_MILLIS};
pub use signer::{HeaderDraft, Signer, Upkeep};
pub use state::{ChainState, stake_by_pool};
pub use steps::{Protocol, Steps};
pub use transition::Ticked;
