//! `policy check`: how likely a minority is to force a repair through, and what else is weak.

use std::path::PathBuf;

use anyhow::Context;
use reparo_governance::{Odds, Policy, RepairKind, Rules};
use reparo_primitives::{Hash32, Ratio};
use serde::Serialize;

use crate::{
    chain::ChainRules,
    cli::{
        client::NodeChoice,
        output::{Format, table},
    },
    devnet::{Blueprint, Profile, stakes_from_shares},
    files::{genesis, policy},
    genesis::Genesis,
    runtime::now,
};

const KINDS: [RepairKind; 2] = [RepairKind::Reassign, RepairKind::Redact];

#[derive(clap::Subcommand)]
pub enum Command {
    /// Work out the exact chance that a share of the stake forces a repair through, and warn of weak settings
    #[command(
        after_help = "Examples:\n  reparo policy check strict --profile fast --share 0.4\n  reparo policy check --node pool2"
    )]
    Check(Check),
}

#[derive(clap::Args)]
pub struct Check {
    /// paper, strict, redaction-only or a policy's file [default: the chain's own]
    policy: Option<String>,
    /// Shares of the stake to try, as in 0.4 or 1/3
    #[arg(long, value_name = "SHARE", value_delimiter = ',', default_value = "1/5,1/4,1/3,2/5")]
    share: Vec<Ratio>,
    /// Take the pace of a devnet profile [default: that of the node, or with none the default profile]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["genesis", "config", "dir", "node"])]
    profile: Option<String>,
    /// Take the chain of these genesis files
    #[arg(long, value_name = "DIR", conflicts_with_all = ["config", "dir", "node"])]
    genesis: Option<PathBuf>,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct Report {
    policy_hash: Hash32,
    /// In one poll.
    expected_blocks: u64,
    chances: Vec<Row>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Row {
    kind: String,
    threshold: Ratio,
    rounds: u32,
    needed: u64,
    share: Ratio,
    /// To two figures.
    chance: String,
    withholding: String,
    /// Each as a fraction, not in lowest terms.
    exact_chance: String,
    exact_withholding: String,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Self::Check(check) = self;
        let mut genesis = check.chain()?;
        genesis.policy = check.policy.as_deref().map(policy::named).transpose()?.or(genesis.policy);
        let rules = ChainRules::new(&genesis)?.repairs;
        let rules = rules.context("this chain has no repair policy; name one to check, such as paper")?;
        check.format.report(&report(&rules, &check.share)?, words)
    }
}

impl Check {
    fn chain(&self) -> anyhow::Result<Genesis> {
        let NodeChoice { config, dir, node } = &self.node;
        let has_node = config.is_some() || dir.is_some() || node.is_some() || self.node.config_path().is_ok();
        let profile = match (&self.genesis, &self.profile) {
            (Some(folder), _) => return Ok(genesis::load(folder, None)?),
            (None, None) if has_node => return Ok(self.node.load()?.load_genesis()?),
            (None, profile) => Profile::named(profile.as_deref().unwrap_or("default"))?,
        };
        Ok(Blueprint::new([0; 32], now(), profile, stakes_from_shares(&[1])).build()?.genesis)
    }
}

fn report(rules: &Rules, shares: &[Ratio]) -> anyhow::Result<Report> {
    let (expected_blocks, mut chances) = (rules.expected_blocks(), Vec::new());
    for (kind, rule) in KINDS.into_iter().filter_map(|kind| Some((kind, rules.policy.rule(kind)?))) {
        for &share in shares {
            let Odds { plain, withholding } = rules.odds(rule, share)?;
            chances.push(Row {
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
    Ok(Report { policy_hash: rules.policy.hash(), expected_blocks, chances, warnings: warnings(rules)? })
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

fn words(report: &Report) -> String {
    let row = |row: &Row| {
        let Row { kind, threshold, rounds, needed, share, chance, withholding, .. } = row;
        [
            kind.clone(),
            threshold.to_string(),
            rounds.to_string(),
            needed.to_string(),
            share.to_string(),
            chance.clone(),
            withholding.clone(),
        ]
    };
    let headings =
        ["kind", ">threshold", ">rounds", ">votes needed", ">share", ">chance", ">if it withholds"];
    let mut lines = vec![match report.chances.is_empty() {
        true => "This policy allows no repair of either kind.".into(),
        false => format!(
            "The chance that a share of the stake, alone, wins a repair's polls of {} blocks:\n{}",
            report.expected_blocks,
            table(headings, report.chances.iter().map(row))
        ),
    }];
    lines.extend(report.warnings.iter().map(|warning| format!("Warning: {warning}.")));
    lines.join("\n")
}
