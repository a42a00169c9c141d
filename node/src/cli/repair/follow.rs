//! `repair list` and `repair show`.

use std::{thread, time::Duration};

use anyhow::ensure;
use indicatif::{ProgressBar, ProgressFinish};
use reparo_governance::Status;

use super::{describe, segment};
use crate::{
    cli::{
        client::{Client, NodeChoice},
        output::Format,
    },
    repairs::ProposalJson,
    runtime::now,
};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Beyond the time that the protocol needs, how long a wait bears with a node that makes no progress.
const GRACE_MILLIS: u64 = 300_000;

#[derive(clap::Args)]
pub struct List {
    /// Only those that no boundary has settled yet
    #[arg(long)]
    open: bool,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

impl List {
    pub fn run(self) -> anyhow::Result<()> {
        let (client, mut proposals) = (self.node.connect()?, Vec::<ProposalJson>::new());
        for page in 1.. {
            let mut earlier: Vec<ProposalJson> = client.get(&format!("/reparo/v1/proposals?page={page}"))?;
            if earlier.is_empty() {
                break;
            }
            // A new proposal moves the pages along by one.
            earlier.retain(|proposal| proposals.iter().all(|listed| listed.id != proposal.id));
            proposals.splice(..0, earlier);
        }
        proposals.retain(|proposal| !(self.open && proposal.settled));
        self.format.report(&proposals, |proposals| describe::list(proposals))
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Stage {
    /// Its first poll has opened
    Voting,
    /// It has its verdict
    Decided,
    /// A boundary has enacted or dismissed it
    Settled,
    /// That can no longer be rolled back, and what it redacts is erased
    Stable,
}

#[derive(clap::Args)]
pub struct Show {
    /// The proposal's id, or the start of it
    id: String,
    /// First wait until it has got this far, whatever the verdict [default: settled]
    #[arg(long, value_name = "STAGE", num_args = 0..=1, default_missing_value = "settled", require_equals = true)]
    wait: Option<Stage>,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

impl Show {
    pub fn run(self) -> anyhow::Result<()> {
        let client = self.node.connect()?;
        let mut proposal = client.get(&route(&self.id)?)?;
        if let Some(stage) = self.wait {
            proposal = wait(&client, proposal, stage)?;
        }
        self.format.report(&proposal, describe::proposal)
    }
}

fn route(id: &str) -> anyhow::Result<String> {
    Ok(format!("/reparo/v1/proposals/{}", segment(id)?))
}

pub(super) fn find(client: &Client, id: &str) -> anyhow::Result<Option<ProposalJson>> {
    client.find(&route(id)?)
}

/// A proposal that a rollback takes off the chain is waited for too, as it goes back to the mempool.
fn wait(client: &Client, mut proposal: ProposalJson, stage: Stage) -> anyhow::Result<ProposalJson> {
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    let (id, began) = (proposal.id.to_string(), now().0);
    loop {
        let reached = match stage {
            Stage::Voting => proposal.status != Status::Pending,
            Stage::Decided => proposal.status.is_decided(),
            Stage::Settled => proposal.settled,
            Stage::Stable => proposal.stable,
        };
        if reached {
            return Ok(proposal);
        }
        // A boundary is stable well within the length of a poll.
        let poll = &proposal.poll;
        let due = poll.applies.time + (poll.closes.time - poll.opens.time);
        ensure!(
            now().0 < due.max(began) + GRACE_MILLIS,
            "proposal {id} is overdue, and was last seen {}; check with `reparo status` that the chain is growing",
            proposal.status
        );
        spinner.set_message(describe::standing(&proposal));
        thread::sleep(POLL_INTERVAL);
        proposal = find(client, &id)?.unwrap_or(proposal);
    }
}
