//! A pool as the chain sees it, and whether its files fit that.

use reparo_chain::printable;
use reparo_files::{amount::ada, ids::pool_to_bech32, keys::Credentials};
use reparo_ledger::RewardAddress;
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Ratio};
use reparo_query::{RegistrationJson, StandingJson};
use serde::Serialize;

use reparo_client::{parse_pool, pool::terms};

use super::choice::PoolChoice;
use crate::cli::output::Format;

#[derive(clap::Args)]
pub struct Show {
    /// Any pool's id, the start of it, or its name, to show what the chain has of it [default: the node's own]
    #[arg(value_name = "POOL")]
    other: Option<String>,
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
    chain_counter: Option<u64>,
    #[serde(flatten)]
    certificate: Option<OwnCertificate>,
}

#[derive(Serialize)]
struct OwnCertificate {
    counter: u64,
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
        if let Some(other) = &self.other {
            let client = self.pool.connect()?;
            let id = parse_pool(&client, other)?;
            let standing = client.get(&format!("/reparo/v1/pools/{id}"))?;
            return self.format.report(&Shown::new(id, &standing, None)?, Shown::describe);
        }
        let pool = self.pool.open(None)?;
        let (credentials, standing) = (Credentials::load(&pool.keys)?, pool.standing()?);
        let (praos, slot, certificate) = (&pool.rules.praos, pool.slot(), credentials.certificate());
        let end = certificate.start_period.saturating_add(praos.kes_lifetime());
        let kes_periods_left = end.saturating_sub(praos.kes_period(slot));
        let own = OwnCertificate { counter: certificate.counter, kes_periods_left };
        let shown = Shown::new(pool.id, &standing, Some(own))?;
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
    fn new(
        pool_id: PoolId,
        standing: &StandingJson,
        certificate: Option<OwnCertificate>,
    ) -> anyhow::Result<Self> {
        let StandingJson { epoch, stake, next_stake, live_stake, blocks, counter: chain_counter, .. } =
            *standing;
        let registration = standing.registration.as_ref().map(Terms::of).transpose()?;
        Ok(Self {
            pool_id,
            epoch,
            registration,
            stake,
            next_stake,
            live_stake,
            blocks,
            chain_counter,
            certificate,
        })
    }

    fn describe(&self) -> String {
        let Self { pool_id, epoch, blocks, .. } = self;
        let [stake, next, live] = [self.stake, self.next_stake, self.live_stake].map(ada);
        let last_block =
            self.chain_counter.map_or("no block yet".into(), |last| format!("{last} in its last block"));
        let certificate = match self.certificate {
            Some(OwnCertificate { counter, kes_periods_left }) => {
                format!("counter {counter} ({last_block}), {kes_periods_left} KES period(s) left")
            }
            None => format!("counter: {last_block}"),
        };
        let unregistered = || vec![("Terms", "not registered; `reparo pool register` does that".into())];
        let mut rows = vec![("Pool", format!("{pool_id} ({})", pool_to_bech32(pool_id)))];
        rows.extend(self.registration.as_ref().map_or_else(unregistered, Terms::rows));
        rows.extend([
            ("Stake", format!("{stake} in epoch {epoch}, {next} in the next, {live} delegated now")),
            ("Blocks", format!("{blocks} in this epoch")),
            ("Certificate", certificate),
        ]);
        rows.iter().map(|(name, value)| format!("{name:12} {value}")).collect::<Vec<_>>().join("\n")
    }
}
