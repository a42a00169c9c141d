//! Verifying, importing and syncing a chain of payments, against libsodium's time for its signatures alone.

use std::{fs, thread};

use reparo_archive::ArchiveReader;
use reparo_chain::{Block, ChainRules};
use reparo_testnet::{devnet::Profile, generator::Load};
use reparo_tests::{devnet::LoneNode, process::wait_until, sodium::Sodium};

use crate::measure::{Fixture, blueprint, compare, median_round, seconds};

pub fn payments(count: u64) -> Fixture {
    Fixture::new(Load { payments: count, ..Load::default() }, blueprint(Profile::default(), 3))
}

/// A closure that has libsodium check the chain's payments' signatures, in two processes.
fn floor<'s>(fixture: &Fixture, sodium: &'s Sodium) -> impl Fn() -> f64 + use<'s> {
    let (rules, mut checks) = (ChainRules::new(&fixture.testnet.genesis).unwrap(), Vec::new());
    for cbor in ArchiveReader::open(&fixture.chain(), rules.max_block_bytes()).unwrap() {
        let block = Block::decode(cbor.unwrap(), None).unwrap();
        for tx in block.body().unwrap().txs().iter().map(|raw| raw.decode().unwrap()) {
            checks.extend(
                tx.witnesses().keys.iter().map(|witness| (witness.key, witness.signature, tx.id().0)),
            );
        }
    }
    let halves = Vec::from_iter(
        checks.chunks(checks.len().div_ceil(2)).map(|half| (sodium.prepare(half), half.len())),
    );
    move || {
        seconds(|| {
            thread::scope(|scope| {
                for (verdicts, count) in &halves {
                    scope.spawn(move || assert!(verdicts() == vec![true; *count]));
                }
            })
        })
    }
}

pub fn verify_import_and_sync() {
    const ROUNDS: usize = 3;
    let Some(sodium) = Sodium::find() else { return };
    let fixture = payments(500_000);
    let (floor, blocks) = (floor(&fixture, &sodium), fixture.generated.blocks);
    let mut before = floor();
    // A machine's speed drifts within a minute, so each run is set against the floors on both sides of it.
    let mut measure = |what: &str, run: &dyn Fn() -> f64| {
        let round = |_| {
            let (time, after) = (run(), floor());
            (time, std::mem::replace(&mut before, after).midpoint(after))
        };
        let (time, baseline) = median_round((0..ROUNDS).map(round).collect());
        compare(what, time, "libsodium", baseline, "s");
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
