//! A private testnet, from its keys to its processes.
//!
//! A [`Blueprint`] builds a [`Testnet`] in memory, a [`Folder`] holds one on disk, and a [`Launcher`] runs
//! a folder's pools. Other processes steer a launcher through its folder, never by a signal.

mod blueprint;
mod control;
mod error;
mod exec;
mod folder;
mod funding;
mod launcher;
mod layout;
mod mender;
mod options;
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
pub use funding::{Fund, Funding};
pub use launcher::Launcher;
pub use layout::{DREP, MEMBERS};
pub use options::Options;
pub use profile::Profile;
pub use summary::{NodeSummary, SlotConfig, Summary, WalletSummary};
pub use voters::{Member, Voters, credential};

const FOLDER_VARIABLE: &str = "REPARO_DIR";

/// Where commands look for a devnet unless told otherwise.
pub fn default_folder() -> std::path::PathBuf {
    std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty()).unwrap_or("devnet".into()).into()
}
