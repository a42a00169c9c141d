//! The files and values that people type, and the one safe way to write a file.

pub mod amount;
pub mod atomic;
pub mod config;
mod error;
mod fraction;
pub mod genesis;
pub mod ids;
pub mod policy;
mod printable;
pub mod text;
pub mod topology;

pub use error::FileError;
pub use printable::printable;
