//! Verifying, importing and syncing a chain of payments, against its cryptography alone.

use std::hint::black_box;

use rayon::prelude::*;
use reparo::{
    archive::ArchiveReader,
    chain::{Block, ChainRules},
    devnet::Profile,
    generator::Load,
};
use reparo_consensus::Verifier;
use reparo_tests::{devnet::LoneNode, process::wait_until};

use crate::measure::{Fixture, blueprint, compare, interleaved, seconds};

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
    let fixture = payments(500_000);
    let (floor, blocks) = (floor(&fixture), fixture.generated.blocks);
    let (verify, baseline) = interleaved(3, || fixture.time("verify --chain chain.cbor"), &floor);
    compare(&format!("verify of 500,000 payments in {blocks} blocks"), verify, "the floor", baseline, "s");

    let source = fixture.relay("source", None);
    let import = fixture.time("chain import chain.cbor --config source/config.toml");
    compare("chain import", import, "the floor", floor(), "s");

    let source = LoneNode::run(&source);
    assert_eq!(source.api.height() + 1, blocks);
    let config = fixture.relay("sink", Some(&source.n2n));
    // To the end of the process, so that the last batch of indexes is counted too.
    let sync = seconds(|| {
        let sink = LoneNode::run(&config);
        wait_until("the sync", || sink.api.height() + 1 == blocks);
    });
    compare("sync over TCP", sync, "the floor", floor(), "s");
}
