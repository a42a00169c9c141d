//! Verifying, importing and syncing a chain of payments, against its cryptography alone.

use std::{fs, hint::black_box};

use rayon::prelude::*;
use reparo_archive::ArchiveReader;
use reparo_chain::{Block, ChainRules};
use reparo_consensus::Verifier;
use reparo_testnet::{devnet::Profile, generator::Load};
use reparo_tests::{devnet::LoneNode, process::wait_until};

use crate::measure::{Fixture, blueprint, compare, median_round, seconds};

pub fn payments(count: u64) -> Fixture {
    Fixture::new(Load { payments: count, ..Load::default() }, blueprint(Profile::default(), 3))
}

/// A closure that checks only the chain's signatures, VRF proofs and KES signatures, on two threads.
fn floor(fixture: &Fixture) -> impl Fn() -> f64 {
    let rules = ChainRules::new(&fixture.testnet.genesis).unwrap();
    let (mut praos, mut headers, mut signatures) = (rules.genesis.praos().clone(), Vec::new(), Vec::new());
    for cbor in ArchiveReader::open(&fixture.chain(), rules.max_block_bytes()).unwrap() {
        let block = Block::decode(cbor.unwrap(), None).unwrap();
        praos.reapply(&rules.praos, block.header());
        headers.push((block.header().clone(), praos.nonces().epoch));
        for tx in block.body().unwrap().txs().iter().map(|raw| raw.decode().unwrap()) {
            signatures
                .extend(tx.witnesses().keys.iter().map(|witness| (witness.key, tx.id(), witness.signature)));
        }
    }
    let threads = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    move || {
        let verifier = Verifier::new(rules.praos.clone());
        let check = || {
            assert!(headers.par_iter().all(|(header, nonce)| verifier.authenticate(header, *nonce).is_ok()));
            assert!(
                signatures.par_iter().all(|(key, id, signature)| black_box(key).verifies(&id.0, signature))
            );
        };
        seconds(|| threads.install(check))
    }
}

pub fn verify_import_and_sync() {
    const ROUNDS: usize = 3;
    let fixture = payments(500_000);
    let (floor, blocks) = (floor(&fixture), fixture.generated.blocks);
    let mut before = floor();
    // A machine's speed drifts within a minute, so each run is set against the floors on both sides of it.
    let mut measure = |what: &str, run: &dyn Fn() -> f64| {
        let round = |_| {
            let (time, after) = (run(), floor());
            (time, std::mem::replace(&mut before, after).midpoint(after))
        };
        let (time, baseline) = median_round((0..ROUNDS).map(round).collect());
        compare(what, time, "the floor", baseline, "s");
    };
    let empty_relay = |name: &str, peer: Option<&str>| {
        _ = fs::remove_dir_all(fixture.home().join(name));
        fixture.relay(name, peer)
    };

    measure(&format!("verify of 500,000 payments in {blocks} blocks"), &|| {
        fixture.time("verify --chain chain.cbor")
    });
    measure("chain import", &|| {
        empty_relay("source", None);
        fixture.time("chain import chain.cbor --config source/config.toml")
    });
    let source = LoneNode::run(&fixture.relay("source", None));
    assert_eq!(source.api.height() + 1, blocks);
    measure("sync over TCP", &|| {
        let config = empty_relay("sink", Some(&source.n2n));
        // To the end of the process, so that the last batch of indexes is counted too.
        seconds(|| {
            let sink = LoneNode::run(&config);
            wait_until("the sync", || sink.api.height() + 1 == blocks);
        })
    });
}
