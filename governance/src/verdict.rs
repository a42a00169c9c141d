//! What a closed poll decides, and how that corrects the stake which elects the next epoch.

use std::{collections::BTreeSet, sync::Arc};

use num_bigint::BigUint;
use reparo_ledger::{LedgerState, Output, OutputRef, StateError};
use reparo_primitives::{Lovelace, Ratio};

use crate::{Case, RepairState, Rules, Status, Tally, poll::Poll};

impl Rules {
    /// The fewest votes that exceed the bar, `threshold · max(blocks, quorum · f · poll slots)`.
    ///
    /// The quorum stops a few blocks from deciding a poll that most pools missed.
    #[expect(clippy::arithmetic_side_effects, reason = "big integers, and denominators are never zero")]
    pub fn votes_needed(&self, threshold: Ratio, blocks: u64) -> u64 {
        let floor_of = |count: u64, factors: &[Ratio]| {
            let product = |part: fn(Ratio) -> u64| {
                factors.iter().map(|factor| BigUint::from(part(*factor))).product::<BigUint>()
            };
            count * product(Ratio::numerator) / product(Ratio::denominator)
        };
        let of_expected = floor_of(self.poll_slots(), &[threshold, self.policy.quorum, self.active_slots]);
        u64::try_from(floor_of(blocks, &[threshold]).max(of_expected) + 1u8).unwrap_or(u64::MAX)
    }

    /// The most ada that the repairs approved in this epoch may consume.
    pub fn movable(&self, ledger: &LedgerState) -> Lovelace {
        Lovelace(self.policy.max_moved.mul_floor(ledger.next_distribution().total().0).unwrap_or(u64::MAX))
    }
}

/// What the repairs approved so far in a ballot leave to the later ones.
struct Remaining {
    taken: BTreeSet<OutputRef>,
    movable: Lovelace,
}

impl RepairState {
    /// Reaches every verdict, in ballot order. `ledger` still has its uncorrected snapshot.
    pub fn close_poll(&mut self, rules: &Rules, ledger: &LedgerState) {
        let poll: Poll = std::mem::take(&mut self.poll);
        let mut remaining = Remaining { taken: BTreeSet::new(), movable: rules.movable(ledger) };
        for (place, case) in
            self.cases.iter_mut().take_while(|case| case.status != Status::Pending).enumerate()
        {
            let (case, round) = (Arc::make_mut(case), poll.round(ledger.epoch(), place));
            let tally = round.total;
            case.rounds.push(round);
            case.status = verdict(rules, ledger, case, tally, &mut remaining);
        }
        self.derive_locks();
    }

    /// Makes the snapshot that elects the next epoch what it would have been with the approved repairs done.
    pub fn correct_snapshot(&self, ledger: &mut LedgerState) -> Result<(), StateError> {
        let approved = || self.cases().filter(|case| case.status == Status::Approved);
        let removed: Vec<Output> = approved().flat_map(|case| &case.consumed).cloned().collect();
        let added: Vec<Output> =
            approved().flat_map(|case| case.proposal.repair.outputs()).cloned().collect();
        if removed.is_empty() { Ok(()) } else { ledger.correct_snapshot(&removed, &added) }
    }
}

fn verdict(
    rules: &Rules,
    ledger: &LedgerState,
    case: &Case,
    tally: Tally,
    remaining: &mut Remaining,
) -> Status {
    let repair = &case.proposal.repair;
    let Some(rule) = rules.policy.rule(repair.kind()) else { return Status::Lapsed };
    let needed = rules.votes_needed(rule.threshold, tally.blocks);
    if tally.no >= needed {
        return Status::Vetoed;
    }
    if tally.yes < needed {
        return Status::Lapsed;
    }
    if repair
        .targets()
        .iter()
        .any(|target| ledger.output(target).is_none() || remaining.taken.contains(target))
    {
        return Status::Stale;
    }
    if case.rounds.len() < rule.rounds as usize {
        return Status::Voting;
    }
    let Some(movable) = remaining.movable.checked_sub(case.moved()) else { return Status::OverLimit };
    remaining.movable = movable;
    remaining.taken.extend(repair.targets());
    Status::Approved
}
