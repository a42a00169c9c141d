//! What forging needs of a pool's keys, wherever they are kept.

use reparo_consensus::{Header, Params, ProtocolVersion, vrf};
use reparo_primitives::{Hash32, PoolId, Slot};

/// In both fallible methods, `counter` is the pool's on the chain that its next header extends.
pub trait Signer: Send {
    fn pool_id(&self) -> PoolId;

    fn vrf_key(&self) -> &vrf::SecretKey;

    fn sign(&self, params: &Params, draft: HeaderDraft, counter: Option<u64>) -> anyhow::Result<Header>;

    /// Keeps the KES key current. An error is worth a warning, not a stop.
    fn maintain(&mut self, params: &Params, slot: Slot, counter: Option<u64>) -> anyhow::Result<Upkeep>;
}

/// The fields of a header that do not come from the pool's keys.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HeaderDraft {
    pub height: u64,
    pub slot: Slot,
    pub previous: Option<Hash32>,
    pub vrf: vrf::Certified,
    pub body_size: u32,
    pub body_hash: Hash32,
    pub version: ProtocolVersion,
}

/// What a round of upkeep did, for the log.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Upkeep {
    Nothing,
    /// The earlier evolutions are erased.
    Evolved {
        evolution: u64,
    },
    /// The operator must rotate the KES key within this many periods, the current one included.
    Expiring {
        periods_left: u64,
    },
    /// A new key and certificate are in use, issued here or found on disk.
    Renewed {
        counter: u64,
        start_period: u64,
    },
}
