//! Each limit of the node-to-node port drops the peer that passes it, and only that peer.

use std::{io::Write, net::TcpStream};

use reparo_tests::process::wait_for;
use reparo_wire::{
    AnnouncedTip, Hello, Message, Point,
    frame::{Channel, MiniProtocol, Role},
    n2n::{BlockFetch, ChainSync, RepairSync, TxSubmission, block_fetch, chain_sync, tx_submission},
};

use super::{
    Target,
    raw::{RawPeer, await_close},
};
use crate::faults::probe;

const CONNECTIONS: usize = 12;

fn client(protocol: MiniProtocol) -> Channel {
    Channel { protocol, sender: Role::Client }
}

impl Target {
    /// A place may take a moment to come free.
    fn peer(&self) -> RawPeer {
        wait_for("a connection", || RawPeer::connect(&self.node.n2n).ok())
    }

    /// The reason tells a limit from a timeout, which would also end the connection.
    #[track_caller]
    fn assert_dropped(&self, mut stream: TcpStream, reason: &str) {
        let address = stream.local_addr().unwrap().to_string();
        await_close(&mut stream);
        self.assert_logged(&address, reason);
    }

    #[track_caller]
    fn assert_logged(&self, peer: &str, reason: &str) {
        let is_about = |line: &&str| line.contains("dropp") && line.contains(peer);
        let line =
            wait_for("the reason", || probe::log(&self.home).lines().rfind(is_about).map(String::from));
        assert!(line.contains(reason), "expected {reason:?} in: {line}");
    }

    fn refuses_what_is_too_large_or_too_deep(&self) {
        let a_gigabyte_to_come = vec![0x82, 0x03, 0x81, 0x5a, 0x40, 0, 0, 0];
        let endless_list = [vec![0x82, 0x03, 0x9f], vec![0; 64 << 20]].concat();
        let many_points = [vec![0x82, 0x04, 0x99, 0x10, 0x00], vec![0x80; 0x1000]].concat();
        for (protocol, bytes, reason) in [
            (tx_submission::PROTOCOL, a_gigabyte_to_come, "the limit is 2500000"),
            (tx_submission::PROTOCOL, endless_list, "the limit is 2500000"),
            (chain_sync::PROTOCOL, many_points, "2048"),
            (chain_sync::PROTOCOL, vec![0x81; 10_000], "too deeply nested"),
            (block_fetch::PROTOCOL, vec![0xff], "ill-formed"),
            (chain_sync::PROTOCOL, [0x81, 0x00].repeat(1 << 20), "too many pipelined requests"),
        ] {
            let mut peer = self.peer();
            // It may be cut off part way.
            let _ = peer.send_bytes(client(protocol), &bytes);
            self.assert_dropped(peer.stream, reason);
        }
        let mut stranger = TcpStream::connect(&self.node.n2n).unwrap();
        stranger.write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
        self.assert_dropped(stranger, "which this node does not run");
    }

    /// A peer that has claimed a far longer chain, and has been asked for its first header.
    fn boaster(&self, name: &str) -> (RawPeer, AnnouncedTip) {
        let (rules, mut peer) = (&self.bench.rules, self.peer());
        let policy = rules.policy_marks();
        peer.send(RepairSync::Hello(Hello { genesis: rules.genesis_hash, policy, name: name.into() }))
            .unwrap();
        peer.await_message(|request| matches!(request, Message::ChainSync(ChainSync::FindIntersect(_))));
        let tip = AnnouncedTip { point: Point::of(self.bench.links[0].header()), height: u64::MAX };
        peer.send(ChainSync::IntersectFound { point: Point::Origin, tip }).unwrap();
        peer.await_message(|request| *request == ChainSync::RequestNext.into());
        (peer, tip)
    }

    fn drops_a_liar(&self) {
        let (mut liar, tip) = self.boaster("liar");
        liar.send(ChainSync::RollForward { header: [0x82, 0x80, 0x40].into(), tip }).unwrap();
        await_close(&mut liar.stream);
        self.assert_logged("liar", "malformed header");

        let mut sender = self.peer();
        let mut tx = self.bench.tx("user1", |tx| tx).to_cbor();
        let in_signature = tx.len() - 10;
        tx[in_signature] ^= 1;
        sender.send(TxSubmission::Init).unwrap();
        sender
            .await_message(|request| matches!(request, Message::TxSubmission(TxSubmission::WantIds { .. })));
        sender.send(TxSubmission::Ids(vec![(reparo_primitives::Hash32::of(&tx), tx.len() as u32)])).unwrap();
        sender.await_message(|request| matches!(request, Message::TxSubmission(TxSubmission::WantTxs(_))));
        sender.send(TxSubmission::Txs(vec![tx.into()])).unwrap();
        self.assert_dropped(sender.stream, "no honest node would hold");
    }

    /// Peers that ask for the whole chain a hundred times over and read none of it.
    fn hoarders(&self) -> Vec<RawPeer> {
        let [from, to] =
            [0, self.bench.links.len() - 1].map(|height| Point::of(self.bench.links[height].header()));
        let hoarder = |_| {
            let mut peer = self.peer();
            (0..100).for_each(|_| peer.send(BlockFetch::RequestRange { from, to }).unwrap());
            peer
        };
        (0..4).map(hoarder).collect()
    }

    fn refuses_connections_past_the_limit(&self) {
        let held: Vec<RawPeer> =
            std::iter::from_fn(|| RawPeer::connect(&self.node.n2n).ok()).take(100).collect();
        assert!((1..=CONNECTIONS).contains(&held.len()), "{} connections", held.len());
        probe::await_log(&self.home, "refusing new peers");
        self.assert_forges();
    }
}

#[test]
fn no_peer_can_stall_or_swell_a_node() {
    let target = Target::start(|limits| limits.connections = CONNECTIONS);
    // These three are slow, and stay while the rest is tried.
    let mute = TcpStream::connect(&target.node.n2n).unwrap();
    let mut stammerer = target.peer();
    stammerer.stream.write_all(&[0, 0, 0, 0, 0, 2, 0xff, 0xff, 0x81]).unwrap();
    let (mut boaster, _) = target.boaster("boaster");
    let hoarders = target.hoarders();
    target.assert_forges();

    target.refuses_what_is_too_large_or_too_deep();
    target.drops_a_liar();
    target.refuses_connections_past_the_limit();
    let mut honest = target.peer();
    honest.send(ChainSync::RequestNext).unwrap();
    assert!(matches!(honest.next_reply().unwrap(), ChainSync::RollForward { .. }));

    target.assert_dropped(mute, "to shake hands");
    await_close(&mut boaster.stream);
    target.assert_logged("boaster", "did not answer");
    target.assert_dropped(stammerer.stream, "to finish a frame");
    drop(hoarders);
    target.assert_unharmed("node-to-node limits");
}
