//! The epoch boundary (`Conway/Rules/{NewEpoch,Epoch}.hs`), in two steps so that repairs fit between them.
//!
//! It assumes that the caller takes both steps, in order, for every epoch, with no transaction in between.

use std::{collections::BTreeSet, mem, sync::Arc};

use reparo_primitives::{Epoch, Lovelace, PoolId};

use super::{
    Bounded, LedgerState, Reward, RewardJob, RewardUpdate, Snapshot, pots::total, rewards::RewardInputs,
};
use crate::{Credential, ProtocolParams};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RewardsPaid {
    /// The epoch whose blocks earned them: the one before the epoch that is ending. Epoch 0 pays nothing.
    pub earned_in: Epoch,
    pub update: Arc<RewardUpdate>,
    /// Credentials that were not registered, so that the treasury took their rewards.
    pub unregistered: BTreeSet<Credential>,
}

impl RewardsPaid {
    /// The rewards that reached an account.
    pub fn paid(&self) -> impl Iterator<Item = &Reward> {
        self.update.rewards.iter().filter(|reward| !self.unregistered.contains(&reward.credential))
    }
}

/// The deposit of a pool that has retired.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PoolRefund {
    pub pool: PoolId,
    pub amount: Lovelace,
    /// `None` if the reward account was not registered, so that the treasury took it.
    pub paid_to: Option<Credential>,
}

impl LedgerState {
    /// The calculation that the next boundary needs. Force it on another thread to keep the boundary short.
    pub fn reward_job(&self) -> RewardJob {
        self.rewards.clone()
    }

    /// The boundary's first step, `applyRUpd`. [`LedgerState::enter_next_epoch`] must follow it.
    pub fn pay_rewards(&mut self) -> RewardsPaid {
        let update = self.rewards.force();
        let earned = total(update.rewards.iter().map(|reward| reward.amount));
        let left = update.from_reserves.plus(update.from_fees).minus(update.to_treasury).minus(earned);
        let unpaid = self.staking.credit_all(&update.rewards);
        let unregistered = unpaid.iter().map(|reward| reward.credential).collect();
        let forfeited = total(unpaid.iter().map(|reward| reward.amount));
        self.pots.treasury = self.pots.treasury.plus(update.to_treasury).plus(forfeited);
        self.pots.reserves = self.pots.reserves.minus(update.from_reserves).plus(left);
        self.pots.fees = self.pots.fees.minus(update.from_fees);
        RewardsPaid { earned_in: Epoch(self.epoch.0.saturating_sub(1)), update, unregistered }
    }

    /// The boundary's second step: SNAP, POOLREAP, donations, the rotation of block counts, and governance.
    /// [`crate::GovState::concluded`] then tells what became of actions.
    pub fn enter_next_epoch(&mut self) -> Vec<PoolRefund> {
        let set = mem::replace(&mut self.mark, Snapshot::take(&self.staking));
        let go = mem::replace(&mut self.set, set);
        self.rewards = RewardJob::new(RewardInputs {
            globals: self.globals,
            params: self.params.clone(),
            // Upstream elects epoch 0 from genesis stake but starts with an empty `set`, so it earns nothing.
            go: if self.epoch == Epoch(0) { Snapshot::default() } else { go },
            blocks: mem::take(&mut self.blocks),
            fees: self.pots.fees,
            reserves: self.pots.reserves,
        });
        self.epoch = self.epoch.next();
        self.pots.treasury = self.pots.treasury.plus(mem::take(&mut self.pots.donations));
        let (refunds, before) = (self.reap_pools(), self.params.clone());
        self.enact_ratified();
        self.follow_hard_fork(&before);
        self.start_ratification();
        refunds
    }

    /// Whether any coming boundary has a pool to change or a governance action to judge.
    pub fn has_business(&self) -> bool {
        !self.gov().actions.is_empty()
            || self.pools().any(|pool| pool.next_params.is_some() || pool.retiring.is_some())
    }

    /// Passes `epochs` boundaries at once. It assumes that the last six came with no block, no swap and no
    /// [business](LedgerState::has_business). By then all fees and rewards are paid and in every snapshot, so a
    /// boundary only counts.
    pub fn rest(&mut self, epochs: u64) {
        self.epoch = self.epoch.plus(epochs);
        let gov = Arc::make_mut(&mut self.gov);
        gov.dormant_epochs = gov.dormant_epochs.saturating_add(epochs);
    }

    /// HARDFORK (`Conway/Rules/HardFork.hs`).
    fn follow_hard_fork(&mut self, before: &ProtocolParams) {
        if before.is_bootstrap() && !self.params.is_bootstrap() {
            self.staking.relink_votes();
        }
        if !before.has_version_11() && self.params.has_version_11() {
            self.fund_missing_deposits();
        }
    }

    /// Sets up this epoch's reward calculation again, from the reserves as they now are.
    pub(super) fn restart_rewards(&mut self, params: Arc<ProtocolParams>) {
        let inputs = RewardInputs { params, reserves: self.pots.reserves, ..self.rewards.inputs().clone() };
        self.rewards = RewardJob::new(inputs);
    }

    /// POOLREAP (`Shelley/Rules/PoolReap.hs`).
    fn reap_pools(&mut self) -> Vec<PoolRefund> {
        let now = Some(self.epoch);
        let due = self.pools().filter(|pool| pool.next_params.is_some() || pool.retiring == now);
        let due: Vec<_> = due.map(|pool| pool.params.id).collect();
        let mut refunds = Vec::new();
        for id in due {
            let Some(pool) = self.staking.pool_mut(&id) else { continue };
            if let Some(params) = pool.next_params.take() {
                pool.params = params;
            }
            if pool.retiring == now {
                refunds.extend(self.retire(id));
            }
        }
        refunds
    }

    fn retire(&mut self, id: PoolId) -> Option<PoolRefund> {
        let pool = self.staking.remove_pool(&id)?;
        let credential = pool.params.reward_address.credential;
        let paid_to = self.refund_deposit(&credential, pool.deposit).then_some(credential);
        Some(PoolRefund { pool: id, amount: pool.deposit, paid_to })
    }

    /// False if the account is not registered, so that the treasury takes the deposit.
    pub(crate) fn refund_deposit(&mut self, to: &Credential, deposit: Lovelace) -> bool {
        let credited = self.staking.credit(to, deposit);
        if !credited {
            self.pots.treasury = self.pots.treasury.plus(deposit);
        }
        self.pots.deposits = self.pots.deposits.minus(deposit);
        credited
    }
}
