//! `repair list` and `repair show`.

use indicatif::{ProgressBar, ProgressFinish};
use reparo_client::repairs;
use reparo_governance::Status;
use reparo_query::repairs::ProposalJson;

use super::describe;
use crate::cli::{client::NodeChoice, output::Format};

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
        let mut proposals = repairs::list(&self.node.connect()?)?;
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

impl Stage {
    fn is_reached_by(self, proposal: &ProposalJson) -> bool {
        match self {
            Self::Voting => proposal.status != Status::Pending,
            Self::Decided => proposal.status.is_decided(),
            Self::Settled => proposal.settled,
            Self::Stable => proposal.stable,
        }
    }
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
        let mut proposal = repairs::get(&client, &self.id)?;
        if let Some(stage) = self.wait {
            let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
            let show = |proposal: &_| spinner.set_message(describe::standing(proposal));
            proposal =
                repairs::await_proposal(&client, proposal, |proposal| stage.is_reached_by(proposal), show)?;
        }
        self.format.report(&proposal, describe::proposal)
    }
}
