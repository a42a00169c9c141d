//! What the tests share: the binary, a live devnet, a chain forged by hand, and public test data.

pub mod answers;
pub mod devnet;
pub mod flight;
pub mod process;
pub mod scripts;
pub mod socket;
pub mod sodium;
pub mod stored;
pub mod vectors;
pub mod workbench;
