//! A run's report for people.

use std::collections::BTreeMap;

use reparo_chain::printable;
use reparo_files::amount::{ada, grouped};
use reparo_governance::ProposalId;
use reparo_primitives::{Hash32, PoolId};
use reparo_testnet::sim::{EpochReport, Outcome, Report};

use crate::cli::output::table;

pub fn describe(report: &Report) -> String {
    let title = format!("{} (seed {})", printable(&report.description), report.seed);
    let pools: Vec<&str> = report.pools.iter().map(|pool| pool.name.as_str()).collect();
    let legend = format!("Stake and blocks are those of {}.", pools.join(", "));
    let headings = [">Epoch", "Nonce", "Stake (%)", "Blocks", "Enacted", "Poll (yes/no/blocks)"];
    let epochs = table(headings, epoch_rows(report));
    let nodes = report.nodes.iter().map(|node| {
        let conduct = if node.honest { "honest" } else { "misbehaves" };
        [
            node.name.clone(),
            conduct.into(),
            grouped(node.blocks),
            grouped(node.forged),
            grouped(node.rolled_back),
        ]
    });
    let nodes = table(["Node", "Conduct", ">Chain", ">Forged", ">Rolled back"], nodes);
    let ended =
        report.epochs.iter().flat_map(|epoch| epoch.actions.iter().map(move |action| (epoch, action)));
    let legend = ended.fold(legend, |text, (epoch, action)| {
        let name = action.label.clone().unwrap_or_else(|| short(action.id.tx));
        format!("{text}\nAction {name} {} on entering epoch {}.", action.outcome, epoch.summary.epoch)
    });
    let chase = report.adversary.iter().map(|adversary| {
        adversary.victims.iter().fold(moves(&adversary.moves), |text, victim| {
            let (repaid, stolen, blocks) = (ada(victim.repaid), ada(victim.stolen), victim.blocks_to_freeze);
            format!(
                "{text}\nTheft {}: frozen in block {blocks} of the chase, and {repaid} of {stolen} repaid.",
                short(victim.output.tx)
            )
        })
    });
    let parts = [title.trim_start().to_owned(), format!("{epochs}\n{legend}"), nodes];
    Vec::from_iter(parts.into_iter().chain(chase).chain([conclusion(report)])).join("\n\n")
}

pub fn moves(counts: &BTreeMap<String, u64>) -> String {
    let moves = Vec::from_iter(counts.iter().map(|(name, count)| format!("{} {name}", grouped(*count))));
    format!("The thief's moves: {}.", if moves.is_empty() { "none".into() } else { moves.join(", ") })
}

fn short(hash: Hash32) -> String {
    hash.to_string()[..8].to_owned()
}

/// An epoch takes a row for each poll. A run of epochs in which nothing happens takes one.
fn epoch_rows(report: &Report) -> Vec<[String; 6]> {
    let polls = report.epochs.iter().flat_map(|epoch| &epoch.polls);
    let labels: BTreeMap<ProposalId, &String> =
        polls.filter_map(|poll| Some((poll.proposal, poll.label.as_ref()?))).collect();
    let name = |id: &ProposalId| labels.get(id).map_or_else(|| short(*id), |label| (*label).clone());
    let by_pool = |cell: &dyn Fn(&PoolId) -> String| {
        report.pools.iter().map(|pool| cell(&pool.id)).collect::<Vec<_>>().join(" ")
    };
    let is_idle = |epoch: &EpochReport| {
        epoch.blocks.is_empty() && epoch.polls.is_empty() && epoch.summary.enacted.is_empty()
    };

    let mut rows = Vec::new();
    for run in report.epochs.chunk_by(|one, next| is_idle(one) && is_idle(next)) {
        let (EpochReport { summary, blocks, polls, .. }, last) = (&run[0], run[run.len() - 1].summary.epoch);
        let total: f64 = summary.stake.values().map(|stake| stake.0 as f64).sum();
        let share = |pool: &PoolId| {
            summary.stake.get(pool).map_or(0.0, |stake| 100.0 * stake.0 as f64 / total.max(1.0))
        };
        let mut polls = polls.iter().map(|poll| {
            format!("{} {}/{}/{} {}", name(&poll.proposal), poll.yes, poll.no, poll.blocks, poll.verdict)
        });
        rows.push([
            if run.len() > 1 { format!("{}-{last}", summary.epoch) } else { last.to_string() },
            short(summary.nonce),
            by_pool(&|pool| format!("{:4.1}", share(pool))),
            by_pool(&|pool| format!("{:3}", blocks.get(pool).unwrap_or(&0))),
            summary.enacted.iter().map(name).collect::<Vec<_>>().join(", "),
            polls.next().unwrap_or_default(),
        ]);
        rows.extend(polls.map(|poll| {
            std::array::from_fn(|column| if column == 5 { poll.clone() } else { String::new() })
        }));
    }
    rows
}

fn conclusion(report: &Report) -> String {
    let met = report.expectations.iter().filter(|expectation| expectation.met).count();
    let expectations = format!("{met} of {} expectations are met", report.expectations.len());
    let headline = match (report.outcome, &report.deep_fork) {
        (Outcome::Passed, None) => format!("Passed: every check holds, and {expectations}."),
        (Outcome::Passed, Some(fork)) => format!("Passed: {expectations}, among them {fork}."),
        (Outcome::DeepFork, _) => format!("Undecided: {expectations}."),
        (Outcome::Failed, _) => format!("Failed: {expectations}."),
    };
    report.problems().iter().fold(headline, |text, problem| format!("{text}\n  {}", printable(problem)))
}
