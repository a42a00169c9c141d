//! The pool that a command means: its files, and a node to ask about it.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, bail, ensure};
use reparo_ledger::{Certificate, PoolParams};
use reparo_primitives::{PoolId, Slot};

use crate::{
    api::{RegistrationJson, StandingJson, StatusJson},
    chain::ChainRules,
    cli::client::{Client, NodeChoice},
    files::config::Config,
    keys::{IssuedCertificate, KeyFile, KeyPaths, read_cold_key},
    runtime::now,
};

const SYNC_POLL: Duration = Duration::from_millis(100);
/// How long a node that is not in sync may go without a new block before a command gives up.
const SYNC_PATIENCE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub struct PoolChoice {
    #[command(flatten)]
    node: NodeChoice,
    /// Reach the chain through the node of this config, instead of the pool's own
    #[arg(long, value_name = "FILE", help_heading = "Which node")]
    via: Option<PathBuf>,
}

pub struct OwnPool {
    pub id: PoolId,
    pub config: Config,
    pub rules: Arc<ChainRules>,
    pub keys: KeyPaths,
    pub client: Client,
    /// The client is for some other node.
    pub borrows_node: bool,
}

impl PoolChoice {
    /// `cold_key` takes the place of the config's.
    pub fn open(&self, cold_key: Option<&Path>) -> anyhow::Result<OwnPool> {
        let (config, rules) = self.node.load_with_rules()?;
        let is_relay = || format!("{} is a relay; make a pool with `reparo pool init`", config.name);
        let mut keys = config.pool.as_ref().with_context(is_relay)?.key_paths();
        keys.cold_key = cold_key.map(Path::to_owned).or(keys.cold_key);
        // Rotating mends a damaged certificate, so that must not stop us here.
        let issuer = match (IssuedCertificate::read(&keys.certificate), &keys.cold_key) {
            (Err(_), Some(cold)) => read_cold_key(cold)?.public(),
            (issued, _) => issued?.issuer,
        };
        let client = Client::new(match &self.via {
            None => config.clone(),
            Some(path) => {
                let other = Config::load(path)?;
                ensure!(
                    ChainRules::new(&other.load_genesis()?)?.genesis_hash == rules.genesis_hash,
                    "{} is on another chain than {}; name a node with the same genesis",
                    other.name,
                    config.name
                );
                // Wallets are found beside the genesis files, and must be the pool's.
                Config { genesis: config.genesis.clone(), ..other }
            }
        });
        Ok(OwnPool { id: issuer.hash(), config, rules, keys, client, borrows_node: self.via.is_some() })
    }
}

impl OwnPool {
    pub fn slot(&self) -> Slot {
        self.rules.slot_at(now())
    }

    pub fn node_status(&self) -> anyhow::Result<StatusJson> {
        self.client.get("/reparo/v1/status")
    }

    /// Waits for the node to catch up, as an old counter or registration would mislead.
    pub fn standing(&self) -> anyhow::Result<StandingJson> {
        let (mut height, mut since) = (0, Instant::now());
        loop {
            match self.node_status()? {
                status if status.synced => return self.client.get(&format!("/reparo/v1/pools/{}", self.id)),
                status if status.tip.height != height => {
                    (height, since) = (status.tip.height, Instant::now())
                }
                status if since.elapsed() > SYNC_PATIENCE => {
                    bail!("{} is not in sync and gets no blocks; see `reparo status`", status.name)
                }
                _ => thread::sleep(SYNC_POLL),
            }
        }
    }
}

pub fn terms(registration: &RegistrationJson) -> anyhow::Result<PoolParams> {
    match Certificate::decode(&registration.certificate)? {
        Certificate::RegisterPool(params) => Ok(Arc::unwrap_or_clone(params)),
        _ => bail!("the node's answer is not a pool's registration; check that its version is this one"),
    }
}
