//! `reparo wallet`: a balance, payments, delegation and rewards.

use std::collections::BTreeMap;

use anyhow::{Context, ensure};
use reparo_ledger::{Address, AuxData, Certificate, DRep, Delegatee, Output, OutputRef, RewardAddress};
use reparo_primitives::{Lovelace, PoolId, TxId};
use serde::Serialize;
use serde_json::json;

use super::{Patience, Wallet, WalletChoice, parse_address, parse_pool, payer::funds_at, waiting};
use crate::{
    api::blockfrost::TxStatusJson,
    cli::{
        client::{Client, NodeChoice},
        output::{Format, table},
    },
    files::{
        amount::{self, ada},
        ids::pool_to_bech32,
    },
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
            Self::Pay { to, amount, message, sending } => sending
                .run(|client, wallet| pay(wallet, &parse_address(&client.config, &to)?, amount, message)),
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
        self.common.format.report(&receipt, |receipt| format!("{words}\n{}", waiting::describe(&receipt.tx)))
    }
}

fn address(common: &Common) -> anyhow::Result<()> {
    let client = common.node.connect()?;
    let wallet = common.wallet.open(&client, DEFAULT_WALLET)?;
    let both = json!({ "address": wallet.address, "stake_address": wallet.reward_address().ok() });
    common.format.report(&both, |_| wallet.address.to_string())
}

fn pay(wallet: &Wallet<'_>, to: &Address, amount: Lovelace, message: Option<String>) -> anyhow::Result<Sent> {
    let least = wallet.params.min_lovelace(&Output::new(to, amount));
    ensure!(
        amount >= least,
        "{} is below the {} that an output must hold; a bare number counts lovelace, so write ada as in 12.5ada",
        ada(amount),
        ada(least)
    );
    let id = wallet.send(&[], |tx| match message {
        Some(text) => tx.pay(to, amount).metadata(AuxData::message(&text)),
        None => tx.pay(to, amount),
    })?;
    let fields = json!({ "output": OutputRef { tx: id, index: 0 }, "address": to, "amount": amount });
    Ok(Sent { id, fields, words: format!("Sent {} to {to}.", ada(amount)) })
}

fn delegate(wallet: &Wallet<'_>, pool: PoolId) -> anyhow::Result<Sent> {
    let (credential, to) = (wallet.reward_address()?.credential, Delegatee::Pool(pool));
    let (certificate, deposit) = match (wallet.funds()?.account, wallet.params.key_deposit) {
        (Some(_), _) => (Certificate::Delegate { credential, to }, Lovelace::ZERO),
        (None, deposit) => (Certificate::RegisterAndDelegate { credential, to, deposit }, deposit),
    };
    let id = wallet.send(&[wallet.stake_key()?], |tx| tx.certificate(certificate))?;
    let words = format!(
        "Delegated to {}, for a deposit of {}. The stake counts from the epoch after next.",
        pool_to_bech32(&pool),
        ada(deposit)
    );
    Ok(Sent { id, fields: json!({ "pool": pool, "deposit": deposit }), words })
}

fn withdraw(wallet: &Wallet<'_>) -> anyhow::Result<Sent> {
    let (from, keys) = (wallet.reward_address()?, [wallet.stake_key()?]);
    let account = (wallet.funds()?.account)
        .with_context(|| format!("{from} is not registered; `reparo wallet delegate` registers it"))?;
    let amount = account.rewards;
    ensure!(amount > Lovelace::ZERO, "{from} has no rewards; the first is paid four epochs after delegating");
    if !account.votes_delegated {
        let to = Delegatee::Vote(DRep::AlwaysAbstain);
        wallet.send(&keys, |tx| tx.certificate(Certificate::Delegate { credential: from.credential, to }))?;
    }
    let id = wallet.send(&keys, |tx| tx.withdraw(from, amount))?;
    Ok(Sent { id, fields: json!({ "amount": amount }), words: format!("Withdrew {}.", ada(amount)) })
}

#[derive(Serialize)]
struct Balance {
    address: Address,
    /// What can be spent now.
    lovelace: Lovelace,
    assets: BTreeMap<String, String>,
    outputs: BTreeMap<OutputRef, Lovelace>,
    /// Held by a repair.
    locked: BTreeMap<OutputRef, Lovelace>,
    stake_address: Option<RewardAddress>,
    pool: Option<PoolId>,
    rewards: Lovelace,
}

fn balance(address: Option<&str>, common: &Common) -> anyhow::Result<()> {
    let client = common.node.connect()?;
    let address = match address {
        Some(text) => parse_address(&client.config, text)?,
        None => common.wallet.open(&client, DEFAULT_WALLET)?.address,
    };
    let funds = funds_at(&client, &address)?;
    let mut assets = BTreeMap::<String, u128>::new();
    for (asset, quantity) in funds.spendable.iter().flat_map(|(_, output)| output.value().assets().clone()) {
        *assets.entry(asset.to_string()).or_default() += u128::from(quantity);
    }
    let amounts =
        |all: &[(OutputRef, Output)]| all.iter().map(|(at, output)| (*at, output.lovelace())).collect();
    let outputs = amounts(&funds.spendable);
    let balance = Balance {
        lovelace: total(&outputs),
        assets: assets.into_iter().map(|(unit, quantity)| (unit, quantity.to_string())).collect(),
        outputs,
        locked: amounts(&funds.locked),
        stake_address: address
            .stake()
            .map(|credential| RewardAddress { network: address.network(), credential }),
        pool: funds.account.as_ref().and_then(|account| account.pool),
        rewards: funds.account.map_or(Lovelace::ZERO, |account| account.rewards),
        address,
    };
    common.format.report(&balance, Balance::describe)
}

/// The supply bounds it.
fn total(outputs: &BTreeMap<OutputRef, Lovelace>) -> Lovelace {
    Lovelace::checked_sum(outputs.values().copied()).unwrap_or_default()
}

impl Balance {
    fn describe(&self) -> String {
        let mut lines =
            vec![format!("Address    {}", self.address), format!("Spendable  {}", ada(self.lovelace))];
        lines.extend(self.assets.iter().map(|(unit, quantity)| format!("           {quantity} of {unit}")));
        if !self.locked.is_empty() {
            lines.push(format!("Locked     {}, by a repair", ada(total(&self.locked))));
        }
        lines.push(format!("Pool       {}", self.pool.as_ref().map_or("none".into(), pool_to_bech32)));
        lines.push(format!("Rewards    {}", ada(self.rewards)));
        let row = |note: &'static str| {
            move |(at, amount): (&OutputRef, &Lovelace)| [at.to_string(), ada(*amount), note.into()]
        };
        let rows: Vec<_> =
            self.outputs.iter().map(row("")).chain(self.locked.iter().map(row("locked"))).collect();
        if !rows.is_empty() {
            lines.push(format!("\n{}", table(["Output", ">Amount", ""], rows)));
        }
        lines.join("\n")
    }
}
