//! What a voter could otherwise miss about a repair itself.

use std::collections::BTreeSet;

use reparo_chain::printable;
use reparo_files::ids::short;
use reparo_governance::ProposalId;
use serde::{Deserialize, Serialize};

use super::{
    SUMMARISED,
    words::{amounts, count, some_of},
};
use crate::{
    Names,
    repairs::{CascadeJson, EffectJson, OverlapJson, Payees, RecoveryJson},
};

/// The gravest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Concern {
    PayeeNotRobbed,
    ClaimMismatch,
    DatumChanged,
    TokensMove,
    ScriptDebit,
    ReasonQuotesContent,
    PollClosed,
    PoolCannotVote,
    TargetSpent,
    Rival,
    Veto,
    LeadNotSafe,
    /// One that a later node knows.
    #[serde(other)]
    Other,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Warning {
    pub code: Concern,
    pub text: String,
    /// The other proposal that it tells of.
    pub proposal: Option<ProposalId>,
}

impl Concern {
    pub(super) fn says(self, text: impl Into<String>) -> Warning {
        Warning { code: self, text: text.into(), proposal: None }
    }
}

pub(super) fn unearned(payees: &Payees, names: &Names) -> Option<Warning> {
    let gains = payees.unearned.iter().map(|(address, value)| {
        let amounts = some_of(amounts(&value.into()).into_iter(), SUMMARISED);
        format!("{} gets {amounts} that it did not lose", names.short(address))
    });
    let source = match payees.robbed.is_empty() {
        true => "This node finds nobody whose coins were taken".into(),
        false => {
            let robbed = payees.robbed.iter().map(|address| names.short(address));
            format!("The coins came from {}", some_of(robbed, SUMMARISED))
        }
    };
    let text = format!("The payee is not who was robbed: {}. {source}.", some_of(gains, SUMMARISED));
    (!payees.are_robbed()).then(|| Concern::PayeeNotRobbed.says(text))
}

pub(super) fn of_claims(cascade: Option<&CascadeJson>, recovery: Option<&RecoveryJson>) -> Vec<Warning> {
    let claims = [
        ("replace a transaction", cascade.and_then(|cascade| cascade.problem.as_deref())),
        ("recover a theft", recovery.and_then(|recovery| recovery.problem.as_deref())),
    ];
    let warn = |(claim, problem): (&str, Option<&str>)| {
        Some(Concern::ClaimMismatch.says(format!("Its claim to {claim} is false: {}.", printable(problem?))))
    };
    claims.into_iter().filter_map(warn).collect()
}

pub(super) fn changed_datum() -> Warning {
    Concern::DatumChanged.says(
        "It changes a datum or a script, which can decide who may spend the coins. No balance shows that.",
    )
}

pub(super) fn tokens(effect: &EffectJson) -> Option<Warning> {
    let kinds = effect.tokens_moved() as u64;
    (kinds > 0).then(|| {
        Concern::TokensMove.says(format!(
            "It moves {}, which may be worth far more than its ada. Deposits and limits count only ada.",
            count(kinds, "token")
        ))
    })
}

pub(super) fn script_debit(effect: &EffectJson) -> Option<Warning> {
    effect.debits.iter().any(|debit| debit.script).then(|| {
        Concern::ScriptDebit.says(
            "A debit of a script's output may break its contract. A proposer can leave one out with --spare.",
        )
    })
}

pub(super) fn quoting_reason() -> Warning {
    Concern::ReasonQuotesContent
        .says("The reason quotes what is to be erased, and stays on chain. Reports will withhold it.")
}

pub(super) fn spent_targets(effect: &EffectJson) -> Option<Warning> {
    let spenders: BTreeSet<_> = effect.before.iter().filter_map(|target| target.spent_by).collect();
    let by = some_of(spenders.iter().map(short), SUMMARISED);
    let text = match (effect.cannot_apply(), spenders.is_empty()) {
        (false, true) => return None,
        (true, true) => "Its targets are spent, so it cannot apply.".into(),
        (true, false) => format!("A target is spent, by {by}, so it cannot apply."),
        (false, false) => format!("A target is spent, by {by}, so it can take only from the others."),
    };
    Some(Concern::TargetSpent.says(text))
}

pub(super) fn rival(overlap: &OverlapJson) -> Warning {
    let (id, shared) = (short(&overlap.proposal), overlap.outputs.len());
    let text = match overlap.conflicts {
        true => format!(
            "Open proposal {id} claims {shared} of the same outputs, and both cannot be met: the first to be \
             approved leaves the other short or stale."
        ),
        false => format!("Open proposal {id} takes from {shared} of the same outputs. Both can be met."),
    };
    Warning { proposal: Some(overlap.proposal), ..Concern::Rival.says(text) }
}
