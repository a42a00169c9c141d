//! The checks that compare honest nodes with each other while they run.

use std::{
    collections::{BTreeMap, BTreeSet, btree_map::Entry},
    sync::Arc,
};

use reparo_chain::Applied;
use reparo_engine::{Chain, Fault};
use reparo_primitives::{Hash32, PoolId, Slot};

use super::{
    node::Node,
    report::{Check, DeepFork, Disconnect, Violations},
};

const MAX_LISTED_DISCONNECTS: usize = 1_000;

/// What may excuse dropping an honest peer.
pub struct Excuses {
    pub link_stalled: bool,
    pub clocks_differed: bool,
}

#[derive(Default)]
pub struct Watch {
    pub violations: Violations,
    pub deep_fork: Option<DeepFork>,
    pub disconnects: Vec<Disconnect>,
    /// Every block that an honest node has adopted, as the first to do so applied it.
    pub blocks: BTreeMap<Hash32, Arc<Applied>>,
    honest_pools: BTreeSet<PoolId>,
    signed: BTreeMap<(PoolId, Slot), Hash32>,
    /// The blocks that are `k` deep on some honest node, each with the first such node.
    stable: Vec<(Option<Hash32>, usize)>,
    /// How many of each node's stable blocks have been compared with those.
    compared: BTreeMap<usize, u64>,
}

impl Watch {
    pub fn new(honest_pools: BTreeSet<PoolId>) -> Self {
        Self { honest_pools, ..Self::default() }
    }

    /// Call it whenever the node has run.
    pub fn observe(&mut self, nodes: &[Node], index: usize) {
        let node = &nodes[index];
        let mut has_adopted = false;
        for applied in node.adopted.try_iter().filter(|_| node.is_honest()) {
            self.check_block(&node.name, applied);
            has_adopted = true;
        }
        if let Some(chain) = node.chain().filter(|_| has_adopted && self.deep_fork.is_none()) {
            self.compare_stable(nodes, index, chain);
        }
    }

    fn check_block(&mut self, node: &str, applied: Arc<Applied>) {
        let header = applied.block.header();
        let (pool, slot, hash) = (header.pool_id(), header.slot(), header.hash());
        if self.honest_pools.contains(&pool) && *self.signed.entry((pool, slot)).or_insert(hash) != hash {
            self.violations.add(Check::Signing, format!("pool {pool} signed two blocks for slot {slot}"));
        }
        match self.blocks.entry(hash) {
            Entry::Vacant(unseen) => drop(unseen.insert(applied)),
            Entry::Occupied(first) => {
                let [ours, theirs] =
                    [&applied, first.get()].map(|block| block.entered.iter().map(|entry| entry.summary()));
                if !ours.eq(theirs) {
                    let problem =
                        format!("{node} differs from an earlier node on the epoch that block {hash} enters");
                    self.violations.add(Check::Agreement, problem);
                }
            }
        }
    }

    fn compare_stable(&mut self, nodes: &[Node], index: usize, chain: &Chain) {
        let settled = chain.settled().len();
        for height in self.compared.insert(index, settled).unwrap_or(0)..settled {
            let ours = chain.point_at(height + 1).hash();
            match self.stable.get(height as usize) {
                None => self.stable.push((ours, index)),
                Some((theirs, _)) if *theirs == ours => {}
                Some((_, first)) => {
                    let names = [*first, index].map(|node| nodes[node].name.clone());
                    self.deep_fork = Some(DeepFork { nodes: names, shared_blocks: height });
                    return;
                }
            }
        }
    }

    /// No block that was ever stable has been undone.
    pub fn check_keeps_stable(&mut self, node: &str, chain: &Chain) {
        let mut held = (1..=chain.settled().len()).zip(&self.stable);
        if let Some((len, _)) = held.find(|(len, (hash, _))| chain.point_at(*len).hash() != *hash) {
            self.violations
                .add(Check::Agreement, format!("{node} has replaced block {}, which was stable", len - 1));
        }
    }

    pub fn dropped(&mut self, slot: Slot, node: &Node, peer: &Node, fault: &Fault, excuses: Excuses) {
        if !node.is_honest() {
            return;
        }
        let is_fair = match fault {
            Fault::Timeout { .. } => excuses.link_stalled,
            Fault::FromTheFuture { .. } => excuses.clocks_differed,
            _ => fault.is_blameless(),
        };
        if peer.is_honest() && !is_fair {
            let problem = format!("in slot {slot} {} dropped honest {}: {fault}", node.name, peer.name);
            self.violations.add(Check::Peers, problem);
        }
        if self.disconnects.len() < MAX_LISTED_DISCONNECTS {
            let (node, peer) = (node.name.clone(), peer.name.clone());
            self.disconnects.push(Disconnect { slot, node, peer, reason: fault.to_string() });
        }
    }
}
