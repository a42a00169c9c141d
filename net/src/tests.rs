//! The transport on loopback, against itself and against hand-driven sockets.

use std::net::{SocketAddr, TcpListener};

use reparo_wire::{
    Connection, Kinship, frame,
    handshake::Handshake,
    n2n::{BlockFetch, ChainSync, KeepAlive, VERSIONS},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpSocket, TcpStream},
    time::{Instant, sleep, timeout},
};

use super::*;

const MAGIC: u32 = 42;
const BLOCK: usize = 1 << 20;
const CHANNEL: usize = 64;
const DEADLINE: Duration = Duration::from_secs(60);
const SHORT: Duration = Duration::from_millis(200);
const NEXT: Message = Message::ChainSync(ChainSync::RequestNext);

struct Node {
    network: Network,
    events: mpsc::Receiver<(PeerId, PeerEvent)>,
    address: SocketAddr,
}

impl Node {
    fn start(adjust: impl FnOnce(&mut Settings)) -> Self {
        Self::on(TcpListener::bind("127.0.0.1:0").unwrap(), adjust)
    }

    fn on(listener: TcpListener, adjust: impl FnOnce(&mut Settings)) -> Self {
        let (address, mut settings) = (listener.local_addr().unwrap(), Settings::new(MAGIC, vec![], BLOCK));
        adjust(&mut settings);
        let (sender, events) = mpsc::channel(CHANNEL);
        Self { network: Network::start(listener, settings, sender).unwrap(), events, address }
    }

    fn dialling(address: SocketAddr) -> Self {
        Self::start(|settings| settings.peers.push(address.to_string()))
    }

    async fn event(&mut self) -> (PeerId, PeerEvent) {
        timeout(DEADLINE, self.events.recv()).await.expect("an event in time").unwrap()
    }

    async fn connected(&mut self) -> (PeerId, Connection) {
        match self.event().await {
            (peer, PeerEvent::Connected(connection)) => (peer, connection),
            other => panic!("{other:?}"),
        }
    }

    /// A socket that has shaken hands with this node and does nothing more by itself.
    async fn raw_peer(&mut self) -> (PeerId, TcpStream) {
        let mut stream = TcpStream::connect(self.address).await.unwrap();
        stream
            .write_all(&framed(&Packet::Handshake(Handshake::Propose(VERSIONS.proposal(MAGIC)))))
            .await
            .unwrap();
        (self.connected().await.0, stream)
    }

    async fn expect_drop(&mut self, peer: PeerId) {
        assert_eq!(self.event().await, (peer, PeerEvent::Disconnected));
        until(|| self.network.traffic().dropped == 1).await;
    }
}

fn framed(packet: &Packet) -> Vec<u8> {
    let ((channel, bytes), mut frames) = (packet.encode(), Vec::new());
    frame::write(&mut frames, channel, &bytes, 0);
    frames
}

fn block() -> Message {
    Message::BlockFetch(BlockFetch::Block(vec![7; BLOCK].into()))
}

async fn until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < DEADLINE, "the condition never held");
        sleep(Duration::from_millis(5)).await;
    }
}

async fn expect_closed(mut stream: TcpStream) {
    let _ = timeout(DEADLINE, stream.read_to_end(&mut Vec::new())).await.expect("the node closes the socket");
}

#[tokio::test]
async fn two_nodes_talk_both_ways_flush_and_part() {
    let mut server = Node::start(|_| {});
    let mut client = Node::dialling(server.address);
    let ((to_server, dialled), (to_client, accepted)) = (client.connected().await, server.connected().await);
    assert_eq!(
        dialled,
        Connection {
            address: server.address.to_string(),
            outbound: true,
            duplex: true,
            kinship: Kinship::Reparo
        }
    );
    assert!(accepted.duplex && !accepted.outbound);

    let network = client.network.clone();
    let from_a_plain_thread = move || {
        network.send(to_server, block());
        network.flush(to_server);
    };
    std::thread::spawn(from_a_plain_thread).join().unwrap();
    assert_eq!(client.event().await, (to_server, PeerEvent::Flushed));
    assert!(client.network.traffic().bytes_sent > BLOCK as u64);
    assert_eq!(server.event().await, (to_client, PeerEvent::Received(block())));

    server.network.send(to_client, NEXT);
    server.network.disconnect(to_client, Duration::ZERO);
    assert_eq!(client.event().await, (to_server, PeerEvent::Received(NEXT)));
    assert_eq!(client.event().await, (to_server, PeerEvent::Disconnected));
    assert_ne!(client.connected().await.0, to_server);
}

#[tokio::test]
async fn a_dialler_waits_for_its_peer_and_keeps_a_cool_off() {
    let reserved = TcpSocket::new_v4().unwrap();
    reserved.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let mut client = Node::dialling(reserved.local_addr().unwrap());
    assert!(timeout(SHORT, client.events.recv()).await.is_err());
    let _server = Node::on(reserved.listen(8).unwrap().into_std().unwrap(), |_| {});
    let (peer, since, cool_off) = (client.connected().await.0, Instant::now(), SHORT * 4);
    client.network.disconnect(peer, cool_off);
    assert_eq!(client.event().await, (peer, PeerEvent::Disconnected));
    client.connected().await;
    assert!(since.elapsed() >= cool_off);
}

