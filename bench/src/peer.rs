//! The baseline: every assertion that `amaru-ouroboros` makes about a header, one after another.

use std::{collections::BTreeMap, sync::Arc};

use amaru_kernel::{ConsensusParameters, Hash, NetworkName, Nonce, PoolId, Slot};
use amaru_ouroboros::{
    HasStakeDistribution, PoolSummary, has_stake_distribution::GetPoolError, praos::header::assert_all,
};
use reparo_consensus::{Header, PoolStake};

use crate::{data::Preview, first_item};

struct Distribution(BTreeMap<PoolId, PoolSummary>);

impl HasStakeDistribution for Distribution {
    fn get_pool(&self, _: Slot, pool: &PoolId) -> Result<Option<PoolSummary>, GetPoolError> {
        Ok(self.0.get(pool).copied())
    }
}

/// The peer's inputs, built outside the timed part.
pub struct Peer {
    parameters: Arc<ConsensusParameters>,
    epoch_length: u64,
    epochs: BTreeMap<u64, (Nonce, Arc<Distribution>)>,
}

impl Peer {
    pub fn new(preview: &Preview, headers: &[&[u8]]) -> Self {
        let params = &preview.params;
        let pools = headers.iter().map(|bytes| Header::decode(bytes).expect("a real header").pool_id());
        let counters = pools.filter_map(|pool| Some((Hash::new(pool.0), preview.start.counter(&pool)?)));
        let f = params.active_slots.ratio();
        let parameters = ConsensusParameters::create(
            params.nonce_window,
            params.slots_per_kes_period.get(),
            params.max_kes_evolutions,
            f.numerator() as f64 / f.denominator() as f64,
            NetworkName::Preview.into(),
            counters.collect(),
        );
        let epochs = preview.epochs.iter().map(|(epoch, (nonce, stake))| {
            let pools = stake.iter().map(|(pool, share)| (Hash::new(pool.0), summary(share))).collect();
            (epoch.0, (Hash::new(nonce.0.expect("a recorded nonce").0), Arc::new(Distribution(pools))))
        });
        Self {
            parameters: parameters.into(),
            epoch_length: params.epoch_length.slots(),
            epochs: epochs.collect(),
        }
    }

    pub fn validate(&self, headers: &[&[u8]]) {
        for bytes in headers {
            let header: amaru_kernel::Header = amaru_kernel::from_cbor(bytes).expect("a real header decodes");
            let (nonce, stake) = &self.epochs[&(header.header_body.slot / self.epoch_length)];
            assert_all(self.parameters.clone(), &header, first_item(bytes), stake.clone(), nonce)
                .and_then(|assertions| assertions.iter().try_for_each(|assertion| assertion()))
                .expect("a real header is valid");
        }
    }
}

fn summary(share: &PoolStake) -> PoolSummary {
    PoolSummary { vrf: Hash::new(share.vrf_key_hash.0), active_stake: share.total.0, stake: share.stake.0 }
}
