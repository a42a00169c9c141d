//! The driver: it wakes each engine in turn and carries its actions out on the virtual network.

use std::{collections::BTreeMap, sync::Arc};

use anyhow::Context;
use reparo_chain::{Applied, ChainRules, GenesisError, MAX_CLOCK_SKEW_MILLIS, storage::StoreError};
use reparo_engine::{Action, Chain, Engine, Fault, HeaderMemo, Outlook};
use reparo_ledger::VerifiedTx;
use reparo_primitives::{Slot, Timestamp};
use reparo_wire::{Message, PeerId, n2n::ChainSync};

use super::{
    Scenario,
    network::Network,
    node::Node,
    report::{Check, Violations},
    scenario::file::Misbehaviour,
    topology,
    watch::{Excuses, Watch},
};
use crate::devnet::Testnet;

/// Nodes boot this long before slot 0, so that they are linked when it begins.
const BOOT_MILLIS: u64 = 1_000;
/// The longest that the real dialler pauses after a connection has ended.
const REDIAL_MILLIS: u64 = 250;

pub const ASLEEP: &str = "no node is running to take it";

pub struct World {
    /// The right ones, whatever the nodes follow.
    pub rules: ChainRules,
    pub nodes: Vec<Node>,
    pub network: Network,
    pub watch: Watch,
    /// Checking each header once, and not once on every node, saves a third of a run.
    memo: HeaderMemo,
    /// The least and the most that any clock has been off.
    skew_range: (i64, i64),
}

impl World {
    /// With every node stopped.
    pub fn new(scenario: &Scenario, testnet: &Testnet, seed: u64) -> Result<Self, GenesisError> {
        let (rules, nodes) = (ChainRules::new(&testnet.genesis)?, topology::nodes(scenario, testnet)?);
        let honest = testnet.pools.iter().zip(&nodes).filter(|(_, node)| node.is_honest());
        let watch = Watch::new(honest.map(|(pool, _)| pool.keys.pool_id()).collect());
        let boot = Timestamp(rules.clock.start.0.saturating_sub(BOOT_MILLIS));
        Ok(Self {
            network: Network::new(&scenario.file.network, seed, boot),
            rules,
            nodes,
            watch,
            memo: HeaderMemo::default(),
            skew_range: (0, 0),
        })
    }

    /// Runs until `limit`, or until `is_done` holds, and returns whether it does.
    pub fn run_until(&mut self, limit: Timestamp, is_done: impl Fn(&Self) -> bool) -> bool {
        while let Some(node) = self.network.advance(limit) {
            self.wake(node);
            if is_done(self) {
                return true;
            }
        }
        false
    }

    /// After a change from outside, which any node may have to act on.
    pub fn rouse_all(&mut self) {
        (0..self.nodes.len()).for_each(|node| self.rouse(node));
    }

    pub fn rouse(&mut self, node: usize) {
        self.network.set_alarm(node, self.network.now);
    }

    /// With its own clock's time.
    fn awake(&mut self, index: usize) -> anyhow::Result<(&mut Engine, Timestamp)> {
        let node = &mut self.nodes[index];
        let (now, is_awake) = (node.clock(self.network.now), node.is_awake());
        Ok((node.engine.as_mut().filter(|_| is_awake).context(ASLEEP)?, now))
    }

    pub fn outlook(&mut self, node: usize) -> anyhow::Result<Outlook> {
        let (engine, now) = self.awake(node)?;
        Ok(engine.outlook(now)?)
    }

    pub fn submit(&mut self, node: usize, tx: &VerifiedTx) -> anyhow::Result<()> {
        let (engine, now) = self.awake(node)?;
        Ok(engine.submit(now, tx.clone())?)
    }

    pub fn stop(&mut self, index: usize, lose_checkpoint: bool) {
        let node = &mut self.nodes[index];
        node.outages += 1;
        node.crash();
        self.network.close_all(index);
        if let Some(Err(cause)) = lose_checkpoint.then(|| node.lose_checkpoint()) {
            self.store_failed(index, &cause);
        }
    }

    pub fn start(&mut self, index: usize) {
        let node = &mut self.nodes[index];
        node.outages -= 1;
        match (node.outages == 0).then(|| node.start(&self.memo)) {
            None | Some(Ok(true)) => {}
            Some(Ok(false)) => self
                .watch
                .violations
                .add(Check::Store, format!("{} restarted without all its blocks", node.name)),
            Some(Err(cause)) => self.store_failed(index, &cause),
        }
    }

    pub fn step_clock(&mut self, index: usize, millis: i64) {
        let skew = &mut self.nodes[index].skew_millis;
        *skew += millis;
        self.skew_range = (self.skew_range.0.min(*skew), self.skew_range.1.max(*skew));
    }

    fn store_failed(&mut self, index: usize, cause: &StoreError) {
        self.watch.violations.add(Check::Store, format!("{}: {cause}", self.nodes[index].name));
    }

    fn wake(&mut self, index: usize) {
        let node = &mut self.nodes[index];
        let (clock, is_awake) = (node.clock(self.network.now), node.is_awake());
        let Some(engine) = node.engine.as_mut().filter(|_| is_awake) else { return };
        self.network.receive(index).into_iter().for_each(|(peer, event)| engine.on_peer(peer, event));
        let polled = engine.poll(clock);
        let next = self.network.now.plus_millis(engine.next_poll(clock).millis_since(clock));
        self.network.set_alarm(index, next);
        self.watch.observe(&self.nodes, index);
        match polled {
            Ok(actions) => self.carry_out(index, actions),
            Err(cause) => {
                self.store_failed(index, &cause);
                return self.stop(index, false);
            }
        }
        self.dial(index);
    }

