//! What an operator's commands need to know of one pool, with the mempool applied.

use std::collections::BTreeSet;

use reparo_chain::ChainState;
use reparo_files::keys::PoolOnChain;
use reparo_ledger::{Certificate, LedgerState, Pool, StakeDistribution};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId};
use serde::{Deserialize, Serialize};

/// Any id has one, since a counter outlives its pool and a new pool starts with nothing.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StandingJson {
    pub epoch: Epoch,
    pub registration: Option<RegistrationJson>,
    /// Those that are registered or still elect. A pool that changes its VRF key has two for a while.
    pub vrf_key_hashes: BTreeSet<Hash32>,
    /// That of the certificate in the pool's last block.
    pub counter: Option<u64>,
    /// In this epoch so far.
    pub blocks: u64,
    pub stake: Lovelace,
    pub next_stake: Lovelace,
    pub live_stake: Lovelace,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RegistrationJson {
    /// The CBOR of a certificate with the pool's latest parameters.
    #[serde(with = "hex")]
    pub certificate: Vec<u8>,
    pub deposit: Lovelace,
    /// Whether the reward account is registered. If not, the treasury gets the deposit.
    pub refundable: bool,
    pub retiring: Option<Epoch>,
}

impl StandingJson {
    pub fn of(state: &ChainState, id: &PoolId) -> Self {
        let (ledger, pool) = (state.ledger(), state.ledger().pool(id));
        let stake_in = |epoch: &StakeDistribution| epoch.get(id).map_or(Lovelace::ZERO, |share| share.stake);
        let registered = pool.iter().flat_map(|pool| pool.next_params.iter().chain([&pool.params]));
        let electing = [ledger.distribution(), ledger.next_distribution()].map(|epoch| epoch.get(id));
        Self {
            epoch: state.epoch(),
            registration: pool.map(|pool| registration(ledger, pool)),
            vrf_key_hashes: (registered.map(|params| params.vrf))
                .chain(electing.into_iter().flatten().map(|share| share.vrf))
                .collect(),
            counter: state.praos().counter(id),
            blocks: ledger.block_counts().find(|(pool, _)| pool == id).map_or(0, |(_, blocks)| blocks),
            stake: stake_in(ledger.distribution()),
            next_stake: stake_in(ledger.next_distribution()),
            live_stake: ledger.live_stake(id),
        }
    }

    /// What to check keys against whose VRF key has the hash `ours`. Any of the pool's hashes will do.
    pub fn for_vrf_key(&self, ours: Hash32) -> PoolOnChain {
        let vrf_key_hash = self.vrf_key_hashes.get(&ours).or(self.vrf_key_hashes.first()).copied();
        PoolOnChain { vrf_key_hash, counter: self.counter }
    }
}

fn registration(ledger: &LedgerState, pool: &Pool) -> RegistrationJson {
    let latest = pool.next_params.as_ref().unwrap_or(&pool.params);
    RegistrationJson {
        certificate: Certificate::RegisterPool(latest.clone()).to_cbor(),
        deposit: pool.deposit,
        refundable: ledger.account(&latest.reward_address.credential).is_some(),
        retiring: pool.retiring,
    }
}
