//! Ballots, tallies and verdicts, worked out again from the bits in headers and the datums in transactions.

use reparo_chain::{ChainRules, EpochEntry};
use reparo_governance::{Case, Schedule, Status, Tally};
use reparo_ledger::{LedgerState, Output, OutputRef, Tx};
use reparo_primitives::{Epoch, Slot};

use super::{
    open::{Ask, Open, Said, exact, floor, whole},
    stake,
    swap::{Changes, settled},
};
use crate::sim::report::{Check, PollReport, Violations};

const PLACES: usize = 12;
const MOST_VOID_POLLS: usize = 3;

pub struct Polls<'a> {
    rules: &'a ChainRules,
    schedule: Option<Schedule>,
    epoch: Epoch,
    /// The ledger on entering this epoch.
    entered: &'a LedgerState,
    /// In chain order.
    open: Vec<Open>,
    /// The minor version of each header in this epoch's poll. `None` once that has closed.
    headers: Option<Vec<u32>>,
    /// What this epoch's transactions have done, and what its approved repairs will do.
    spent: Changes,
    approved: Changes,
}

impl<'a> Polls<'a> {
    pub fn new(rules: &'a ChainRules) -> Self {
        Self {
            rules,
            schedule: rules.repairs.as_ref().map(|rules| rules.schedule()),
            epoch: Epoch(0),
            entered: rules.genesis.ledger(),
            open: Vec::new(),
            headers: Some(Vec::new()),
            spent: Changes::new(),
            approved: Changes::new(),
        }
    }

    /// An epoch less `ceil(4k/f)`.
    fn poll_slots(&self) -> u64 {
        let (praos, f) = (&self.rules.praos, self.rules.praos.active_slots.ratio());
        let window = (u128::from(4 * praos.k) * u128::from(f.denominator())).div_ceil(f.numerator().into());
        praos.epoch_length.slots() - window as u64
    }

    pub fn is_in_poll(&self, slot: Slot) -> bool {
        slot.0 % self.rules.praos.epoch_length.slots() < self.poll_slots()
    }

    pub fn count(&mut self, minor_version: u32) {
        self.headers.iter_mut().for_each(|headers| headers.push(minor_version));
    }

    fn unspent(&self, reference: &OutputRef) -> Option<Output> {
        self.spent.get(reference).cloned().unwrap_or_else(|| self.entered.output(reference).cloned())
    }

    fn after_approvals(&self, reference: &OutputRef) -> Option<Output> {
        self.approved.get(reference).cloned().unwrap_or_else(|| self.unspent(reference))
    }

    pub fn follow(&mut self, tx: &Tx) {
        self.spent.extend(tx.consumed().map(|input| (*input, None)));
        self.spent.extend(tx.produced().map(|(reference, output)| (reference, Some(output.clone()))));
        let editions = self.schedule.iter().flat_map(Schedule::editions);
        let edition = editions.filter(|edition| edition.policy.activation_epoch <= self.epoch).last();
        let Some((edition, rules)) = edition.zip(self.rules.repairs.as_ref()) else { return };
        for (_, deposit) in tx.produced().filter(|(_, output)| output.address() == rules.repair_address) {
            let open = Open::read(tx.id(), deposit, edition, self.entered.params(), |at| self.unspent(at));
            self.open.extend(open);
        }
    }

    /// Reaches the verdicts, unless that is done.
    pub fn close(&mut self) -> Vec<PollReport> {
        let places = self.open.iter().filter(|open| open.status != Status::Pending).count();
        let (Some(headers), 1..) = (self.headers.take(), places) else { return Vec::new() };
        let active_stake = stake::by_pool(self.entered, &Changes::new()).values().map(|stake| stake.0).sum();
        let expected = exact(self.rules.praos.active_slots.ratio()) * whole(self.poll_slots());
        let decide = |place: usize| {
            let votes = |code| {
                let cast =
                    headers.iter().filter(|minor| *minor >> 24 == 0x52 && *minor >> (2 * place) & 3 == code);
                cast.count() as u64
            };
            let (tally, mut open) = (
                Tally { blocks: headers.len() as u64, yes: votes(1), no: votes(2) },
                self.open[place].clone(),
            );
            open.is_moot = match open.ask {
                Ask::Whole(_) => open.takes.iter().all(|(target, _)| self.unspent(target).is_none()),
                Ask::Debit(..) => open.swap(u64::MAX, |at| self.unspent(at)).is_none(),
            };
            let said = open.hear(tally, &expected);
            let void = open.polls.iter().filter(|(tally, said)| *said == Said::Unknown && tally.blocks > 0);
            open.status = match said {
                Said::No => Status::Vetoed,
                Said::Unknown if void.count() < MOST_VOID_POLLS => Status::Voting,
                Said::Unknown | Said::TooFew => Status::Lapsed,
                Said::Yes => self.consider(&mut open, active_stake),
            };
            let (Tally { blocks, yes, no }, verdict) = (tally, open.status.to_string());
            let report = PollReport { proposal: open.id, label: None, blocks, yes, no, verdict };
            self.open[place] = open;
            report
        };
        (0..places).map(decide).collect()
    }

