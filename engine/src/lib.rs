//! The node without I/O: chain selection, sync, the mempool and forging.
//!
//! A driver feeds it what peers said with [`Engine::on_peer`], then calls [`Engine::poll`] with the time
//! and carries out the actions. The host does that over TCP, and the simulator on a virtual network.

mod chain;
mod demand;
mod election;
mod erasure;
mod forge;
mod memo;
mod mempool;
mod peer;
mod readiness;
mod scripts;
mod status;
mod steer;
mod sync;
mod tree;
mod txs;
mod uptime;

use std::collections::{BTreeMap, BTreeSet};

pub use chain::Chain;
pub use demand::Demand;
pub use election::lead;
pub use forge::Draft;
use forge::Forger;
pub use memo::HeaderMemo;
use mempool::Journal;
pub use mempool::{Mempool, Outlook, Rejection, TxFate};
pub use peer::Fault;
use peer::{Context, Follower, Peer};
use readiness::Readiness;
use reparo_chain::Signer;
use reparo_chain::{
    Applied,
    storage::{MempoolStore, StoreError},
};
use reparo_consensus::Header;
use reparo_governance::{ProposalId, Vote};
use reparo_primitives::Timestamp;
use reparo_wire::{Hello, Message, PeerEvent, PeerId};
pub use scripts::ScriptJob;
pub use status::{Counters, DeepFork, Status};
use uptime::{Stopwatch, Uptime};

/// The longest that a driver may go without polling.
const MAX_POLL_GAP_MILLIS: u64 = 250;
/// A longer silence means that the process was suspended.
const SUSPENDED_MILLIS: u64 = 5_000;
/// With authentic headers this far past our tip, a block of ours would only be orphaned.
const BEHIND_BLOCKS: u64 = 3;

#[derive(Debug)]
pub enum Action {
    Send {
        peer: PeerId,
        message: Message,
    },
    /// Report [`PeerEvent::Flushed`] once the peer has taken all that was sent so far.
    Flush {
        peer: PeerId,
    },
    /// The engine has forgotten the peer already.
    Disconnect {
        peer: PeerId,
        fault: Fault,
    },
}

pub struct Settings {
    /// What peers call this node.
    pub name: String,
    /// How many peers the topology names. With none, a pool forges at once.
    pub expected_peers: usize,
    pub mempool_bytes: usize,
}

pub struct Engine {
    chain: Chain,
    mempool: Mempool,
    journal: Option<Journal>,
    script_pool: Box<dyn Fn(ScriptJob) + Send>,
    memo: HeaderMemo,
    forger: Option<Forger>,
    forging_suspended: bool,
    votes: BTreeMap<ProposalId, Vote>,
    hello: Hello,
    peers: BTreeMap<PeerId, Peer>,
    /// Names of peers that the operator has cut off.
    partitioned_from: BTreeSet<String>,
    /// Who sent each block that we hold on credit, by height.
    creditors: BTreeMap<u64, PeerId>,
    stopwatch: Stopwatch,
    readiness: Readiness,
    reported_deep_fork: bool,
    counters: Counters,
    actions: Vec<Action>,
}

impl Engine {
    /// A relay if there is no `signer`.
    pub fn new(chain: Chain, settings: Settings, signer: Option<Box<dyn Signer>>) -> Self {
        let rules = chain.rules();
        let policy = rules.policy_marks();
        Self {
            hello: Hello { genesis: rules.genesis_hash, policy, name: settings.name },
            chain,
            mempool: Mempool::new(settings.mempool_bytes),
            journal: None,
            script_pool: Box::new(ScriptJob::run),
            memo: HeaderMemo::default(),
            forger: signer.map(Forger::new),
            forging_suspended: false,
            votes: BTreeMap::new(),
            peers: BTreeMap::new(),
            partitioned_from: BTreeSet::new(),
            creditors: BTreeMap::new(),
            stopwatch: Stopwatch::default(),
            readiness: Readiness::new(settings.expected_peers),
            reported_deep_fork: false,
            counters: Counters::default(),
            actions: Vec::new(),
        }
    }

    /// Spares engines in one process from each checking the same header's signatures.
    #[must_use]
    pub fn sharing(self, memo: HeaderMemo) -> Self {
        Self { memo, ..self }
    }

