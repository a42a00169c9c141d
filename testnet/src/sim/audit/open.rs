//! A proposal as the audit keeps it: its terms, what its polls say, and what it may cost.

use num_rational::BigRational;
use reparo_chain::EpochEntry;
use reparo_governance::{
    Case, Debit, Edition, PolicyVersion, PollRule, Proposal, ProposalId, Repair, RepairKind, Status, Tally,
};
use reparo_ledger::{Datum, Output, OutputRef, ProtocolParams, Value};
use reparo_primitives::Ratio;

use super::swap::{Swap, settled};
use crate::sim::report::{Check, Violations};

#[derive(Clone)]
pub enum Ask {
    Whole(Repair),
    /// With the parameters at its admission.
    Debit(Debit, Box<ProtocolParams>),
}

/// What one poll's votes say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Said {
    Yes,
    No,
    TooFew,
    /// Too few, but the blocks missing from the quorum could have carried it.
    Unknown,
}

#[derive(Clone)]
pub struct Open {
    pub id: ProposalId,
    pub ask: Ask,
    /// The policy that admitted it.
    pub edition: Edition,
    /// Where its targets now are, each with what a debit may still take from it.
    pub takes: Vec<(OutputRef, Value)>,
    pub status: Status,
    pub polls: Vec<(Tally, Said)>,
    /// Once it is approved.
    pub swap: Option<Swap>,
    /// Whether there was nothing left for it to take when its last poll closed.
    pub is_moot: bool,
    deposit: u64,
    bounty: u64,
    bond: u64,
}

pub fn whole(number: u64) -> BigRational {
    BigRational::from_integer(number.into())
}

pub fn exact(ratio: Ratio) -> BigRational {
    whole(ratio.numerator()) / whole(ratio.denominator())
}

pub fn floor(number: &BigRational) -> u64 {
    number.to_integer().try_into().unwrap_or(u64::MAX)
}

impl Open {
    pub fn read(
        id: ProposalId,
        deposit: &Output,
        edition: &Edition,
        params: &ProtocolParams,
        unspent: impl Fn(&OutputRef) -> Option<Output>,
    ) -> Option<Self> {
        let Some(Datum::Inline(datum)) = deposit.datum() else { return None };
        let (takes, hold, bounty, ask) = match Debit::from_datum(&datum).ok()? {
            Some(debit) => {
                (debit.takes.clone(), debit.hold, debit.bounty, Ask::Debit(debit, params.clone().into()))
            }
            None => {
                let Proposal { repair, bounty, .. } = Proposal::from_datum(&datum).ok()?;
                let takes = repair.targets().iter().map(|target| (*target, Value::default())).collect();
                (takes, repair.has_hold(), bounty, Ask::Whole(repair))
            }
        };
        let mut open = Self {
            id,
            ask,
            edition: edition.clone(),
            takes,
            status: Status::Pending,
            polls: Vec::new(),
            swap: None,
            is_moot: false,
            deposit: deposit.lovelace().0,
            bounty: bounty.0,
            bond: 0,
        };
        if let Some(rate) = edition.policy.hold_bond.filter(|_| hold) {
            let frozen = open.swap(u64::MAX, &unspent).unwrap_or_default().removed;
            let ada = frozen.iter().filter_map(unspent).map(|output| output.lovelace().0).sum();
            open.bond = edition.policy.min_deposit.0 + floor(&(exact(rate) * whole(ada)).ceil());
        }
        Some(open)
    }

    pub fn is_version_2(&self) -> bool {
        self.edition.version >= PolicyVersion::V2
    }

    pub fn rule(&self) -> PollRule {
        let kind = if let Ask::Whole(repair) = &self.ask { repair.kind() } else { RepairKind::Reassign };
        self.edition.policy.rule(kind).unwrap_or_default()
    }

    /// `expected` is the number of blocks in a poll that no pool misses.
    pub fn hear(&mut self, tally: Tally, expected: &BigRational) -> Said {
        let quorum = exact(self.edition.policy.quorum) * expected;
        let bar = |blocks| exact(self.rule().threshold) * whole(blocks).max(quorum.clone());
        let missing = floor(&quorum.ceil()).saturating_sub(tally.blocks);
        let said = if whole(tally.no) > bar(tally.blocks) {
            Said::No
        } else if whole(tally.yes) > bar(tally.blocks) {
            Said::Yes
        } else if self.is_version_2() && whole(tally.yes + missing) > bar(tally.blocks + missing) {
            Said::Unknown
        } else {
            Said::TooFew
        };
        let is_idle = |(tally, said): &(Tally, Said)| tally.blocks == 0 && *said == Said::Unknown;
        if !(is_idle(&(tally, said)) && self.polls.last().is_some_and(is_idle)) {
            self.polls.push((tally, said));
        }
        said
    }

