//! An unmodified pallas-network client follows a devnet, and pallas-traverse reads all that it gets.
//! Redacted blocks are kept from it.

use pallas_network::{
    facades::PeerClient,
    miniprotocols::{
        PROTOCOL_N2N_HANDSHAKE, PROTOCOL_N2N_KEEP_ALIVE, Point,
        blockfetch::ClientError,
        chainsync::NextResponse,
        handshake::{self, Confirmation, n2n::VersionTable},
        keepalive,
        txsubmission::{EraTxBody, EraTxId, Request, TxIdAndSize},
    },
    multiplexer::{Bearer, Plexer},
};
use pallas_traverse::{Era, MultiEraBlock, MultiEraHeader};
use reparo_governance::{HeaderVotes, Vote};
use reparo_ledger::Tx;
use reparo_tests::vectors::report;

use super::PATIENCE;
use crate::faults::stage::{
    APPROVED_AT_SLOT, ENACTED_IN_EPOCH, REDACTED_TXS, Stage, approve_repairs, bench_at,
};

const MAGIC: u64 = 42;
/// Conway, as the mini-protocols count eras.
const ERA: u16 = 6;

async fn keep_alive(address: &str) {
    let mut plexer = Plexer::new(Bearer::connect_tcp(address).await.unwrap());
    let mut handshake = handshake::N2NClient::new(plexer.subscribe_client(PROTOCOL_N2N_HANDSHAKE));
    let mut pings = keepalive::Client::new(plexer.subscribe_client(PROTOCOL_N2N_KEEP_ALIVE));
    let running = plexer.spawn();
    let confirmation = handshake.handshake(VersionTable::v7_and_above(MAGIC)).await.unwrap();
    assert!(matches!(confirmation, Confirmation::Accepted(version, _) if version >= 13));
    for _ in 0..3 {
        pings.keepalive_roundtrip().await.unwrap();
    }
    running.abort().await;
}

async fn offer(peer: &mut PeerClient, tx: &Tx) {
    let (client, id, cbor) = (peer.txsubmission(), EraTxId(ERA, tx.id().0.into()), tx.to_cbor());
    client.send_init().await.unwrap();
    assert!(matches!(client.next_request().await.unwrap(), Request::TxIds(0, 10)));
    client.reply_tx_ids(vec![TxIdAndSize(id.clone(), cbor.len() as u32)]).await.unwrap();
    assert!(matches!(client.next_request().await.unwrap(), Request::Txs(ids) if ids[0].1 == id.1));
    client.reply_txs(vec![EraTxBody(ERA, cbor)]).await.unwrap();
    assert!(matches!(client.next_request().await.unwrap(), Request::TxIds(1, _)));
    client.send_done().await.unwrap();
}

/// The point of the next header. A lone pool rolls back only to the intersection.
async fn next_point(peer: &mut PeerClient) -> Point {
    loop {
        if let NextResponse::RollForward(content, _) = peer.chainsync().request_or_await_next().await.unwrap()
        {
            let header = MultiEraHeader::decode(content.variant, None, &content.cbor).unwrap();
            return Point::Specific(header.slot(), header.hash().to_vec());
        }
    }
}

fn holds(block: &[u8], tx: &Tx) -> bool {
    MultiEraBlock::decode(block).unwrap().txs().iter().any(|held| *held.hash() == tx.id().0)
}

/// `None` if the node has no block to give.
async fn fetch(peer: &mut PeerClient, point: &Point) -> Option<Vec<u8>> {
    match peer.blockfetch().fetch_single(point.clone()).await {
        Err(ClientError::NoBlocks) => None,
        fetched => Some(fetched.unwrap()),
    }
}

/// Follows the chain until it has `tx` and is `k` blocks past `slot`, then fetches all of it again.
async fn follow(address: &str, tx: &Tx, slot: u64, k: usize) -> (Vec<Point>, Vec<Option<Vec<u8>>>) {
    assert!(PeerClient::connect(address, MAGIC + 1).await.is_err());
    keep_alive(address).await;
    let mut peer = PeerClient::connect(address, MAGIC).await.unwrap();
    offer(&mut peer, tx).await;
    assert_eq!(peer.chainsync().intersect_origin().await.unwrap(), Point::Origin);
    let (mut points, mut included) = (Vec::<Point>::new(), false);
    while !included || points.iter().filter(|point| point.slot_or_default() >= slot).count() <= k {
        let point = next_point(&mut peer).await;
        included |= fetch(&mut peer, &point).await.is_some_and(|block| holds(&block, tx));
        points.push(point);
    }
    let mut blocks = Vec::new();
    for point in &points {
        blocks.push(fetch(&mut peer, point).await);
    }
    let whole_from = blocks.iter().rposition(Option::is_none).expect("some are redacted") + 1;
    let from = |first: usize| (points[first].clone(), points[points.len() - 1].clone());
    assert!(matches!(peer.blockfetch().fetch_range(from(0)).await, Err(ClientError::NoBlocks)));
    let rest = peer.blockfetch().fetch_range(from(whole_from)).await.unwrap();
    assert!(rest.iter().eq(blocks[whole_from..].iter().flatten()));
    assert!(!peer.keepalive.is_finished());
    peer.abort().await;
    (points, blocks)
}

#[test]
fn pallas_follows_a_devnet_and_decodes_every_whole_block() {
    let mut bench = bench_at(APPROVED_AT_SLOT + 60, &[1]);
    approve_repairs(&mut bench);
    let devnet = Stage::new(&bench).launch();
    let (address, tx) = (devnet.summary().nodes[0].n2n.clone(), bench.tx("user3", |tx| tx));
    let enacted_at = bench.rules.first_slot(reparo_primitives::Epoch(ENACTED_IN_EPOCH)).0;
    let (points, blocks) = tokio::runtime::Runtime::new().unwrap().block_on(async {
        let following = follow(&address, &tx, enacted_at, bench.rules.praos.k as usize);
        tokio::time::timeout(PATIENCE, following).await.expect("the node keeps answering")
    });

    let yes = u64::from(HeaderVotes::cast(std::iter::repeat(Vote::Yes)).0);
    let (mut with_votes, mut with_metadata) = (0, 0);
    assert_eq!(blocks.iter().filter(|block| block.is_none()).count(), REDACTED_TXS);
    for (height, (bytes, point)) in blocks.iter().zip(points).enumerate() {
        let Some(bytes) = bytes else { continue };
        let block = MultiEraBlock::decode(bytes).unwrap();
        assert_eq!((block.era(), block.number()), (Era::Conway, height as u64));
        assert_eq!(Point::Specific(block.slot(), block.hash().to_vec()), point);
        with_votes += usize::from(block.as_conway().unwrap().header.header_body.protocol_version.1 == yes);
        with_metadata += usize::from(block.has_aux_data());
    }
    assert_eq!(with_votes, bench.blocks().filter(|block| u64::from(block.votes().0) == yes).count());
    assert!(with_votes > 0);
    assert_eq!(with_metadata, 1);
    report(&format!("pallas followed {} blocks, {with_votes} of them with votes", blocks.len()));
}
