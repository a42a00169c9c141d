//! A relay meets a peer that keeps to the specification, and one that speaks as Reparo 0.1.0 did.

mod peer;

use std::net::TcpListener;

use peer::{Peer, REPAIR};
use reparo_chain::Block;
use reparo_governance::{HeaderVotes, Vote, Warrant};
use reparo_ledger::{AuxData, VerifiedTx};
use reparo_primitives::{Epoch, Slot, cbor::Writer};
use reparo_tests::{
    devnet::{LoneNode, write_relay},
    workbench::Workbench,
};

use crate::faults::{
    probe,
    stage::{Stage, bench_at},
};

struct Relay {
    node: LoneNode,
    bench: Workbench,
    /// Where it dials.
    listener: TcpListener,
    home: std::path::PathBuf,
    _stage: Stage,
}

impl Relay {
    /// It has no block yet. The bench has some, and room in the past for more.
    fn start() -> Self {
        let (mut bench, listener) = (bench_at(100, &[1]), TcpListener::bind("127.0.0.1:0").unwrap());
        let stage = Stage::new(&bench);
        let peers = [listener.local_addr().unwrap().to_string()];
        let config = write_relay(stage.config(0).ancestors().nth(3).unwrap(), "relay", &peers);
        bench.include(&bench.tx("user3", |tx| tx.metadata(AuxData::message("hello"))));
        bench.forge_until(Slot(20), Vote::Abstain);
        Self {
            node: LoneNode::run(&config),
            bench,
            listener,
            home: config.parent().unwrap().into(),
            _stage: stage,
        }
    }

    #[track_caller]
    fn follows(&self, peer: &mut Peer) {
        peer.chain = self.bench.blocks().cloned().collect();
        let tip = self.bench.tip().tip_hash().unwrap().to_string();
        peer.run_until(|_| self.node.api.status()["tip"]["hash"] == tip);
    }

    /// Payments that each spend the change of the one before.
    fn payments(&self, count: usize) -> Vec<VerifiedTx> {
        let mut ahead = self.bench.clone();
        let pay = |_| {
            let tx = ahead.tx("user1", |tx| tx);
            ahead.include(&tx);
            tx
        };
        (0..count).map(pay).collect()
    }

    /// A next block with a sound header, which spends an output twice.
    fn invalid_tip(&mut self) -> Block {
        let (pool, tx) = (self.bench.seek_leader(), self.bench.tx("user2", |tx| tx));
        self.bench.draft(pool, HeaderVotes::cast([]), &[tx.clone(), tx]).unwrap()
    }

    fn shrugs_off(&self, peer: &mut Peer, invalid: Block, times: usize) {
        peer.chain.push(invalid);
        peer.run_until(|_| probe::log(&self.home).matches("relayed an invalid tip").count() == times);
    }

    fn trades_transactions_with(&self, peer: &mut Peer) {
        let txs = self.payments(25);
        peer.mempool.extend(txs.iter().cloned());
        peer.offer_txs();
        peer.run_until(|peer| peer.is_node_offering && self.node.api.status()["mempool"]["txs"] == txs.len());

        let ids: Vec<_> = txs.iter().map(|tx| tx.id()).collect();
        peer.request_ids(true, 0, 3);
        peer.run_until(|peer| peer.offers.len() == 1);
        peer.request_txs(&[ids[2], ids[0]]);
        peer.request_ids(false, 0, 3);
        peer.request_txs(&[ids[1]]);
        peer.request_ids(false, 0, 4);
        peer.run_until(|peer| peer.offers.len() == 3);
        assert_eq!(peer.offers, [&ids[..3], &ids[3..6], &ids[6..10]]);
        assert_eq!(peer.bodies, [2, 0, 1].map(|index| txs[index].to_cbor()));
    }

    /// The fields of a hello.
    fn introduce<'w>(&self, w: &'w mut Writer, label: u8) -> &'w mut Writer {
        let policy = &self.bench.repair_rules().policy;
        let w = w.array(4).uint(label).bytes(self.bench.rules.genesis_hash);
        w.array(2).bytes(policy.hash()).uint(policy.activation_epoch.0).text("released")
    }
}

#[test]
fn a_strict_peer_that_we_dial_finds_no_fault_and_may_relay_a_tip_early() {
    let mut relay = Relay::start();
    let mut peer = Peer::accept(&relay.listener, 15);
    relay.follows(&mut peer);
    relay.trades_transactions_with(&mut peer);

    let invalid = relay.invalid_tip();
    relay.shrugs_off(&mut peer, invalid, 1);
    peer.roll_back(1);
    relay.bench.forge(Vote::Abstain, &[]);
    relay.follows(&mut peer);

    // The same issuer gets no second try at one height.
    let invalid = relay.invalid_tip();
    relay.shrugs_off(&mut peer, invalid, 2);
    peer.roll_back(1);
    relay.bench.slot = relay.bench.slot.plus(1);
    peer.chain.push(relay.invalid_tip());
    peer.run_until(|peer| peer.has_hung_up);
    probe::await_log(&relay.home, "it sent a bad block");
}

#[test]
fn a_strict_peer_that_dials_us_is_followed_until_it_builds_on_an_invalid_block() {
    let mut relay = Relay::start();
    let mut peer = Peer::dial(&relay.node.n2n, &[14]);
    relay.follows(&mut peer);
    relay.trades_transactions_with(&mut peer);

    let invalid = relay.invalid_tip();
    let mut child = invalid.header().body().clone();
    (child.height, child.slot, child.previous) =
        (child.height + 1, child.slot.plus(1), Some(invalid.header().hash()));
    relay.shrugs_off(&mut peer, invalid.clone(), 1);
    let child = reparo_consensus::Header::sign(child, &relay.bench.testnet.pools[0].keys.kes);
    let body = &invalid.cbor()[1 + invalid.header().bytes().len()..];
    peer.chain.push(Block::assemble(&child, body).unwrap());
    peer.run_until(|peer| peer.has_hung_up);
    probe::await_log(&relay.home, "it sent an invalid header");
}

#[test]
fn the_first_release_is_known_by_its_window_its_redacted_bodies_or_its_hello() {
    const HELLO: u64 = 0;
    const HELLO_REPLY: u64 = 1;
    const TOMBSTONE_REQUEST: u64 = 2;
    let relay = Relay::start();
    let released = |mut peer: Peer| {
        (peer.window, peer.repair_labels) = (512, Some(Vec::new()));
        peer
    };

    let mut peer = released(Peer::accept(&relay.listener, 15));
    peer.run_until(|peer| peer.is_node_offering);
    peer.request_ids(true, 0, 512);
    peer.run_until(|peer| peer.repair_labels == Some(vec![HELLO]));
    peer.send(REPAIR | 0x8000, |w| relay.introduce(w, 1));
    peer.offer_txs();
    peer.run_until(|peer| peer.is_asked_for(512));
    drop(peer);

    let mut peer = released(Peer::accept(&relay.listener, 15));
    let whole = relay.bench.blocks().next().unwrap();
    peer.chain = vec![whole.redact(0, Warrant { proposal: whole.header().hash(), epoch: Epoch(2) }).unwrap()];
    peer.run_until(|peer| peer.repair_labels == Some(vec![HELLO, TOMBSTONE_REQUEST]));
    drop(peer);

    let mut peer = released(Peer::dial(&relay.node.n2n, &[13, 14, 15]));
    peer.send(REPAIR, |w| relay.introduce(w, 0));
    peer.offer_txs();
    relay.follows(&mut peer);
    peer.run_until(|peer| peer.is_asked_for(512) && peer.repair_labels == Some(vec![HELLO_REPLY]));
}
