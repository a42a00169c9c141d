//! The flags that say which pool a command means.

use std::path::{Path, PathBuf};

use reparo_client::pool::OwnPool;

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
    pub fn open(&self, cold_key: Option<&Path>) -> anyhow::Result<OwnPool> {
        OwnPool::open(self.node.load()?, cold_key, self.via.as_deref())
    }
}
