//! Ends a fork deeper than `k` among a devnet's own pools, which Praos cannot do: the longest chain wins.

use std::cmp::Reverse;

use reparo_chain::ChainRules;
use reparo_engine::DeepFork;
use reparo_files::config::Config;
use reparo_store::DataFolder;
use serde::Deserialize;

use super::{Folder, layout};

#[derive(Deserialize)]
struct Reported {
    deep_forks: Vec<DeepFork>,
}

impl Folder {
    /// Says what it did to each pool that had to give way.
    pub(super) fn mend_deep_fork(&self) -> anyhow::Result<Vec<String>> {
        let losers = self.losers();
        let name = |(index, _): &(usize, DeepFork)| layout::pool_name(*index);
        // All before any starts, or one would fetch the losing branch from another.
        losers.iter().try_for_each(|loser| self.stop_pool(&name(loser)))?;
        let notices = losers.iter().map(|(index, fork)| self.give_way(*index, fork)).collect();
        losers.iter().try_for_each(|loser| self.start_pool(&name(loser)))?;
        notices
    }

    /// The pools that cannot reach the longest chain that any of them reports.
    fn losers(&self) -> Vec<(usize, DeepFork)> {
        // A pool whose config is being edited is looked at next time.
        let nodes = self.status().map(|status| status.nodes).unwrap_or_default();
        let reports = nodes.iter().map(|node| Reported::deserialize(node.status.as_ref()?).ok());
        let forks = reports.enumerate().flat_map(|(index, report)| {
            report.into_iter().flat_map(|report| report.deep_forks).map(move |fork| (index, fork))
        });
        // The pools' own word for their heights, as a peer's may be stale or a stranger's.
        let rank = |index: usize| {
            (nodes[index].status.as_ref().map(|status| status["tip"]["height"].as_u64()), Reverse(index))
        };
        let index_of = |fork: &DeepFork| nodes.iter().position(|node| node.node.name == fork.peer);
        let mut lost: Vec<_> = forks
            .filter_map(|(index, fork)| Some((index, index_of(&fork)?, fork)))
            .filter(|(index, peer, _)| rank(*peer) > rank(*index))
            .collect();
        let winner = lost.iter().map(|(_, peer, _)| *peer).max_by_key(|peer| rank(*peer));
        lost.retain(|(_, peer, _)| Some(*peer) == winner);
        lost.into_iter().map(|(index, _, fork)| (index, fork)).collect()
    }

    fn give_way(
        &self,
        index: usize,
        DeepFork { peer, shared_blocks, .. }: &DeepFork,
    ) -> anyhow::Result<String> {
        let config = Config::load(&self.config_path(index))?;
        let (rules, data) = (ChainRules::new(&config.load_genesis()?)?, DataFolder::at(&config.data));
        let export = data.place_for_branch()?;
        reparo_archive::export(&data, &rules, &export)?;
        let (before, after) = data.truncate(&rules, |_| *shared_blocks)?;
        Ok(format!(
            "{} forked from {peer} deeper than k, so it gave up its last {} blocks; they are kept in {}",
            config.name,
            before - after,
            export.display()
        ))
    }
}
