//! An operator's own pool: its files, and a node to ask about it.

use std::{
    path::Path,
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, bail, ensure};
use reparo_chain::ChainRules;
use reparo_files::{
    config::Config,
    course::Clock,
    keys::{IssuedCertificate, KeyFile, KeyPaths, SigningKey, read_cold_key},
};
use reparo_ledger::{Certificate, PoolParams};
use reparo_primitives::{PoolId, Slot};
use reparo_query::{RegistrationJson, StandingJson, StatusJson};

use crate::Client;

const SYNC_POLL: Duration = Duration::from_millis(100);
/// How long a node that is not in sync may go without a new block before a command gives up.
const SYNC_PATIENCE: Duration = Duration::from_secs(30);

pub struct OwnPool {
    pub id: PoolId,
    pub config: Config,
    pub rules: Arc<ChainRules>,
    clock: Clock,
    pub keys: KeyPaths,
    pub client: Client,
    /// The client is for some other node.
    pub borrows_node: bool,
}

impl OwnPool {
    /// `cold_key` takes the place of the config's, and the node of the config `via` that of the pool's own.
    pub fn open(config: Config, cold_key: Option<&Path>, via: Option<&Path>) -> anyhow::Result<Self> {
        let rules = Arc::new(ChainRules::new(&config.load_genesis()?)?);
        let is_relay = || format!("{} is a relay; make a pool with `reparo pool init`", config.name);
        let mut keys = config.pool.as_ref().with_context(is_relay)?.key_paths();
        keys.cold_key = cold_key.map(Path::to_owned).or(keys.cold_key);
        // Rotating mends a damaged certificate, so that must not stop us here.
        let issuer = match (IssuedCertificate::read(&keys.certificate), &keys.cold_key) {
            (Err(_), Some(cold)) => read_cold_key(cold)?.public(),
            (issued, _) => issued?.issuer,
        };
        let client = Client::new(match via {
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
        Ok(Self {
            id: issuer.hash(),
            clock: config.clock()?,
            config,
            rules,
            keys,
            client,
            borrows_node: via.is_some(),
        })
    }

    pub fn cold_key(&self) -> anyhow::Result<SigningKey> {
        let remedy = "give --cold-key FILE, or --certificate-out FILE to sign elsewhere";
        let path =
            self.keys.cold_key.as_deref().with_context(|| format!("this needs the cold key; {remedy}"))?;
        let key = read_cold_key(path)?;
        let (found, id) = (key.public().hash(), self.id);
        ensure!(
            found == id,
            "{} belongs to pool {found}, not {id}; use the files of one pool",
            path.display()
        );
        Ok(key)
    }

    pub fn slot(&self) -> Slot {
        self.rules.slot_at(self.clock.now())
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
