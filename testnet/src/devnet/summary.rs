//! `devnet.json`: what a script needs to use a running devnet. Its paths are relative to the folder.

use std::path::{Path, PathBuf};

use reparo_chain::Genesis;
use reparo_files::{
    config::{Config, Listen},
    genesis,
    socket::{self, SocketPlace},
    text,
};
use reparo_primitives::PoolId;
use serde::{Deserialize, Serialize};

use super::{DevnetError, Folder, layout};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    pub network_magic: u32,
    pub slot_config: SlotConfig,
    pub nodes: Vec<NodeSummary>,
    pub wallets: Vec<WalletSummary>,
}

/// As Lucid and Mesh take it, in milliseconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SlotConfig {
    pub zero_time: u64,
    pub zero_slot: u64,
    pub slot_length: u64,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct NodeSummary {
    pub name: String,
    pub pool_id: PoolId,
    pub config: PathBuf,
    pub data: PathBuf,
    pub api: String,
    pub n2n: String,
    /// `None` until `devnet up` has given them ports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ogmios: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kupo: Option<String>,
    /// The node socket. This path is absolute.
    pub socket: PathBuf,
    /// A cardano-node configuration, for followers.
    pub node_config: PathBuf,
    /// `None` while the pool is stopped.
    pub pid: Option<u32>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct WalletSummary {
    pub name: String,
    pub address: String,
    pub signing_key: PathBuf,
    pub stake_signing_key: PathBuf,
}

impl Folder {
    /// The summary that the folder's files give, running or not. It has no process ids.
    pub fn describe(&self) -> Result<Summary, DevnetError> {
        let mut nodes = Vec::new();
        for (index, pool) in self.manifest.pools.iter().enumerate() {
            let Config { data, listen, .. } = Config::load(&self.config_path(index))?;
            nodes.push(NodeSummary {
                name: layout::pool_name(index),
                pool_id: pool.id,
                config: layout::in_pool(index, layout::CONFIG),
                socket: SocketPlace::of(&data).path,
                node_config: layout::in_pool(index, socket::NODE_CONFIG),
                data: data.strip_prefix(&self.path).unwrap_or(&data).into(),
                api: listen.api_url(),
                n2n: listen.n2n.to_string(),
                ogmios: listen.ogmios.map(Listen::url),
                kupo: listen.kupo.map(Listen::url),
                pid: None,
            });
        }
        let wallets = self.manifest.wallets.iter().map(|wallet| {
            let [signing_key, _, stake_signing_key, ..] = layout::wallet_files(&wallet.name);
            WalletSummary {
                name: wallet.name.clone(),
                address: wallet.address.clone(),
                signing_key,
                stake_signing_key,
            }
        });
        let genesis = self.genesis()?;
        let clock = genesis.globals.clock;
        Ok(Summary {
            network_magic: genesis.network_magic,
            slot_config: SlotConfig {
                zero_time: clock.start.0,
                zero_slot: 0,
                slot_length: clock.slot_millis.get(),
            },
            nodes,
            wallets: wallets.collect(),
        })
    }

    /// Writes the `node_config` of every pool.
    pub(super) fn write_node_configs(&self) -> Result<(), DevnetError> {
        let (genesis, from_pool) = (self.genesis()?, Path::new("..").join(layout::GENESIS));
        let mut pools = (0..self.manifest.pools.len()).map(|index| self.path.join(layout::pool_name(index)));
        Ok(pools.try_for_each(|pool| socket::write_node_config(&pool, &from_pool, &genesis))?)
    }

    pub fn genesis(&self) -> Result<Genesis, DevnetError> {
        Ok(genesis::load(&self.path.join(layout::GENESIS), None)?)
    }

    /// What the launcher last wrote. It may be stale unless the folder is locked.
    pub(super) fn published(&self) -> Option<Summary> {
        text::load_json(&self.path.join(layout::SUMMARY)).ok()
    }
}