    /// `None` if it is stale. Only a debit heeds `limit`.
    pub fn swap(&self, limit: u64, unspent: impl Fn(&OutputRef) -> Option<Output>) -> Option<Swap> {
        match &self.ask {
            Ask::Whole(repair) => Swap::whole(repair, unspent),
            Ask::Debit(debit, params) => Swap::debit(&self.takes, &debit.payouts, params, limit, unspent)
                .filter(|swap| swap.top_up <= self.edition.policy.min_deposit.0 / 2),
        }
    }

    /// Moves to the remainders that an approved debit leaves. One theft's share is taken only once.
    pub fn follow(&mut self, approved: &Self) {
        let (Ask::Debit(theirs, _), Some(swap)) = (&approved.ask, &approved.swap) else { return };
        let is_same_theft = matches!(&self.ask, Ask::Debit(ours, _)
            if ours.recovers.iter().any(|stolen| theirs.recovers.contains(stolen)));
        for (target, amount) in &mut self.takes {
            if let Some((taken, index)) = swap.remainders.get(target) {
                *target = settled(approved.id, *index);
                *amount = if is_same_theft { amount.saturating_sub(taken) } else { amount.clone() };
            }
        }
    }

    pub fn compare(&self, case: &Case, violations: &mut Violations) {
        let (id, theirs) = (self.id, case.rounds.iter().map(|round| round.total).collect::<Vec<_>>());
        let ours: Vec<Tally> = self.polls.iter().map(|(tally, _)| *tally).collect();
        if theirs != ours {
            let [theirs, ours] = [theirs, ours].map(|tallies| {
                let each = tallies
                    .iter()
                    .map(|Tally { blocks, yes, no }| format!("{yes} yes and {no} no of {blocks}"));
                each.collect::<Vec<_>>().join(", then ")
            });
            let problem = format!("on proposal {id} the nodes count {theirs}, and the headers hold {ours}");
            violations.add(Check::Tally, problem);
        }
        if case.status != self.status {
            let (theirs, ours) = (case.status, self.status);
            let problem = format!("the nodes find proposal {id} {theirs}, and the rules make it {ours}");
            violations.add(Check::Verdict, problem);
        }
    }

    /// Holds what the boundary kept of the deposit against the poll that has just closed.
    pub fn check_cost(&self, entry: &EpochEntry, violations: &mut Violations) {
        let Some((Tally { blocks, yes, .. }, said)) = self.polls.last() else { return };
        let (id, settlement) = (self.id, entry.settlements.iter().find(|settled| settled.case.id == self.id));
        let lost = settlement.map_or(0, |settlement| {
            let case = &settlement.case;
            let made = if case.status == Status::Enacted { case.proposal.repair.outputs().len() } else { 0 };
            let refund = entry.state.ledger().output(&settled(id, made));
            self.deposit.saturating_sub(refund.map_or(0, |refund| refund.lovelace().0))
        });
        let is_waived = self.is_version_2() && self.is_moot && *said == Said::TooFew;
        let (least, most) = match said {
            Said::Yes | Said::Unknown => (0, self.swap.as_ref().map_or(0, |swap| self.bounty + swap.top_up)),
            Said::No => (self.deposit, self.deposit),
            Said::TooFew => {
                let (bond, most_price) =
                    (if is_waived { 0 } else { self.bond }, self.deposit.saturating_sub(self.bond));
                (bond + self.edition.policy.min_deposit.0 / 2, bond + most_price / 2)
            }
        };
        let story = format!("proposal {id}, with {yes} yes in {blocks} blocks, cost {lost} lovelace");
        if lost > most && self.is_version_2() {
            violations.add(Check::Bond, format!("{story}, and may cost {most}"));
        }
        if lost < least {
            violations.add(Check::Forfeit, format!("{story}, and must cost {least}"));
        }
    }
}
