//! An unmodified pallas-network client uses all four protocols of a node whose chain has repairs.

use std::path::Path;

use pallas_network::{
    facades::NodeClient,
    miniprotocols::{
        Point,
        chainsync::NextResponse,
        localstate::{ClientError, queries_v16 as ask},
        localtxsubmission::{EraTx, Response},
    },
};
use pallas_traverse::MultiEraBlock;
use reparo_chain::Block;
use reparo_files::socket::SocketPlace;
use reparo_governance::Vote;
use reparo_ledger::{Output, OutputRef, VerifiedTx};
use reparo_primitives::{Epoch, Lovelace};
use reparo_tests::{
    devnet::{LoneNode, write_relay},
    workbench::Workbench,
};

use super::{CONWAY, MAGIC, acquired_outputs, queries, with_client};
use crate::faults::{
    probe,
    stage::{ENACTED_IN_EPOCH, SECRET, Stage, approve_repairs, bench_at, write_store},
};

fn point(block: &Block) -> Point {
    Point::Specific(block.header().slot().0, block.header().hash().0.into())
}

async fn next_block(client: &mut NodeClient) -> Vec<u8> {
    match client.chainsync().request_or_await_next().await.unwrap() {
        NextResponse::RollForward(block, _) => block.0,
        _ => Box::pin(next_block(client)).await,
    }
}

async fn follows_the_chain(client: &mut NodeClient, bench: &Workbench) {
    assert_eq!(
        client.chainsync().find_intersect(vec![Point::Specific(1, vec![1; 32])]).await.unwrap().0,
        None
    );
    assert_eq!(client.chainsync().intersect_origin().await.unwrap(), Point::Origin);
    assert!(matches!(
        client.chainsync().request_next().await.unwrap(),
        NextResponse::RollBackward(Point::Origin, _)
    ));
    for block in bench.blocks() {
        let sent = next_block(client).await;
        let read = MultiEraBlock::decode(&sent).unwrap();
        assert_eq!(
            (*read.hash(), read.tx_count()),
            (block.header().hash().0, block.body().unwrap().txs().len())
        );
        let has_secret = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains(SECRET);
        assert!(!has_secret(&sent) && (has_secret(block.cbor()) || sent[2..] == **block.cbor()));
    }
}

/// Each of the last `k` blocks has its own outputs, across the settlement of a repair.
async fn acquires_recent_states(client: &mut NodeClient, bench: &Workbench) {
    let (k, address) = (bench.rules.praos.k as usize, &bench.wallet("user2").address);
    let (older, recent) = bench.links.split_at(bench.links.len() - k - 1);
    let refusal = client.statequery().acquire(Some(point(&older[older.len() - 1].applied.block))).await;
    assert!(matches!(refusal, Err(ClientError::AcquirePointTooOld)), "{refusal:?}");
    let refusal = client.statequery().acquire(Some(Point::Specific(1, vec![1; 32]))).await;
    assert!(matches!(refusal, Err(ClientError::AcquirePointNotFound)), "{refusal:?}");
    for link in recent {
        client.statequery().acquire(Some(point(&link.applied.block))).await.unwrap();
        assert_eq!(ask::get_chain_point(client.statequery()).await.unwrap(), point(&link.applied.block));
        let all = || link.state.ledger().outputs();
        let whole = acquired_outputs(client, ask::BlockQuery::GetUTxOWhole).await;
        assert!(whole.iter().eq(all()));
        let held = acquired_outputs(
            client,
            ask::BlockQuery::GetUTxOByAddress(vec![address.as_bytes().to_vec().into()]),
        )
        .await;
        assert!(held.iter().eq(all().filter(|(_, output)| output.address() == *address)));
        client.statequery().send_release().await.unwrap();
    }
}

async fn submit(client: &mut NodeClient, cbor: Vec<u8>) -> Result<(), String> {
    match client.submission().submit_tx(EraTx(CONWAY, cbor)).await.unwrap() {
        Response::Accepted => Ok(()),
        Response::Rejected(reason) => Err(format!("{reason:?}")),
    }
}

