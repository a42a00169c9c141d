//! The wallet, faucet and transaction commands.

mod choice;
mod commands;
mod tx;
mod waiting;

pub use choice::WalletChoice;
use reparo_client::parse_address;
use reparo_files::amount;
use reparo_primitives::Lovelace;
use reparo_query::FaucetJson;
use serde_json::json;
pub use waiting::{Patience, wait_for_block};

use super::{client::NodeChoice, output::Format};

#[derive(clap::Subcommand)]
pub enum Command {
    /// See a balance, pay, delegate and withdraw rewards, by default as the devnet's user1
    #[command(subcommand, after_help = "Example:\n  reparo wallet pay user2 12.5ada")]
    Wallet(commands::Command),
    /// Send test ada to an address from the node's faucet
    #[command(after_help = "Example:\n  reparo faucet user2 250ada")]
    Faucet(Faucet),
    /// Submit a signed transaction, or ask what became of one
    #[command(subcommand, after_help = "Example:\n  reparo tx submit payment.signed")]
    Tx(tx::Command),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Wallet(command) => command.run(),
            Self::Faucet(faucet) => faucet.run(),
            Self::Tx(command) => command.run(),
        }
    }
}

#[derive(clap::Args)]
pub struct Faucet {
    /// An address, in bech32 or hex, or the name of a devnet's wallet
    address: String,
    /// Lovelace, or ada as in 12.5ada; at most 1000000ada [default: 1000ada]
    #[arg(value_parser = amount::parse)]
    amount: Option<Lovelace>,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

impl Faucet {
    fn run(self) -> anyhow::Result<()> {
        let client = self.node.connect()?;
        let request =
            json!({ "address": parse_address(&client.config, &self.address)?, "amount": self.amount });
        let mut paid: FaucetJson = client.post("/reparo/v1/faucet", &request)?;
        paid.tx = wait_for_block(&client, paid.tx.id, 0)?;
        self.format.report(&paid, |paid| {
            format!(
                "Sent {} to {}.\n{}",
                amount::ada(paid.amount),
                paid.address,
                reparo_client::describe_tx(&paid.tx)
            )
        })
    }
}
