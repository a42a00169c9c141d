//! Plutus V1, V2 and V3 as at protocol versions 9, 10 and 11: decodes a script, runs it and counts its cost.
//!
//! Scripts are strangers' code, so two rules hold throughout. Nothing recurses over their input: every
//! walk keeps its own stack, and values live in an [`Arena`] that frees them all at once. And no work
//! precedes its price: values are shared and know their sizes, so a builtin is costed without visiting its
//! arguments.
//!
//! Modules name their source in IntersectMBO/plutus by the end of its path.

mod arena;
mod builtins;
mod cost;
mod error;
mod flat;
mod machine;
mod program;
mod term;
mod value;

pub use arena::Arena;
pub use cost::{Budget, CostModel};
pub use error::{DecodeError, Failure};
pub use program::{Language, Outcome, Program, Returned};
pub use value::Data;

/// `vanRossemPV`, the protocol version that gave every language all builtins and Plutus Core 1.1.0.
const VAN_ROSSEM: u64 = 11;
