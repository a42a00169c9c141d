//! What the dashboard shows of the chain.

mod blocks;
mod deeds;
mod found;
mod mentions;
mod network;
mod page;
mod search;
mod subjects;

pub use blocks::{BlockJson, WholeBlockJson, block, blocks};
pub use deeds::{Deeds, deeds};
pub use found::Match;
pub use mentions::{Mention, mentions};
pub use network::{Constants, EpochJson, PoolJson, constants, epochs, pools};
pub use page::Page;
pub use search::search;
pub use subjects::waiting;
