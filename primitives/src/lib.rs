//! The vocabulary that the ledger, consensus and the repair protocol share.
//!
//! Nothing here knows a rule. It exists so that a [`Slot`] or a [`Hash32`] is one type everywhere, and so
//! that there is one strict CBOR reader and one Ed25519 acceptance rule.

pub mod cbor;
pub mod ed25519;
mod hash;
mod ratio;
mod time;
mod units;

pub use hash::{Hash, Hash28, Hash32, HashParseError};
pub use ratio::{Ratio, RatioError};
pub use time::{EpochLength, SlotClock, Timestamp};
pub use units::{Epoch, Lovelace, Slot};

/// The hash of a pool's cold verification key.
pub type PoolId = Hash28;
/// The hash of a transaction's body.
pub type TxId = Hash32;
