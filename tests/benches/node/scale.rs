//! Ten times the usual size. A ratio near 10 is linear, and one near 1 is flat.

use std::sync::Arc;

use reparo_chain::ChainRules;
use reparo_engine::{Chain, Engine, Settings};
use reparo_store::MemoryStore;
use reparo_testnet::{devnet::Profile, generator::Payers};

use crate::{
    boundary::Eve,
    measure::{blueprint, compare, interleaved, seconds},
    replay::payments,
};

pub fn run() {
    let usual = Eve::new(100_000, 10_000, 50);
    for (what, larger) in [
        ("delegators", Eve::new(100_000, 100_000, 50)),
        ("pools", Eve::new(100_000, 10_000, 500)),
        ("outputs", Eve::new(1_000_000, 10_000, 50)),
    ] {
        let (stall, baseline) = interleaved(15, || larger.stall(), || usual.stall());
        compare(
            &format!("boundary with ten times the {what}"),
            stall,
            "100,000 outputs, 10,000 delegators, 50 pools",
            baseline,
            "ms",
        );
    }

    let [short, long] = [50_000, 500_000].map(|count| {
        let fixture = payments(count);
        ["verify --chain chain.cbor", "chain import chain.cbor"].map(|command| fixture.time(command))
    });
    compare("verify of 500,000 payments", long[0], "of 50,000", short[0], "s");
    compare("import of 500,000 payments", long[1], "of 50,000", short[1], "s");

    let [few, many] = [2_500, 25_000].map(mempool);
    compare("admitting 25,000 transactions", many.0, "2,500", few.0, "ms");
    compare("revalidating them", many.1, "2,500", few.1, "ms");
}

/// Milliseconds to fill a mempool, and to revalidate it as each new block requires.
fn mempool(count: u64) -> (f64, f64) {
    let mut plan = blueprint(Profile::default(), 3);
    let mut payers = Payers::fund(&mut plan, 0);
    let genesis = plan.build().unwrap().genesis;
    let (txs, rules) =
        (payers.pay(&genesis.params, count, 1).unwrap(), Arc::new(ChainRules::new(&genesis).unwrap()));
    let chain = Chain::open(rules.clone(), Box::new(MemoryStore::new(&rules))).unwrap();
    let mut engine = Engine::new(
        chain,
        Settings { name: "bench".into(), expected_peers: 0, mempool_bytes: usize::MAX },
        None,
    );
    let admit = seconds(|| txs.iter().for_each(|tx| engine.submit(rules.clock.start, tx.clone()).unwrap()));
    let next_epoch = rules.clock.start_of(rules.first_slot(reparo_primitives::Epoch(1)));
    let revalidate = seconds(|| engine.pending_state(next_epoch).map(drop).unwrap());
    assert_eq!(engine.mempool().len() as u64, count);
    (admit * 1e3, revalidate * 1e3)
}
