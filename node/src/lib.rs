//! The Reparo node. Its promised interface is the `reparo` command, its files and its HTTP routes.
//!
//! These modules are public only so that the workspace's tests and benchmarks can reach them; build on
//! `reparo-ledger`, `reparo-consensus` and `reparo-governance` instead. `docs/architecture.md` is the map.
#![doc(hidden)]

pub mod api;
pub mod archive;
pub mod chain;
pub mod cli;
pub mod devnet;
pub mod engine;
pub mod files;
pub mod generator;
pub mod genesis;
pub mod inspect;
pub mod keys;
pub mod net;
pub mod protocol;
pub mod repairs;
pub mod runtime;
pub mod sim;
pub mod store;
