//! `policy check`: how likely a minority is to force a repair through, and what else is weak.

use std::path::PathBuf;

use anyhow::Context;
use reparo_chain::{ChainRules, Genesis};
use reparo_client::repairs::{Chance, Strength, strength};
use reparo_files::{genesis, now, policy};
use reparo_primitives::Ratio;
use reparo_testnet::devnet::{Blueprint, Profile, stakes_from_shares};

use crate::cli::{
    client::NodeChoice,
    output::{Format, table},
};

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
    /// recovery, paper, strict, redaction-only or a policy's file [default: the chain's own]. Of a schedule, it checks the last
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

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Self::Check(check) = self;
        let mut genesis = check.chain()?;
        genesis.policy = check.policy.as_deref().map(policy::named).transpose()?.or(genesis.policy);
        let rules = ChainRules::new(&genesis)?.repairs;
        let rules = rules.context("this chain has no repair policy; name one to check, such as paper")?;
        check.format.report(&strength(&rules, &check.share)?, words)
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

fn words(report: &Strength) -> String {
    let row = |row: &Chance| {
        let Chance { kind, threshold, rounds, needed, share, chance, withholding, .. } = row;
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
    lines.push(format!(
        "The policy is of version {}, and in force from epoch {}.",
        report.version, report.activation_epoch
    ));
    lines.extend(report.warnings.iter().map(|warning| format!("Warning: {warning}.")));
    lines.join("\n")
}
