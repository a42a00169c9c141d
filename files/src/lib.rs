//! The files and values that people type, and the one safe way to write a file.

pub mod amount;
pub mod atomic;
pub mod cip129;
mod clock;
pub mod config;
pub mod course;
mod error;
mod fraction;
pub mod genesis;
pub mod ids;
pub mod keys;
pub mod params;
pub mod policy;
pub mod socket;
pub mod text;
pub mod topology;
pub mod utxo;

pub use clock::now;
pub use error::FileError;
