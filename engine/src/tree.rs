//! The valid blocks that can still be chosen or undone, each with the state after it.
//!
//! States share their structure, so holding one per block is cheap and a rollback only drops links.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
};

use reparo_chain::{ChainState, Link};
use reparo_consensus::{Header, Params, may_roll_back, prefers};
use reparo_primitives::Hash32;

/// How many blocks of other forks are held per block of `k`. Only pools that equivocate come near it.
const FORK_BLOCKS_PER_K: usize = 16;

/// How the selected chain has changed since it was last stored.
#[derive(Default)]
pub struct Switch {
    /// Oldest first.
    pub undone: VecDeque<Arc<Link>>,
    pub added: Vec<Arc<Link>>,
    /// The blocks that became `k` deep.
    pub settled: Vec<Arc<Link>>,
}

pub struct BlockTree {
    /// The state after the last block that can no longer be undone, and that block's header.
    anchor: ChainState,
    anchor_header: Option<Header>,
    selected: VecDeque<Arc<Link>>,
    /// Every one descends from the anchor.
    forks: BTreeMap<Hash32, Arc<Link>>,
    switch: Switch,
}

impl BlockTree {
    pub fn new(anchor: ChainState, anchor_header: Option<Header>) -> Self {
        Self {
            anchor,
            anchor_header,
            selected: VecDeque::new(),
            forks: BTreeMap::new(),
            switch: Switch::default(),
        }
    }

    pub fn tip(&self) -> &ChainState {
        self.selected.back().map_or(&self.anchor, |link| &link.state)
    }

    pub fn tip_header(&self) -> Option<&Header> {
        self.selected.back().map(|link| link.header()).or(self.anchor_header.as_ref())
    }

    pub fn anchor(&self) -> &ChainState {
        &self.anchor
    }

    pub fn selected_at(&self, height: u64) -> Option<&Arc<Link>> {
        self.selected.get(height.checked_sub(self.anchor.len())? as usize)
    }

    pub fn link(&self, hash: Hash32) -> Option<&Arc<Link>> {
        self.selected.iter().rev().find(|link| link.header().hash() == hash).or_else(|| self.forks.get(&hash))
    }

    /// The state after a block that a new one may extend; `None` names the origin.
    pub fn state_after(&self, hash: Option<Hash32>) -> Option<&ChainState> {
        if self.anchor.tip_hash() == hash {
            return Some(&self.anchor);
        }
        self.link(hash?).map(|link| &link.state)
    }

    /// Takes a block whose parent is here, and switches to it if Praos prefers its chain.
    pub fn insert(&mut self, params: &Params, link: Link) {
        let link = Arc::new(link);
        let branch = self.branch_to(&link);
        if prefers(link.header(), self.tip_header()) {
            self.select(branch);
            self.settle(params);
            return;
        }
        if self.forks.len() >= FORK_BLOCKS_PER_K * params.k as usize {
            self.forks = branch.into_iter().map(|link| (link.header().hash(), link)).collect();
        }
        self.forks.insert(link.header().hash(), link);
    }

    /// The blocks from the selected chain up to `link`, oldest first.
    fn branch_to(&self, link: &Arc<Link>) -> Vec<Arc<Link>> {
        let parent = |link: &&Arc<Link>| self.forks.get(&link.header().previous()?);
        let mut branch: Vec<Arc<Link>> = std::iter::successors(Some(link), parent).cloned().collect();
        branch.reverse();
        branch
    }

    fn select(&mut self, branch: Vec<Arc<Link>>) {
        let fork_height = branch[0].header().height();
        while let Some(undone) = self.selected.pop_back_if(|link| link.header().height() >= fork_height) {
            if self.switch.added.pop().is_none() {
                self.switch.undone.push_front(undone.clone());
            }
            self.forks.insert(undone.header().hash(), undone);
        }
        for link in branch {
            self.forks.remove(&link.header().hash());
            self.switch.added.push(link.clone());
            self.selected.push_back(link);
        }
    }

    fn settle(&mut self, params: &Params) {
        let last_height = |state: &ChainState| state.len().checked_sub(1);
        while !may_roll_back(params, last_height(self.tip()), last_height(&self.anchor)) {
            let Some(settled) = self.selected.pop_front() else { break };
            (self.anchor, self.anchor_header) = (settled.state.clone(), Some(settled.header().clone()));
            self.switch.settled.push(settled);
        }
        let mut forks: Vec<Arc<Link>> = std::mem::take(&mut self.forks).into_values().collect();
        forks.sort_by_key(|link| link.header().height());
        for link in forks {
            if self.state_after(link.header().previous()).is_some() {
                self.forks.insert(link.header().hash(), link);
            }
        }
    }

    pub fn take_switch(&mut self) -> Switch {
        std::mem::take(&mut self.switch)
    }
}
