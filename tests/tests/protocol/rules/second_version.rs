//! The verdicts that policy version 2 changes, and the schedule by which a chain adopts it.

use reparo_governance::{
    Policy,
    PolicyVersion::{V1, V2},
    PollRule, ProposalId, Repair, RepairError, Schedule,
    Status::*,
    Vote,
};
use reparo_primitives::{Epoch, Hash32, Lovelace, Ratio};
use reparo_tests::workbench::Workbench;

use super::{bench_at, bench_under, funds, propose_seizure};

/// Makes an epoch's poll exactly these votes, and closes it.
fn poll(bench: &mut Workbench, epoch: u64, yes: usize, abstain: usize) {
    bench.slot = bench.rules.first_slot(Epoch(epoch));
    for (vote, count) in [(Vote::Yes, yes), (Vote::Abstain, abstain)] {
        (0..count).for_each(|_| bench.forge(vote, &[]));
    }
    assert!(bench.slot <= bench.rules.close(Epoch(epoch)), "the seed gives the poll enough blocks");
    bench.slot = bench.rules.close(Epoch(epoch));
}

fn is_locked(bench: &Workbench, wallet: &str) -> bool {
    bench.now().repairs().locked_by(&funds(bench, wallet)[0].0).is_some()
}

fn redact(bench: &mut Workbench, label: u8) -> ProposalId {
    bench.propose(&bench.proposal(Repair::Redact(vec![Hash32::of(&[label])])))
}

/// The quorum is 48 blocks and 25 win, so 23 abstentions leave room for a win and 24 do not.
#[test]
fn a_poll_is_void_only_if_the_missing_blocks_could_have_won_it() {
    let mut proposed = bench_at(V2, |_| {});
    let id = propose_seizure(&mut proposed, "loser", true);
    let outcomes = [(0, 0), (24, 0), (0, 23), (10, 23), (0, 24), (10, 24), (25, 0)].map(|(yes, abstain)| {
        let mut bench = proposed.clone();
        poll(&mut bench, 1, yes, abstain);
        (bench.case(id).status, is_locked(&bench, "loser"), bench.case(id).forfeits().0 > Lovelace::ZERO)
    });
    let (void, lapsed) = ((Voting, true, false), (Lapsed, false, true));
    assert_eq!(outcomes, [void, void, void, void, lapsed, lapsed, (Approved, true, false)]);
}

#[test]
fn the_third_void_poll_with_blocks_lapses_at_no_cost() {
    let mut bench = bench_at(V2, |_| {});
    let id = propose_seizure(&mut bench, "loser", true);
    let statuses = [(1, 3), (2, 0), (3, 3), (4, 0), (5, 3)].map(|(epoch, yes)| {
        poll(&mut bench, epoch, yes, 0);
        bench.case(id).status
    });
    assert_eq!(statuses, [Voting, Voting, Voting, Voting, Lapsed]);
    bench.enter(6);
    assert_eq!(bench.case(id).refund(), bench.case(id).deposit);
}

#[test]
fn a_void_poll_is_not_a_round_won() {
    let mut bench =
        bench_at(V2, |policy| policy.reassign = Some(PollRule { rounds: 2, ..PollRule::default() }));
    let id = propose_seizure(&mut bench, "loser", false);
    let statuses = [(1, 3), (2, 25), (3, 3), (4, 25)].map(|(epoch, yes)| {
        poll(&mut bench, epoch, yes, 0);
        bench.case(id).status
    });
    assert_eq!(statuses, [Voting, Voting, Voting, Approved]);
}

#[test]
fn a_winner_that_fits_the_limit_alone_waits_with_its_hold() {
    let mut bench = bench_at(V2, |policy| policy.max_moved = Ratio::new(1, 6).unwrap());
    let ids = ["user1", "loser", "pool1-owner"].map(|wallet| propose_seizure(&mut bench, wallet, true));
    poll(&mut bench, 1, 25, 0);
    assert_eq!(ids.map(|id| bench.case(id).status), [Approved, Voting, OverLimit]);
    assert!(is_locked(&bench, "loser"));
    poll(&mut bench, 2, 25, 0);
    assert_eq!(bench.case(ids[1]).status, Approved);
}