    #[must_use]
    pub fn forging_on_demand(mut self, on_demand: bool) -> Self {
        self.forger.iter_mut().for_each(|forger| forger.demand = on_demand.then(Demand::default));
        self
    }

    /// Takes back the transactions that `store` holds, and from now on notes each there before accepting it.
    pub fn keeping_mempool_in(mut self, store: Box<dyn MempoolStore>) -> Result<Self, StoreError> {
        self.journal = Some(Journal::open(store, &self.chain, &mut self.mempool)?);
        Ok(self)
    }

    fn keep_mempool(&mut self) -> Result<(), StoreError> {
        self.journal.as_mut().map_or(Ok(()), |journal| journal.follow(&mut self.mempool))
    }

    pub fn chain(&self) -> &Chain {
        &self.chain
    }

    /// What outlives a restart.
    pub fn into_parts(self) -> (Chain, Option<Box<dyn Signer>>) {
        (self.chain, self.forger.map(|forger| forger.signer))
    }

    /// `None` for a relay.
    pub fn signer(&self) -> Option<&dyn Signer> {
        self.forger.as_ref().map(|forger| &*forger.signer)
    }

    pub fn mempool(&self) -> &Mempool {
        &self.mempool
    }

    /// Replaces this pool's votes. It abstains on every proposal that is not listed.
    pub fn set_votes(&mut self, votes: BTreeMap<ProposalId, Vote>) {
        self.votes = votes;
    }

    /// Refuses the peers that go by these names, and no others.
    pub fn partition_from(&mut self, names: BTreeSet<String>) {
        self.partitioned_from = names;
    }

    pub fn on_peer(&mut self, id: PeerId, event: PeerEvent) {
        let _peer = tracing::debug_span!("peer", id = id.0).entered();
        let context = Context { chain: &self.chain, our_hello: &self.hello, now: self.stopwatch.uptime() };
        match (event, self.peers.get_mut(&id)) {
            (PeerEvent::Connected(connection), _) => {
                drop(self.peers.insert(id, Peer::connected(connection, &context)))
            }
            (PeerEvent::Disconnected, _) => drop(self.peers.remove(&id)),
            (PeerEvent::Flushed, Some(peer)) => peer.outbox.flushed(),
            (PeerEvent::Received(message), Some(peer)) => {
                if let Err(fault) = peer.receive(message, &context) {
                    self.drop_peer(id, fault);
                }
            }
            // Still in flight when we dropped the peer.
            (_, None) => {}
        }
    }

    /// Does all the work that is due. An error is our own disk's, and the node must stop.
    pub fn poll(&mut self, now: Timestamp) -> Result<Vec<Action>, StoreError> {
        self.poll_steered(now, now)
    }

    /// As [`Engine::poll`], for a chain whose time may jump or stand still. Deadlines go by the `machine`'s.
    pub fn poll_steered(&mut self, now: Timestamp, machine: Timestamp) -> Result<Vec<Action>, StoreError> {
        let suspended = self.stopwatch.advance(machine) > SUSPENDED_MILLIS;
        let uptime = self.stopwatch.uptime();
        self.check_headers(now);
        self.adopt_blocks(now)?;
        if suspended {
            self.readiness.woke(uptime);
        } else {
            let ahead = self.followers().any(|follower| follower.may_be_ahead(&self.chain));
            let followed =
                self.peers.values().filter(|peer| peer.clients.is_some() && peer.connection.outbound);
            self.readiness.update(uptime, followed.count(), ahead);
        }
        self.admit_from_peers(now);
        self.forge(now)?;
        self.keep_mempool()?;
        self.fetch_blocks();
        self.converse(now)?;
        self.report_deep_fork();
        Ok(std::mem::take(&mut self.actions))
    }

    /// When to poll again if nothing happens first.
    pub fn next_poll(&self, now: Timestamp) -> Timestamp {
        let clock = &self.chain.rules().clock;
        let next_slot = clock.slot_at(now).map_or(clock.start, |slot| clock.start_of(slot.plus(1)));
        next_slot.min(now.plus_millis(MAX_POLL_GAP_MILLIS))
    }

