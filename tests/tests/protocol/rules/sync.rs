//! An engine that syncs from other real engines, through a man in the middle.

use std::collections::BTreeMap;

use reparo_chain::Block;
use reparo_engine::{Action, Engine, Fault, Settings};
use reparo_primitives::Timestamp;
use reparo_tests::workbench::Workbench;
use reparo_wire::{Connection, Kinship, Message, PeerEvent, PeerId};

use super::forks::chain_of;

/// Rewrites a reply, or swallows it.
type Tamper = Box<dyn Fn(Message) -> Option<Message>>;

pub const LIAR: PeerId = PeerId(1);
pub const HONEST: PeerId = PeerId(2);
/// What each server calls the client.
const CLIENT: PeerId = PeerId(0);

pub struct Sync {
    pub bench: Workbench,
    pub now: Timestamp,
    pub client: Engine,
    servers: BTreeMap<PeerId, (Engine, Tamper)>,
    pub dropped: Vec<(PeerId, Fault)>,
}

fn engine<'b>(bench: &Workbench, name: &str, blocks: impl IntoIterator<Item = &'b Block>) -> Engine {
    Engine::new(
        chain_of(bench, blocks),
        Settings { name: name.into(), expected_peers: 1, mempool_bytes: 1 << 20 },
        None,
    )
}

impl Sync {
    pub fn new(bench: &Workbench) -> Self {
        // Long after the chain's end, so that any epoch a liar cites has begun.
        let now = bench.rules.clock.start_of(bench.slot.plus(10_000));
        Self {
            bench: bench.clone(),
            now,
            client: engine(bench, "client", []),
            servers: BTreeMap::new(),
            dropped: Vec::new(),
        }
    }

    pub fn connect(&mut self, id: PeerId, tamper: impl Fn(Message) -> Option<Message> + 'static) {
        self.connect_as(Kinship::Reparo, id, tamper);
    }

    pub fn connect_as(
        &mut self,
        kinship: Kinship,
        id: PeerId,
        tamper: impl Fn(Message) -> Option<Message> + 'static,
    ) {
        let mut server = engine(&self.bench, &format!("server{id}"), self.bench.blocks());
        let connection = |outbound| {
            PeerEvent::Connected(Connection { address: id.to_string(), outbound, duplex: false, kinship })
        };
        server.on_peer(CLIENT, connection(false));
        self.client.on_peer(id, connection(true));
        self.servers.insert(id, (server, Box::new(tamper)));
    }

    pub fn run_until(&mut self, done: impl Fn(&Self) -> bool) {
        for _ in 0..10_000 {
            if done(self) {
                return;
            }
            self.step();
        }
        panic!("stuck at {:?}, having dropped {:?}", self.client.status(), self.dropped);
    }

    fn step(&mut self) {
        self.now = self.now.plus_millis(10);
        for action in self.client.poll(self.now).unwrap() {
            match action {
                Action::Send { peer, message } => {
                    self.servers.get_mut(&peer).unwrap().0.on_peer(CLIENT, PeerEvent::Received(message));
                }
                Action::Flush { peer } => self.client.on_peer(peer, PeerEvent::Flushed),
                Action::Disconnect { peer, fault } => {
                    self.servers.remove(&peer);
                    self.dropped.push((peer, fault));
                }
            }
        }
        let status = self.client.status();
        assert!(status.on_credit_from.is_none() || (!status.synced && self.client.chain().served_len() == 0));
        for (id, (server, tamper)) in &mut self.servers {
            for action in server.poll(self.now).unwrap() {
                match action {
                    Action::Send { message: reply, .. } => {
                        tamper(reply)
                            .into_iter()
                            .for_each(|reply| self.client.on_peer(*id, PeerEvent::Received(reply)));
                    }
                    Action::Flush { peer } => server.on_peer(peer, PeerEvent::Flushed),
                    other => panic!("a server has no reason to {other:?}"),
                }
            }
        }
    }

    pub fn is_synced(&self) -> bool {
        self.client.status().synced && self.client.chain().tip().summarise() == self.bench.tip().summarise()
    }
}
