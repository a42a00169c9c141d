//! The files and values that people type, and the one safe way to write a file.

pub mod amount;
pub mod atomic;
mod error;
pub mod ids;
mod printable;
pub mod text;

pub use error::FileError;
pub use printable::printable;
