//! The reward calculation (`Shelley/LedgerState/PulsingReward.hs`, `Shelley/Rewards.hs`), in exact fractions.
//!
//! Upstream starts it `4k/f` slots into an epoch. From Babbage on, none of its inputs can change during the
//! epoch, so here it is a pure function of what the boundary fixed, and may run at any time or thread.
#![expect(clippy::arithmetic_side_effects, reason = "big integers cannot overflow, and no divisor is zero")]

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use imbl::OrdMap;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use reparo_primitives::{Lovelace, PoolId, Ratio};

use super::{Bounded, Snapshot, pots::total};
use crate::{Credential, Globals, PoolParams, ProtocolParams};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RewardKind {
    Member,
    Leader,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reward {
    pub credential: Credential,
    pub pool: PoolId,
    pub kind: RewardKind,
    pub amount: Lovelace,
}

/// What the next boundary pays. Whatever of the pot is not listed returns to the reserves.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RewardUpdate {
    /// The pot is these two.
    pub from_reserves: Lovelace,
    pub from_fees: Lovelace,
    pub to_treasury: Lovelace,
    /// Sorted, and none is zero.
    pub rewards: Vec<Reward>,
}

#[derive(Clone)]
pub(super) struct RewardInputs {
    pub globals: Globals,
    pub params: Arc<ProtocolParams>,
    pub go: Snapshot,
    /// Those of the previous epoch.
    pub blocks: OrdMap<PoolId, u64>,
    pub fees: Lovelace,
    pub reserves: Lovelace,
}

/// An epoch's reward calculation, done at most once for all the states that share it.
#[derive(Clone)]
pub struct RewardJob(Arc<(RewardInputs, OnceLock<Arc<RewardUpdate>>)>);

impl RewardJob {
    pub(super) fn new(inputs: RewardInputs) -> Self {
        Self(Arc::new((inputs, OnceLock::new())))
    }

    pub(super) fn inputs(&self) -> &RewardInputs {
        &self.0.0
    }

    /// Computes the update, or waits for the thread that is doing so.
    pub fn force(&self) -> Arc<RewardUpdate> {
        self.0.1.get_or_init(|| self.inputs().update().into()).clone()
    }

    pub fn is_done(&self) -> bool {
        self.0.1.get().is_some()
    }
}

fn whole(n: u64) -> BigRational {
    BigRational::from_integer(n.into())
}

/// Upstream's `%?`: zero if the denominator is.
fn fraction(top: u64, bottom: u64) -> BigRational {
    if bottom == 0 { BigRational::zero() } else { BigRational::new(top.into(), bottom.into()) }
}

fn exact(ratio: Ratio) -> BigRational {
    fraction(ratio.numerator(), ratio.denominator())
}

fn floor(amount: &BigRational) -> Lovelace {
    Lovelace(amount.to_integer().try_into().unwrap_or(0))
}

/// How one pool's reward is divided.
struct PoolReward<'a> {
    params: &'a PoolParams,
    leader: Lovelace,
    /// What each lovelace of a member earns.
    member_rate: BigRational,
}

impl RewardInputs {
    /// `startStep` and `completeRupd`.
    fn update(&self) -> RewardUpdate {
        let made = self.blocks.values().sum();
        let expected =
            self.globals.active_slot_coeff.mul_floor(self.globals.epoch_length.slots()).unwrap_or(0);
        let eta = fraction(made, expected).min(BigRational::one());
        let from_reserves = floor(&(eta * exact(self.params.monetary_expansion) * whole(self.reserves.0)));
        let pot = from_reserves.plus(self.fees);
        let to_treasury = floor(&(exact(self.params.treasury_cut) * whole(pot.0)));
        let pools = self.blocks.iter().filter_map(|(id, blocks)| {
            Some((*id, self.pool_reward(id, pot.minus(to_treasury), fraction(*blocks, made))?))
        });
        RewardUpdate {
            from_reserves,
            from_fees: self.fees,
            to_treasury,
            rewards: self.share_out(&pools.collect()),
        }
    }

    /// `mkPoolRewardInfo`. `None` for a pool that earns nothing.
    fn pool_reward(&self, id: &PoolId, pot: Lovelace, block_share: BigRational) -> Option<PoolReward<'_>> {
        let (params, stake) = (self.go.pool(id)?, self.go.distribution().get(id)?.stake);
        let owned = params.owners.iter().filter_map(|owner| self.go.delegation(&Credential::Key(*owner)));
        let owned = total(owned.filter(|(pool, _)| pool == id).map(|(_, stake)| stake));
        if owned < params.pledge || stake == Lovelace::ZERO {
            return None;
        }
        let performance = block_share * fraction(self.go.distribution().total().0, stake.0);
        let reward = floor(&(performance * whole(self.max_pool_reward(pot, stake, params.pledge).0)));
        let Some(profit) = reward.checked_sub(params.cost) else {
            return Some(PoolReward { params, leader: reward, member_rate: BigRational::zero() });
        };
        let margin = exact(params.margin);
        let member_rate = fraction(profit.0, stake.0) * (BigRational::one() - &margin);
        let leader = params.cost.plus(floor(&(whole(profit.0) * margin + &member_rate * whole(owned.0))));
        Some(PoolReward { params, leader, member_rate })
    }

    /// `maxPool'` (`State/SnapShots.hs`). `z0` is the share at which a pool is saturated.
    fn max_pool_reward(&self, pot: Lovelace, stake: Lovelace, pledge: Lovelace) -> Lovelace {
        let circulation = self.globals.max_supply.0.saturating_sub(self.reserves.0);
        let (a0, z0) = (exact(self.params.pledge_influence), fraction(1, self.params.desired_pools.max(1)));
        let [sigma, p] = [stake, pledge].map(|amount| fraction(amount.0, circulation).min(z0.clone()));
        let bonus = &p * &a0 * (&sigma - &p * (&z0 - &sigma) / &z0) / &z0;
        floor(&(whole(pot.0) / (BigRational::one() + a0) * (sigma + bonus)))
    }

    fn share_out(&self, pools: &BTreeMap<PoolId, PoolReward<'_>>) -> Vec<Reward> {
        if pools.is_empty() {
            return Vec::new();
        }
        let members = self.go.delegations().filter_map(|(credential, pool, stake)| {
            let PoolReward { params, member_rate: rate, .. } = pools.get(&pool)?;
            let is_owner = !credential.is_script() && params.owners.contains(&credential.hash());
            let amount = Lovelace((rate.numer() * BigInt::from(stake.0) / rate.denom()).try_into().ok()?);
            (!is_owner).then_some(Reward { credential, pool, kind: RewardKind::Member, amount })
        });
        let leaders = pools.iter().map(|(pool, reward)| Reward {
            credential: reward.params.reward_address.credential,
            pool: *pool,
            kind: RewardKind::Leader,
            amount: reward.leader,
        });
        let mut rewards: Vec<_> =
            members.chain(leaders).filter(|reward| reward.amount > Lovelace::ZERO).collect();
        rewards.sort();
        rewards
    }
}
