//! The flags that say which pool a command means.

use std::path::{Path, PathBuf};

use reparo_client::{Client, pool::OwnPool};
use reparo_files::config::Config;

use crate::cli::client::NodeChoice;

#[derive(clap::Args)]
pub struct PoolChoice {
    #[command(flatten)]
    node: NodeChoice,
    /// Reach the chain through the node of this config, instead of the pool's own
    #[arg(long, value_name = "FILE", help_heading = "Which node")]
    via: Option<PathBuf>,
}

impl PoolChoice {
    /// For asking about any pool, which a relay can too.
    pub fn connect(&self) -> anyhow::Result<Client> {
        self.via.as_deref().map_or_else(|| self.node.connect(), |via| Ok(Client::new(Config::load(via)?)))
    }

    pub fn open(&self, cold_key: Option<&Path>) -> anyhow::Result<OwnPool> {
        OwnPool::open(self.node.load()?, cold_key, self.via.as_deref())
    }
}
