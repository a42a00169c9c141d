//! Many random scenarios at once. The summary does not depend on how they were spread over threads.

use std::{
    collections::BTreeMap,
    panic::catch_unwind,
    sync::{Mutex, PoisonError},
    thread,
};

use anyhow::ensure;
use reparo_chain::printable;
use reparo_files::amount::grouped;
use reparo_testnet::sim::{
    DEFAULT_START, Outcome, Report, Scenario, Simulation, adversary_scenario, random_scenario,
    with_governance,
};
use serde::Serialize;

use crate::cli::output::{Format, progress_bar};

/// What a seed's scenario is like.
#[derive(Clone, Copy, Default)]
pub struct Kind {
    pub has_adversary: bool,
    pub protocol: Option<u64>,
}

#[derive(Default, Serialize)]
struct Summary {
    #[serde(skip)]
    kind: Kind,
    runs: u32,
    passed: u32,
    /// What went wrong, by seed.
    failed: BTreeMap<u64, Vec<String>>,
    deep_forks: BTreeMap<u64, Vec<String>>,
    /// These show that the runs did something.
    blocks: u64,
    rolled_back: u64,
    transactions: u64,
    verdicts: BTreeMap<String, u64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    actions: BTreeMap<String, u64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    moves: BTreeMap<String, u64>,
    /// How many victims needed so many blocks.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    blocks_to_freeze: BTreeMap<u64, u64>,
}

pub fn run(first_seed: u64, count: u32, kind: Kind, format: Format) -> anyhow::Result<()> {
    let seeds = Mutex::new(first_seed..first_seed + u64::from(count));
    let (summary, bar) = (
        Mutex::new(Summary { runs: count, kind, ..Summary::default() }),
        progress_bar("Simulating", count.into()),
    );
    let next_seed = || seeds.lock().unwrap_or_else(PoisonError::into_inner).next();
    // Plain threads: a rayon worker that waits within one engine would start on another seed meanwhile.
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(seed) = next_seed() {
                    let report = play(seed, kind);
                    summary.lock().unwrap_or_else(PoisonError::into_inner).add(seed, report);
                    bar.inc(1);
                }
            });
        }
    });
    bar.finish_and_clear();
    let summary = summary.into_inner().unwrap_or_else(PoisonError::into_inner);
    format.report(&summary, Summary::describe)?;
    ensure!(summary.failed.is_empty(), "{} of {count} runs failed", summary.failed.len());
    Ok(())
}

pub fn scenario(seed: u64, Kind { has_adversary, protocol }: Kind) -> Scenario {
    let plain = if has_adversary { adversary_scenario(seed) } else { random_scenario(seed) };
    protocol.map(|major| with_governance(&plain, seed, major)).unwrap_or(plain)
}

/// A panic is a finding like any other, and must not hide its seed or the other runs.
fn play(seed: u64, kind: Kind) -> Result<Report, String> {
    match catch_unwind(|| Simulation::run(&scenario(seed, kind), seed, DEFAULT_START).map(|run| run.report)) {
        Ok(ran) => ran.map_err(|cause| cause.to_string()),
        Err(_) => Err("the run panicked".into()),
    }
}

impl Summary {
    fn add(&mut self, seed: u64, report: Result<Report, String>) {
        let report = match report {
            Ok(report) => report,
            Err(problem) => return drop(self.failed.insert(seed, vec![problem])),
        };
        match report.outcome {
            Outcome::Passed => self.passed += 1,
            Outcome::DeepFork => drop(self.deep_forks.insert(seed, report.problems())),
            Outcome::Failed => drop(self.failed.insert(seed, report.problems())),
        }
        self.blocks += report.blocks;
        self.rolled_back += report.nodes.iter().map(|node| node.rolled_back).sum::<u64>();
        self.transactions += report.transactions.iter().filter(|tx| tx.height.is_some()).count() as u64;
        for action in report.epochs.iter().flat_map(|epoch| &epoch.actions) {
            *self.actions.entry(action.outcome.clone()).or_default() += 1;
        }
        for adversary in report.adversary.iter() {
            adversary
                .moves
                .iter()
                .for_each(|(name, count)| *self.moves.entry(name.clone()).or_default() += count);
            for victim in &adversary.victims {
                *self.blocks_to_freeze.entry(victim.blocks_to_freeze).or_default() += 1;
            }
        }
        for poll in report.epochs.into_iter().flat_map(|epoch| epoch.polls) {
            *self.verdicts.entry(poll.verdict).or_default() += 1;
        }
    }

    fn describe(&self) -> String {
        let Self { runs, passed, failed, deep_forks, .. } = self;
        let verdicts: Vec<String> =
            self.verdicts.iter().map(|(verdict, count)| format!("{} {verdict}", grouped(*count))).collect();
        let [blocks, rolled_back, transactions] =
            [self.blocks, self.rolled_back, self.transactions].map(grouped);
        let mut lines = vec![
            format!(
                "{runs} runs: {passed} passed, {} failed, {} ended in a fork deeper than k.",
                failed.len(),
                deep_forks.len()
            ),
            format!(
                "Their chains hold {blocks} blocks and {transactions} transactions; nodes rolled back {rolled_back} blocks."
            ),
            format!("Verdicts: {}.", verdicts.join(", ")),
        ];
        let actions = Vec::from_iter(
            self.actions.iter().map(|(outcome, count)| format!("{} {outcome}", grouped(*count))),
        );
        lines.extend((!actions.is_empty()).then(|| format!("Actions: {}.", actions.join(", "))));
        if self.kind.has_adversary {
            let freezes = self
                .blocks_to_freeze
                .iter()
                .map(|(blocks, count)| format!("{} in {blocks}", grouped(*count)));
            lines.push(super::text::moves(&self.moves));
            lines.push(format!(
                "Thefts by the blocks that it took to freeze them: {}.",
                Vec::from_iter(freezes).join(", ")
            ));
        }
        for (seed, problems) in failed.iter().chain(deep_forks) {
            lines.extend(problems.iter().map(|problem| format!("seed {seed}: {}", printable(problem))));
        }
        if let Some(seed) = failed.keys().chain(deep_forks.keys()).next() {
            let protocol =
                self.kind.protocol.map_or_else(String::new, |major| format!(" --protocol {major}"));
            let flag = if self.kind.has_adversary { "--adversary" } else { "--random" };
            lines.push(format!(
                "To look into one: reparo simulate {flag} 1 --seed {seed}{protocol} --print > {seed}.toml"
            ));
        }
        lines.join("\n")
    }
}
