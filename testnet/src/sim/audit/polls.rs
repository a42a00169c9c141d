//! Ballots, tallies and verdicts, worked out again from the bits in headers and the datums in transactions.

use std::collections::BTreeSet;

use num_rational::BigRational;
use reparo_chain::{ChainRules, EpochEntry};
use reparo_governance::{Case, Policy, Proposal, ProposalId, Repair, Status, Tally};
use reparo_ledger::{Datum, LedgerState, OutputRef, Tx};
use reparo_primitives::{Epoch, Hash32, Ratio, Slot};

use super::stake;
use crate::sim::report::{Check, PollReport, Violations};

struct Open {
    id: ProposalId,
    repair: Repair,
    status: Status,
    tallies: Vec<Tally>,
}

pub struct Polls<'a> {
    rules: &'a ChainRules,
    epoch: Epoch,
    /// In chain order.
    open: Vec<Open>,
    /// The minor version of each header in this epoch's poll. `None` once that has closed.
    headers: Option<Vec<u32>>,
    /// The targets that a transaction has spent, or that an approved repair has taken.
    gone: BTreeSet<OutputRef>,
}

fn whole(number: u64) -> BigRational {
    BigRational::from_integer(number.into())
}

fn exact(ratio: Ratio) -> BigRational {
    whole(ratio.numerator()) / whole(ratio.denominator())
}

