//! `reparo simulate`: one scenario in detail, or many random ones in brief.

mod batch;
mod text;

use std::path::{Path, PathBuf};

use anyhow::bail;
use reparo_chain::LATEST_PROTOCOL;
use reparo_files::now;
use reparo_primitives::Timestamp;
use reparo_testnet::sim::{DEFAULT_START, Outcome, Scenario, Simulation};
use serde_json::json;

use super::output::{Format, note, table};

/// A run ends a little after its last epoch, and a devnet's chain must not end in the future.
const DEVNET_MARGIN_MILLIS: u64 = 2_000;
/// Seeds go into TOML, whose integers are signed.
const MAX_SEED: u64 = 1 << 62;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run a whole network on virtual time, and check every epoch
    #[command(after_help = "Examples:\n  reparo simulate dao\n  reparo simulate dao --print > mine.toml\n  \
        reparo simulate history --devnet devnet\n  reparo simulate --random 1000\n  reparo simulate --adversary 1000")]
    Simulate(Simulate),
}

#[derive(clap::Args)]
pub struct Simulate {
    #[command(flatten)]
    subject: Subject,
    /// What all keys and all chance follow from [default: the scenario's `seed`, or 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=MAX_SEED), conflicts_with = "list")]
    seed: Option<u64>,
    /// If the run passes, leave its chain in this folder for `devnet up --dir DIR` to continue
    #[arg(long, value_name = "DIR", conflicts_with_all = ["random", "adversary", "list", "print"])]
    devnet: Option<PathBuf>,
    /// Start at this protocol version, with a DRep. --random and --adversary then add governance actions
    #[arg(long, value_name = "10|11", value_parser = clap::value_parser!(u64).range(10..=LATEST_PROTOCOL), conflicts_with = "list")]
    protocol: Option<u64>,
    /// Print the scenario as TOML and do not run it; with --random or --adversary, that of the first seed
    #[arg(long, conflicts_with_all = ["list", "json"])]
    print: bool,
    #[command(flatten)]
    format: Format,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Subject {
    /// A scenario's file, or the name of a built-in one
    scenario: Option<String>,
    /// Run this many random scenarios with faults and repairs, from --seed on, on every core
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..))]
    random: Option<u32>,
    /// The same with a thief who fights back, and victims who hold the protocol to its promises
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..))]
    adversary: Option<u32>,
    /// List the built-in scenarios
    #[arg(long)]
    list: bool,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Self::Simulate(Simulate { subject, seed, devnet, protocol, print, format }) = self;
        let kind = batch::Kind { has_adversary: subject.adversary.is_some(), protocol };
        let scenario = match (subject.scenario, subject.random.or(subject.adversary)) {
            (Some(name), _) => Scenario::named(&name)?.at_protocol(protocol),
            (None, Some(_)) if print => batch::scenario(seed.unwrap_or(1), kind),
            (None, Some(count)) => return batch::run(seed.unwrap_or(1), count, kind, format),
            (None, None) => return list(format),
        };
        if print {
            super::output::say(scenario.text());
            return Ok(());
        }
        run_one(&scenario, seed.unwrap_or(scenario.default_seed()), devnet.as_deref(), format)
    }
}

fn list(format: Format) -> anyhow::Result<()> {
    let describe = |name: &str| Ok([name.to_owned(), Scenario::named(name)?.description().to_owned()]);
    let rows = Scenario::built_in().map(describe).collect::<anyhow::Result<Vec<_>>>()?;
    let listed: Vec<_> =
        rows.iter().map(|[name, description]| json!({ "name": name, "description": description })).collect();
    format.report(&listed, |_| table(["Scenario", "What it shows"], rows))
}

fn run_one(scenario: &Scenario, seed: u64, devnet: Option<&Path>, format: Format) -> anyhow::Result<()> {
    if let Some(folder) =
        devnet.filter(|folder| folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()))
    {
        bail!("{} is not empty; name a new folder for the devnet", folder.display());
    }
    let start = match devnet.map(|_| now().0.checked_sub(scenario.millis() + DEVNET_MARGIN_MILLIS)) {
        None => DEFAULT_START,
        Some(Some(start)) => Timestamp(start - start % 1_000),
        Some(None) => bail!("this chain would have to start before 1970; lower `epochs`"),
    };
    let simulation = Simulation::run(scenario, seed, start)?;
    format.report(&simulation.report, text::describe)?;
    match (simulation.report.outcome, devnet) {
        (Outcome::Passed, None) => Ok(()),
        (Outcome::Passed, Some(folder)) => {
            simulation.write_devnet(folder)?;
            note(format_args!("Continue it with: reparo devnet up --dir {}", folder.display()));
            Ok(())
        }
        (Outcome::DeepFork, _) => bail!(
            "the run ended in a fork deeper than k, so it shows neither a bug nor a pass; shorten the faults, \
             raise `security_param` under [timing], or set `deep_fork = true` under [expect]"
        ),
        (Outcome::Failed, _) => bail!("the run failed, with seed {seed}"),
    }
}
