//! Retires a pool, unless that would forfeit its deposit.

use anyhow::{Context, ensure};
use reparo_ledger::Certificate;
use reparo_primitives::Epoch;
use serde_json::json;

use super::{
    own::terms,
    submit::{Change, Submission},
};
use crate::files::amount::ada;

#[derive(clap::Args)]
pub struct Retire {
    /// The epoch on entering which it retires [default: the first that is over 3k/f slots away]
    #[arg(long, value_name = "N")]
    epoch: Option<Epoch>,
    #[command(flatten)]
    submission: Submission,
}

impl Retire {
    pub fn run(self) -> anyhow::Result<()> {
        let pool = self.submission.open_pool()?;
        let (id, rules) = (pool.id, &pool.rules);
        let registration = (pool.standing()?.registration)
            .with_context(|| format!("pool {id} is not registered, so there is nothing to retire"))?;
        let (account, deposit) = (terms(&registration)?.reward_address, registration.deposit);
        ensure!(
            registration.refundable,
            "the reward account {account} is not registered, so the treasury would get the deposit of {}; \
             run `reparo pool register` first",
            ada(deposit)
        );

        // A transaction that is still waiting when its epoch begins is dropped, so leave it time.
        let soonest_safe = rules.epoch_of(pool.slot().plus(rules.praos.stability_window)).next();
        let (epoch, now) = (self.epoch.unwrap_or(soonest_safe), rules.epoch_of(pool.slot()));
        let (first, last) = (now.next(), now.plus(rules.genesis.ledger().params().max_retirement_epochs));
        ensure!(
            (first..=last).contains(&epoch),
            "a pool can retire in epochs {first} to {last}, not {epoch}"
        );

        let certificate = Certificate::RetirePool { pool: id, epoch };
        let words = format!(
            "Pool {id} retires on entering epoch {epoch}, and {account} then gets {} back.\n\
             It is still elected in epoch {}, so keep the node running until that ends.",
            ada(deposit),
            epoch.next()
        );
        let fields = json!({ "epoch": epoch, "deposit": deposit, "reward_address": account });
        let change = Change { certificate: certificate.clone(), fields, words };
        self.submission.deliver(&pool, change, &[], |tx| tx.certificate(certificate))
    }
}
