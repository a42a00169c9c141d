//! Leaves a finished run as a devnet folder, in which every pool holds the run's chain.

use std::{path::Path, sync::Arc};

use anyhow::Context;
use reparo_chain::{ChainRules, storage::ChainStore};
use reparo_engine::Chain;
use reparo_files::config::Config;
use reparo_store::{DataFolder, FileStore};

use super::Simulation;
use crate::devnet::Folder;

impl Simulation {
    /// The pools' votes are not kept.
    pub fn write_devnet(&self, path: &Path) -> anyhow::Result<()> {
        let chain = self.world.witness().context("no honest node is running at the end")?;
        let blocks = (0..chain.len()).map(|height| Ok(chain.block_at(height)?.to_stored()));
        let blocks = blocks.collect::<anyhow::Result<Vec<_>>>()?;
        let folder = Folder::create(path, &self.testnet)?;
        let rules = Arc::new(ChainRules::new(&self.testnet.genesis)?);
        for pool in 0..self.testnet.pools.len() {
            let data = DataFolder::at(&Config::load(&folder.config_path(pool))?.data);
            let mut store = FileStore::open(data, rules.clone())?;
            store.write(&blocks)?;
            // The pool may have signed for any slot of the run.
            store.claim_slot(rules.slot_at(self.world.network.now))?;
            // Builds the state and the indexes now, so that the devnet starts at once.
            Chain::open(rules.clone(), Box::new(store))?;
        }
        Ok(())
    }
}
