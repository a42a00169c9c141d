//! What a closed poll decides, and how that corrects the stake which elects the next epoch.

use std::{collections::BTreeMap, sync::Arc};

use num_bigint::BigUint;
use reparo_ledger::{Address, LedgerState, Output, OutputRef, StateError, Value};
use reparo_primitives::{Lovelace, Ratio};

use crate::{Case, Docket, PolicyVersion, RepairState, Rules, Status, Tally, poll::Poll};

/// A proposal lapses, at no cost, with this many void polls that had blocks.
const VOID_POLLS: usize = 3;

/// What one poll's votes say, whatever has become of the targets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    Won,
    Lost,
    Vetoed,
    /// The blocks missing from the quorum could have carried it. Only from version 2.
    Void,
}

#[expect(clippy::arithmetic_side_effects, reason = "big integers, and denominators are never zero")]
impl Rules {
    /// The fewest votes that exceed the bar, `threshold · max(blocks, quorum · f · poll slots)`.
    ///
    /// The quorum stops a few blocks from deciding a poll that most pools missed.
    pub fn votes_needed(&self, threshold: Ratio, blocks: u64) -> u64 {
        let floor_of = |count: u64, factors: &[Ratio]| {
            let (numerator, denominator) = product(count, factors);
            numerator / denominator
        };
        let of_expected = floor_of(self.poll_slots(), &[threshold, self.policy.quorum, self.active_slots]);
        u64::try_from(floor_of(blocks, &[threshold]).max(of_expected) + 1u8).unwrap_or(u64::MAX)
    }

    /// The fewest blocks that make a quorum.
    fn quorum_blocks(&self) -> u64 {
        let (numerator, denominator) = product(self.poll_slots(), &[self.policy.quorum, self.active_slots]);
        u64::try_from((numerator + &denominator - 1u8) / denominator).unwrap_or(u64::MAX)
    }
}

fn product(count: u64, factors: &[Ratio]) -> (BigUint, BigUint) {
    let parts = |part: fn(Ratio) -> u64| factors.iter().map(move |factor| BigUint::from(part(*factor)));
    (parts(Ratio::numerator).chain([count.into()]).product(), parts(Ratio::denominator).product())
}

impl Rules {
    pub fn outcome(&self, threshold: Ratio, tally: Tally) -> Outcome {
        let needed = self.votes_needed(threshold, tally.blocks);
        let missing = self.quorum_blocks().saturating_sub(tally.blocks);
        let could_have_won = tally.yes.saturating_add(missing)
            >= self.votes_needed(threshold, tally.blocks.saturating_add(missing));
        if tally.no >= needed {
            Outcome::Vetoed
        } else if tally.yes >= needed {
            Outcome::Won
        } else if could_have_won && self.version() >= PolicyVersion::V2 {
            Outcome::Void
        } else {
            Outcome::Lost
        }
    }

    /// How many more polls a case must win, by the policy that admitted it.
    pub fn wins_needed(&self, case: &Case) -> u64 {
        let rules = self.at(case.proposed_in);
        let Some(rule) = rules.policy.rule(case.proposal.repair.kind()) else { return 0 };
        let won =
            case.rounds.iter().filter(|round| rules.outcome(rule.threshold, round.total) == Outcome::Won);
        u64::from(rule.rounds).saturating_sub(won.count() as u64)
    }

    /// The most ada that the repairs approved in this epoch may consume.
    pub fn movable(&self, ledger: &LedgerState) -> Lovelace {
        Lovelace(self.policy.max_moved.mul_floor(ledger.next_distribution().total().0).unwrap_or(u64::MAX))
    }
}

/// The repairs approved so far in a ballot, and what they leave to the later ones.
struct Approvals<'a> {
    ledger: &'a LedgerState,
    debits: Vec<Docket>,
    /// Their targets, which are gone, and their remainders.
    changed: BTreeMap<OutputRef, Option<Output>>,
    moved: Lovelace,
}

impl Approvals<'_> {
    fn unspent(&self, reference: &OutputRef) -> Option<Output> {
        self.changed.get(reference).cloned().unwrap_or_else(|| self.ledger.output(reference).cloned())
    }

    /// Judges a proposal that has just won a poll.
    fn consider(&mut self, schedule: &Rules, docket: &mut Docket) -> Status {
        let rules = schedule.at(docket.case.proposed_in);
        let (limit, params) = (rules.movable(self.ledger), self.ledger.params());
        let mut last = docket.clone();
        if last.terms.is_some() {
            self.debits.iter().for_each(|earlier| last.follow(schedule, earlier));
            last.refresh(schedule, params, |target| self.unspent(target), Lovelace(u64::MAX));
        }
        if self.is_stale(&last) {
            return Status::Stale;
        }
        if schedule.wins_needed(&docket.case) > 0 {
            return Status::Voting;
        }
        if last.moved() > limit {
            // A debit is cut to fit, or a thief could free his coins by shrinking the active stake.
            last.refresh(schedule, params, |target| self.unspent(target), limit);
            if last.moved() > limit || last.case.consumed.is_empty() {
                return Status::OverLimit;
            }
        }
        match self.moved.checked_add(last.moved()).filter(|moved| *moved <= limit) {
            Some(moved) => self.moved = moved,
            None if rules.version() >= PolicyVersion::V2 => return Status::Voting,
            None => return Status::OverLimit,
        }
        self.changed.extend(last.case.proposal.repair.targets().iter().map(|target| (*target, None)));
        if let Some(debit) = last.debit() {
            let remainders = debit.seizures(&last.case).filter_map(|seizure| seizure.remainder);
            self.changed.extend(remainders.map(|(reference, output)| (reference, Some(output))));
            self.debits.push(last.clone());
        }
        *docket = last;
        Status::Approved
    }

    fn is_stale(&self, Docket { case, terms }: &Docket) -> bool {
        let repair = &case.proposal.repair;
        match terms {
            Some(_) => case.consumed.is_empty(),
            // One that has moved to a remainder no longer has the value for its outputs.
            None => repair.targets().iter().any(|target| self.unspent(target).is_none()) || !conserves(case),
        }
    }
}

