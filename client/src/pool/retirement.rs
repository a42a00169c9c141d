//! When a pool may retire, and whether that would forfeit its deposit.

use anyhow::{Context, ensure};
use reparo_files::amount::ada;
use reparo_ledger::RewardAddress;
use reparo_primitives::{Epoch, Lovelace};

use super::{OwnPool, terms};

pub struct Retirement {
    pub epoch: Epoch,
    /// It gets the deposit.
    pub account: RewardAddress,
    pub deposit: Lovelace,
}

impl OwnPool {
    /// By default in the first epoch that is safe.
    pub fn retirement(&self, epoch: Option<Epoch>) -> anyhow::Result<Retirement> {
        let (id, rules) = (self.id, &self.rules);
        let registration = (self.standing()?.registration)
            .with_context(|| format!("pool {id} is not registered, so there is nothing to retire"))?;
        let (account, deposit) = (terms(&registration)?.reward_address, registration.deposit);
        ensure!(
            registration.refundable,
            "the reward account {account} is not registered, so the treasury would get the deposit of {}; \
             run `reparo pool register` first",
            ada(deposit)
        );

        // A transaction that is still waiting when its epoch begins is dropped, so leave it time.
        let soonest_safe = rules.epoch_of(self.slot().plus(rules.praos.stability_window)).next();
        let (epoch, now) = (epoch.unwrap_or(soonest_safe), rules.epoch_of(self.slot()));
        let (first, last) = (now.next(), now.plus(self.client.parameters()?.0.max_retirement_epochs));
        ensure!(
            (first..=last).contains(&epoch),
            "a pool can retire in epochs {first} to {last}, not {epoch}"
        );

        Ok(Retirement { epoch, account, deposit })
    }
}
