//! What the tests share: the binary, a live devnet, a chain forged by hand, and public test data.

pub mod devnet;
pub mod process;
pub mod vectors;
pub mod workbench;
