//! One virtual machine: an engine while it runs, and otherwise only its disk, its keys and its votes.

use std::{
    collections::BTreeMap,
    sync::{Arc, mpsc},
};

use reparo_chain::{
    Applied, ChainRules, Signer,
    storage::{ChainStore, StoreError},
};
use reparo_engine::{Chain, Counters, Engine, HeaderMemo, Settings};
use reparo_governance::{ProposalId, Vote};
use reparo_primitives::Timestamp;
use reparo_wire::{Message, PeerId};

use super::{disk::Disk, report::NodeReport, scenario::file::Misbehaviour};

const MEMPOOL_BYTES: usize = 1 << 20;

/// A peer in the node's topology.
pub struct Dial {
    pub target: usize,
    pub connection: Option<PeerId>,
    pub not_before: Timestamp,
}

pub struct Node {
    pub name: String,
    /// Its place among the scenario's nodes, which the two halves of an equivocating pool share.
    pub listed_as: usize,
    pub misbehaviour: Option<Misbehaviour>,
    pub dials: Vec<Dial>,
    /// How many faults now keep it stopped, and how many suspended. They may overlap.
    pub outages: u32,
    pub suspensions: u32,
    pub skew_millis: i64,
    /// Announcements that it is holding back.
    pub withheld: Vec<(PeerId, Message)>,
    pub adopted: mpsc::Receiver<Arc<Applied>>,
    pub engine: Option<Engine>,
    /// `Some` while there is no engine to own it.
    disk: Option<Box<dyn ChainStore>>,
    rules: Arc<ChainRules>,
    signer: Option<Box<dyn Signer>>,
    votes: BTreeMap<ProposalId, Vote>,
    /// Of its engines so far, but for the one that runs.
    forged: u64,
    rolled_back: u64,
}

impl Node {
    /// Stopped, with an empty disk.
    pub fn new(
        name: String,
        listed_as: usize,
        rules: Arc<ChainRules>,
        signer: Option<Box<dyn Signer>>,
    ) -> Self {
        let (sender, adopted) = mpsc::channel();
        Self {
            name,
            listed_as,
            misbehaviour: None,
            dials: Vec::new(),
            outages: 1,
            suspensions: 0,
            skew_millis: 0,
            withheld: Vec::new(),
            adopted,
            engine: None,
            disk: Some(Box::new(Disk::new(&rules, sender))),
            rules,
            signer,
            votes: BTreeMap::new(),
            forged: 0,
            rolled_back: 0,
        }
    }

    pub fn is_honest(&self) -> bool {
        self.misbehaviour.is_none()
    }

    pub fn is_awake(&self) -> bool {
        self.engine.is_some() && self.suspensions == 0
    }

    pub fn is_synced(&self) -> bool {
        self.engine.as_ref().is_some_and(|engine| engine.status().synced)
    }

    pub fn chain(&self) -> Option<&Chain> {
        self.engine.as_ref().map(Engine::chain)
    }

    /// What its own clock shows.
    pub fn clock(&self, now: Timestamp) -> Timestamp {
        Timestamp(now.0.saturating_add_signed(self.skew_millis))
    }

    /// Returns whether the chain is still the one that the disk held.
    pub fn start(&mut self, memo: &HeaderMemo) -> Result<bool, StoreError> {
        let Some(disk) = self.disk.take() else { return Ok(true) };
        let stored_tip = disk.len().checked_sub(1).and_then(|height| disk.id(height)).map(|(_, hash)| hash);
        let chain = Chain::open(self.rules.clone(), disk)?;
        let is_whole = chain.tip().tip_hash() == stored_tip;
        let settings = Settings {
            name: self.name.clone(),
            expected_peers: self.dials.len(),
            mempool_bytes: MEMPOOL_BYTES,
        };
        self.engine
            .insert(Engine::new(chain, settings, self.signer.take()).sharing(memo.clone()))
            .set_votes(self.votes.clone());
        Ok(is_whole)
    }

    pub fn crash(&mut self) {
        let Some(engine) = self.engine.take() else { return };
        let Counters { blocks_forged, blocks_rolled_back, .. } = engine.status().counters;
        (self.forged, self.rolled_back) =
            (self.forged + blocks_forged, self.rolled_back + blocks_rolled_back);
        let (chain, signer) = engine.into_parts();
        (self.disk, self.signer) = (Some(chain.into_store()), signer);
        self.withheld.clear();
        self.dials.iter_mut().for_each(|dial| (dial.connection, dial.not_before) = (None, Timestamp(0)));
    }

    /// As when the database is damaged: the next start replays every block.
    pub fn lose_checkpoint(&mut self) -> Result<(), StoreError> {
        self.disk.as_mut().map_or(Ok(()), |disk| disk.settle(&self.rules.genesis))
    }

    pub fn vote(&mut self, proposal: ProposalId, vote: Vote) {
        self.votes.insert(proposal, vote);
        self.engine.iter_mut().for_each(|engine| engine.set_votes(self.votes.clone()));
    }

    pub fn report(&self) -> NodeReport {
        let counters = self.engine.as_ref().map(|engine| engine.status().counters).unwrap_or_default();
        NodeReport {
            name: self.name.clone(),
            honest: self.is_honest(),
            blocks: self.chain().map(Chain::len).or(self.disk.as_ref().map(|disk| disk.len())).unwrap_or(0),
            forged: self.forged + counters.blocks_forged,
            rolled_back: self.rolled_back + counters.blocks_rolled_back,
        }
    }
}
