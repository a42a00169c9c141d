//! The Reparo node.

pub mod chain;
pub mod devnet;
pub mod engine;
pub mod files;
pub mod genesis;
pub mod keys;
pub mod net;
pub mod protocol;
pub mod store;
