//! `reparo verify`.

use std::path::PathBuf;

use anyhow::{Context, bail};
use reparo_archive::{ArchiveReader, Verification};
use reparo_chain::ChainRules;
use reparo_files::{course::Clock, genesis};
use reparo_query::repairs::{Audit, AuditedProposal, RoundJson, Voter, Voters};
use reparo_store::DataFolder;
use serde::Serialize;

use super::{
    client::NodeChoice,
    output::{Format, progress_bar, table},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Replay a chain from genesis, checking every signature, schedule, tally, verdict and redaction
    #[command(
        after_help = "Examples:\n  reparo verify\n  reparo verify --chain chain.cbor --genesis devnet/genesis --votes 3fa9"
    )]
    Verify(Verify),
}

#[derive(clap::Args)]
pub struct Verify {
    /// An exported chain [default: the node's own blocks]
    #[arg(long, value_name = "FILE")]
    chain: Option<PathBuf>,
    /// The folder of the genesis files, so that no node is needed
    #[arg(long, value_name = "DIR", requires = "chain", conflicts_with_all = ["config", "dir", "node"])]
    genesis: Option<PathBuf>,
    /// The repair policy, if it is not the one in that folder
    #[arg(long, value_name = "FILE", requires = "genesis")]
    policy: Option<PathBuf>,
    /// Also list, by pool, the headers that this proposal's polls counted
    #[arg(long, value_name = "ID")]
    votes: Option<String>,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    verification: Verification,
    proposals: Vec<AuditedProposal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    votes: Option<Voters>,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Self::Verify(verify) = self;
        let (rules, archive, clock) = verify.open()?;
        let (bar, mut audit) =
            (progress_bar("Verifying", archive.size()), Audit::new(&rules, verify.votes.as_deref()));
        let verification = reparo_archive::verify(&rules, archive, clock.now(), |link| {
            audit.follow(link);
            bar.inc(link.applied.block.cbor().len() as u64);
        });
        drop(bar);
        let (proposals, votes) = audit.finish();
        // A failing block may well be why the proposal was not found, and it matters more.
        let votes = if verification.ok { votes? } else { votes.unwrap_or_default() };
        let report = Report { verification, proposals, votes };
        verify.format.report(&report, describe)?;
        match report.verification.failure {
            Some(failure) => bail!(failure),
            None => Ok(()),
        }
    }
}

impl Verify {
    fn open(&self) -> anyhow::Result<(ChainRules, ArchiveReader, Clock)> {
        let (genesis, clock, data) = match &self.genesis {
            Some(folder) => (genesis::load(folder, self.policy.as_deref())?, Clock::beside(folder)?, None),
            None => {
                let config = self.node.load()?;
                (config.load_genesis()?, config.clock()?, Some(DataFolder::at(&config.data)))
            }
        };
        let rules = ChainRules::new(&genesis)?;
        let archive = match &self.chain {
            Some(path) => ArchiveReader::open(path, rules.max_block_bytes())?,
            None => reparo_archive::snapshot(&data.context("name an exported chain with --chain")?, &rules)?,
        };
        Ok((rules, archive, clock))
    }
}

fn describe(Report { verification, proposals, votes }: &Report) -> String {
    let epochs = verification
        .epochs
        .iter()
        .map(|epoch| [epoch.epoch.to_string(), epoch.digest.to_string(), epoch.enacted.len().to_string()]);
    let mut parts = vec![table([">epoch", "digest", ">repairs"], epochs)];
    parts.extend(
        verification
            .unlisted
            .iter()
            .map(|rest| format!("Epochs {} to {} are empty, and not listed.", rest.start, rest.end - 1)),
    );
    if !proposals.is_empty() {
        parts.push(table(["proposal", "kind", "verdict", "polls"], proposals.iter().map(proposal_row)));
    }
    parts.extend(votes.iter().flat_map(|votes| &votes.pools).map(|(pool, headers)| {
        let row = |Voter { epoch, height, slot, hash, vote }: &Voter| {
            [epoch.to_string(), height.to_string(), slot.to_string(), vote.to_string(), hash.to_string()]
        };
        format!(
            "Pool {pool}:\n{}",
            table([">epoch", ">block", ">slot", "vote", "header"], headers.iter().map(row))
        )
    }));
    parts.push(match (verification.ok, verification.blocks) {
        (true, 0) => "The chain has no blocks.".into(),
        (true, 1) => "Its one block holds.".into(),
        (true, blocks) => format!("All {blocks} blocks hold."),
        (false, 0) => "No block holds.".into(),
        (false, 1) => "Only the first block holds.".into(),
        (false, blocks) => format!("Only the first {blocks} blocks hold."),
    });
    parts.join("\n\n")
}

fn proposal_row(proposal: &AuditedProposal) -> [String; 4] {
    let tally = |RoundJson { epoch, blocks, yes, no, needed, .. }: &RoundJson| {
        format!("epoch {epoch}: {yes} yes, {no} no of {blocks}, {needed} needed")
    };
    let polls = proposal.rounds.iter().map(tally).collect::<Vec<_>>().join("; ");
    [proposal.id.to_string(), proposal.kind.to_string(), proposal.status.to_string(), polls]
}
