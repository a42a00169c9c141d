//! A private testnet, from its keys to its processes.
//!
//! A [`Blueprint`] builds a [`Testnet`] in memory, a [`Folder`] holds one on disk, and a [`Launcher`] runs
//! a folder's pools. Other processes steer a launcher through its folder, never by a signal.

mod blueprint;
mod control;
mod error;
mod folder;
mod launcher;
mod layout;
mod ports;
mod process;
mod profile;
mod summary;
mod supervisor;
#[cfg(test)]
mod tests;
mod voters;

pub use blueprint::{Blueprint, Pool, Testnet, Wallet, WalletPlan, stakes_from_shares};
pub use control::{NodeStatus, Status};
pub use error::DevnetError;
pub use folder::Folder;
pub use launcher::{Launcher, Options};
pub use layout::{DREP, MEMBERS};
pub use profile::Profile;
pub use summary::{NodeSummary, SlotConfig, Summary, WalletSummary};
pub use voters::{Member, Voters, credential};

/// Where commands look for a devnet unless told otherwise.
pub const DEFAULT_FOLDER: &str = "devnet";
