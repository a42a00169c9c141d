//! Each verdict on both sides of its threshold, and where the deposit goes.

use reparo_governance::{
    PollRule, Proposal, ProposalId,
    Status::{self, *},
    Tally, Vote, settlement_id,
};
use reparo_ledger::OutputRef;
use reparo_primitives::{Epoch, Lovelace, Ratio};
use reparo_tests::workbench::Workbench;

use super::{bench, bench_with, funds, propose_seizure};

/// Makes epoch 1's poll exactly these votes, and closes it.
fn poll(bench: &mut Workbench, yes: usize, no: usize, abstain: usize) {
    bench.slot = bench.rules.first_slot(Epoch(1));
    for (vote, count) in [(Vote::Yes, yes), (Vote::No, no), (Vote::Abstain, abstain)] {
        (0..count).for_each(|_| bench.forge(vote, &[]));
    }
    assert!(bench.slot <= bench.rules.close(Epoch(1)), "the seed gives the poll enough blocks");
    bench.slot = bench.rules.close(Epoch(1));
}

fn verdict(proposed: &Workbench, id: ProposalId, (yes, no, abstain): (usize, usize, usize)) -> Status {
    let mut bench = proposed.clone();
    poll(&mut bench, yes, no, abstain);
    bench.case(id).status
}

/// The poll expects 60 blocks, so it counts as at least 48, and the bar is at least 24.
#[test]
fn a_thin_poll_is_held_to_the_quorum() {
    let mut bench = bench();
    let id = propose_seizure(&mut bench, "loser", false);
    let verdicts =
        [(24, 0, 0), (25, 0, 0), (0, 24, 0), (0, 25, 0), (0, 0, 0)].map(|votes| verdict(&bench, id, votes));
    assert_eq!(verdicts, [Lapsed, Approved, Lapsed, Vetoed, Lapsed]);
}

#[test]
fn a_full_poll_needs_more_than_half_of_its_blocks() {
    let mut bench = bench();
    let id = propose_seizure(&mut bench, "loser", false);
    let polls = [(25, 25, 0), (25, 0, 24), (25, 0, 25), (26, 25, 0), (25, 26, 0)];
    assert_eq!(polls.map(|votes| verdict(&bench, id, votes)), [Lapsed, Approved, Lapsed, Approved, Vetoed]);
}

#[test]
fn two_thirds_means_more_than_two_thirds() {
    let threshold = Ratio::new(2, 3).unwrap();
    let mut bench = bench_with(|policy| policy.reassign = Some(PollRule { threshold, rounds: 1 }));
    let id = propose_seizure(&mut bench, "loser", false);
    let polls = [(32, 0, 0), (33, 0, 0), (34, 17, 0), (35, 16, 0)];
    assert_eq!(polls.map(|votes| verdict(&bench, id, votes)), [Lapsed, Approved, Lapsed, Approved]);
}

#[test]
fn votes_count_only_between_the_boundary_and_the_close() {
    let mut bench = bench();
    let id = propose_seizure(&mut bench, "loser", false);
    bench.forge_until(bench.rules.first_slot(Epoch(1)), Vote::Yes);
    poll(&mut bench, 24, 1, 2);
    bench.forge_until(bench.rules.first_slot(Epoch(2)), Vote::Yes);
    bench.enter(2);
    let case = bench.case(id);
    assert_eq!((case.status, case.rounds[0].total), (Lapsed, Tally { blocks: 27, yes: 24, no: 1 }));
    assert_eq!(case.rounds[0].by_pool.values().map(|tally| tally.yes).sum::<u64>(), 24);
}

/// The snapshot holds 120,000,002 ada, and the repair moves 20 million.
#[test]
fn the_limit_on_moved_ada_is_exact() {
    let total = Lovelace::ada(120_000_002).0;
    for (limit, expected) in [(20_000_000_000_000, Approved), (19_999_999_999_999, OverLimit)] {
        // The deposit is the faucet's, which is not stake.
        let mut bench = bench_with(|policy| policy.max_moved = Ratio::new(limit, total).unwrap());
        let id = propose_seizure(&mut bench, "loser", false);
        assert_eq!(verdict(&bench, id, (25, 0, 0)), expected);
    }
}

#[test]
fn earlier_places_use_up_the_limit_and_take_shared_targets() {
    let mut bench = bench();
    let first = propose_seizure(&mut bench, "loser", false);
    let overlapping =
        bench.propose(&bench.reassignment(&funds(&bench, "loser"), &bench.wallet("user1").address, false));
    let [too_much, small] = ["pool2-owner", "user3"].map(|wallet| propose_seizure(&mut bench, wallet, false));
    poll(&mut bench, 25, 0, 0);
    assert_eq!(
        [first, overlapping, too_much, small].map(|id| bench.case(id).status),
        [Approved, Stale, OverLimit, Approved]
    );
}

#[test]
fn every_round_must_be_won() {
    let mut bench =
        bench_with(|policy| policy.reassign = Some(PollRule { rounds: 2, ..PollRule::default() }));
    let id = propose_seizure(&mut bench, "loser", false);
    bench.poll(1, Vote::Yes);
    assert_eq!(bench.case(id).status, Voting);
    for (vote, expected) in [(Vote::Yes, Enacted), (Vote::Abstain, Lapsed), (Vote::No, Vetoed)] {
        let mut bench = bench.clone();
        bench.poll(2, vote);
        bench.enter(3);
        assert_eq!((bench.case(id).status, bench.case(id).rounds.len()), (expected, 2));
    }
}

/// The deposit is a price of 100 ada, a bond of 100 + 2,000,000, and a bounty of 7.
#[test]
fn each_outcome_shares_out_the_deposit() {
    let mut proposed = bench();
    let seizure = proposed.reassignment(&funds(&proposed, "loser"), &proposed.wallet("winner").address, true);
    let id = proposed.propose(&Proposal { bounty: Lovelace::ada(7), ..seizure });
    assert_eq!(proposed.case(id).deposit, Lovelace::ada(2_000_207));

    let settle = |vote| {
        let mut bench = proposed.clone();
        bench.poll(1, vote);
        bench.enter(2);
        let entered = bench.links.last().unwrap().applied.entered[0].state.ledger().clone();
        let output = |index| {
            entered.output(&OutputRef { tx: settlement_id(id), index }).map(|output| output.lovelace())
        };
        (entered.pots(), [output(0), output(1)])
    };
    let ada = |amount| Some(Lovelace::ada(amount));
    let [(enacted, paid), (lapsed, returned), (vetoed, nothing)] =
        [Vote::Yes, Vote::Abstain, Vote::No].map(settle);
    assert_eq!((paid, returned, nothing), ([ada(20_000_000), ada(2_000_200)], [ada(57), None], [None, None]));
    assert_eq!(enacted.fees.checked_sub(lapsed.fees), ada(7));
    assert_eq!(lapsed.treasury.checked_sub(enacted.treasury), ada(2_000_150));
    assert_eq!(vetoed.treasury.checked_sub(enacted.treasury), ada(2_000_207));
}
