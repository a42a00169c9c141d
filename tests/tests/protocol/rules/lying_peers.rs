//! A syncing engine against real engines whose replies a man in the middle rewrites.

use std::collections::BTreeMap;

use reparo::{
    chain::{Block, BlockError},
    engine::{Action, Engine, Fault, Settings},
    protocol::{Connection, Message, PeerEvent, PeerId, Reply},
};
use reparo_governance::{Tombstone, Vote};
use reparo_primitives::{Hash32, Timestamp};
use reparo_tests::workbench::Workbench;

use super::{Redaction, forks::chain_of, holds_unlawful};

/// Rewrites a reply, or swallows it.
type Tamper = Box<dyn Fn(Reply) -> Option<Reply>>;

const LIAR: PeerId = PeerId(1);
const HONEST: PeerId = PeerId(2);
/// What each server calls the client.
const CLIENT: PeerId = PeerId(0);

struct Sync {
    bench: Workbench,
    now: Timestamp,
    client: Engine,
    servers: BTreeMap<PeerId, (Engine, Tamper)>,
    dropped: Vec<(PeerId, Fault)>,
}

fn engine<'b>(bench: &Workbench, name: &str, blocks: impl IntoIterator<Item = &'b Block>) -> Engine {
    Engine::new(
        chain_of(bench, blocks),
        Settings { name: name.into(), expected_peers: 1, mempool_bytes: 1 << 20 },
        None,
    )
}

impl Sync {
    fn new(bench: &Workbench) -> Self {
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

    fn connect(&mut self, id: PeerId, tamper: impl Fn(Reply) -> Option<Reply> + 'static) {
        let mut server = engine(&self.bench, &format!("server{id}"), self.bench.blocks());
        let connection =
            |outbound| PeerEvent::Connected(Connection { address: id.to_string(), outbound, duplex: false });
        server.on_peer(CLIENT, connection(false));
        self.client.on_peer(id, connection(true));
        self.servers.insert(id, (server, Box::new(tamper)));
    }

    fn run_until(&mut self, done: impl Fn(&Self) -> bool) {
        for _ in 0..2_000 {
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
                    Action::Send { message: Message::Reply(reply), .. } => {
                        tamper(reply).into_iter().for_each(|reply| {
                            self.client.on_peer(*id, PeerEvent::Received(Message::Reply(reply)))
                        });
                    }
                    Action::Flush { peer } => server.on_peer(peer, PeerEvent::Flushed),
                    other => panic!("a server has no reason to {other:?}"),
                }
            }
        }
    }

    fn is_synced(&self) -> bool {
        self.client.status().synced && self.client.chain().tip().summarise() == self.bench.tip().summarise()
    }
}

/// Serves `forged` in place of the first block, and `tombstone` for it.
fn substitute(forged: &Block, tombstone: Option<Tombstone>) -> impl Fn(Reply) -> Option<Reply> + use<> {
    let forged = forged.clone();
    move |reply| {
        Some(match reply {
            Reply::Block(cbor) if Block::header_of(&cbor).unwrap().height() == 0 => {
                Reply::Block(forged.cbor().clone())
            }
            Reply::Tombstone(_) => {
                Reply::Tombstone(tombstone.as_ref().map(|tombstone| tombstone.to_cbor().into()))
            }
            other => other,
        })
    }
}

/// Syncs from the liar until it is dropped, and then from an honest peer. Returns why, and the first block.
fn sync_past(redaction: &Redaction, lie: impl Fn(Reply) -> Option<Reply> + 'static) -> (Fault, Block) {
    let mut sync = Sync::new(&redaction.bench);
    sync.connect(LIAR, lie);
    sync.run_until(|sync| !sync.dropped.is_empty());
    assert_eq!(sync.client.chain().len(), 0, "nothing that the liar sent is kept");
    sync.connect(HONEST, Some);
    sync.run_until(Sync::is_synced);
    let [(LIAR, fault)] = <[_; 1]>::try_from(sync.dropped).unwrap() else {
        panic!("the honest peer was dropped")
    };
    (fault, sync.client.chain().block_at(0).unwrap())
}

#[test]
fn a_fresh_node_syncs_from_a_redacted_peer_alone() {
    let mut sync = Sync::new(&Redaction::decided_by(Vote::Yes).bench);
    sync.connect(HONEST, Some);
    sync.run_until(Sync::is_synced);
    assert!(sync.dropped.is_empty() && !holds_unlawful(&sync.client.chain().block_at(0).unwrap()));
}

#[test]
fn a_peer_that_strips_metadata_is_dropped() {
    let redaction = Redaction::decided_by(Vote::Abstain);
    let (fault, block) = sync_past(&redaction, substitute(&redaction.blocks_without(0, 2)[0], None));
    assert!(matches!(fault, Fault::Block { height: 0, cause: BlockError::BodyHash { .. } }), "{fault}");
    assert!(holds_unlawful(&block));
}

#[test]
fn a_peer_that_cites_a_failed_repair_or_a_later_epoch_is_dropped() {
    let redaction = Redaction::decided_by(Vote::Abstain);
    // The chain passes epoch 2 without the repair, and ends before epoch 7.
    for epoch in [2, 7] {
        let forged = &redaction.blocks_without(0, epoch)[0];
        let (fault, block) = sync_past(&redaction, substitute(forged, forged.tombstone().cloned()));
        assert!(matches!(fault, Fault::UnapprovedRedaction { height: 0 }), "{fault}");
        assert!(holds_unlawful(&block));
    }
}

#[test]
fn a_peer_whose_tombstone_cannot_be_true_is_dropped_at_once() {
    let redaction = Redaction::decided_by(Vote::Yes);
    let [true_one, too_soon, not_begun] =
        [2, 1, 1_000].map(|epoch| redaction.blocks_without(0, epoch).remove(0));
    let tombstone = true_one.tombstone().unwrap().clone();
    let wrong_hash = Tombstone { aux_map_hash: Hash32::of(b""), ..tombstone.clone() };
    let both_erased = true_one.redact(1, true_one.warrant(0).unwrap()).unwrap();
    let lies = [
        (&true_one, wrong_hash),
        (&too_soon, too_soon.tombstone().unwrap().clone()),
        (&not_begun, not_begun.tombstone().unwrap().clone()),
        (&both_erased, tombstone),
    ];
    for (forged, tombstone) in lies {
        let (fault, block) = sync_past(&redaction, substitute(forged, Some(tombstone)));
        assert!(
            matches!(
                fault,
                Fault::Block {
                    height: 0,
                    cause: BlockError::Tombstone(_) | BlockError::AuxiliaryData { index: 1 }
                }
            ),
            "{fault}"
        );
        assert!(block.has_auxiliary_data(1));
    }
}

#[test]
fn a_peer_that_withholds_bodies_stalls_nobody_and_is_dropped() {
    let mut sync = Sync::new(&Redaction::decided_by(Vote::Abstain).bench);
    sync.connect(LIAR, |reply| {
        Some(reply).filter(|reply| !matches!(reply, Reply::Block(_) | Reply::BatchDone))
    });
    sync.connect(HONEST, Some);
    sync.run_until(Sync::is_synced);
    assert!(sync.dropped.is_empty(), "the other peer served us before the timeout");
    sync.run_until(|sync| !sync.dropped.is_empty());
    assert!(matches!(sync.dropped[..], [(LIAR, Fault::Timeout { .. })]));
}
