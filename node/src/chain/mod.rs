//! The one state transition, which joins the ledger, Praos and the repair layer.
//!
//! Forging, syncing, restarting, `verify` and the simulator all go the same way: a [`Block`] whose body
//! matches its header becomes a [`CheckedBlock`] without any state, and a [`Ticked`] state applies it.

mod applied;
mod block;
mod checked;
mod credit;
mod error;
mod rules;
mod state;
mod transition;

pub use applied::{Applied, AppliedTx, EpochEntry, EpochSummary, Link, UtxoChange};
pub use block::Block;
pub use checked::CheckedBlock;
pub use error::{BlockError, TxRefusal};
pub use rules::{ChainRules, Deviation, GenesisError, MAX_CLOCK_SKEW_MILLIS};
pub use state::{ChainState, stake_by_pool};
pub use transition::Ticked;