async fn gets_typed_refusals(client: &mut NodeClient, bench: &Workbench) {
    let seized = OutputRef::genesis(&bench.wallet("user2").address);
    let cheap = bench.tx("user3", |tx| tx.fee(Lovelace(1234)));
    let late = bench
        .tx("user3", |tx| tx.input(seized, Output::new(&bench.wallet("user3").address, Lovelace::ada(9))));
    for (cbor, words) in [
        (cheap.to_cbor(), "DisplayCoin(U16(1234)))"),
        (late.to_cbor(), "BadInputsUTxO"),
        (vec![0x80], "MempoolFailure"),
    ] {
        let reason = submit(client, cbor).await.unwrap_err();
        assert!(reason.contains(words), "{reason}");
    }
}

/// The snapshot stays as it was acquired, and acquiring again waits for a change.
async fn submits_and_monitors(client: &mut NodeClient, socket: &Path, tx: &VerifiedTx) {
    client.monitor().acquire().await.unwrap();
    let mut other = NodeClient::connect(socket, MAGIC).await.unwrap();
    assert_eq!(client.monitor().query_next_tx().await.unwrap(), None);
    let (acquired, submitted) = tokio::join!(client.monitor().acquire(), submit(&mut other, tx.to_cbor()));
    assert!(acquired.is_ok() && submitted.is_ok(), "{submitted:?}");
    let monitor = client.monitor();
    let (era, waiting) = monitor.query_next_tx().await.unwrap().unwrap();
    assert_eq!((era, waiting.0.to_vec(), monitor.query_next_tx().await.unwrap()), (6, tx.to_cbor(), None));
    assert!(monitor.query_has_tx(tx.id().to_string()).await.unwrap());
    assert!(!monitor.query_has_tx("00".repeat(32)).await.unwrap());
    let sizes = monitor.query_size_and_capacity().await.unwrap();
    assert_eq!((sizes.number_of_txs, sizes.size_in_bytes as usize), (1, tx.to_cbor().len()));
    other.abort().await;
}

#[test]
fn pallas_uses_all_four_protocols_across_a_repair() {
    let mut bench = bench_at(1_200, &[1]);
    approve_repairs(&mut bench);
    let action = queries::govern(&mut bench);
    bench.enter(ENACTED_IN_EPOCH);
    (1..bench.rules.praos.k).for_each(|_| bench.forge(Vote::Abstain, &[]));
    let before_settled = bench.clone();
    bench.forge(Vote::Abstain, &[]);
    assert_eq!(bench.tip().epoch(), Epoch(ENACTED_IN_EPOCH));

    // A relay's chain stands still until a peer brings it more.
    let stage = Stage::new(&bench);
    let config = write_relay(stage.config(0).ancestors().nth(3).unwrap(), "relay", &[]);
    write_store(&before_settled, &config.with_file_name("data"));
    let (relay, socket) = (LoneNode::run(&config), SocketPlace::of(&config.with_file_name("data")).path);
    relay.api.status();
    let tx = bench.tx("user3", |tx| tx);
    with_client(&socket, async |client| {
        assert!(NodeClient::connect(&socket, MAGIC + 1).await.is_err());
        acquires_recent_states(client, &before_settled).await;
        queries::are_all_answered(client, &before_settled, action).await;
        gets_typed_refusals(client, &bench).await;
        submits_and_monitors(client, &socket, &tx).await;

        let topology = format!(
            r#"{{"Producers": [{{"addr": "127.0.0.1", "port": {}, "valency": 1}}]}}"#,
            relay.n2n.rsplit(':').next().unwrap()
        );
        std::fs::write(stage.config(0).with_file_name("topology.json"), topology).unwrap();
        let mut pool = LoneNode::run(&stage.config(0));
        client
            .chainsync()
            .find_intersect(vec![point(before_settled.blocks().last().unwrap())])
            .await
            .unwrap();
        while !MultiEraBlock::decode(&next_block(client).await)
            .unwrap()
            .txs()
            .iter()
            .any(|held| *held.hash() == tx.id().0)
        {}

        // The state acquired above outlives the last `k` blocks.
        probe::grow_together(std::slice::from_ref(&relay.api), bench.rules.praos.k + 1);
        pool.process.stop(rustix::process::Signal::TERM);
        let address = &bench.wallet("user3").address;
        let held = acquired_outputs(
            client,
            ask::BlockQuery::GetUTxOByAddress(vec![address.as_bytes().to_vec().into()]),
        )
        .await;
        assert_eq!(Vec::from_iter(held), before_settled.outputs_at(address));
        follows_the_chain(client, &bench).await;
    });
}
