//! The promises to a victim: the coins are caught, stay caught and come back, and nobody else pays for them.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use reparo_chain::{Applied, AppliedTx, ChainRules, EpochEntry};
use reparo_governance::{BALLOT_PLACES, Debit, ProposalId, Rules, Settlement, Status};
use reparo_ledger::{Address, Output, OutputRef, ProtocolParams, Value};
use reparo_primitives::Slot;

use super::shares::{Ages, Shares};
use crate::sim::report::{Check, Violations};

/// How many blocks in a row may leave stolen coins free while the ballot has room.
const MOST_BLOCKS_TO_FREEZE: u64 = 10;

/// A victim that has done all it could from `since` on.
pub struct Claim {
    pub stolen: OutputRef,
    pub since: Slot,
    pub payee: Address,
    pub proposals: BTreeSet<ProposalId>,
    /// What its last plan lists as out of reach.
    pub listed: Value,
}

/// How one claim went.
#[derive(Default)]
pub struct Pursuit {
    pub blocks_to_freeze: u64,
    pub stolen: Value,
    pub repaid: Value,
}

struct Theft<'a> {
    starts: &'a [OutputRef],
    claim: Option<&'a Claim>,
    shares: Vec<Shares>,
    /// Where the targets of the claim's open proposals now are.
    frozen: BTreeMap<ProposalId, BTreeSet<OutputRef>>,
    free_for: u64,
    pursuit: Pursuit,
    rules: &'a Rules,
    params: &'a ProtocolParams,
    ages: &'a Ages,
    violations: &'a mut Violations,
}

fn debit_of(settled: &Settlement) -> Option<Debit> {
    Debit::of_deposit(&settled.removed.last()?.1)
}

/// Follows each claim, and each other theft that an enacted debit names. Returns one pursuit for each claim.
pub fn recoveries(
    rules: &ChainRules,
    chain: &[Arc<Applied>],
    claims: &[Claim],
    violations: &mut Violations,
) -> Vec<Pursuit> {
    let Some(layer) = &rules.repairs else { return Vec::new() };
    let settled = chain.iter().flat_map(|applied| &applied.entered).flat_map(|entry| &entry.settlements);
    let enacted = settled.filter(|settled| settled.case.status == Status::Enacted);
    let mut unclaimed: BTreeSet<_> =
        enacted.filter_map(|settled| Some(debit_of(settled)?.recovers)).collect();
    unclaimed.retain(|starts| !starts.is_empty() && claims.iter().all(|claim| *starts != [claim.stolen]));
    let ages: Ages =
        chain.iter().flat_map(|applied| applied.changes()).map(|change| change.by).zip(0..).collect();
    let mut follow = |starts: &[OutputRef], claim: Option<&Claim>| {
        let theft = Theft {
            starts,
            claim,
            shares: vec![Shares::new(None)],
            frozen: BTreeMap::new(),
            free_for: 0,
            pursuit: Pursuit::default(),
            rules: layer,
            params: rules.genesis.ledger().params(),
            ages: &ages,
            violations,
        };
        theft.follow(rules, chain)
    };
    unclaimed.iter().for_each(|starts| drop(follow(starts, None)));
    claims.iter().map(|claim| follow(&[claim.stolen], Some(claim))).collect()
}

impl<'a> Theft<'a> {
    fn follow(mut self, rules: &ChainRules, chain: &'a [Arc<Applied>]) -> Pursuit {
        rules.genesis.ledger().outputs().for_each(|(reference, output)| self.notice(*reference, output));
        let mut places_taken = 0;
        for applied in chain {
            for entry in &applied.entered {
                entry.settlements.iter().for_each(|settled| self.settle(settled));
                (self.params, places_taken) = (entry.state.ledger().params(), self.places_kept(entry));
            }
            applied.txs.iter().for_each(|applied| self.apply(applied));
            places_taken += applied.txs.iter().filter(|applied| rules.is_proposal(&applied.tx)).count();
            if self.claim.is_some_and(|claim| claim.since < applied.block.header().slot()) {
                self.check_caught(applied, places_taken < BALLOT_PLACES);
            }
        }
        self.claim.into_iter().for_each(|claim| self.check_repaid(claim));
        self.pursuit
    }

    fn places_kept(&self, entry: &EpochEntry) -> usize {
        let open = entry.state.repairs().cases();
        open.filter(|case| case.status == Status::Pending || self.rules.wins_needed(case) > 1).count()
    }

    fn report(&mut self, check: Check, problem: String) {
        self.violations.add(check, format!("of the theft of {}, {problem}", self.starts[0]));
    }

    fn notice(&mut self, reference: OutputRef, output: &Output) {
        if self.starts.contains(&reference) {
            self.pursuit.stolen = output.value();
            for asset in output.value().assets().keys() {
                if self.shares.iter().all(|shares| shares.asset.as_ref() != Some(asset)) {
                    self.shares.push(Shares::new(Some(asset.clone())));
                }
            }
            self.shares.iter_mut().for_each(|shares| shares.steal(reference, output));
        }
    }

    fn is_within_reach(&self, reference: &OutputRef) -> bool {
        self.shares.iter().any(|shares| shares.is_within_reach(reference, self.params))
    }

