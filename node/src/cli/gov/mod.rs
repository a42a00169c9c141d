//! `reparo gov`: CIP-1694 actions.

mod describe;
mod propose;

use anyhow::ensure;
use reparo_client::{describe_tx, gov::Electorate};
use reparo_ledger::GovVote;
use reparo_query::gov::ActionJson;
use serde_json::json;

use super::{
    client::NodeChoice,
    output::{Format, note},
    wallet::{Patience, WalletChoice},
};

const DEFAULT_WALLET: &str = "user1";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Change parameters, fork, or take any other CIP-1694 action
    #[command(subcommand, after_help = "Example:\n  reparo gov propose --param txFeePerByte=50")]
    Gov(GovCommand),
}

#[derive(clap::Subcommand)]
pub enum GovCommand {
    /// Propose an action, by default from the devnet's user1
    #[command(
        after_help = "Examples:\n  reparo gov propose --param txFeePerByte=50 --param maxTxSize=32768\n  \
        reparo gov propose --hard-fork 11\n  reparo gov propose --withdraw user2=1000ada"
    )]
    Propose {
        #[command(flatten)]
        proposal: Box<propose::Proposal>,
        #[command(flatten)]
        sending: Sending,
    },
    /// Vote as a committee member, the DRep or a pool of the devnet
    #[command(after_help = "Example:\n  reparo gov vote 3f9a2c1e no --as drep1")]
    Vote {
        /// The action, as txid#index or the start of its txid
        id: String,
        #[arg(ignore_case = true)]
        vote: Choice,
        /// committee1 to committee3, drep1, or a pool such as pool2
        #[arg(long = "as", value_name = "NAME")]
        voter: String,
        #[command(flatten)]
        sending: Sending,
    },
    /// Cast every yes that the devnet holds keys for
    #[command(after_help = "Example:\n  reparo gov pass 3f9a2c1e")]
    Pass {
        /// The action, as txid#index or the start of its txid
        id: String,
        #[command(flatten)]
        sending: Sending,
    },
    /// List the actions, with their tallies against the thresholds
    #[command(after_help = "Example:\n  reparo gov list")]
    List(Asking),
    /// Show one action, its tallies and its votes
    #[command(after_help = "Example:\n  reparo gov show 3f9a2c1e")]
    Show {
        /// The action, as txid#index or the start of its txid
        id: String,
        #[command(flatten)]
        asking: Asking,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Choice {
    Yes,
    No,
    Abstain,
}

#[derive(clap::Args)]
pub struct Asking {
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

#[derive(clap::Args)]
pub struct Sending {
    #[command(flatten)]
    wallet: WalletChoice,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    asking: Asking,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Self::Gov(command) = self;
        match command {
            GovCommand::Propose { proposal, sending } => sending.propose(*proposal),
            GovCommand::Vote { id, vote, voter, sending } => sending.vote(&id, vote, &voter),
            GovCommand::Pass { id, sending } => sending.pass(&id),
            GovCommand::List(Asking { node, format }) => {
                format.report(&node.connect()?.actions()?, |actions| describe::list(actions))
            }
            GovCommand::Show { id, asking: Asking { node, format } } => {
                format.report(&node.connect()?.action(&id)?, describe::one)
            }
        }
    }
}

impl Sending {
    fn propose(self, proposal: propose::Proposal) -> anyhow::Result<()> {
        let client = self.asking.node.connect()?;
        let id = self.wallet.open(&client, DEFAULT_WALLET)?.propose_action(proposal.draft(&client)?)?;
        self.patience.wait(&client, id.tx)?;
        self.asking.format.report(&client.action(&id.to_string())?, |action| {
            format!("{}\n\nPass it with `reparo gov pass {:.8}`.", describe::one(action), id.tx.to_string())
        })
    }

    fn vote(self, id: &str, choice: Choice, voter: &str) -> anyhow::Result<()> {
        let client = self.asking.node.connect()?;
        let (action, wallet) = (client.action(id)?, self.wallet.open(&client, DEFAULT_WALLET)?);
        let vote = match choice {
            Choice::Yes => GovVote::Yes,
            Choice::No => GovVote::No,
            Choice::Abstain => GovVote::Abstain,
        };
        let tx =
            self.patience.wait(&client, Electorate::of(&client)?.vote(&wallet, &action, voter, vote)?)?;
        let action = client.action(&action.id.to_string())?;
        self.report(&action, &[voter.trim().into()], json!(tx), &describe_tx(&tx))
    }

    fn pass(self, id: &str) -> anyhow::Result<()> {
        let client = self.asking.node.connect()?;
        let (action, mut wallet) = (client.action(id)?, self.wallet.open(&client, DEFAULT_WALLET)?);
        let (voters, tx) = Electorate::of(&client)?.pass(&mut wallet, &action, &note)?;
        let tx = self.patience.wait(&client, tx)?;
        let action = client.action(&action.id.to_string())?;
        self.report(&action, &voters, json!(tx), &describe_tx(&tx))?;
        // After a rollback the votes are waiting again, and the tally says nothing of them.
        let counted = action.votes.iter().filter(|vote| vote.vote == "yes").count() >= voters.len();
        let falls_short = action.tally.is_some_and(|tally| !tally.passing) && action.kind != "info";
        ensure!(!(counted && falls_short), "the devnet's votes are not enough; others hold the rest");
        Ok(())
    }

    /// The action as it now stands, with who has just voted.
    fn report(
        &self,
        action: &ActionJson,
        voters: &[String],
        tx: serde_json::Value,
        fate: &str,
    ) -> anyhow::Result<()> {
        let mut answer = json!(action);
        (answer["voters"], answer["tx"]) = (json!(voters), tx);
        self.asking.format.report(&answer, |_| {
            format!("Voted as {}. {fate}\n\n{}", voters.join(", "), describe::one(action))
        })
    }
}