    /// The verdict on one that has just won its poll.
    fn consider(&mut self, open: &mut Open, active_stake: u64) -> Status {
        let limit = floor(&(exact(open.edition.policy.max_moved) * whole(active_stake)));
        let mut queued = open.clone();
        self.open.iter().for_each(|earlier| queued.follow(earlier));
        let swap = |limit| queued.swap(limit, |at| self.after_approvals(at));
        if swap(u64::MAX).is_none() {
            return Status::Stale;
        }
        if open.polls.iter().filter(|(_, said)| *said == Said::Yes).count() < open.rule().rounds as usize {
            return Status::Voting;
        }
        let Some(swap) = swap(limit).filter(|swap| swap.moved <= limit) else { return Status::OverLimit };
        let moved: u64 = self.open.iter().filter_map(|earlier| Some(earlier.swap.as_ref()?.moved)).sum();
        if moved + swap.moved > limit {
            return if open.is_version_2() { Status::Voting } else { Status::OverLimit };
        }
        swap.record(open.id, &mut self.approved);
        open.swap = Some(swap);
        Status::Approved
    }

    pub fn approved(&self) -> &Changes {
        &self.approved
    }

    /// Crosses a boundary, and holds what the nodes made of each proposal against what we did.
    pub fn settle(&mut self, entry: &'a EpochEntry, violations: &mut Violations) {
        let decided = entry.settlements.iter().map(|settled| &settled.case);
        let theirs: Vec<&Case> = decided.chain(entry.state.repairs().cases()).collect();
        (self.epoch, self.entered, self.headers) =
            (entry.state.epoch(), entry.state.ledger(), Some(Vec::new()));
        if theirs.len() != self.open.len() {
            let (epoch, theirs, ours) = (self.epoch, theirs.len(), self.open.len());
            let problem =
                format!("the nodes bring {theirs} proposals to epoch {epoch}, and the blocks {ours}");
            violations.add(Check::Verdict, problem);
        }
        self.open.iter().for_each(|open| open.check_cost(entry, violations));
        let mut done: Vec<Open> = self.open.extract_if(.., |open| open.status.is_decided()).collect();
        done.iter_mut().filter(|open| open.swap.is_some()).for_each(|open| open.status = Status::Enacted);
        for (place, open) in self.open.iter_mut().enumerate() {
            open.status = if place < PLACES { Status::Voting } else { Status::Pending };
            done.iter().for_each(|enacted| open.follow(enacted));
        }
        for open in done.iter().chain(&self.open) {
            theirs.iter().filter(|case| case.id == open.id).for_each(|case| open.compare(case, violations));
            self.check_effect(open, violations);
        }
        (self.spent, self.approved) = Default::default();
    }

    /// An enacted repair has swapped all of its outputs in, and any other has made a refund at most.
    fn check_effect(&self, open: &Open, violations: &mut Violations) {
        let (id, found) = (open.id, |reference: &OutputRef| self.entered.output(reference));
        let is_right = match (&open.swap, &open.ask) {
            (Some(swap), _) => (swap.removed.iter().copied())
                .chain((0..swap.added.len()).map(|index| settled(id, index)))
                .all(|reference| found(&reference) == self.approved[&reference].as_ref()),
            (None, Ask::Whole(repair)) if repair.outputs().is_empty() => true,
            (None, _) => found(&settled(id, 1)).is_none() && !self.has_paid(open),
        };
        if !is_right {
            let problem = format!("proposal {id} is {}, and the UTxO set says otherwise", open.status);
            violations.add(Check::Enactment, problem);
        }
    }

    fn has_paid(&self, open: &Open) -> bool {
        let first = match &open.ask {
            Ask::Whole(repair) => repair.outputs().first(),
            Ask::Debit(debit, _) => debit.payouts.first(),
        };
        self.entered.output(&settled(open.id, 0)) == first
    }
}
