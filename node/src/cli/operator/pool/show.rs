//! A pool as the chain sees it, and whether its files fit that.

use reparo_chain::printable;
use reparo_files::{amount::ada, ids::pool_to_bech32, keys::Credentials};
use reparo_ledger::RewardAddress;
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Ratio};
use reparo_query::{RegistrationJson, StandingJson};
use serde::Serialize;

use reparo_client::pool::terms;

use super::choice::PoolChoice;
use crate::cli::output::Format;

#[derive(clap::Args)]
pub struct Show {
    #[command(flatten)]
    pool: PoolChoice,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct Shown {
    pool_id: PoolId,
    epoch: Epoch,
    registration: Option<Terms>,
    stake: Lovelace,
    next_stake: Lovelace,
    live_stake: Lovelace,
    blocks: u64,
    counter: u64,
    chain_counter: Option<u64>,
    /// The current one included.
    kes_periods_left: u64,
}

#[derive(Serialize)]
struct Terms {
    pledge: Lovelace,
    cost: Lovelace,
    margin: Ratio,
    vrf_key_hash: Hash32,
    reward_address: RewardAddress,
    metadata_url: Option<String>,
    deposit: Lovelace,
    retiring: Option<Epoch>,
}

impl Show {
    pub fn run(self) -> anyhow::Result<()> {
        let pool = self.pool.open(None)?;
        let (credentials, standing) = (Credentials::load(&pool.keys)?, pool.standing()?);
        let (praos, slot, certificate) = (&pool.rules.praos, pool.slot(), credentials.certificate());
        let StandingJson { epoch, stake, next_stake, live_stake, blocks, .. } = standing;
        let end = certificate.start_period.saturating_add(praos.kes_lifetime());
        let shown = Shown {
            pool_id: pool.id,
            epoch,
            registration: standing.registration.as_ref().map(Terms::of).transpose()?,
            stake,
            next_stake,
            live_stake,
            blocks,
            counter: certificate.counter,
            chain_counter: standing.counter,
            kes_periods_left: end.saturating_sub(praos.kes_period(slot)),
        };
        self.format.report(&shown, Shown::describe)?;
        Ok(credentials.check(praos, slot, standing.for_vrf_key(credentials.vrf_key().public().hash()))?)
    }
}

impl Terms {
    fn of(registration: &RegistrationJson) -> anyhow::Result<Self> {
        let params = terms(registration)?;
        Ok(Self {
            pledge: params.pledge,
            cost: params.cost,
            margin: params.margin,
            vrf_key_hash: params.vrf,
            reward_address: params.reward_address,
            metadata_url: params.metadata.map(|metadata| metadata.url),
            deposit: registration.deposit,
            retiring: registration.retiring,
        })
    }

    fn rows(&self) -> Vec<(&'static str, String)> {
        let Self { pledge, cost, margin, .. } = *self;
        let mut rows = vec![
            ("Terms", format!("pledge {}, cost {}, margin {margin}", ada(pledge), ada(cost))),
            ("Rewards to", self.reward_address.to_string()),
            ("Deposit", ada(self.deposit)),
        ];
        rows.extend(self.metadata_url.as_deref().map(|url| ("Metadata", printable(url))));
        rows.extend(self.retiring.map(|epoch| ("Retires", format!("on entering epoch {epoch}"))));
        rows
    }
}

impl Shown {
    fn describe(&self) -> String {
        let Self { pool_id, epoch, blocks, counter, kes_periods_left, .. } = self;
        let [stake, next, live] = [self.stake, self.next_stake, self.live_stake].map(ada);
        let last_block =
            self.chain_counter.map_or("no block yet".into(), |last| format!("{last} in its last block"));
        let unregistered = || vec![("Terms", "not registered; `reparo pool register` does that".into())];
        let mut rows = vec![("Pool", format!("{pool_id} ({})", pool_to_bech32(pool_id)))];
        rows.extend(self.registration.as_ref().map_or_else(unregistered, Terms::rows));
        rows.extend([
            ("Stake", format!("{stake} in epoch {epoch}, {next} in the next, {live} delegated now")),
            ("Blocks", format!("{blocks} in this epoch")),
            (
                "Certificate",
                format!("counter {counter} ({last_block}), {kes_periods_left} KES period(s) left"),
            ),
        ]);
        rows.iter().map(|(name, value)| format!("{name:12} {value}")).collect::<Vec<_>>().join("\n")
    }
}