    fn carry_out(&mut self, index: usize, actions: Vec<Action>) {
        let withholds =
            self.nodes[index].misbehaviour == Some(Misbehaviour::Withhold) && self.is_time_to_withhold();
        let mut segments: BTreeMap<PeerId, Vec<Message>> = BTreeMap::new();
        let (withheld, mut afterwards) = (&mut self.nodes[index].withheld, Vec::new());
        if !withholds {
            withheld.drain(..).for_each(|(peer, message)| segments.entry(peer).or_default().push(message));
        }
        for action in actions {
            match action {
                Action::Send { peer, message } if withholds && is_announcement(&message) => {
                    withheld.push((peer, message))
                }
                Action::Send { peer, message } => segments.entry(peer).or_default().push(message),
                Action::Flush { peer } => afterwards.push((peer, None)),
                Action::Disconnect { peer, fault } => afterwards.push((peer, Some(fault))),
            }
        }
        segments.into_iter().for_each(|(peer, messages)| self.network.send(index, peer, messages));
        for (peer, fault) in afterwards {
            match fault {
                None => self.network.flush(index, peer),
                Some(fault) => self.disconnect(index, peer, &fault),
            }
        }
    }

    /// A withholding pool is silent for as long as the network takes to make `k/2` blocks, and then shows
    /// what it has for half as long.
    fn is_time_to_withhold(&self) -> bool {
        let spell = self.rules.praos.nonce_window.div_ceil(16);
        !(self.rules.slot_at(self.network.now).0 / spell).is_multiple_of(3)
    }

    fn disconnect(&mut self, index: usize, peer: PeerId, fault: &Fault) {
        let now = self.network.now;
        if let Some(remote) = self.network.remote(index, peer) {
            let excuses = Excuses {
                link_stalled: self.network.has_stalled(index, peer),
                clocks_differed: self.skew_range.0.abs_diff(self.skew_range.1) > MAX_CLOCK_SKEW_MILLIS,
            };
            self.watch.dropped(
                self.rules.slot_at(now),
                &self.nodes[index],
                &self.nodes[remote],
                fault,
                excuses,
            );
        }
        self.network.close(index, peer);
        if let Some(dial) = self.nodes[index].dials.iter_mut().find(|dial| dial.connection == Some(peer)) {
            dial.not_before = now.plus_millis(fault.cool_off_millis());
        }
    }

    /// A peer that cannot be reached is tried again each time that the node wakes.
    fn dial(&mut self, index: usize) {
        let (now, mut dials) = (self.network.now, std::mem::take(&mut self.nodes[index].dials));
        for dial in &mut dials {
            if dial.connection.take_if(|id| self.network.remote(index, *id).is_none()).is_some() {
                dial.not_before = dial.not_before.max(now.plus_millis(REDIAL_MILLIS));
                self.network.set_alarm(index, dial.not_before);
            }
            if dial.connection.is_none() && dial.not_before <= now && self.nodes[dial.target].is_awake() {
                dial.connection = self.network.connect(index, dial.target);
            }
        }
        self.nodes[index].dials = dials;
    }

    /// The honest nodes that run.
    pub fn honest_chains(&self) -> impl Iterator<Item = (&Node, &Chain)> {
        self.nodes.iter().filter(|node| node.is_honest()).filter_map(|node| Some((node, node.chain()?)))
    }

    /// Whether the honest nodes all stand on one block from `slot` or later, and know that they are in sync.
    pub fn has_converged(&self, slot: Slot) -> bool {
        let tip = self.witness().and_then(Chain::tip_header).filter(|tip| tip.slot() >= slot);
        tip.is_some()
            && self.honest_chains().all(|(node, chain)| chain.tip_header() == tip && node.is_synced())
    }

    /// The honest node that a wallet would turn to: the first that is in sync, or else any that is awake.
    pub fn default_node(&self) -> Option<usize> {
        let usable = |node: &usize| self.nodes[*node].is_honest() && self.nodes[*node].is_awake();
        (0..self.nodes.len()).filter(usable).min_by_key(|node| !self.nodes[*node].is_synced())
    }

    /// The longest honest chain.
    pub fn witness(&self) -> Option<&Chain> {
        self.honest_chains().map(|(_, chain)| chain).min_by_key(|chain| std::cmp::Reverse(chain.len()))
    }

    /// What each block of an honest node's chain did.
    pub fn history(&self, chain: Option<&Chain>) -> Vec<Arc<Applied>> {
        let hashes =
            chain.into_iter().flat_map(|chain| (1..=chain.len()).map(|len| chain.point_at(len).hash()));
        hashes.map_while(|hash| self.watch.blocks.get(&hash?).cloned()).collect()
    }

    /// Makes the last comparisons, and hands over all that was found.
    pub fn finish(&mut self) -> Violations {
        let mut digests = BTreeMap::new();
        for node in self.nodes.iter().filter(|node| node.is_honest()) {
            let Some(chain) = node.chain().filter(|_| self.watch.deep_fork.is_none()) else { continue };
            self.watch.check_keeps_stable(&node.name, chain);
            let digest = chain.tip().summarise().digest;
            let (first, theirs) = *digests.entry(chain.tip().tip_hash()).or_insert((&node.name, digest));
            if theirs != digest {
                let problem = format!("{first} and {} end on one block with different states", node.name);
                self.watch.violations.add(Check::Agreement, problem);
            }
        }
        std::mem::take(&mut self.watch.violations)
    }
}

/// Chain-sync's replies. Other mini-protocols may overtake them.
fn is_announcement(message: &Message) -> bool {
    matches!(
        message,
        Message::ChainSync(
            ChainSync::RollForward { .. } | ChainSync::RollBackward { .. } | ChainSync::AwaitReply
        )
    )
}
