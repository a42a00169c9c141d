//! Confirmed payments a second on three live nodes, with blocks of 1 MiB. The clients share their cores.

use std::{collections::BTreeMap, hint::black_box, thread};

use pallas_network::{
    miniprotocols::{
        PROTOCOL_N2N_HANDSHAKE, PROTOCOL_N2N_TX_SUBMISSION,
        handshake::{N2NClient, n2n::VersionTable},
        txsubmission::{self, EraTxBody, EraTxId, Request, TxIdAndSize},
    },
    multiplexer::{Bearer, Plexer},
};
use reparo_ledger::VerifiedTx;
use reparo_testnet::{
    devnet::{Folder, NodeSummary, Profile},
    generator::Payers,
};
use reparo_tests::{
    devnet::{Api, Devnet},
    process::wait_until,
};
use reparo_wire::n2n::REPARO_VERSION;
use tempfile::TempDir;

use crate::measure::{blueprint, compare, median, seconds};

const PAYMENTS: usize = 100 * Payers::COUNT;

pub fn run() {
    measure("offered node-to-node", 3, offer_all);
    measure("posted one by one over HTTP", 9, post_all);
}

/// From the first submission until the nodes have one tip and nothing waiting.
fn measure(how: &str, connections: usize, send: fn(&NodeSummary, &[&VerifiedTx])) {
    let mut plan = blueprint(Profile { max_block_body_size: 1 << 20, ..Profile::default() }, 3);
    let mut payers = Payers::fund(&mut plan, 0);
    let (testnet, home) = (plan.build().unwrap(), TempDir::new().unwrap());
    let txs = payers.pay(&testnet.genesis.params, PAYMENTS as u64, 1).unwrap();
    let signed = |tx: &VerifiedTx| {
        tx.witnesses()
            .keys
            .iter()
            .all(|witness| black_box(witness.key).verifies(&tx.id().0, &witness.signature))
    };
    let checks =
        || txs.chunks(2_000).take(8).map(|txs| seconds(|| assert!(txs.iter().all(signed))) / 2_000.0);
    let checks_before: Vec<f64> = checks().collect();

    Folder::create(&home.path().join("devnet"), &testnet).unwrap();
    let devnet = Devnet::up_in(home, &[]);
    let (nodes, apis) = (devnet.summary().nodes, devnet.apis());
    wait_until("the pools", || apis.iter().all(|api| api.status()["synced"] == true && api.height() > 0));
    // A payer's transactions form a chain, so each payer keeps to one connection.
    let share = |connection| {
        txs.chunks(Payers::COUNT)
            .flat_map(|round| round.iter().skip(connection).step_by(connections))
            .collect()
    };
    let shares: Vec<Vec<&VerifiedTx>> = (0..connections).map(share).collect();
    let elapsed = seconds(|| {
        thread::scope(|scope| {
            for (share, node) in shares.iter().zip(nodes.iter().cycle()) {
                scope.spawn(move || send(node, share));
            }
        });
        wait_until("the last block", || {
            let statuses: Vec<_> = apis.iter().map(Api::status).collect();
            statuses.iter().all(|status| status["mempool"]["txs"] == 0 && status["tip"] == statuses[0]["tip"])
        });
    });
    let in_block = |height| apis[0].get(&format!("/api/v0/blocks/{height}"))["tx_count"].as_u64().unwrap();
    assert_eq!((0..=apis[0].height()).map(in_block).sum::<u64>(), PAYMENTS as u64);
    drop(devnet);
    let ceiling = 2.0 / (3.0 * median(checks().chain(checks_before).collect()));
    compare(
        &format!("payments {how}"),
        PAYMENTS as f64 / elapsed,
        "two cores over three signature checks",
        ceiling,
        "a second",
    );
}

fn offer_all(node: &NodeSummary, txs: &[&VerifiedTx]) {
    const CONWAY: u16 = 6;
    let by_id: BTreeMap<Vec<u8>, &VerifiedTx> = txs.iter().map(|tx| (tx.id().0.to_vec(), *tx)).collect();
    let offer = |tx: &&VerifiedTx| TxIdAndSize(EraTxId(CONWAY, tx.id().0.to_vec()), tx.size() as u32 + 1);
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let mut plexer = Plexer::new(Bearer::connect_tcp(&node.n2n).await.unwrap());
        let mut handshake = N2NClient::new(plexer.subscribe_client(PROTOCOL_N2N_HANDSHAKE));
        let mut client = txsubmission::Client::new(plexer.subscribe_client(PROTOCOL_N2N_TX_SUBMISSION));
        let (_running, mut left) = (plexer.spawn(), txs.iter().peekable());
        // As a Reparo node, to be asked for as many ids as one.
        let mut versions = VersionTable::v7_and_above(42);
        versions.values.insert(REPARO_VERSION, versions.values[&14].clone());
        handshake.handshake(versions).await.unwrap();
        client.send_init().await.unwrap();
        loop {
            match client.next_request().await.unwrap() {
                Request::Txs(ids) => {
                    let bodies = ids.iter().map(|id| EraTxBody(CONWAY, by_id[&id.1].to_cbor()));
                    client.reply_txs(bodies.collect()).await.unwrap();
                }
                // Between Reparo nodes, this asks for holds alone.
                Request::TxIdsNonBlocking(..) => client.reply_tx_ids(Vec::new()).await.unwrap(),
                Request::TxIds(..) if left.peek().is_none() => return,
                Request::TxIds(_, wanted) => {
                    client
                        .reply_tx_ids(left.by_ref().take(wanted.into()).map(offer).collect())
                        .await
                        .unwrap();
                }
            }
        }
    });
}

fn post_all(node: &NodeSummary, txs: &[&VerifiedTx]) {
    const MEMPOOL_FULL: u16 = 425;
    let api = Api::at(&node.api);
    for cbor in txs.iter().map(|tx| tx.to_cbor()) {
        wait_until("room in the mempool", || match api.submit(&cbor).unwrap() {
            (200, _) => true,
            (MEMPOOL_FULL, _) => false,
            (_, refusal) => panic!("{refusal}"),
        });
    }
}
