//! Where the next rewards come from, and what a delegator could expect of each pool.
//!
//! These read every account, so call them off the async threads.

use std::collections::BTreeMap;

use reparo_ledger::{Credential, LedgerState, PoolParams, RewardKind, RewardUpdate};
use reparo_primitives::{Lovelace, PoolId, Ratio};

fn sum(amounts: impl Iterator<Item = Lovelace>) -> Lovelace {
    Lovelace(amounts.fold(0, |sum, amount| amount.0.saturating_add(sum)))
}

/// All the ada outside the reserves.
pub fn circulation(ledger: &LedgerState) -> Lovelace {
    Lovelace(ledger.globals().max_supply.0.saturating_sub(ledger.pots().reserves.0))
}

/// Zero if `whole` is.
pub fn share(part: Lovelace, whole: Lovelace) -> Ratio {
    Ratio::new(part.0, whole.0).unwrap_or(Ratio::ZERO)
}

/// The rewards that the next boundary pays, for the epoch before this one.
pub struct Provenance {
    pub active_stake: Lovelace,
    pub fees: Lovelace,
    pub from_reserves: Lovelace,
    pub to_treasury: Lovelace,
    /// The blocks made, over those expected.
    pub efficiency: Ratio,
    pub pools: BTreeMap<PoolId, PoolProvenance>,
}

#[derive(Default)]
pub struct PoolProvenance {
    pub stake: Lovelace,
    pub blocks: u64,
    /// The leader's and the members' together.
    pub rewards: Lovelace,
    pub leader_reward: Lovelace,
    pub delegators: Vec<(Credential, Lovelace)>,
}

impl Provenance {
    pub fn of(ledger: &LedgerState) -> Self {
        let (parts, update, globals) = (ledger.to_parts(), ledger.reward_job().force(), ledger.globals());
        let mut pools: BTreeMap<_, _> =
            parts.go.pools.iter().map(|pool| (pool.id, PoolProvenance::default())).collect();
        for (credential, (pool, stake)) in &parts.go.delegations {
            pools.entry(*pool).and_modify(|pool| pool.delegators.push((*credential, *stake)));
        }
        for (id, pool) in &mut pools {
            pool.stake = sum(pool.delegators.iter().map(|(_, stake)| *stake));
            pool.blocks = parts.previous_blocks.get(id).copied().unwrap_or(0);
        }
        let RewardUpdate { from_reserves, from_fees, to_treasury, rewards } = &*update;
        for reward in rewards {
            let pool = pools.entry(reward.pool).or_default();
            pool.rewards = sum([pool.rewards, reward.amount].into_iter());
            if reward.kind == RewardKind::Leader {
                pool.leader_reward = reward.amount;
            }
        }
        let expected = globals.active_slot_coeff.mul_floor(globals.epoch_length.slots()).unwrap_or(0);
        Self {
            active_stake: sum(pools.values().map(|pool| pool.stake)),
            fees: *from_fees,
            from_reserves: *from_reserves,
            to_treasury: *to_treasury,
            efficiency: Ratio::new(parts.previous_blocks.values().sum(), expected).unwrap_or(Ratio::ZERO),
            pools,
        }
    }

    /// What the pools could earn between them.
    pub fn pot(&self) -> Lovelace {
        Lovelace(self.fees.0.saturating_add(self.from_reserves.0).saturating_sub(self.to_treasury.0))
    }
}

/// The registered pools with their live stake, and a pot to share.
pub struct Prospects {
    pub pot: Lovelace,
    pub circulation: Lovelace,
    pub pools: Vec<PoolProspect>,
    pledge_influence: f64,
    desired_pools: u64,
}

pub struct PoolProspect {
    pub params: PoolParams,
    pub stake: Lovelace,
    pub owner_stake: Lovelace,
    /// Its share of the last epoch's blocks over its share of the stake, or 1 if that says nothing.
    /// cardano-node estimates it from more epochs.
    pub performance: f64,
}

fn real(ratio: Ratio) -> f64 {
    ratio.numerator() as f64 / ratio.denominator() as f64
}

impl Prospects {
    pub fn of(ledger: &LedgerState) -> Self {
        let last = Provenance::of(ledger);
        let blocks: u64 = last.pools.values().map(|pool| pool.blocks).sum();
        let prospect = |params: &PoolParams| {
            let owners = params.owners.iter().map(|owner| Credential::Key(*owner));
            let owners = owners
                .filter(|owner| ledger.account(owner).is_some_and(|account| account.pool == Some(params.id)));
            let record = last.pools.get(&params.id).filter(|pool| pool.stake.0 > 0 && blocks > 0);
            PoolProspect {
                params: params.clone(),
                stake: ledger.live_stake(&params.id),
                owner_stake: sum(owners.map(|owner| ledger.stake_of(&owner))),
                performance: record.map_or(1.0, |pool| {
                    pool.blocks as f64 / blocks as f64 / real(share(pool.stake, last.active_stake))
                }),
            }
        };
        Self {
            pot: last.pot(),
            circulation: circulation(ledger),
            pools: ledger.pools().map(|pool| prospect(&pool.params)).collect(),
            pledge_influence: real(ledger.params().pledge_influence),
            desired_pools: ledger.params().desired_pools.max(1),
        }
    }

    pub fn active_stake(&self) -> Lovelace {
        sum(self.pools.iter().map(|pool| pool.stake))
    }

    /// `nonMyopicMemberRew` (`Shelley/PoolRank.hs`): an epoch's reward for adding `stake` to each pool, if the
    /// most desirable pools fill up and the others stay as they are.
    pub fn projected(&self, stake: Lovelace) -> BTreeMap<PoolId, Lovelace> {
        let (saturated, added) = (1.0 / self.desired_pools as f64, real(share(stake, self.circulation)));
        let mut ranked: Vec<_> =
            self.pools.iter().map(|pool| (self.for_members(pool, saturated), pool)).collect();
        ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let reward = |(rank, (_, pool)): (u64, (f64, &PoolProspect))| {
            let size = real(share(pool.stake, self.circulation)) + added;
            let size = if rank < self.desired_pools { size.max(saturated) } else { size };
            let is_pledged = pool.owner_stake >= pool.params.pledge;
            (
                pool.params.id,
                Lovelace(if is_pledged { (self.for_members(pool, size) * added / size) as u64 } else { 0 }),
            )
        };
        (0..).zip(ranked).map(reward).collect()
    }

    /// What a pool with this share of all ada leaves after its cost and margin.
    fn for_members(&self, pool: &PoolProspect, size: f64) -> f64 {
        let (z0, a0) = (1.0 / self.desired_pools as f64, self.pledge_influence);
        let (sigma, pledge) = (size.min(z0), real(share(pool.params.pledge, self.circulation)).min(z0));
        let best = self.pot.0 as f64 / (1.0 + a0)
            * (sigma + pledge * a0 * (sigma - pledge * (z0 - sigma) / z0) / z0);
        (best * pool.performance - pool.params.cost.0 as f64).max(0.0) * (1.0 - real(pool.params.margin))
    }
}
