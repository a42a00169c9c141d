//! Stake snapshots (`State/SnapShots.hs`). One shares the live accounts, so taking it costs only its pools.

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use imbl::OrdMap;
use minicbor::{Decode, Encode};
use reparo_primitives::{Hash32, Lovelace, PoolId, cbor};

use super::{Account, Bounded, Staking, StateError, pots::total, staking::Holder};
use crate::{Credential, PoolParams};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PoolStake {
    pub stake: Lovelace,
    /// The hash of the pool's VRF verification key.
    pub vrf: Hash32,
}

/// The stake that elects an epoch. Pools without delegators are left out. Clones share it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct StakeDistribution {
    pools: Arc<BTreeMap<PoolId, PoolStake>>,
    total: Lovelace,
}

impl StakeDistribution {
    fn new(pools: BTreeMap<PoolId, PoolStake>) -> Self {
        Self { total: total(pools.values().map(|pool| pool.stake)), pools: pools.into() }
    }

    pub fn get(&self, pool: &PoolId) -> Option<&PoolStake> {
        self.pools.get(pool)
    }

    pub fn pools(&self) -> &BTreeMap<PoolId, PoolStake> {
        &self.pools
    }

    pub fn total(&self) -> Lovelace {
        self.total
    }
}

/// A snapshot written out in full.
#[derive(Debug, Clone, Default, PartialEq, Eq, Encode, Decode)]
pub struct SnapshotParts {
    #[n(0)]
    pub pools: Vec<PoolParams>,
    /// Each delegator's pool and stake, which may be zero.
    #[n(1)]
    pub delegations: BTreeMap<Credential, (PoolId, Lovelace)>,
}

#[derive(Clone, Default)]
pub(super) struct Snapshot {
    /// Only each holder's pool and stake belong to the snapshot.
    holders: OrdMap<Credential, Holder>,
    pools: Arc<BTreeMap<PoolId, Arc<PoolParams>>>,
    distribution: StakeDistribution,
    digest: Arc<OnceLock<Hash32>>,
}

impl Snapshot {
    pub fn take(staking: &Staking) -> Self {
        let backed = staking.pools.iter().filter(|(_, entry)| !entry.delegators.is_empty());
        let stakes =
            backed.map(|(id, entry)| (*id, PoolStake { stake: entry.stake, vrf: entry.pool.params.vrf }));
        Self {
            holders: staking.accounts.clone(),
            pools: Arc::new(
                staking.pools.iter().map(|(id, entry)| (*id, entry.pool.params.clone())).collect(),
            ),
            distribution: StakeDistribution::new(stakes.collect()),
            digest: Arc::default(),
        }
    }

    pub fn from_parts(parts: SnapshotParts) -> Result<Self, StateError> {
        Lovelace::checked_sum(parts.delegations.values().map(|(_, stake)| *stake))
            .ok_or(StateError::Overflow)?;
        let pools: BTreeMap<_, _> = parts.pools.into_iter().map(|pool| (pool.id, Arc::new(pool))).collect();
        let (mut holders, mut stakes) = (OrdMap::new(), BTreeMap::new());
        for (credential, (pool, held)) in parts.delegations {
            let vrf = pools.get(&pool).ok_or(StateError::UnknownPool { credential, pool })?.vrf;
            let entry = stakes.entry(pool).or_insert(PoolStake { stake: Lovelace::ZERO, vrf });
            entry.stake = entry.stake.plus(held);
            holders.insert(
                credential,
                Holder { account: Account { pool: Some(pool), ..Account::default() }, held },
            );
        }
        let distribution = StakeDistribution::new(stakes);
        Ok(Self { holders, pools: pools.into(), distribution, digest: Arc::default() })
    }

    pub fn to_parts(&self) -> SnapshotParts {
        SnapshotParts {
            pools: self.pools.values().map(|pool| PoolParams::clone(pool)).collect(),
            delegations: self
                .delegations()
                .map(|(credential, pool, stake)| (credential, (pool, stake)))
                .collect(),
        }
    }

    pub fn distribution(&self) -> &StakeDistribution {
        &self.distribution
    }

    pub fn pool(&self, id: &PoolId) -> Option<&PoolParams> {
        self.pools.get(id).map(Arc::as_ref)
    }

    pub fn delegation(&self, credential: &Credential) -> Option<(PoolId, Lovelace)> {
        let holder = self.holders.get(credential)?;
        Some((holder.account.pool?, holder.stake()))
    }

    pub fn delegations(&self) -> impl Iterator<Item = (Credential, PoolId, Lovelace)> {
        self.holders
            .iter()
            .filter_map(|(credential, holder)| Some((*credential, holder.account.pool?, holder.stake())))
    }

    /// This snapshot had the credentials held `removed` less and `added` more when it was taken.
    pub fn corrected(
        &self,
        removed: impl Iterator<Item = (Credential, Lovelace)>,
        added: impl Iterator<Item = (Credential, Lovelace)>,
    ) -> Result<Self, StateError> {
        let (mut holders, mut stakes) = (self.holders.clone(), self.distribution.pools().clone());
        let changes = removed.map(|change| (change, false)).chain(added.map(|change| (change, true)));
        for ((credential, amount), adds) in changes {
            let Some(holder) = holders.get_mut(&credential) else { continue };
            let Some(pool) = holder.account.pool.and_then(|id| stakes.get_mut(&id)) else { continue };
            let change = |stake: Lovelace| match adds {
                true => stake.checked_add(amount).ok_or(StateError::Overflow),
                false => stake.checked_sub(amount).ok_or(StateError::StakeNotInSnapshot(credential)),
            };
            // Folding the rewards in makes a restored snapshot, which has lost the split, act the same.
            (holder.held, holder.account.rewards) = (change(holder.stake())?, Lovelace::ZERO);
            pool.stake = change(pool.stake)?;
        }
        Lovelace::checked_sum(stakes.values().map(|pool| pool.stake)).ok_or(StateError::Overflow)?;
        let distribution = StakeDistribution::new(stakes);
        Ok(Self { holders, pools: self.pools.clone(), distribution, digest: Arc::default() })
    }

    /// Computed once, though the snapshot is part of three epochs' digests.
    pub fn digest(&self) -> Hash32 {
        *self.digest.get_or_init(|| {
            Hash32::of(&cbor::encode(|w| {
                self.pools.values().fold(w.array(self.pools.len()), |w, pool| w.item(pool.as_ref()));
                for (credential, pool, stake) in self.delegations() {
                    credential.write(w).bytes(pool).uint(stake.0);
                }
            }))
        })
    }
}
