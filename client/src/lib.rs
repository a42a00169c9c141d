//! What a user does with a node: find it, pay through it, propose, vote and run a pool. It prints nothing.

mod balance;
pub mod gov;
mod http;
pub mod key_files;
mod names;
mod new_node;
mod partition;
mod payments;
pub mod pool;
pub mod repairs;
pub mod steering;
mod waiting;
mod wallet;

pub use balance::Balance;
pub use http::{Client, Refused, segment};
pub use names::{parse_address, parse_pool};
pub use new_node::{NewNode, NewPool, NodeFolder, NodeKind, owner_of};
pub use partition::partition;
pub use waiting::describe_tx;
pub use wallet::Wallet;
