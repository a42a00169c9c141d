//! `pool register`.

use std::path::PathBuf;

use reparo_client::pool::{Registration, Wishes, margin, named, relay};
use reparo_files::amount::{self, ada};
use reparo_ledger::{Certificate, PoolMetadata, PoolParams, Relay};
use reparo_primitives::{Lovelace, Ratio};
use serde_json::json;

use super::submit::{Change, Submission};
use crate::cli::output::note;

#[derive(clap::Args)]
pub struct Register {
    /// What the owner promises to keep delegated; with less, the pool earns nothing [default: 0]
    #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
    pledge: Option<Lovelace>,
    /// What the owner takes first from each epoch's rewards [default: the chain's minimum]
    #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
    cost: Option<Lovelace>,
    /// The owner's share of the rest, as 2%, 0.02 or 1/50 [default: 1%]
    #[arg(long, value_name = "SHARE", value_parser = margin)]
    margin: Option<Ratio>,
    /// What the dashboard calls the pool [default: the node's name]
    #[arg(long, value_name = "TEXT", value_parser = named)]
    name: Option<PoolMetadata>,
    /// Where others can reach the pool, as HOST or HOST:PORT
    #[arg(long, value_name = "HOSTS", value_delimiter = ',', value_parser = relay)]
    relays: Option<Vec<Relay>>,
    /// A new VRF key. It elects from the third epoch after this one [default: the config's, then the chain's]
    #[arg(long, value_name = "FILE")]
    vrf_key: Option<PathBuf>,
    /// Let the paying wallet replace a registered pool's owners and reward account
    #[arg(long)]
    change_owner: bool,
    #[command(flatten)]
    submission: Submission,
}

impl Register {
    pub fn run(self) -> anyhow::Result<()> {
        let pool = self.submission.open_pool()?;
        let (standing, wallet) = (pool.standing()?, self.submission.open_wallet(&pool)?);
        let Self { pledge, cost, margin, name, relays, vrf_key, change_owner, submission } = self;
        let wishes = Wishes { pledge, cost, margin, name, relays, vrf_key, change_owner };
        let Registration { params, renews, deposit, from, delegation, keeps_pledge } =
            wishes.register(&pool, &standing, &wallet)?;
        if !keeps_pledge {
            let pledge = ada(params.pledge);
            note(format_args!(
                "warning: the owner will hold less than {pledge}, so the pool earns no rewards"
            ));
        }
        let PoolParams { id, pledge, cost, margin, .. } = params;
        let mut words = vec![match renews {
            true => format!("Pool {id} has new terms, which count from epoch {from}."),
            false => format!("Pool {id} is registered for {}, and can lead from epoch {from}.", ada(deposit)),
        }];
        words.push(format!("Its pledge is {}, its cost {} and its margin {margin}.", ada(pledge), ada(cost)));
        words.extend(delegation.is_some().then(|| format!("{} delegates to it.", params.reward_address)));
        let retiring = standing.registration.and_then(|registration| registration.retiring);
        words.extend(retiring.map(|epoch| format!("It no longer retires in epoch {epoch}.")));
        let fields = json!({ "pledge": pledge, "cost": cost, "margin": margin, "deposit": deposit, "from_epoch": from });

        let certificate = Certificate::RegisterPool(params.clone().into());
        let change = Change { certificate: certificate.clone(), fields, words: words.join("\n") };
        submission.deliver(&pool, change, &[wallet.stake_key()?], |tx| {
            let tx = if renews { tx.reregister_pool(params) } else { tx.certificate(certificate) };
            delegation.into_iter().fold(tx, |tx, delegation| tx.certificate(delegation))
        })
    }
}
