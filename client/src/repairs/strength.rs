//! How likely a minority is to force a repair through, and what else is weak in a policy.

use reparo_governance::{Odds, Policy, RepairKind, Rules};
use reparo_primitives::{Epoch, Hash32, Ratio};
use serde::Serialize;

const KINDS: [RepairKind; 2] = [RepairKind::Reassign, RepairKind::Redact];

#[derive(Serialize)]
pub struct Strength {
    pub policy_hash: Hash32,
    pub version: u8,
    pub activation_epoch: Epoch,
    /// In one poll.
    pub expected_blocks: u64,
    pub chances: Vec<Chance>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct Chance {
    pub kind: String,
    pub threshold: Ratio,
    pub rounds: u32,
    pub needed: u64,
    pub share: Ratio,
    /// To two figures.
    pub chance: String,
    pub withholding: String,
    /// Each as a fraction, not in lowest terms.
    pub exact_chance: String,
    pub exact_withholding: String,
}

/// Judges the last policy of the schedule.
pub fn strength(rules: &Rules, shares: &[Ratio]) -> anyhow::Result<Strength> {
    let rules = rules.onward().last().unwrap_or(rules);
    let (expected_blocks, mut chances) = (rules.expected_blocks(), Vec::new());
    for (kind, rule) in KINDS.into_iter().filter_map(|kind| Some((kind, rules.policy.rule(kind)?))) {
        for &share in shares {
            let Odds { plain, withholding } = rules.odds(rule, share)?;
            chances.push(Chance {
                kind: kind.to_string(),
                threshold: rule.threshold,
                rounds: rule.rounds,
                needed: rules.votes_needed(rule.threshold, expected_blocks),
                share,
                chance: plain.to_string(),
                withholding: withholding.to_string(),
                exact_chance: format!("{}/{}", plain.numerator, plain.denominator),
                exact_withholding: format!("{}/{}", withholding.numerator, withholding.denominator),
            });
        }
    }
    Ok(Strength {
        policy_hash: rules.schedule().first().hash(),
        version: rules.version().number(),
        activation_epoch: rules.policy.activation_epoch,
        expected_blocks,
        chances,
        warnings: warnings(rules)?,
    })
}

fn warnings(rules: &Rules) -> anyhow::Result<Vec<String>> {
    let one_in = |parts| Ratio::new(1, parts).unwrap_or(Ratio::ONE);
    let Policy { quorum, max_moved, hold_bond, reassign, .. } = rules.policy;
    let mut warnings = Vec::new();
    for (kind, rule) in KINDS.into_iter().filter_map(|kind| Some((kind, rules.policy.rule(kind)?))) {
        let chance = rules.odds(rule, one_in(3))?.withholding;
        if chance.exceeds(one_in(1_000_000)) {
            warnings.push(format!(
                "a third of the stake that withholds blocks forces a {kind} repair with chance {chance}, above one in a million; raise the threshold or the rounds, or lengthen the epoch"
            ));
        }
    }
    if quorum < one_in(2) {
        warnings.push(format!(
            "with a quorum of {quorum}, a few pools decide a poll that the rest miss; raise it to 1/2 or more"
        ));
    }
    if reassign.is_some() && max_moved >= one_in(2) {
        warnings.push(format!("with maxMoved at {max_moved}, one epoch's repairs can hand over a majority of the stake; keep it below 1/2"));
    }
    if let Some(bond) = hold_bond.filter(|bond| reassign.is_some() && *bond < one_in(100)) {
        warnings.push(format!("with a holdBond of {bond}, freezing another's funds costs next to nothing; raise it to 1/100 or more"));
    }
    Ok(warnings)
}
