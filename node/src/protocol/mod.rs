//! Ouroboros node-to-node as values and bytes, with no socket in sight.

mod message;

pub use message::*;
