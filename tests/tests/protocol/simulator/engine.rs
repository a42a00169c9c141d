//! Faults that were found in the engine.

use std::sync::Arc;

use reparo_chain::CheckedBlock;
use reparo_engine::Chain;
use reparo_governance::Vote;
use reparo_store::MemoryStore;
use reparo_tests::workbench::{Workbench, blueprint};

use super::{POOLS, QUICK, simulate};

#[test]
fn rival_first_blocks_after_a_long_stop_cross_it_once() {
    let (mut ours, mut theirs) = (Workbench::new(&blueprint(1)), Workbench::new(&blueprint(1)));
    ours.enter(40);
    theirs.enter(38);
    theirs.forge(Vote::Abstain, &[]);

    let mut chain = Chain::open(ours.rules.clone(), Box::new(MemoryStore::new(&ours.rules))).unwrap();
    let [ours, theirs] = [&ours, &theirs].map(|bench| {
        bench.blocks().for_each(|block| chain.extend(CheckedBlock::trust(block.clone()).unwrap()).unwrap());
        let entered = chain.commit().unwrap().added[0].applied.entered.clone();
        let by_hand = bench.links[0].applied.entered.iter().map(|entry| entry.summary());
        assert!(entered.iter().map(|entry| entry.summary()).eq(by_hand));
        entered
    });
    assert_eq!(ours.iter().zip(&theirs).filter(|(ours, theirs)| Arc::ptr_eq(ours, theirs)).count(), 32);
}

/// While pool2 sleeps, the twin that has no other peer makes a fork of more than `k` blocks.
#[test]
fn a_node_that_wakes_does_not_settle_on_a_shorter_fork_that_arrives_first() {
    let pools = POOLS.replace(r#""20_000_000ada""#, r#""20_000_000ada", misbehaves = "equivocate""#);
    let toml = format!(
        "epochs = 2\n{QUICK}\n{pools}\n[[suspend]]\nat = \"0+5\"\nuntil = \"1+30\"\nnodes = [\"pool2\"]"
    );
    // With 38 and 149 the fork has just `k + 1` blocks. With 143 pool2 wakes on a block that pool1 has forgotten.
    for seed in (1..=4).chain([38, 143, 149]) {
        simulate(&toml, &format!("s.toml --seed {seed}")).success();
    }
}
