//! Each limit of the node socket drops the client that passes it, and no client holds up another.

use std::{
    io::{self, Read, Write},
    os::unix::net::UnixStream,
    path::PathBuf,
};

use reparo_files::socket::SocketPlace;
use reparo_primitives::Lovelace;
use reparo_socket::MAX_CLIENTS;
use reparo_tests::{process::wait_for, socket::frames};

use super::{PATIENCE, outputs};
use crate::{faults::probe, wire::Target};

const OUTPUTS_PER_TX: usize = 200;
/// Their outputs fill a socket's buffer twice over.
const TXS: usize = 25;
const ACQUIRE_AND_ASK_FOR_ALL_OUTPUTS: &str = "810882038200820082068107";

fn send(stream: &mut UnixStream, protocol: u16, message: &[u8]) {
    // It may be cut off part way.
    let _ = stream.write_all(&frames(protocol, message));
}

impl Target {
    fn data(&self) -> PathBuf {
        self.home.join("data")
    }

    /// Returns once the node has accepted the handshake.
    fn try_client(&self) -> io::Result<UnixStream> {
        let mut stream = UnixStream::connect(SocketPlace::of(&self.data()).path)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        send(&mut stream, 0, &hex::decode("8200a119801782182af4").unwrap());
        stream.read_exact(&mut [0; 17]).map(|()| stream)
    }

    fn client(&self) -> UnixStream {
        wait_for("a place", || self.try_client().ok())
    }

    fn drops_clients_that_break_a_rule(&self) {
        let many_points = format!("8204991000{}", "80".repeat(0x1000));
        let endless_query = format!("82039f{}", "00".repeat(1 << 20));
        for (protocol, message, reason) in [
            (6, "82008206d8185a40000000", "its submission client sent a message of at least"),
            (7, &endless_query, "the limit is 262144"),
            (5, &many_points, "over 2048 items"),
            (7, &"81".repeat(100), "too deeply nested"),
            (7, "82038101", "a state-query message out of turn"),
            (9, "8105", "a mempool-monitor message out of turn"),
            (7, "81088203820082008206810e", "does not answer ledger query 14"),
            (2, "8100", "mini-protocol 2, which this node does not run"),
        ] {
            let mut client = self.client();
            send(&mut client, protocol, &hex::decode(message).unwrap());
            let _ = client.read_to_end(&mut Vec::new());
            probe::await_log(&self.home, reason);
        }
    }

    fn spread_funds(&mut self) {
        let to = self.bench.wallet("user2").address.clone();
        for _ in 0..TXS {
            let tx = self
                .bench
                .tx("faucet", |tx| (0..OUTPUTS_PER_TX).fold(tx, |tx, _| tx.pay(&to, Lovelace::ada(1))));
            self.bench.include(&tx);
            assert_eq!(self.node.api.submit(&tx.to_cbor()).unwrap().0, 200);
        }
        wait_for("the outputs", || (outputs(&self.data()).len() > TXS * OUTPUTS_PER_TX).then_some(()));
    }
}

#[test]
fn no_client_of_the_socket_can_stall_or_swell_a_node() {
    let mut target = Target::start(|_| {});
    let mut mute = UnixStream::connect(SocketPlace::of(&target.data()).path).unwrap();
    target.drops_clients_that_break_a_rule();
    target.spread_funds();
    target.resident_mib = probe::memory_mib(target.node.process.0.id(), "VmHWM");

    // None of these reads. Unchecked, their answers would take 50 MiB.
    let deaf = |protocol, message: &str| {
        let mut client = target.client();
        send(&mut client, protocol, &hex::decode(message).unwrap());
        client
    };
    let followers: Vec<_> = (0..10).map(|_| deaf(5, &"8100".repeat(10_000))).collect();
    let askers: Vec<_> = (0..100).map(|_| deaf(7, ACQUIRE_AND_ASK_FOR_ALL_OUTPUTS)).collect();
    probe::await_log(&target.home, "it left an answer unread");
    assert!(outputs(&target.data()).len() > TXS * OUTPUTS_PER_TX);

    let idle: Vec<_> = std::iter::from_fn(|| target.try_client().ok()).take(MAX_CLIENTS).collect();
    assert!(idle.len() + followers.len() <= MAX_CLIENTS);
    probe::await_log(&target.home, "refusing new clients");
    target.assert_unharmed("node socket limits");
    drop(askers);
    assert_eq!(mute.read(&mut [0]).unwrap(), 0);
    probe::await_log(&target.home, "it proposed no versions");
}