    /// The outputs that a debit could take some of the theft from. A deposit is none of them.
    fn reachable(&self) -> impl Iterator<Item = &OutputRef> {
        let held = self.shares.iter().flat_map(|shares| &shares.held);
        let spendable = held.filter(|(_, (output, _))| !self.rules.is_deposit(output));
        spendable.map(|(reference, _)| reference).filter(|reference| self.is_within_reach(reference))
    }

    fn holder_of(&self, reference: &OutputRef) -> Option<ProposalId> {
        self.frozen.iter().find(|(_, targets)| targets.contains(reference)).map(|(proposal, _)| *proposal)
    }

    fn apply(&mut self, applied: &AppliedTx) {
        let id = applied.tx.id();
        for (input, _) in &applied.effect.spent {
            if let Some(hold) = self.holder_of(input).filter(|_| self.is_within_reach(input)) {
                self.report(Check::Gap, format!("{id} spent {input} while proposal {hold} held it"));
            }
        }
        self.shares.iter_mut().for_each(|shares| shares.follow_tx(applied, self.ages));
        applied.effect.created.iter().for_each(|(reference, output)| self.notice(*reference, output));
        if self.claim.is_some_and(|claim| claim.proposals.contains(&id)) {
            let debits = applied.effect.created.iter().filter_map(|(_, output)| Debit::of_deposit(output));
            self.frozen.insert(id, debits.flat_map(|debit| debit.takes).map(|(target, _)| target).collect());
        }
    }

    fn settle(&mut self, settled: &Settlement) {
        let (case, debit) = (&settled.case, debit_of(settled));
        let is_ours =
            debit.iter().flat_map(|debit| &debit.recovers).any(|stolen| self.starts.contains(stolen));
        let released = self.frozen.remove(&case.id).unwrap_or_default();
        if matches!(case.status, Status::Stale | Status::OverLimit)
            && let Some(freed) =
                released.iter().find(|at| self.is_within_reach(at) && self.holder_of(at).is_none())
        {
            self.report(
                Check::Gap,
                format!("proposal {} won, and yet freed {freed} as {}", case.id, case.status),
            );
        }
        if let Some(debit) = debit.as_ref().filter(|_| case.status == Status::Enacted) {
            for seizure in debit.seizures(case) {
                if debit.recovers == self.starts {
                    self.check_share(case.id, &seizure.target, &seizure.taken);
                }
                for targets in self.frozen.values_mut().filter(|targets| targets.contains(&seizure.target)) {
                    targets.extend(seizure.remainder.as_ref().map(|(remainder, _)| *remainder));
                }
            }
            let payouts = settled.added.iter().take(debit.payouts.len()).map(|(_, payout)| payout);
            let ours = payouts
                .filter(|payout| is_ours && self.claim.is_some_and(|claim| claim.payee == payout.address()));
            let repaid = ours.map(|payout| payout.value()).chain([self.pursuit.repaid.clone()]);
            self.pursuit.repaid = Value::checked_sum(repaid).unwrap_or_default();
        }
        self.shares
            .iter_mut()
            .for_each(|shares| shares.follow_settlement(settled, debit.as_ref(), is_ours, self.ages));

        settled.added.iter().for_each(|(reference, output)| self.notice(*reference, output));
    }

    fn check_share(&mut self, proposal: ProposalId, target: &OutputRef, taken: &Value) {
        let is_traced = |asset| self.shares.iter().any(|shares| shares.asset.as_ref() == Some(asset));
        let is_over = |shares: &Shares| shares.quantity(taken) > shares.of(target) + shares.slack;
        if self.shares.iter().any(is_over) || !taken.assets().keys().all(is_traced) {
            let share = self.shares[0].of(target);
            let problem =
                format!("proposal {proposal} took {taken} from {target}, whose share is {share:.0} lovelace");
            self.report(Check::Share, problem);
        }
    }

    fn check_caught(&mut self, applied: &Applied, ballot_has_room: bool) {
        let free = self.reachable().find(|reference| self.holder_of(reference).is_none()).copied();
        self.free_for = if free.is_some() { self.free_for + u64::from(ballot_has_room) } else { 0 };
        // The hold is in the next block at best.
        let blocks = self.free_for + 1;
        self.pursuit.blocks_to_freeze = self.pursuit.blocks_to_freeze.max(blocks);
        if let Some(free) = free.filter(|_| ballot_has_room && self.free_for == MOST_BLOCKS_TO_FREEZE) {
            let height = applied.block.header().height();
            self.report(
                Check::Freeze,
                format!("{free} is free at block {height}, after {} blocks", self.free_for),
            );
        }
    }

    fn check_repaid(&mut self, claim: &Claim) {
        let left =
            self.reachable().next().map(|left| format!("{left} still holds some that a debit could take"));
        let problems = self.shares.iter().filter_map(|shares| {
            let dust: f64 = shares.held.values().map(|(_, share)| share).sum();
            let (lost, name) = (shares.sunk + dust, shares.name());
            let (due, repaid) = (shares.stolen - lost, shares.quantity(&self.pursuit.repaid));
            let listed = shares.quantity(&claim.listed);
            if repaid + shares.slack < due {
                return Some(format!("{repaid} {name} came back, and {due:.0} are due"));
            }
            ((listed - lost).abs() > shares.slack)
                .then(|| format!("the plan lists {listed} {name} as lost, and {lost:.0} are"))
        });
        let problems: Vec<String> = left.into_iter().chain(problems).collect();
        problems.into_iter().for_each(|problem| self.report(Check::Reach, problem));
    }
}
