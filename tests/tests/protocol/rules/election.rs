//! The very next leader schedule follows the repaired stake.

use std::sync::Arc;

use reparo_chain::{BlockRefusal, ChainRules, stake_by_pool};
use reparo_consensus::HeaderError;
use reparo_governance::{HeaderVotes, Vote};
use reparo_primitives::{Epoch, Lovelace};
use reparo_testnet::sim::Deviation;
use reparo_tests::workbench::Workbench;

use super::{bench, propose_seizure};

/// The same chain up to the close, under the real rule and under one that leaves the stake uncorrected.
fn repaired_and_unrepaired() -> [Workbench; 2] {
    [None, Some(Deviation::SkipCorrection)].map(|deviation| {
        let mut bench = bench();
        if let Some(bug) = deviation {
            bench.rules = Arc::new(bug.plant_in(ChainRules::new(&bench.testnet.genesis).unwrap()));
        }
        propose_seizure(&mut bench, "loser", false);
        bench.poll(1, Vote::Yes);
        bench
    })
}

#[test]
fn the_next_epoch_is_corrected_at_the_close_and_the_voters_are_not() {
    let [bench, _] = repaired_and_unrepaired();
    let state = bench.now();
    let stakes = |epoch| {
        let stake = stake_by_pool(state.electing(Epoch(epoch)).unwrap());
        bench.testnet.pools.iter().map(|pool| stake[&pool.keys.pool_id()]).collect::<Vec<_>>()
    };
    assert_eq!(stakes(1), [50_000_000, 30_000_002, 40_000_000].map(Lovelace::ada));
    assert_eq!(stakes(2), [50_000_000, 50_000_002, 20_000_000].map(Lovelace::ada));
    assert!(bench.tip().electing(Epoch(2)).is_none(), "before the close nothing is fixed");
}

#[test]
fn a_block_is_valid_exactly_if_the_repaired_stake_elects_it() {
    let [mut repaired, mut unrepaired] = repaired_and_unrepaired();
    let (mut refused, mut accepted) = (0, 0);
    for slot in repaired.rules.first_slot(Epoch(2)).0..repaired.rules.first_slot(Epoch(3)).0 {
        (repaired.slot.0, unrepaired.slot.0) = (slot, slot);
        for pool in 0..3 {
            let draft = |bench: &Workbench| bench.draft(pool, HeaderVotes::default(), &[]);
            match (draft(&repaired), draft(&unrepaired)) {
                (None, Some(stale)) => {
                    let verdict = repaired.clone().apply(stale);
                    assert!(
                        matches!(verdict, Err(BlockRefusal::Header(HeaderError::NotLeader { .. }))),
                        "{verdict:?}"
                    );
                    assert_eq!(pool, 2, "only the pool that lost stake loses slots");
                    refused += 1;
                }
                (Some(gained), None) => {
                    assert_eq!(repaired.clone().apply(gained), Ok(()));
                    assert_eq!(pool, 1, "only the pool that gained stake gains slots");
                    accepted += 1;
                }
                _ => {}
            }
        }
    }
    assert!(refused > 0 && accepted > 0, "{refused} slots lost and {accepted} gained");
}
