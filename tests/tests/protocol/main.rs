//! The rules and the engine together, in memory and on virtual time.

mod formats;
mod gov;
mod indexes;
mod mutation;
mod printed;
mod repairs;
mod rules;
mod signatures;
mod simulator;
