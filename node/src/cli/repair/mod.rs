//! The repair commands: plan, propose, follow, trace and vote, and check a policy.

mod briefing;
mod describe;
mod draft;
mod follow;
mod policy;
mod propose;
mod recovery;
mod trace;
mod watch;
mod words;

use reparo_client::repairs::vote;
use reparo_governance::Vote;

use super::{client::NodeChoice, output::Format};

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
        after_help = "Examples:\n  reparo repair plan --recover 9c41#0 --hold\n  reparo repair plan --replace 9c41 --to user3 --hold --out plan.toml\n  reparo repair plan plan.toml"
    )]
    Plan(draft::PlanCommand),
    /// Put a repair to the pools' vote, by default at the cost of the devnet's faucet wallet
    #[command(after_help = "Examples:\n  reparo repair propose plan.toml\n  \
        reparo repair propose --recover 9c41#0 --to user3 --hold\n  \
        reparo repair propose --target 9c41#0 --to user1 --reason \"sent to a mistyped address\"\n  \
        reparo repair propose --redact 77b0")]
    Propose(propose::Command),
    /// List the proposals
    #[command(after_help = "Example:\n  reparo repair list --open")]
    List(follow::List),
    /// Show what a proposal does, how its poll stands, and this pool's vote
    #[command(after_help = "Examples:\n  reparo repair show 3fa9\n  reparo repair show 3fa9 --wait")]
    Show(follow::Show),
    /// Print a line for each proposal, poll, vote of ours, verdict and settlement, as it comes
    #[command(
        after_help = "Examples:\n  reparo repair watch --node pool2\n  reparo repair watch --after 0 --json"
    )]
    Watch(watch::Command),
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
                RepairCommand::Watch(command) => command.run(),
                RepairCommand::Trace(command) => command.run(),
            },
            Self::Vote { id, vote: choice, node, format } => {
                let client = node.connect()?;
                format.report(&vote(&client, &id, choice)?, |set| {
                    let mut parts = set.briefing.as_ref().map(briefing::paragraphs).unwrap_or_default();
                    parts.push(format!("{} now votes {choice} on {}.", client.config.name, set.id));
                    parts.join("\n\n")
                })
            }
            Self::Policy(command) => command.run(),
        }
    }
}
