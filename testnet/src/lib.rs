//! Networks to test on: a [`devnet`] of real processes, a [`sim`]ulated one, and a [`generator`] of long chains.

pub mod devnet;
pub mod generator;
pub mod sim;
