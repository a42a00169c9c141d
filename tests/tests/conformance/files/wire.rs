//! Our encoding and transport against pallas-network, which shares no code with them.

use std::{net::TcpListener, time::Duration};

use pallas_codec::minicbor::to_vec;
use pallas_network::{
    facades::{PeerClient, PeerServer},
    miniprotocols::{
        self as theirs, blockfetch,
        chainsync::{self, HeaderContent},
        handshake::n2n::VersionData,
        keepalive,
        txsubmission::{self, EraTxBody, EraTxId, TxIdAndSize},
    },
    multiplexer::Bearer,
};
use reparo_net::{Network, Settings};
use reparo_primitives::{Hash, Hash32, Slot};
use reparo_wire::{
    AnnouncedTip, Message, PeerEvent, PeerId, Point,
    n2n::{BlockFetch, ChainSync, KeepAlive, Packet, TxSubmission},
};
use tokio::{sync::mpsc, time::timeout};

const HASH: Hash32 = Hash([9; 32]);
const POINT: Point = Point::Block { slot: Slot(70_000), hash: HASH };
const TIP: AnnouncedTip = AnnouncedTip { point: POINT, height: 300 };
const DEADLINE: Duration = Duration::from_secs(60);

fn their_point() -> theirs::Point {
    theirs::Point::Specific(70_000, HASH.0.to_vec())
}

fn core(message: impl Into<Message>) -> Packet {
    Packet::Core(message.into())
}

#[test]
fn every_message_has_the_bytes_that_pallas_writes() {
    use {blockfetch::Message as Fetch, chainsync::Message as Chain, txsubmission::Message as Submit};
    let chain = |message: Chain<HeaderContent>| to_vec(message).unwrap();
    let fetch = |message: Fetch| to_vec(message).unwrap();
    let submit = |message: Submit<EraTxId, EraTxBody>| to_vec(message).unwrap();
    let (point, tip) = (their_point, || chainsync::Tip(their_point(), 300));
    let (id, header) =
        (|| EraTxId(6, HASH.0.to_vec()), HeaderContent { variant: 6, byron_prefix: None, cbor: vec![1] });
    let cases = [
        (core(ChainSync::RequestNext), chain(Chain::RequestNext)),
        (
            core(ChainSync::FindIntersect(vec![POINT, Point::Origin])),
            chain(Chain::FindIntersect(vec![point(), theirs::Point::Origin])),
        ),
        (core(ChainSync::Done), chain(Chain::Done)),
        (core(ChainSync::AwaitReply), chain(Chain::AwaitReply)),
        (
            core(ChainSync::RollForward { header: [1].into(), tip: TIP }),
            chain(Chain::RollForward(header, tip())),
        ),
        (
            core(ChainSync::RollBackward { point: POINT, tip: TIP }),
            chain(Chain::RollBackward(point(), tip())),
        ),
        (
            core(ChainSync::IntersectFound { point: POINT, tip: TIP }),
            chain(Chain::IntersectFound(point(), tip())),
        ),
        (core(ChainSync::IntersectNotFound { tip: TIP }), chain(Chain::IntersectNotFound(tip()))),
        (
            core(BlockFetch::RequestRange { from: POINT, to: POINT }),
            fetch(Fetch::RequestRange { range: (point(), point()) }),
        ),
        (core(BlockFetch::Done), fetch(Fetch::ClientDone)),
        (core(BlockFetch::StartBatch), fetch(Fetch::StartBatch)),
        (core(BlockFetch::NoBlocks), fetch(Fetch::NoBlocks)),
        (core(BlockFetch::Block([1].into())), fetch(Fetch::Block { body: vec![0x82, 7, 1] })),
        (core(BlockFetch::BatchDone), fetch(Fetch::BatchDone)),
        (core(TxSubmission::Init), submit(Submit::Init)),
        (
            core(TxSubmission::Ids(vec![(HASH, 500)])),
            submit(Submit::ReplyTxIds(vec![TxIdAndSize(id(), 500)])),
        ),
        (core(TxSubmission::Txs(vec![[1].into()])), submit(Submit::ReplyTxs(vec![EraTxBody(6, vec![1])]))),
        (core(TxSubmission::Done), submit(Submit::Done)),
        (
            core(TxSubmission::WantIds { blocking: true, acknowledged: 1, wanted: 2 }),
            submit(Submit::RequestTxIds(true, 1, 2)),
        ),
        (core(TxSubmission::WantTxs(vec![HASH])), submit(Submit::RequestTxs(vec![id()]))),
        (Packet::KeepAlive(KeepAlive::Ping(999)), to_vec(keepalive::Message::KeepAlive(999)).unwrap()),
        (
            Packet::KeepAlive(KeepAlive::Pong(999)),
            to_vec(keepalive::Message::ResponseKeepAlive(999)).unwrap(),
        ),
        (Packet::KeepAlive(KeepAlive::Done), to_vec(keepalive::Message::Done).unwrap()),
    ];
    for (packet, expected) in cases {
        assert_eq!(hex::encode(packet.encode().1), hex::encode(expected), "{packet:?}");
    }
}

