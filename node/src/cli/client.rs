//! The flags that say which node a command means.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use anyhow::bail;
use reparo_chain::ChainRules;
use reparo_client::Client;
use reparo_files::{config::Config, course::Clock};
use reparo_primitives::Timestamp;
use reparo_testnet::devnet::{Folder, default_folder};

/// That of the chain which this command is about.
static CLOCK: OnceLock<Clock> = OnceLock::new();

/// For saying how far off a moment is.
pub fn chain_time() -> Timestamp {
    CLOCK.get().copied().unwrap_or_default().now()
}

#[derive(Clone, clap::Args)]
pub struct NodeChoice {
    /// The node's config file [default: that of pool1 in ./devnet]
    #[arg(long, value_name = "FILE", help_heading = "Which node", conflicts_with_all = ["dir", "node"])]
    pub config: Option<PathBuf>,
    /// The devnet's folder [default: $REPARO_DIR, or devnet]
    #[arg(long, value_name = "DIR", help_heading = "Which node")]
    pub dir: Option<PathBuf>,
    /// A node of that devnet, such as pool2
    #[arg(long, value_name = "NAME", help_heading = "Which node")]
    pub node: Option<String>,
}

impl NodeChoice {
    pub fn config_path(&self) -> anyhow::Result<PathBuf> {
        if let Some(path) = &self.config {
            return Ok(path.clone());
        }
        let (folder, name) =
            (self.dir.clone().unwrap_or_else(default_folder), self.node.as_deref().unwrap_or("pool1"));
        match folder.join(name).join("config.toml") {
            path if path.exists() => Ok(path),
            _ if folder.join("genesis").exists() => bail!(
                "the devnet in {} has no node {name}; `reparo devnet status` lists them",
                folder.display()
            ),
            _ => bail!(
                "there is no devnet in {}; start one with `reparo devnet up`, or name a node with --config",
                folder.display()
            ),
        }
    }

    pub fn load(&self) -> anyhow::Result<Config> {
        let config = Config::load(&self.config_path()?)?;
        let clock = config.clock()?;
        CLOCK.get_or_init(|| clock);
        Ok(config)
    }

    pub fn load_with_rules(&self) -> anyhow::Result<(Config, Arc<ChainRules>)> {
        let config = self.load()?;
        let rules = ChainRules::new(&config.load_genesis()?)?;
        Ok((config, rules.into()))
    }

    /// Unless a node is named, the devnet's first that runs.
    pub fn connect_to_any(&self) -> anyhow::Result<Client> {
        let client = self.connect()?;
        match client.config.devnet_folder().filter(|_| self.config.is_none() && self.node.is_none()) {
            Some(devnet) => Ok(Client::new(Config::load(&Folder::open(&devnet)?.first_running()?)?)),
            None => Ok(client),
        }
    }

    pub fn connect(&self) -> anyhow::Result<Client> {
        self.load().map(Client::new)
    }
}
