//! Steers a running devnet: advance, pause, resume, snapshot, revert and rollback.
//!
//! The node that is asked takes the [`Helm`], which keeps every pool from forging. It prepares whatever the
//! command needs, and then replaces the devnet's course. Each node, itself included, has a [`Pilot`] that
//! follows the course, now or when it next starts.

mod advance;
mod helm;
mod lock;
mod pilot;
mod snapshot;

pub use helm::Helm;
pub use pilot::Pilot;
