//! Actions in words.

use reparo_chain::printable;
use reparo_files::amount::ada;
use reparo_primitives::Lovelace;
use reparo_query::gov::{ActionJson, ActionStatus, Body, CountJson};

use crate::cli::output::table;

const LISTED_CHARS: usize = 48;

pub fn list(actions: &[ActionJson]) -> String {
    if actions.is_empty() {
        return "There are no actions. `reparo gov propose` makes one.".into();
    }
    let row = |action: &ActionJson| {
        let counts = || action.tally.iter().flat_map(|tally| &tally.bodies);
        let cell = |body| {
            let count = counts().find(|count| count.body == body);
            count.map_or_else(String::new, |count| format!("{} of {}", share(count), needed(count)))
        };
        [
            format!("{:.8}#{}", action.id.tx.to_string(), action.id.index),
            action.kind.replace('_', " "),
            action.status.to_string(),
            cell(Body::Committee),
            cell(Body::Dreps),
            cell(Body::Pools),
            printable(&format!("{:.LISTED_CHARS$}", action.changes.join("; "))),
        ]
    };
    let rows = table(
        ["Action", "Kind", "Status", "Committee", "DReps", "Pools", "Changes"],
        actions.iter().map(row),
    );
    format!("{rows}\nA tally is the share of yes votes, of the share that is needed.")
}

pub fn one(action: &ActionJson) -> String {
    let mut lines = vec![format!("Action {}: {}", action.id, action.kind.replace('_', " "))];
    lines.extend(action.changes.iter().map(|change| format!("  {}", printable(change))));
    if !action.anchor.url.is_empty() {
        lines.push(format!("Rationale: {}", printable(&action.anchor.url)));
    }
    lines.extend(action.previous.map(|previous| format!("It follows {previous}.")));
    lines.push(format!("Its deposit of {} returns to {}.", ada(action.deposit), action.return_address));
    lines.push(outlook(action));
    let mut parts = vec![lines.join("\n")];
    parts.extend(action.tally.as_ref().map(|tally| {
        table(
            ["Body", ">Yes", ">No", ">Abstain", ">Share", ">Needed", "Met"],
            tally.bodies.iter().map(count_row),
        )
    }));
    if !action.votes.is_empty() {
        let votes = action
            .votes
            .iter()
            .map(|vote| [vote.body.to_string(), vote.voter.hash.to_string(), vote.vote.clone()]);
        parts.push(table(["Body", "Voter", "Vote"], votes));
    }
    parts.join("\n\n")
}

fn outlook(action: &ActionJson) -> String {
    let (last, ends) = (action.expires_after, action.ends_in.unwrap_or_default());
    match action.status {
        ActionStatus::Waiting => "It is waiting for a block.".into(),
        ActionStatus::Voting if action.tally.as_ref().is_some_and(|tally| tally.passing) => {
            "It has the votes. Unless it must wait, the next boundary ratifies it and the one after enacts it.".into()
        }
        ActionStatus::Voting => format!("It takes votes through epoch {last}."),
        ActionStatus::Ratified => format!("It is ratified, and takes effect on entering epoch {ends}."),
        ActionStatus::Enacted => format!("It was enacted on entering epoch {ends}."),
        ActionStatus::Expired => format!("It expired after epoch {last}."),
        ActionStatus::Dropped => format!("It was dropped on entering epoch {ends}, as it could no longer follow."),
    }
}

fn count_row(count: &CountJson) -> [String; 7] {
    let weight =
        |weight: Lovelace| if count.body == Body::Committee { weight.to_string() } else { ada(weight) };
    let [yes, no, abstain] = [count.yes, count.no, count.abstain].map(weight);
    [
        count.body.to_string(),
        yes,
        no,
        abstain,
        share(count),
        needed(count),
        if count.met { "yes" } else { "no" }.into(),
    ]
}

fn share(count: &CountJson) -> String {
    percent(count.yes.0, count.yes.0.saturating_add(count.no.0))
}

fn needed(count: &CountJson) -> String {
    count.threshold.map_or("-".into(), |share| percent(share.numerator(), share.denominator()))
}

/// Rounded down, so that 100% means all.
fn percent(part: u64, whole: u64) -> String {
    let tenths = u128::from(part) * 1000 / u128::from(whole.max(1));
    format!("{}.{}%", tenths / 10, tenths % 10)
}
