//! The Reparo node.

pub mod files;
pub mod keys;
pub mod net;
pub mod protocol;
