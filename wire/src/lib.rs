//! Ouroboros mini-protocols as values and bytes, with no socket in sight.
//!
//! Each mini-protocol between nodes has a module in [`n2n`], with its messages, its limits and who may send what.
//! [`frame::write`] cuts a message into multiplexer frames, and a [`Demux`] puts frames together again.

mod codec;
mod demux;
pub mod frame;
pub mod handshake;
pub mod n2n;
mod peer;
mod point;
mod scanner;

pub use demux::{Demux, Suite, WireError};
pub use n2n::{Hello, Message};
pub use peer::{Connection, Kinship, PeerEvent, PeerId, Traffic};
pub use point::{AnnouncedTip, Point};
