//! What an operator does to a pool: register it, rotate its keys and retire it.

mod own;
mod registration;
mod retirement;
mod rotation;
mod typed;

pub use own::{OwnPool, terms};
pub use registration::{Registration, Wishes};
pub use retirement::Retirement;
pub use rotation::{Rotation, certify};
pub use typed::{margin, named, relay};