    /// Whether our tip is, as far as we can tell, the network's.
    fn is_current(&self) -> bool {
        let last_checked = self.followers().filter_map(|follower| follower.checked().back());
        let behind =
            last_checked.into_iter().any(|last| last.header().height() >= self.chain.len() + BEHIND_BLOCKS);
        self.readiness.is_caught_up() && !behind && self.chain.tip().oldest_debt().is_none()
    }

    fn commit(&mut self) -> Result<(), StoreError> {
        let switch = self.chain.commit()?;
        let Some(first) = switch.added.first() else { return Ok(()) };
        if !switch.undone.is_empty() {
            tracing::debug!(blocks = switch.undone.len(), "rolled back to switch forks");
            self.peers.values_mut().for_each(|peer| peer.header_server.rolled_back(first.header().height()));
        }
        switch.added.iter().for_each(|link| log_adoption(&link.applied));
        self.counters.blocks_adopted += switch.added.len() as u64;
        self.counters.blocks_rolled_back += switch.undone.len() as u64;
        self.mempool.follow(self.chain.rules(), &switch);
        // In a sync, freeing the states that have settled would be half of this thread's work.
        if switch.settled.len() > 1 {
            rayon::spawn(move || drop(switch));
        }
        Ok(())
    }

    /// Asks and answers each peer, once it is one that we may talk to.
    fn converse(&mut self, now: Timestamp) -> Result<(), StoreError> {
        let (uptime, wants_txs) = (self.stopwatch.uptime(), self.is_current());
        for id in self.peer_ids() {
            let Some(peer) = self.peers.get_mut(&id) else { continue };
            let welcome = peer.vet(&self.hello, &self.partitioned_from, self.chain.rules().epoch_at(now));
            let asked =
                welcome.and_then(|()| peer.ask(&self.chain, wants_txs.then_some(&self.mempool), uptime));
            match asked {
                Ok(()) => {
                    peer.serve(&self.chain, &self.mempool, uptime)?;
                    peer.outbox.drain_into(id, &mut self.actions);
                }
                Err(fault) => self.drop_peer(id, fault),
            }
        }
        Ok(())
    }

    fn report_deep_fork(&mut self) {
        let fork = self.deep_forks().into_iter().next();
        fork.iter().filter(|_| !self.reported_deep_fork).for_each(|fork| tracing::warn!("{fork}"));
        self.reported_deep_fork = fork.is_some();
    }

    fn followers(&self) -> impl Iterator<Item = &Follower> {
        self.peers.values().filter_map(|peer| peer.clients.as_ref()).map(|clients| &clients.follower)
    }

    fn peer_ids(&self) -> Vec<PeerId> {
        self.peers.keys().copied().collect()
    }

    /// Runs `step` on each peer, and drops those that it finds at fault.
    fn each_peer(&mut self, mut step: impl FnMut(&mut Peer, &Chain) -> Result<(), Fault>) {
        let faults =
            self.peers.iter_mut().filter_map(|(id, peer)| Some((*id, step(peer, &self.chain).err()?)));
        for (id, fault) in faults.collect::<Vec<_>>() {
            self.drop_peer(id, fault);
        }
    }

    fn drop_peer(&mut self, id: PeerId, fault: Fault) {
        let Some(mut peer) = self.peers.remove(&id) else { return };
        if fault.is_blameless() {
            tracing::debug!(peer = %peer.label(), %fault, "disconnecting from a peer");
        } else {
            tracing::warn!(peer = %peer.label(), %fault, "dropping a peer");
            self.counters.peers_dropped += 1;
        }
        // Our hello may still be queued, and it tells the peer why we part.
        peer.outbox.drain_into(id, &mut self.actions);
        self.actions.push(Action::Disconnect { peer: id, fault });
    }
}

fn block_span(header: &Header) -> tracing::Span {
    tracing::info_span!("block", height = header.height(), slot = header.slot().0, hash = %header.hash())
}

fn log_adoption(applied: &Applied) {
    let header = applied.block.header();
    let _block = block_span(header).entered();
    tracing::debug!(txs = applied.txs.len(), "adopted a block");
    for settled in applied.entered.iter().flat_map(|entry| &entry.settlements) {
        tracing::info!(repair = %settled.case.id, "a repair is settled: {}", settled.case.status);
    }
    if let Some(entry) = applied.entered.last() {
        tracing::info!(epoch = entry.state.epoch().0, "entered an epoch");
    }
}
