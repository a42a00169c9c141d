//! `reparo verify`.

use std::path::PathBuf;

use anyhow::bail;

use super::{
    client::NodeChoice,
    output::{Format, progress_bar, table},
};
use crate::{
    archive::{self, ArchiveReader, Verification},
    runtime::now,
    store::DataFolder,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Replay a chain from genesis, checking every signature, schedule, tally, verdict and redaction
    #[command(after_help = "Example:\n  reparo verify --chain chain.cbor")]
    Verify {
        /// An exported chain [default: the node's own blocks]
        #[arg(long, value_name = "FILE")]
        chain: Option<PathBuf>,
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Self::Verify { chain, node, format } = self;
        let (config, rules) = node.load_with_rules()?;
        let archive = match chain {
            Some(path) => ArchiveReader::open(&path, rules.max_block_bytes())?,
            None => archive::snapshot(&DataFolder::at(&config.data), &rules)?,
        };
        let bar = progress_bar("Verifying", archive.size());
        let verification =
            archive::verify(&rules, archive, now(), |link| bar.inc(link.applied.block.cbor().len() as u64));
        drop(bar);
        format.report(&verification, describe)?;
        match verification.failure {
            Some(failure) => bail!(failure),
            None => Ok(()),
        }
    }
}

fn describe(verification: &Verification) -> String {
    let rows = verification
        .epochs
        .iter()
        .map(|epoch| [epoch.epoch.to_string(), epoch.digest.to_string(), epoch.enacted.len().to_string()]);
    let verdict = if verification.ok { "All" } else { "Only the first" };
    format!(
        "{}\n{verdict} {} blocks hold.",
        table([">epoch", "digest", ">repairs"], rows),
        verification.blocks
    )
}
