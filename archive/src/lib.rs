//! Whole chains outside a running node: export, import and public verification. [`inspect`] explains any file.

mod export;
mod file;
mod import;
pub mod inspect;
mod pipeline;
mod verify;

pub use export::{Exported, export, snapshot};
pub use file::{ArchiveReader, ArchiveWriter, read_tombstones, tombstones_path};
pub use import::{Imported, import};
use reparo_chain::BlockRefusal;
pub use verify::{Verification, verify};

/// The first block that a chain cannot be followed past.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, serde::Serialize)]
#[error("block {height} fails: {reason}")]
pub struct Failure {
    pub height: u64,
    pub reason: String,
}

impl Failure {
    fn at(height: u64, reason: impl std::fmt::Display) -> Self {
        Self { height, reason: reparo_chain::printable(&reason.to_string()) }
    }

    /// A false tombstone shows only epochs later, but it is the redacted block that is at fault.
    fn of_block(height: u64, cause: &BlockRefusal) -> Self {
        match cause {
            BlockRefusal::UnapprovedRedaction { height, .. } => Self::at(*height, cause),
            _ => Self::at(height, cause),
        }
    }
}
