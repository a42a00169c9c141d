//! The repair commands: plan, propose, follow, trace and vote, and check a policy.

mod describe;
pub mod draft;
mod follow;
mod policy;
pub mod propose;
mod trace;

use reparo_governance::Vote;

use super::{
    client::{Client, NodeChoice},
    output::Format,
};
use crate::repairs::{VoteJson, VoteRequest};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Plan, propose and follow repairs
    #[command(subcommand, after_help = "Example:\n  reparo repair list")]
    Repair(Box<RepairCommand>),
    /// Set this pool's vote on a proposal. It can be changed until the poll closes
    #[command(after_help = "Example:\n  reparo vote 3fa9 yes --node pool2")]
    Vote {
        /// The proposal's id, or the start of it
        id: String,
        /// yes, no or abstain
        vote: Vote,
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
    /// Judge a repair policy
    #[command(subcommand, after_help = "Example:\n  reparo policy check strict")]
    Policy(policy::Command),
}

#[derive(clap::Subcommand)]
pub enum RepairCommand {
    /// Preview a repair, and write its plan. Nothing is sent
    #[command(
        after_help = "Examples:\n  reparo repair plan --replace 9c41 --to user3 --hold --out plan.toml\n  reparo repair plan plan.toml"
    )]
    Plan(draft::PlanCommand),
    /// Put a repair to the pools' vote, by default at the cost of the devnet's faucet wallet
    #[command(after_help = "Examples:\n  reparo repair propose plan.toml\n  \
        reparo repair propose --target 9c41#0 --to user1 --reason \"sent to a mistyped address\"\n  \
        reparo repair propose --redact 77b0")]
    Propose(propose::Command),
    /// List the proposals
    #[command(after_help = "Example:\n  reparo repair list --open")]
    List(follow::List),
    /// Show what a proposal does, how its poll stands, and this pool's vote
    #[command(after_help = "Examples:\n  reparo repair show 3fa9\n  reparo repair show 3fa9 --wait")]
    Show(follow::Show),
    /// Follow value forward, through transactions and repairs, to where it now sits
    #[command(after_help = "Example:\n  reparo repair trace 9c41#0")]
    Trace(trace::Command),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Repair(command) => match *command {
                RepairCommand::Plan(command) => command.run(),
                RepairCommand::Propose(command) => command.run(),
                RepairCommand::List(command) => command.run(),
                RepairCommand::Show(command) => command.run(),
                RepairCommand::Trace(command) => command.run(),
            },
            Self::Vote { id, vote: choice, node, format } => {
                let client = node.connect()?;
                format.report(&vote(&client, &id, choice)?, |set| {
                    format!("{} now votes {choice} on {}.", client.config.name, set.id)
                })
            }
            Self::Policy(command) => command.run(),
        }
    }
}

/// Sets the vote of the client's pool on the proposal whose id starts with `id`.
pub fn vote(client: &Client, id: &str, vote: Vote) -> anyhow::Result<VoteJson> {
    client.put(&format!("/reparo/v1/votes/{}", segment(id)?), &VoteRequest { vote })
}

/// A typed id as one segment of a path, so that it is the node that judges it.
fn segment(id: &str) -> anyhow::Result<String> {
    anyhow::ensure!(!id.trim().is_empty(), "the id is empty; give its hex digits, or the first few");
    Ok(id.bytes().take(200).map(|byte| format!("%{byte:02x}")).collect())
}
