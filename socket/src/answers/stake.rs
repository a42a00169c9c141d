//! Answers about accounts, pools and their stake (`Api/State/Query.hs`).

use std::collections::{BTreeMap, BTreeSet};

use reparo_ledger::{Credential, LedgerState, PoolStake, SnapshotParts};
use reparo_primitives::{Lovelace, PoolId};

use super::Chosen;
use crate::{
    encode::{Cbor, item, map},
    shapes::share,
};

/// From this protocol version on, snapshots list the pools that have stake, whichever were asked for.
const STAKED_POOLS_ONLY: u64 = 11;

pub fn delegations_and_rewards(ledger: &LedgerState, credentials: &BTreeSet<Credential>) -> Cbor {
    let accounts = || credentials.iter().filter_map(|who| Some((who, ledger.account(who)?)));
    let delegations = map(accounts().filter_map(|(who, account)| Some((who, account.pool?))));
    item((delegations, map(accounts().map(|(who, account)| (who, account.rewards)))))
}

pub(super) fn pool_state(ledger: &LedgerState, chosen: &Chosen<PoolId>) -> Cbor {
    let pools = || ledger.pools().map(|pool| (pool.params.id, pool)).filter(|(id, _)| chosen.has(id));
    item([
        map(pools().map(|(id, pool)| (id, &*pool.params))),
        map(pools().filter_map(|(id, pool)| Some((id, pool.next_params.as_deref()?)))),
        map(pools().filter_map(|(id, pool)| Some((id, pool.retiring?)))),
        map(pools().map(|(id, pool)| (id, pool.deposit))),
    ])
}

#[derive(Clone, Copy, Default)]
pub struct Backing {
    pub stake: u64,
    pub delegators: u64,
}

/// For each pool that has delegators.
pub fn backing(snapshot: &SnapshotParts) -> BTreeMap<PoolId, Backing> {
    let mut pools: BTreeMap<PoolId, Backing> = BTreeMap::new();
    for (pool, held) in snapshot.delegations.values() {
        let pool = pools.entry(*pool).or_default();
        (pool.stake, pool.delegators) = (pool.stake + held.0, pool.delegators + 1);
    }
    pools
}

pub fn total(pools: &BTreeMap<PoolId, Backing>) -> u64 {
    pools.values().map(|pool| pool.stake).sum()
}

/// Each pool's stake in mark, set and go, then their totals. A total is never zero.
pub(super) fn snapshots(ledger: &LedgerState, chosen: &Chosen<PoolId>) -> Cbor {
    let parts = ledger.to_parts();
    let snapshots = [&parts.mark, &parts.set, &parts.go].map(backing);
    let listed = || snapshots.iter().flat_map(|snapshot| snapshot.keys().copied()).collect();
    let stakes =
        |id| (id, snapshots.each_ref().map(|snapshot| snapshot.get(&id).map_or(0, |pool| pool.stake)));
    let lists_empty = ledger.params().protocol_major < STAKED_POOLS_ONLY;
    let pools = chosen.0.clone().unwrap_or_else(listed).into_iter().map(stakes);
    let [mark, set, go] = snapshots.each_ref().map(|snapshot| total(snapshot).max(1));
    item((map(pools.filter(|(_, stakes)| lists_empty || *stakes != [0; 3])), mark, set, go))
}

pub struct Distribution {
    pools: BTreeMap<PoolId, PoolStake>,
    /// What each pool's stake is a share of.
    whole: Lovelace,
    delegated: Lovelace,
}

/// What elects this epoch, as shares of the delegated stake.
pub(super) fn electing_distribution(ledger: &LedgerState, chosen: &Chosen<PoolId>) -> Distribution {
    let (mut pools, total) = (ledger.distribution().pools().clone(), ledger.distribution().total());
    pools.retain(|id, _| chosen.has(id));
    Distribution { pools, whole: total, delegated: total }
}

/// What is delegated now, as shares of the ada in circulation.
pub fn live_distribution(ledger: &LedgerState) -> Distribution {
    let backed =
        ledger.pools().map(|pool| &pool.params).filter(|pool| ledger.delegators(&pool.id).next().is_some());
    let pools: BTreeMap<_, _> = backed
        .map(|pool| (pool.id, PoolStake { stake: ledger.live_stake(&pool.id), vrf: pool.vrf }))
        .collect();
    let whole = reparo_query::rewards::circulation(ledger);
    Distribution { whole, delegated: Lovelace(pools.values().map(|pool| pool.stake.0).sum()), pools }
}

impl Distribution {
    /// The form before version 21.
    pub fn shares(&self) -> Cbor {
        map(self.pools.iter().map(|(id, pool)| (id, (share(pool.stake.0, self.whole.0), pool.vrf))))
    }

    pub fn shares_and_amounts(&self) -> Cbor {
        let pools = self
            .pools
            .iter()
            .map(|(id, pool)| (id, (share(pool.stake.0, self.whole.0), pool.stake, pool.vrf)));
        item((map(pools), self.delegated.0.max(1)))
    }
}
