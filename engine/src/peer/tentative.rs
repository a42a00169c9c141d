//! How many invalid tips an honest cardano-node can relay (`Shelley/Node/DiffusionPipelining.hs`).
//!
//! It announces a block once the header is valid, and takes it back if the body is not. It then does so again
//! only for a greater height, or for the same height from another issuer.

use std::collections::BTreeSet;

use reparo_consensus::Header;
use reparo_primitives::PoolId;

#[derive(Default)]
pub struct InvalidTips {
    height: u64,
    /// Each with its certificate's counter.
    issuers: BTreeSet<(PoolId, u64)>,
}

impl InvalidTips {
    /// Notes another, and returns whether an honest peer could have sent it.
    pub fn excuse(&mut self, header: &Header) -> bool {
        if header.height() > self.height {
            *self = Self { height: header.height(), issuers: BTreeSet::new() };
        }
        header.height() == self.height
            && self.issuers.insert((header.pool_id(), header.body().certificate.counter))
    }
}
