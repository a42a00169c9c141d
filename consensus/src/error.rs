//! Why a header is refused.

use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Slot};

use crate::Nonce;

/// Each is the header's fault, except those for which [`HeaderError::is_local`] holds.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum HeaderError {
    #[error("the block's number is {found}, but {expected} comes next")]
    WrongHeight { expected: u64, found: u64 },
    #[error("the block's slot {found} is not after its parent's slot {parent}")]
    SlotNotAfterParent { parent: Slot, found: Slot },
    #[error("the block builds on {}, not on {}", parent_name(.found), parent_name(.expected))]
    WrongParent { expected: Option<Hash32>, found: Option<Hash32> },
    #[error("the header has {size} bytes, over the limit of {limit}")]
    HeaderTooLarge { size: u64, limit: u64 },
    #[error("the body has {size} bytes, over the limit of {limit}")]
    BodyTooLarge { size: u64, limit: u64 },

    #[error("the operational certificate starts in KES period {start}, after period {period}")]
    CertificateNotYetValid { period: u64, start: u64 },
    #[error("the operational certificate covers {lifetime} KES periods from {start}, not period {period}")]
    CertificateExpired { period: u64, start: u64, lifetime: u64 },
    #[error("the operational certificate is not signed by the cold key of pool {pool}")]
    BadCertificateSignature { pool: PoolId },
    #[error("the KES signature does not verify at evolution {evolution}")]
    BadKesSignature { evolution: u64 },
    #[error("the VRF proof does not give the stated output for slot {slot} and nonce {nonce}")]
    BadVrfProof { slot: Slot, nonce: Nonce },

    #[error("the certificate's counter {found} is below the pool's counter on the chain, {last}")]
    CounterStale { last: u64, found: u64 },
    #[error(
        "the certificate's counter {found} is more than one above the pool's counter on the chain, {last}"
    )]
    CounterSkipped { last: u64, found: u64 },
    #[error("pool {pool} is not in the stake distribution that elects this epoch")]
    UnknownPool { pool: PoolId },
    #[error("the header's VRF key has hash {found}, but pool {pool} registered {registered}")]
    WrongVrfKey { pool: PoolId, registered: Hash32, found: Hash32 },
    #[error("pool {pool} does not lead slot {slot} with {stake} of {total} lovelace")]
    NotLeader { pool: PoolId, slot: Slot, stake: Lovelace, total: Lovelace },

    #[error("the header was authenticated under nonce {used}, but this chain's is {expected}")]
    WrongNonce { expected: Nonce, used: Nonce },
    #[error("slot {slot} is before epoch {epoch}, which this state has already entered")]
    EpochPassed { slot: Slot, epoch: Epoch },
}

impl HeaderError {
    /// The caller paired the header with the wrong nonce or state, which says nothing about the header.
    pub fn is_local(&self) -> bool {
        matches!(self, Self::WrongNonce { .. } | Self::EpochPassed { .. })
    }
}

fn parent_name(hash: &Option<Hash32>) -> String {
    hash.map_or_else(|| "genesis".to_owned(), |hash| hash.to_string())
}
