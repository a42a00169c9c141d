//! `reparo wallet`: a balance, payments, delegation and rewards.

use reparo_client::{Balance, Client, Wallet, describe_tx, parse_address, parse_pool};
use reparo_files::{
    amount::{self, ada},
    ids::pool_to_bech32,
};
use reparo_ledger::{Address, OutputRef};
use reparo_primitives::{Lovelace, PoolId, TxId};
use reparo_query::TxStatusJson;
use serde::Serialize;
use serde_json::json;

use super::{Patience, WalletChoice};
use crate::cli::{
    client::NodeChoice,
    output::{Format, table},
};

const DEFAULT_WALLET: &str = "user1";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print a wallet's address
    #[command(after_help = "Example:\n  reparo wallet address --wallet user2")]
    Address(Common),
    /// Show what a wallet or any address holds, counting transactions that still wait for a block
    #[command(after_help = "Examples:\n  reparo wallet balance\n  reparo wallet balance pool1-owner --json")]
    Balance {
        /// An address or the name of a devnet's wallet [default: the chosen wallet]
        #[arg(conflicts_with_all = ["wallet", "signing_key"])]
        address: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Send ada
    #[command(after_help = "Example:\n  reparo wallet pay user2 12.5ada --message \"for lunch\"")]
    Pay {
        /// An address, in bech32 or hex, or the name of a devnet's wallet
        to: String,
        /// Lovelace, or ada as in 12.5ada
        #[arg(value_parser = amount::parse)]
        amount: Lovelace,
        /// Text to attach as CIP-20 metadata
        #[arg(long, value_name = "TEXT")]
        message: Option<String>,
        #[command(flatten)]
        sending: Sending,
    },
    /// Delegate the wallet's stake to a pool, registering its stake key if need be
    #[command(after_help = "Example:\n  reparo wallet delegate pool2 --wallet user3")]
    Delegate {
        /// A pool's id in hex or bech32, a prefix of it, or the name of a devnet's pool
        pool: String,
        #[command(flatten)]
        sending: Sending,
    },
    /// Move the wallet's rewards to its address
    ///
    /// Conway allows this only once the account's CIP-1694 votes are delegated. If they are not, a first
    /// transaction delegates them to "always abstain".
    #[command(after_help = "Example:\n  reparo wallet withdraw --wallet pool1-owner")]
    Withdraw(Sending),
}

#[derive(clap::Args)]
pub struct Common {
    #[command(flatten)]
    wallet: WalletChoice,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

#[derive(clap::Args)]
pub struct Sending {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    patience: Patience,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Address(common) => address(&common),
            Self::Balance { address, common } => balance(address.as_deref(), &common),
            Self::Pay { to, amount, message, sending } => sending.run(|client, wallet| {
                pay(wallet, &parse_address(&client.config, &to)?, amount, message.as_deref())
            }),
            Self::Delegate { pool, sending } => {
                sending.run(|client, wallet| delegate(wallet, parse_pool(client, &pool)?))
            }
            Self::Withdraw(sending) => sending.run(|_, wallet| withdraw(wallet)),
        }
    }
}

/// A submitted transaction, and what it does as JSON fields and in words.
struct Sent {
    id: TxId,
    fields: serde_json::Value,
    words: String,
}

#[derive(Serialize)]
struct Receipt {
    #[serde(flatten)]
    tx: TxStatusJson,
    #[serde(flatten)]
    fields: serde_json::Value,
}

impl Sending {
    fn run(self, send: impl FnOnce(&Client, &Wallet<'_>) -> anyhow::Result<Sent>) -> anyhow::Result<()> {
        let client = self.common.node.connect()?;
        let Sent { id, fields, words } = send(&client, &self.common.wallet.open(&client, DEFAULT_WALLET)?)?;
        let receipt = Receipt { tx: self.patience.wait(&client, id)?, fields };
        self.common.format.report(&receipt, |receipt| format!("{words}\n{}", describe_tx(&receipt.tx)))
    }
}

fn address(common: &Common) -> anyhow::Result<()> {
    let client = common.node.connect()?;
    let wallet = common.wallet.open(&client, DEFAULT_WALLET)?;
    let both = json!({ "address": wallet.address, "stake_address": wallet.reward_address().ok() });
    common.format.report(&both, |_| wallet.address.to_string())
}

fn pay(wallet: &Wallet<'_>, to: &Address, amount: Lovelace, message: Option<&str>) -> anyhow::Result<Sent> {
    let id = wallet.pay(to, amount, message)?;
    let fields = json!({ "output": OutputRef { tx: id, index: 0 }, "address": to, "amount": amount });
    Ok(Sent { id, fields, words: format!("Sent {} to {to}.", ada(amount)) })
}

fn delegate(wallet: &Wallet<'_>, pool: PoolId) -> anyhow::Result<Sent> {
    let (id, deposit) = wallet.delegate(pool)?;
    let words = format!(
        "Delegated to {}, for a deposit of {}. The stake counts from the epoch after next.",
        pool_to_bech32(&pool),
        ada(deposit)
    );
    Ok(Sent { id, fields: json!({ "pool": pool, "deposit": deposit }), words })
}

fn withdraw(wallet: &Wallet<'_>) -> anyhow::Result<Sent> {
    let (id, amount) = wallet.withdraw()?;
    Ok(Sent { id, fields: json!({ "amount": amount }), words: format!("Withdrew {}.", ada(amount)) })
}

fn balance(address: Option<&str>, common: &Common) -> anyhow::Result<()> {
    let client = common.node.connect()?;
    let address = match address {
        Some(text) => parse_address(&client.config, text)?,
        None => common.wallet.open(&client, DEFAULT_WALLET)?.address,
    };
    common.format.report(&Balance::at(&client, address)?, describe_balance)
}

fn describe_balance(balance: &Balance) -> String {
    let mut lines =
        vec![format!("Address    {}", balance.address), format!("Spendable  {}", ada(balance.lovelace))];
    lines.extend(balance.assets.iter().map(|(unit, quantity)| format!("           {quantity} of {unit}")));
    if !balance.locked.is_empty() {
        lines.push(format!("Locked     {}, by a repair", ada(balance.locked_lovelace())));
    }
    lines.push(format!("Pool       {}", balance.pool.as_ref().map_or("none".into(), pool_to_bech32)));
    lines.push(format!("Rewards    {}", ada(balance.rewards)));
    let row = |note: &'static str| {
        move |(at, amount): (&OutputRef, &Lovelace)| [at.to_string(), ada(*amount), note.into()]
    };
    let rows: Vec<_> =
        balance.outputs.iter().map(row("")).chain(balance.locked.iter().map(row("locked"))).collect();
    if !rows.is_empty() {
        lines.push(format!("\n{}", table(["Output", ">Amount", ""], rows)));
    }
    lines.join("\n")
}
