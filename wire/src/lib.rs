//! Ouroboros mini-protocols as values and bytes, with no socket in sight.
//!
//! Each mini-protocol has a module, with its messages, its limits and who may send what: in [`n2n`] between
//! nodes, and in [`n2c`] for local clients.
//! [`frame::write`] cuts a message into multiplexer frames, and a [`Demux`] puts frames together again.

mod codec;
mod demux;
pub mod frame;
pub mod handshake;
pub mod n2c;
pub mod n2n;
mod peer;
mod point;
mod scanner;

pub use demux::Demux;
pub use frame::{Suite, WireError};
pub use n2n::{Hello, Kinship, Message};
pub use peer::{Connection, PeerEvent, PeerId, Traffic};
pub use point::{AnnouncedTip, Point};