fn conserves(case: &Case) -> bool {
    let total = |outputs: &[Output]| Value::checked_sum(outputs.iter().map(Output::value));
    total(&case.consumed) == total(case.proposal.repair.outputs())
}

impl RepairState {
    /// Reaches every verdict, in ballot order. `ledger` still has its uncorrected snapshot.
    pub fn close_poll(&mut self, rules: &Rules, ledger: &LedgerState) {
        let poll: Poll = std::mem::take(&mut self.poll);
        let mut approvals =
            Approvals { ledger, debits: Vec::new(), changed: BTreeMap::new(), moved: Lovelace::ZERO };
        let ballot = self.dockets.iter_mut().take_while(|docket| docket.case.status != Status::Pending);
        for (place, docket) in ballot.enumerate() {
            let (docket, round) = (Arc::make_mut(docket), poll.round(ledger.epoch(), place));
            let tally = round.total;
            docket.case.rounds.push(round);
            docket.case.status = verdict(rules, docket, tally, &mut approvals);
        }
        self.derive_locks();
    }

    /// Makes the snapshot that elects the next epoch what it would have been with the approved repairs done.
    ///
    /// It goes by each address's net change, as one debit may take from a remainder that no snapshot has seen.
    pub fn correct_snapshot(&self, ledger: &mut LedgerState) -> Result<(), StateError> {
        let mut changes = BTreeMap::<Address, i128>::new();
        let mut change = |address: Address, amount: Lovelace, by: fn(i128, i128) -> i128| {
            let net = changes.entry(address).or_default();
            *net = by(*net, amount.0.into());
        };
        for case in self.cases().filter(|case| case.status == Status::Approved) {
            case.consumed
                .iter()
                .for_each(|held| change(held.address(), held.lovelace(), i128::saturating_sub));
            let made = case.proposal.repair.outputs();
            made.iter().for_each(|made| change(made.address(), made.lovelace(), i128::saturating_add));
            change(crate::repair_address(ledger.globals().network), case.top_up(), i128::saturating_sub);
        }
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        for (address, net) in changes.into_iter().filter(|(_, net)| *net != 0) {
            let amount = u64::try_from(net.unsigned_abs()).map_err(|_| StateError::Overflow)?;
            if net < 0 { &mut removed } else { &mut added }.push(Output::new(&address, Lovelace(amount)));
        }
        if removed.is_empty() { Ok(()) } else { ledger.correct_snapshot(&removed, &added) }
    }
}

fn verdict(schedule: &Rules, docket: &mut Docket, tally: Tally, approvals: &mut Approvals<'_>) -> Status {
    let (rules, case) = (schedule.at(docket.case.proposed_in), &mut docket.case);
    let Some(rule) = rules.policy.rule(case.proposal.repair.kind()) else { return Status::Lapsed };
    match rules.outcome(rule.threshold, tally) {
        Outcome::Won => approvals.consider(schedule, docket),
        Outcome::Vetoed => Status::Vetoed,
        Outcome::Void => {
            // Of empty polls in a row only the first is noted, so that a long stop leaves the state as it is.
            if matches!(case.rounds.last_chunk(), Some([a, b]) if a.total.blocks == 0 && b.total.blocks == 0)
            {
                case.rounds.pop();
            }
            let with_blocks = case.rounds.iter().map(|round| round.total).filter(|tally| tally.blocks > 0);
            if with_blocks.filter(|tally| rules.outcome(rule.threshold, *tally) == Outcome::Void).count()
                < VOID_POLLS
            {
                return Status::Voting;
            }
            (case.price, case.bond) = (Lovelace::ZERO, Lovelace::ZERO);
            Status::Lapsed
        }
        Outcome::Lost => {
            // Only a repair can remove a held output, and a hold on nothing has frozen nothing.
            let is_moot =
                case.proposal.repair.targets().iter().all(|target| approvals.ledger.output(target).is_none());
            if is_moot && rules.version() >= PolicyVersion::V2 {
                case.bond = Lovelace::ZERO;
            }
            Status::Lapsed
        }
    }
}