#[test]
fn a_hold_on_what_another_repair_took_keeps_its_bond() {
    for (version, is_returned) in [(V1, false), (V2, true)] {
        let mut bench = bench_at(version, |_| {});
        propose_seizure(&mut bench, "loser", false);
        bench.enter(1);
        let late = propose_seizure(&mut bench, "loser", true);
        let bond = bench.case(late).bond;
        bench.poll(1, Vote::Yes);
        bench.poll(2, Vote::Abstain);
        let lost = Lovelace::ada(50).0 + if is_returned { 0 } else { bond.0 };
        assert_eq!((bench.case(late).status, bench.case(late).forfeits().0), (Lapsed, Lovelace(lost)));
    }
}

#[test]
fn a_failed_proposal_can_be_made_again_at_once() {
    for version in [V1, V2] {
        let mut bench = bench_at(version, |_| {});
        let id = propose_seizure(&mut bench, "loser", true);
        let again = |bench: &Workbench| {
            let state = bench.now();
            state.repairs().quote(bench.repair_rules(), state.ledger(), &bench.case(id).proposal).err()
        };
        assert_eq!(again(&bench), Some(RepairError::Duplicate(id)));
        bench.poll(1, Vote::Abstain);
        assert_eq!(again(&bench), (version == V1).then_some(RepairError::Duplicate(id)));
    }
}

#[test]
fn the_ballot_is_the_first_twelve() {
    let mut bench = bench_at(V2, |_| {});
    let first: Vec<_> = (0..11).map(|label| redact(&mut bench, label)).collect();
    bench.enter(1);
    let [twelfth, thirteenth] = [11, 12].map(|label| redact(&mut bench, label));
    bench.enter(2);
    let fourteenth = redact(&mut bench, 13);
    assert_eq!(bench.case(fourteenth).price, Lovelace::ada(200), "the one that waits takes a place");
    bench.poll(2, Vote::Yes);
    let statuses = [first[0], twelfth, thirteenth].map(|id| bench.case(id).status);
    assert_eq!(statuses, [Approved, Approved, Pending]);
    bench.poll(3, Vote::Yes);
    assert_eq!([thirteenth, fourteenth].map(|id| bench.case(id).status), [Approved, Approved]);
}

#[test]
fn a_proposal_is_judged_by_the_policy_that_admitted_it() {
    let max_moved = Ratio::new(1, 1000).unwrap();
    let later = Policy { activation_epoch: Epoch(1), max_moved, ..Policy::default() };
    let mut proposed = bench_under(Schedule::from(Policy::default()).then(V2, later).unwrap());
    let old = propose_seizure(&mut proposed, "loser", true);
    proposed.enter(1);
    let new = propose_seizure(&mut proposed, "user1", true);

    let mut won = proposed.clone();
    won.poll(1, Vote::Yes);
    won.poll(2, Vote::Yes);
    assert_eq!([old, new].map(|id| won.case(id).status), [Enacted, OverLimit]);

    proposed.enter(3);
    assert_eq!([old, new].map(|id| proposed.case(id).status), [Lapsed, Voting]);
}

#[test]
fn scheduling_a_policy_changes_no_digest_before_it() {
    let later = Policy { activation_epoch: Epoch(3), ..Policy::default() };
    let plain = Schedule::from(Policy::default());
    let [before, after] = [plain.clone(), plain.then(V2, later).unwrap()].map(|schedule| {
        let mut bench = bench_under(schedule);
        propose_seizure(&mut bench, "loser", true);
        bench.enter(1);
        propose_seizure(&mut bench, "user1", true);
        bench.poll(1, Vote::Yes);
        bench.enter(3);
        let entered = bench.links.iter().flat_map(|link| &link.applied.entered);
        entered.map(|entry| entry.summary().digest).collect::<Vec<_>>()
    });
    assert_eq!((before.len(), before), (3, after));
}
