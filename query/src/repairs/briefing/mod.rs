//! What every view shows a voter first: who loses, who gains, what else changes, and each warning.
//!
//! It is worded here, once. Text from the chain is quoted and escaped, so it is safe in a terminal or a log.

mod changes;
mod outlook;
mod warnings;
mod words;

pub use changes::Change;
pub use outlook::{OutlookJson, PollResult, Voice};
use reparo_chain::{ChainRules, ChainState};
use reparo_ledger::Address;
use reparo_primitives::Slot;
use serde::{Deserialize, Serialize};
pub use warnings::{Concern, Warning};
pub use words::{amounts, brief_amount};

use super::{BalanceJson, EffectJson, Payees, Preview, ProposalJson, ValueJson};
use crate::{Names, vitals::Problem};

/// Of a summary's parties on each side, and of each one's amounts.
const SUMMARISED: usize = 3;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Briefing {
    /// One line.
    pub summary: String,
    pub losers: Vec<Party>,
    pub gainers: Vec<Party>,
    pub changes: Vec<Change>,
    /// The gravest first.
    pub warnings: Vec<Warning>,
    /// Whether it pays only those who were robbed. `None` unless it claims to undo or to recover a theft.
    pub payee_robbed: Option<bool>,
    /// `None` for a plan, and once it is decided.
    pub outlook: Option<OutlookJson>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Party {
    pub address: Address,
    pub name: Option<String>,
    /// Its ada and each of its tokens, in words.
    pub amounts: Vec<String>,
}

/// Where a node stands as it briefs.
pub struct Vantage<'a> {
    pub rules: &'a ChainRules,
    /// After the last block.
    pub state: &'a ChainState,
    /// By the clock.
    pub slot: Slot,
    pub names: &'a Names,
    /// What is wrong with this pool's keys, if they cannot sign a block.
    pub key_fault: Option<&'a Problem>,
}

impl ProposalJson {
    /// Fills in `briefing`, and whether our vote counts.
    #[must_use]
    pub fn briefed(mut self, from: &Vantage<'_>) -> Self {
        let counts = outlook::Poll::of(&self, from).is_some_and(|poll| poll.hears_us());
        self.own.iter_mut().for_each(|own| own.counts = counts);
        Self { briefing: Briefing::of_proposal(&self, from), ..self }
    }
}

impl Preview {
    #[must_use]
    pub fn briefed(self, names: &Names) -> Self {
        Self { briefing: Briefing::of_plan(&self, names), ..self }
    }
}

impl Briefing {
    fn of_proposal(proposal: &ProposalJson, from: &Vantage<'_>) -> Self {
        let ProposalJson { effect, cascade, recovery, overlaps, payees, .. } = proposal;
        let mut briefing = Self::of_effect(effect, payees.as_ref(), from.names);
        briefing.warnings.extend(warnings::of_claims(cascade.as_ref(), recovery.as_ref()));
        if let Some(poll) = outlook::Poll::of(proposal, from) {
            briefing.warnings.extend(warnings::spent_targets(effect));
            briefing.warnings.extend(overlaps.iter().map(warnings::rival));
            briefing.warnings.extend(poll.warnings());
            briefing.outlook = Some(poll.outlook());
        }
        briefing.in_order()
    }

    fn of_plan(preview: &Preview, names: &Names) -> Self {
        let Preview { effect, cascade, recovery, overlaps, payees, .. } = preview;
        let mut briefing = Self::of_effect(effect, payees.as_ref(), names);
        briefing.warnings.extend(warnings::of_claims(cascade.as_ref(), recovery.as_ref()));
        briefing.warnings.extend(overlaps.iter().map(warnings::rival));
        briefing.warnings.extend(preview.reason_quotes_content.then(warnings::quoting_reason));
        briefing.in_order()
    }

    fn of_effect(effect: &EffectJson, payees: Option<&Payees>, names: &Names) -> Self {
        let side = |value: fn(&BalanceJson) -> &ValueJson| {
            let party = |balance: &BalanceJson| Party {
                address: balance.address.clone(),
                name: names.of(&balance.address).map(str::to_owned),
                amounts: amounts(value(balance)),
            };
            effect.balances.iter().map(party).filter(|party| !party.amounts.is_empty()).collect::<Vec<_>>()
        };
        let (losers, mut gainers) = (side(|balance| &balance.loses), side(|balance| &balance.gets));
        gainers.reverse();
        let changes = changes::of(effect, names);
        let warnings = [
            payees.and_then(|payees| warnings::unearned(payees, names)),
            (effect.redacts.is_empty() && !changes.is_empty()).then(warnings::changed_datum),
            warnings::tokens(effect),
            warnings::script_debit(effect),
        ];
        Self {
            summary: summary(&losers, &gainers, &changes, names),
            losers,
            gainers,
            changes,
            warnings: warnings.into_iter().flatten().collect(),
            payee_robbed: payees.map(Payees::are_robbed),
            outlook: None,
        }
    }

    fn in_order(mut self) -> Self {
        self.warnings.sort_by_key(|warning| warning.code);
        self
    }
}

fn summary(losers: &[Party], gainers: &[Party], changes: &[Change], names: &Names) -> String {
    let side = |parties: &[Party], verb: &str| {
        let clause = |party: &Party| {
            let amounts = words::some_of(party.amounts.iter().cloned(), SUMMARISED);
            format!("{} {verb} {amounts}", names.short(&party.address))
        };
        let more = parties.len().saturating_sub(SUMMARISED);
        let more = (more > 0).then(|| format!("so do {more} more"));
        parties.iter().take(SUMMARISED).map(clause).chain(more).collect::<Vec<_>>()
    };
    let mut clauses = [side(losers, "loses"), side(gainers, "gets")].concat();
    if clauses.is_empty() {
        clauses.push("No address loses or gets anything".into());
    }
    let more = (changes.len() > 1).then(|| format!("({} changes in all)", changes.len()));
    let sentences = [clauses.join("; ") + "."].into_iter();
    let sentences = sentences.chain(changes.first().map(|change| change.text.clone())).chain(more);
    sentences.collect::<Vec<_>>().join(" ")
}