#[tokio::test]
async fn another_network_is_refused() {
    let mut server = Node::start(|settings| settings.network_magic = 1);
    let mut stream = TcpStream::connect(server.address).await.unwrap();
    stream
        .write_all(&framed(&Packet::Handshake(Handshake::Propose(VERSIONS.proposal(MAGIC)))))
        .await
        .unwrap();
    let mut answer = Vec::new();
    stream.read_to_end(&mut answer).await.unwrap();
    assert!(answer.ends_with(b"the networks differ: one has magic 1, the other 42"));
    assert!(server.events.try_recv().is_err());
}

#[tokio::test]
async fn each_breach_of_the_wire_drops_the_peer() {
    let claims_4_gib = hex::decode("00000000800300098204d8185affffffff").unwrap();
    let second_handshake = framed(&Packet::Handshake(Handshake::Propose(VERSIONS.proposal(MAGIC))));
    let stray_pong = framed(&Packet::KeepAlive(KeepAlive::Pong(9)));
    for bytes in [claims_4_gib, second_handshake, stray_pong, b"GET / HTTP/1.1\r\n".to_vec(), vec![0; 3]] {
        let mut node = Node::start(|settings| settings.timeouts.frame = SHORT);
        let (peer, mut stream) = node.raw_peer().await;
        stream.write_all(&bytes).await.unwrap();
        node.expect_drop(peer).await;
        expect_closed(stream).await;
    }
}

#[tokio::test]
async fn silence_drops_a_peer_and_keep_alives_save_an_idle_one() {
    let mut node = Node::start(|settings| settings.timeouts.silence = SHORT * 3);
    let _idle = Node::dialling(node.address);
    node.connected().await;
    let (silent, _stream) = node.raw_peer().await;
    node.expect_drop(silent).await;
    assert!(timeout(SHORT, node.events.recv()).await.is_err());

    let node = Node::start(|settings| settings.timeouts.handshake = SHORT);
    expect_closed(TcpStream::connect(node.address).await.unwrap()).await;
}

#[tokio::test]
async fn a_peer_that_does_not_read_is_dropped_by_time_or_by_backlog() {
    let mut node = Node::start(|settings| settings.timeouts.write = SHORT);
    let (peer, _stream) = node.raw_peer().await;
    // One block at a time, so the queue never overflows.
    loop {
        node.network.send(peer, block());
        node.network.flush(peer);
        if node.event().await.1 == PeerEvent::Disconnected {
            break;
        }
    }

    let mut node = Node::start(|settings| settings.timeouts.write = DEADLINE * 2);
    let (peer, _stream) = node.raw_peer().await;
    (0..11).for_each(|_| node.network.send(peer, block()));
    node.expect_drop(peer).await;
}

#[tokio::test]
async fn connections_over_the_limit_are_closed_until_one_leaves() {
    let mut node = Node::start(|settings| settings.max_inbound = 1);
    let (first, stream) = node.raw_peer().await;
    expect_closed(TcpStream::connect(node.address).await.unwrap()).await;
    assert_eq!(node.network.traffic().dropped, 1);
    drop(stream);
    assert_eq!(node.event().await, (first, PeerEvent::Disconnected));
    node.raw_peer().await;
}

#[tokio::test]
async fn a_flood_keeps_to_its_share_of_the_channel() {
    let mut node = Node::start(|_| {});
    let ((_, mut flooder), (polite, mut stream)) = (node.raw_peer().await, node.raw_peer().await);
    let message = framed(&Packet::Core(NEXT));
    flooder.write_all(&message.repeat(5_000)).await.unwrap();
    until(|| node.events.len() >= CHANNEL / 4).await;
    let before = node.network.traffic().bytes_received;
    stream.write_all(&message).await.unwrap();
    until(|| node.network.traffic().bytes_received > before).await;
    assert_eq!(node.events.len(), CHANNEL / 4);
    let mut ahead = 0;
    while node.event().await.0 != polite {
        ahead += 1;
    }
    assert!(ahead <= CHANNEL / 2, "{ahead} messages went first");
}

#[tokio::test]
async fn dropping_the_handle_closes_everything() {
    let mut node = Node::start(|_| {});
    let (_, stream) = node.raw_peer().await;
    drop(node.network);
    expect_closed(stream).await;
    assert_eq!(timeout(DEADLINE, node.events.recv()).await, Ok(None));
}

/// Linux answers on all of 127.0.0.0/8.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_dropped_peers_host_cannot_reconnect_until_its_cool_off_ends() {
    let mut node = Node::start(|_| {});
    let address = node.address;
    let call_from = async |host: &str| {
        let socket = TcpSocket::new_v4().unwrap();
        socket.bind(format!("{host}:0").parse().unwrap()).unwrap();
        let mut stream = socket.connect(address).await.unwrap();
        let _ =
            stream.write_all(&framed(&Packet::Handshake(Handshake::Propose(VERSIONS.proposal(MAGIC))))).await;
        matches!(stream.read(&mut [0]).await, Ok(1)).then_some(stream)
    };
    let _first = call_from("127.0.0.2").await.unwrap();
    let peer = node.connected().await.0;
    node.network.disconnect(peer, DEADLINE);
    assert_eq!(node.event().await, (peer, PeerEvent::Disconnected));
    assert!(call_from("127.0.0.2").await.is_none());

    let _second = call_from("127.0.0.3").await.unwrap();
    let (peer, since) = (node.connected().await.0, Instant::now());
    node.network.disconnect(peer, SHORT);
    while call_from("127.0.0.3").await.is_none() {
        sleep(SHORT / 10).await;
    }
    assert!(since.elapsed() >= SHORT);
}
