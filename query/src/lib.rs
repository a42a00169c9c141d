//! What any API can ask of a running node. It knows nothing of HTTP or of any client's dialect.

mod event;
mod node;
pub mod repairs;

pub use event::Event;
pub use node::{Node, Stopped, SubmitError};