fn start(peers: Vec<String>) -> (Network, String, mpsc::Receiver<(PeerId, PeerEvent)>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, (sender, events)) = (listener.local_addr().unwrap().to_string(), mpsc::channel(16));
    (Network::start(listener, Settings::new(42, peers, 100_000), sender).unwrap(), address, events)
}

#[tokio::test]
async fn a_pallas_client_queries_connects_and_fetches_a_block_of_many_frames() {
    let (network, address, mut events) = start(vec![]);
    tokio::spawn(async move {
        while let Some((peer, event)) = events.recv().await {
            if event
                == PeerEvent::Received(Message::BlockFetch(BlockFetch::RequestRange {
                    from: POINT,
                    to: POINT,
                }))
            {
                for reply in
                    [BlockFetch::StartBatch, BlockFetch::Block(vec![5; 90_000].into()), BlockFetch::BatchDone]
                {
                    network.send(peer, reply.into());
                }
            }
        }
    });
    let client = async {
        assert!(PeerClient::handshake_query(&address, 42).await.unwrap().values.contains_key(&14));
        assert!(PeerClient::connect(&address, 1).await.is_err());
        let mut client = PeerClient::connect(&address, 42).await.unwrap();
        let block = client.blockfetch().fetch_single(their_point()).await.unwrap();
        assert_eq!(block, [&[0x82, 7][..], &[5; 90_000]].concat());
        assert!(!client.keepalive.is_finished());
    };
    timeout(DEADLINE, client).await.unwrap();
}

#[tokio::test]
async fn we_dial_a_pallas_server() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (network, _, mut events) = start(vec![listener.local_addr().unwrap().to_string()]);
    let exchange = async {
        // `PeerServer::accept` refuses any terms but its own, where cardano-node negotiates them.
        let mut server = PeerServer::new(Bearer::accept_tcp(&listener).await.unwrap().0);
        let offered = server.handshake().receive_proposed_versions().await.unwrap();
        assert_eq!(offered.values[&14], VersionData::new(42, false, Some(0), Some(false)));
        server
            .handshake()
            .accept_version(14, VersionData::new(42, true, Some(0), Some(false)))
            .await
            .unwrap();
        let (peer, connected) = events.recv().await.unwrap();
        assert!(matches!(connected, PeerEvent::Connected(link) if link.outbound && !link.duplex));
        network.send(peer, Message::ChainSync(ChainSync::RequestNext));
        assert!(server.chainsync().recv_while_idle().await.unwrap().is_some());
        server.chainsync().send_await_reply().await.unwrap();
        assert_eq!(
            events.recv().await,
            Some((peer, PeerEvent::Received(Message::ChainSync(ChainSync::AwaitReply))))
        );
    };
    timeout(DEADLINE, exchange).await.unwrap();
}
