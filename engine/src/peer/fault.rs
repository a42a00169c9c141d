//! Why a peer is dropped. No block is ever marked invalid: the next peer may send the same one whole.

use reparo_chain::BlockRefusal;
use reparo_consensus::HeaderError;
use reparo_primitives::{Epoch, Slot, cbor::DecodeError};

/// How long the dialler shuns a peer that broke a rule.
const SHUN_MILLIS: u64 = 30_000;
/// For differences that an operator can mend at any moment.
const RETRY_MILLIS: u64 = 2_000;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("it broke the {protocol} protocol: {problem}")]
    Protocol { protocol: &'static str, problem: &'static str },
    #[error("it did not answer a {protocol} request in time")]
    Timeout { protocol: &'static str },
    #[error("it sent a malformed {what}: {cause}")]
    Malformed { what: &'static str, cause: DecodeError },
    #[error("it sent an invalid header at height {height}: {cause}")]
    Header { height: u64, cause: HeaderError },
    #[error("it sent a header for slot {slot}, {millis} ms before that slot begins; check both clocks")]
    FromTheFuture { slot: Slot, millis: u64 },
    #[error("it sent a bad block at height {height}: {cause}")]
    Block { height: u64, cause: BlockRefusal },
    #[error("it sent a transaction that no honest node would hold: {problem}")]
    Transaction { problem: String },
    #[error("it sent block {height} redacted, and no chain of ours or its own approves that redaction")]
    UnapprovedRedaction { height: u64 },
    #[error("its genesis differs from ours, so it runs another network")]
    OtherGenesis,
    #[error("its repair policy differs from ours, and the difference applies from epoch {from}")]
    OtherPolicy { from: Epoch },
    #[error("the operator has partitioned this node from it")]
    Partitioned,
    #[error("we no longer hold the block where its chain meets ours")]
    LostIntersection,
    #[error("our chain was changed by hand")]
    Steered,
}

impl Fault {
    /// How long to wait before dialling the peer again.
    pub fn cool_off_millis(&self) -> u64 {
        match self {
            Self::LostIntersection | Self::Steered | Self::Timeout { .. } => 0,
            Self::Partitioned => 200,
            Self::OtherPolicy { .. } | Self::OtherGenesis | Self::FromTheFuture { .. } => RETRY_MILLIS,
            _ => SHUN_MILLIS,
        }
    }

    /// Whether this is routine, and no cause for a warning.
    pub fn is_blameless(&self) -> bool {
        matches!(self, Self::LostIntersection | Self::Steered | Self::Partitioned)
    }
}

/// Enforces one rule of a mini-protocol.
pub fn require(holds: bool, protocol: &'static str, problem: &'static str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Protocol { protocol, problem }) }
}
