//! What the tests share: the binary, a live devnet, a chain forged by hand, and public test data.

pub mod devnet;
pub mod flight;
pub mod process;
pub mod stored;
pub mod socket;
pub mod vectors;
pub mod workbench;
