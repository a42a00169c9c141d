//! Recoveries, and what a voter should weigh beside any repair, in words.

use reparo_chain::printable;
use reparo_files::amount::ada;
use reparo_query::repairs::{
    Briefing, DeadlineJson, DebitJson, EffectJson, LossJson, OutputJson, RecoveryJson, ValueJson, WeightJson,
};

use super::{
    briefing::holder,
    words::{brief, relative, short, value},
};
use crate::cli::output::table;

pub fn account(recovery: &RecoveryJson) -> String {
    let stolen = recovery.recovers.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    let mut lines = vec![match &recovery.problem {
        None => format!(
            "It recovers {stolen} ({}; hops: {}): verified against this node's history.",
            value(&recovery.stolen),
            recovery.hops
        ),
        Some(problem) => format!("It claims to recover {stolen}: mismatch, as {}.", printable(problem)),
    }];
    lines.extend(repaid(&recovery.repaid));
    let claims = recovery.claimed.iter();
    lines.extend(claims.map(|open| {
        format!("Open proposal {} takes back {} already.", short(&open.proposal), value(&open.amount))
    }));
    lines.extend(losses(&recovery.losses));
    lines.join("\n")
}

pub fn repaid(repaid: &ValueJson) -> Option<String> {
    Some(value(repaid))
        .filter(|amount| !amount.is_empty())
        .map(|amount| format!("{amount} is repaid already."))
}

pub fn losses(losses: &[LossJson]) -> Option<String> {
    let row = |loss: &LossJson| {
        [value(&loss.amount), loss.count.to_string(), short(&loss.first), printable(&loss.reason)]
    };
    (!losses.is_empty())
        .then(|| table([">out of reach", ">places", "first", "reason"], losses.iter().map(row)))
}

pub fn debits(effect: &EffectJson, briefing: &Briefing, hold: &str) -> String {
    let row = |(debit, held): (&DebitJson, &OutputJson)| {
        [
            format!("{}#{}", short(&debit.target.tx), debit.target.index),
            brief(&debit.taken),
            brief(&held.value),
            holder(briefing, &held.address),
            if debit.script { "script" } else { "" }.into(),
        ]
    };
    let rows =
        table(["output", ">takes", ">of", "address", ""], effect.debits.iter().zip(&effect.before).map(row));
    format!("It takes from these outputs{hold}. Each keeps the rest, under a new id:\n{rows}")
}

/// The cost of a plan that needs several proposals.
pub fn parts(recovery: &RecoveryJson) -> Option<String> {
    let rows = recovery.proposals.iter().map(|part| {
        let [deposit, price, bond] = [part.cost.deposit, part.cost.price, part.cost.bond].map(ada);
        [part.targets.to_string(), deposit, price, bond]
    });
    (recovery.proposals.len() > 1).then(|| {
        let rows = table([">outputs", ">deposit", ">price", ">bond"], rows);
        format!("It takes {} proposals, the largest holdings first:\n{rows}", recovery.proposals.len())
    })
}

pub fn weight(weight: &WeightJson) -> String {
    let epoch = weight.epoch;
    let rows = weight
        .pools
        .iter()
        .map(|pool| [short(&pool.pool_id), ada(pool.targeted), format!("{:.2}%", pool.share * 100.0)]);
    match weight.pools.is_empty() {
        true => format!("What it takes is none of the stake behind the poll of epoch {epoch}."),
        false => format!(
            "What it takes is up to this much of the stake behind the poll of epoch {epoch}, and votes with its pool:\n{}",
            table(["pool", ">targeted", ">of the poll"], rows)
        ),
    }
}

fn voting_from(deadline: DeadlineJson) -> String {
    format!("If these coins were stolen, they can vote from epoch {}", deadline.weighs_from)
}

/// For a plan.
pub fn deadline(deadline: DeadlineJson) -> String {
    let (fact, before) = (voting_from(deadline), deadline.propose_before);
    match deadline.passed {
        true => format!("{fact}. The deadline for polls that they do not weigh on has passed."),
        false => format!(
            "{fact}. For polls that they do not weigh on, propose before slot {} ({}).",
            before.slot,
            relative(before)
        ),
    }
}

/// For a proposal.
pub fn met_deadline(deadline: DeadlineJson) -> String {
    let verb = if deadline.passed { "missed" } else { "met" };
    format!("{}. It {verb} the deadline for polls that they do not weigh on.", voting_from(deadline))
}