impl<'a> Polls<'a> {
    pub fn new(rules: &'a ChainRules) -> Self {
        Self { rules, epoch: Epoch(0), open: Vec::new(), headers: Some(Vec::new()), gone: BTreeSet::new() }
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

    pub fn follow(&mut self, tx: &Tx) {
        self.gone.extend(tx.consumed());
        let Some(rules) =
            self.rules.repairs.as_ref().filter(|rules| rules.policy.activation_epoch <= self.epoch)
        else {
            return;
        };
        for (_, deposit) in tx.produced().filter(|(_, output)| output.address() == rules.repair_address) {
            if let Some(Datum::Inline(datum)) = deposit.datum()
                && let Ok(Proposal { repair, .. }) = Proposal::from_datum(&datum)
            {
                self.open.push(Open { id: tx.id(), repair, status: Status::Pending, tallies: Vec::new() });
            }
        }
    }

    /// Reaches the verdicts, unless that is done. `entered` is the ledger on entering this epoch.
    pub fn close(&mut self, entered: &LedgerState) -> Vec<PollReport> {
        let places = self.open.iter().filter(|open| open.status != Status::Pending).count();
        let (Some(headers), Some(rules), 1..) = (self.headers.take(), &self.rules.repairs, places) else {
            return Vec::new();
        };
        let active_stake: u64 = stake::by_pool(entered, &[]).values().map(|stake| stake.0).sum();
        let mut movable = exact(rules.policy.max_moved) * whole(active_stake);
        let decide = |place: usize| {
            let votes = |code| {
                headers
                    .iter()
                    .filter(|minor| *minor >> 24 == 0x52 && *minor >> (2 * place) & 3 == code)
                    .count()
            };
            let tally = Tally { blocks: headers.len() as u64, yes: votes(1) as u64, no: votes(2) as u64 };
            self.open[place].tallies.push(tally);
            let status = self.verdict(&rules.policy, &self.open[place], tally, entered, &mut movable);
            let open = &mut self.open[place];
            open.status = status;
            self.gone.extend(open.repair.targets().iter().filter(|_| status == Status::Approved));
            let Tally { blocks, yes, no } = tally;
            PollReport { proposal: open.id, label: None, blocks, yes, no, verdict: status.to_string() }
        };
        (0..places).map(decide).collect()
    }

    fn verdict(
        &self,
        policy: &Policy,
        open: &Open,
        tally: Tally,
        entered: &LedgerState,
        movable: &mut BigRational,
    ) -> Status {
        let Some(rule) = policy.rule(open.repair.kind()) else { return Status::Lapsed };
        let quorum =
            exact(policy.quorum) * exact(self.rules.praos.active_slots.ratio()) * whole(self.poll_slots());
        let bar = exact(rule.threshold) * whole(tally.blocks).max(quorum);
        let targets = open.repair.targets();
        let moved = whole(
            targets
                .iter()
                .filter_map(|target| entered.output(target))
                .map(|output| output.lovelace().0)
                .sum(),
        );
        if whole(tally.no) > bar {
            Status::Vetoed
        } else if whole(tally.yes) <= bar {
            Status::Lapsed
        } else if targets.iter().any(|target| self.gone.contains(target)) {
            Status::Stale
        } else if open.tallies.len() < rule.rounds as usize {
            Status::Voting
        } else if moved > *movable {
            Status::OverLimit
        } else {
            *movable -= moved;
            Status::Approved
        }
    }

    pub fn approved(&self) -> Vec<&Repair> {
        self.open.iter().filter(|open| open.status == Status::Approved).map(|open| &open.repair).collect()
    }

    /// Crosses a boundary, and holds what the nodes made of each proposal against what we did.
    pub fn settle(&mut self, entry: &EpochEntry, violations: &mut Violations) {
        let settled = entry.settlements.iter().map(|settled| &settled.case);
        let theirs: Vec<&Case> = settled.chain(entry.state.repairs().cases()).collect();
        (self.epoch, self.headers) = (self.epoch.next(), Some(Vec::new()));
        if theirs.len() != self.open.len() {
            let (epoch, theirs, ours) = (self.epoch, theirs.len(), self.open.len());
            violations.add(
                Check::Verdict,
                format!("the nodes bring {theirs} proposals to epoch {epoch}, and the blocks {ours}"),
            );
        }
        for open in &mut self.open {
            open.status = match open.status {
                Status::Pending => Status::Voting,
                Status::Approved => Status::Enacted,
                other => other,
            };
            theirs.iter().filter(|case| case.id == open.id).for_each(|case| open.compare(case, violations));
            open.check_effect(entry.state.ledger(), violations);
        }
        self.open.retain(|open| open.status == Status::Voting);
    }
}

impl Open {
    fn compare(&self, case: &Case, violations: &mut Violations) {
        let (id, theirs) = (self.id, case.rounds.iter().map(|round| round.total).collect::<Vec<_>>());
        if theirs != self.tallies {
            let show = |tallies: &[Tally]| {
                let each = tallies
                    .iter()
                    .map(|Tally { blocks, yes, no }| format!("{yes} yes and {no} no of {blocks}"));
                each.collect::<Vec<_>>().join(", then ")
            };
            let (theirs, ours) = (show(&theirs), show(&self.tallies));
            violations.add(
                Check::Tally,
                format!("on proposal {id} the nodes count {theirs}, and the headers hold {ours}"),
            );
        }
        if case.status != self.status {
            violations.add(
                Check::Verdict,
                format!(
                    "the nodes find proposal {id} {}, and the rules make it {}",
                    case.status, self.status
                ),
            );
        }
    }

    /// An enacted repair has swapped all of its outputs in, and any other none.
    fn check_effect(&self, ledger: &LedgerState, violations: &mut Violations) {
        let (tx, is_enacted) = (Hash32::of_parts(&[b"reparo", &self.id.0]), self.status == Status::Enacted);
        let mut outputs = (0..)
            .zip(self.repair.outputs())
            .map(|(index, output)| ledger.output(&OutputRef { tx, index }) == Some(output));
        let left_a_target =
            is_enacted && self.repair.targets().iter().any(|target| ledger.output(target).is_some());
        if left_a_target || outputs.any(|is_there| is_there != is_enacted) {
            violations.add(
                Check::Enactment,
                format!("proposal {} is {}, and the UTxO set says otherwise", self.id, self.status),
            );
        }
    }
}
