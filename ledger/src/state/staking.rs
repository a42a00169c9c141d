//! Accounts, pools and DReps, with the stake of every one of them kept up to date.
//!
//! These operations keep the totals and indexes right. Whether one is allowed is for the rules to decide.

use std::{collections::BTreeMap, sync::Arc};

use imbl::{OrdMap, OrdSet};
use minicbor::{Decode, Encode};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId};

use super::{Bounded, Reward};
use crate::{Credential, DRep, DRepState, PoolParams, ProtocolParams};

/// A registered stake credential.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Encode, Decode)]
pub struct Account {
    #[n(0)]
    pub rewards: Lovelace,
    #[n(1)]
    pub deposit: Lovelace,
    #[n(2)]
    pub pool: Option<PoolId>,
    #[n(3)]
    pub drep: Option<DRep>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pool {
    pub params: Arc<PoolParams>,
    /// A re-registration, which takes effect at the boundary.
    pub next_params: Option<Arc<PoolParams>>,
    pub deposit: Lovelace,
    /// The pool is removed on entering this epoch.
    pub retiring: Option<Epoch>,
}

impl Pool {
    pub fn new(params: impl Into<Arc<PoolParams>>, deposit: Lovelace) -> Self {
        Self { params: params.into(), next_params: None, deposit, retiring: None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Holder {
    pub account: Account,
    /// The ada in outputs that name this credential.
    pub held: Lovelace,
}

impl Holder {
    pub fn stake(&self) -> Lovelace {
        self.held.plus(self.account.rewards)
    }
}

#[derive(Clone)]
pub(super) struct PoolEntry {
    pub pool: Pool,
    pub stake: Lovelace,
    pub delegators: OrdSet<Credential>,
}

#[derive(Clone)]
pub(super) struct DRepEntry {
    pub drep: DRepState,
    pub delegators: OrdSet<Credential>,
}

#[derive(Clone, Default)]
pub(crate) struct Staking {
    pub(super) accounts: OrdMap<Credential, Holder>,
    /// What unregistered credentials hold, which counts from the moment they register. Never zero.
    unregistered: OrdMap<Credential, Lovelace>,
    pub(super) pools: OrdMap<PoolId, PoolEntry>,
    pub(super) dreps: OrdMap<Credential, DRepEntry>,
    vote_stakes: VoteStakes,
}

/// The number of delegators and their stake, for each DRep that has any, registered or not.
#[derive(Clone, Default)]
struct VoteStakes(OrdMap<DRep, (usize, Lovelace)>);

impl VoteStakes {
    /// One of its delegators had `before` and has `after`.
    fn shift(&mut self, drep: Option<DRep>, before: Lovelace, after: Lovelace) {
        if let Some((_, stake)) = drep.filter(|_| before != after).and_then(|drep| self.0.get_mut(&drep)) {
            *stake = stake.minus(before).plus(after);
        }
    }

    fn join(&mut self, drep: Option<DRep>, own: Lovelace) {
        if let Some((delegators, stake)) = drep.map(|drep| self.0.entry(drep).or_default()) {
            (*delegators, *stake) = (delegators.saturating_add(1), stake.plus(own));
        }
    }

    fn leave(&mut self, drep: Option<DRep>, own: Lovelace) {
        let Some(drep) = drep else { return };
        if let Some((delegators @ 2.., stake)) = self.0.remove(&drep) {
            self.0.insert(drep, (delegators.saturating_sub(1), stake.minus(own)));
        }
    }
}

impl Staking {
    pub fn account(&self, credential: &Credential) -> Option<&Account> {
        self.accounts.get(credential).map(|holder| &holder.account)
    }

    pub fn has_pool(&self, id: &PoolId) -> bool {
        self.pools.contains_key(id)
    }

    /// Whether a pool has this VRF key, or has registered it for the next epoch.
    pub fn has_vrf(&self, vrf: &Hash32) -> bool {
        let pools = self.pools.values().map(|entry| &entry.pool);
        pools.flat_map(|pool| pool.next_params.iter().chain([&pool.params])).any(|params| params.vrf == *vrf)
    }

    pub fn drep(&self, credential: &Credential) -> Option<&DRepState> {
        self.dreps.get(credential).map(|entry| &entry.drep)
    }

    pub fn vote_stakes(&self) -> impl Iterator<Item = (DRep, Lovelace)> {
        self.vote_stakes.0.iter().map(|(drep, (_, stake))| (*drep, *stake))
    }

    pub(super) fn stake_of(&self, credential: &Credential) -> Lovelace {
        let registered = self.accounts.get(credential).map(Holder::stake);
        registered.or_else(|| self.unregistered.get(credential).copied()).unwrap_or_default()
    }

    /// Changes a registered credential's amounts, and its delegatees' stake. False if unregistered.
    fn adjust(&mut self, credential: &Credential, change: impl FnOnce(&mut Holder)) -> bool {
        let Some(holder) = self.accounts.get_mut(credential) else { return false };
        let before = holder.stake();
        change(holder);
        self.vote_stakes.shift(holder.account.drep, before, holder.stake());
        if let Some(entry) = holder.account.pool.and_then(|id| self.pools.get_mut(&id)) {
            entry.stake = entry.stake.minus(before).plus(holder.stake());
        }
        true
    }

    pub(super) fn adjust_held(&mut self, credential: Credential, change: impl Fn(Lovelace) -> Lovelace) {
        if self.adjust(&credential, |holder| holder.held = change(holder.held)) {
            return;
        }
        match self.unregistered.get_mut(&credential).map(|held| (change(*held), held)) {
            Some((Lovelace::ZERO, _)) => _ = self.unregistered.remove(&credential),
            Some((changed, held)) => *held = changed,
            None => self.add_unregistered(credential, change(Lovelace::ZERO)),
        }
    }

    /// Visits each credential once and in order, which is far quicker than once for each output.
    pub(super) fn add_held(&mut self, mut amounts: Vec<(Credential, Lovelace)>) {
        amounts.sort_unstable_by_key(|(credential, _)| *credential);
        for run in amounts.chunk_by(|a, b| a.0 == b.0) {
            let Some((credential, _)) = run.first() else { continue };
            self.adjust_held(*credential, |held| run.iter().fold(held, |sum, (_, amount)| sum.plus(*amount)));
        }
    }

    /// For a credential that has no entry there yet.
    fn add_unregistered(&mut self, credential: Credential, held: Lovelace) {
        if held != Lovelace::ZERO {
            self.unregistered.insert(credential, held);
        }
    }

    /// False if the account is not registered.
    pub fn credit(&mut self, credential: &Credential, amount: Lovelace) -> bool {
        self.adjust(credential, |holder| holder.account.rewards = holder.account.rewards.plus(amount))
    }

    /// [`Staking::credit`] for a whole epoch's rewards, touching each pool once. Returns those not credited.
    pub(super) fn credit_all<'r>(&mut self, rewards: &'r [Reward]) -> Vec<&'r Reward> {
        let (mut gains, mut unregistered) = (BTreeMap::<PoolId, Lovelace>::new(), Vec::new());
        for reward in rewards {
            let Some(Holder { account, .. }) = self.accounts.get_mut(&reward.credential) else {
                unregistered.push(reward);
                continue;
            };
            account.rewards = account.rewards.plus(reward.amount);
            self.vote_stakes.shift(account.drep, Lovelace::ZERO, reward.amount);
            if let Some(gain) = account.pool.map(|pool| gains.entry(pool).or_default()) {
                *gain = gain.plus(reward.amount);
            }
        }
        for (id, gain) in gains {
            if let Some(entry) = self.pools.get_mut(&id) {
                entry.stake = entry.stake.plus(gain);
            }
        }
        unregistered
    }

    pub fn drain(&mut self, credential: &Credential) {
        self.adjust(credential, |holder| holder.account.rewards = Lovelace::ZERO);
    }

    pub fn register(&mut self, credential: Credential, deposit: Lovelace) {
        let held = self.unregistered.remove(&credential).unwrap_or_default();
        self.accounts.insert(credential, Holder { account: Account { deposit, ..Account::default() }, held });
    }

    pub fn unregister(&mut self, credential: Credential) {
        self.delegate_stake(credential, None);
        self.delegate_vote(credential, None);
        if let Some(holder) = self.accounts.remove(&credential) {
            self.add_unregistered(credential, holder.held);
        }
    }

    pub fn delegate_stake(&mut self, credential: Credential, pool: Option<PoolId>) {
        let Some(holder) = self.accounts.get_mut(&credential) else { return };
        let old = std::mem::replace(&mut holder.account.pool, pool);
        if let Some(entry) = old.and_then(|id| self.pools.get_mut(&id)) {
            entry.stake = entry.stake.minus(holder.stake());
            entry.delegators.remove(&credential);
        }
        if let Some(entry) = pool.and_then(|id| self.pools.get_mut(&id)) {
            entry.stake = entry.stake.plus(holder.stake());
            entry.delegators.insert(credential);
        }
    }

    pub fn delegate_vote(&mut self, credential: Credential, drep: Option<DRep>) {
        let Some(holder) = self.accounts.get_mut(&credential) else { return };
        self.vote_stakes.leave(holder.account.drep, holder.stake());
        self.vote_stakes.join(drep, holder.stake());
        if let Some(DRep::Credential(old)) = std::mem::replace(&mut holder.account.drep, drep)
            && let Some(entry) = self.dreps.get_mut(&old)
        {
            entry.delegators.remove(&credential);
        }
        if let Some(DRep::Credential(new)) = drep
            && let Some(entry) = self.dreps.get_mut(&new)
        {
            entry.delegators.insert(credential);
        }
    }

    pub fn add_pool(&mut self, pool: Pool) {
        self.pools
            .insert(pool.params.id, PoolEntry { pool, stake: Lovelace::ZERO, delegators: OrdSet::new() });
    }

    pub fn pool_mut(&mut self, id: &PoolId) -> Option<&mut Pool> {
        self.pools.get_mut(id).map(|entry| &mut entry.pool)
    }

    /// Its delegators are left undelegated.
    pub(super) fn remove_pool(&mut self, id: &PoolId) -> Option<Pool> {
        let entry = self.pools.remove(id)?;
        entry.delegators.into_iter().for_each(|credential| self.delegate_stake(credential, None));
        Some(entry.pool)
    }

    pub fn add_drep(&mut self, credential: Credential, drep: DRepState) {
        self.dreps.insert(credential, DRepEntry { drep, delegators: OrdSet::new() });
    }

    pub fn drep_mut(&mut self, credential: &Credential) -> Option<&mut DRepState> {
        self.dreps.get_mut(credential).map(|entry| &mut entry.drep)
    }

    pub fn set_drep_expiry(&mut self, credential: &Credential, expiry: Epoch) {
        if let Some(drep) = self.drep_mut(credential) {
            drep.expiry = expiry;
        }
    }

    /// `updateDRepDelegations`: protocol version 9 let accounts delegate to DReps that were not registered.
    pub(super) fn relink_votes(&mut self) {
        for (credential, holder) in self.accounts.clone() {
            if let Some(DRep::Credential(drep)) = holder.account.drep {
                self.delegate_vote(
                    credential,
                    holder.account.drep.filter(|_| self.dreps.contains_key(&drep)),
                );
            }
        }
    }

    /// Gives the deposit of `params` to each pool and account that holds none, if `pay` finds the money.
    pub(super) fn set_missing_deposits(
        &mut self,
        params: &ProtocolParams,
        mut pay: impl FnMut(Lovelace) -> bool,
    ) {
        for (id, mut entry) in self.pools.clone() {
            if entry.pool.deposit == Lovelace::ZERO && pay(params.pool_deposit) {
                entry.pool.deposit = params.pool_deposit;
                self.pools.insert(id, entry);
            }
        }
        for (credential, mut holder) in self.accounts.clone() {
            if holder.account.deposit == Lovelace::ZERO && pay(params.key_deposit) {
                holder.account.deposit = params.key_deposit;
                self.accounts.insert(credential, holder);
            }
        }
    }

    /// Its delegators' votes are left undelegated.
    pub fn remove_drep(&mut self, credential: &Credential) {
        let delegators = self.dreps.remove(credential).into_iter().flat_map(|entry| entry.delegators);
        delegators.for_each(|delegator| self.delegate_vote(delegator, None));
    }
}
