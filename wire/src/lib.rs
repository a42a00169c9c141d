//! Ouroboros node-to-node as values and bytes, with no socket in sight.
//!
//! A [`Packet`] is one message of any mini-protocol. [`Packet::encode`] and [`frame::write`] turn it into
//! multiplexer frames, and a [`Demux`] turns frames back into packets.

mod codec;
mod demux;
pub mod frame;
pub mod handshake;
mod message;
mod packet;
mod scanner;
#[cfg(test)]
mod tests;

pub use demux::{Demux, WireError};
pub use message::*;
pub use packet::{KeepAlive, Packet};
