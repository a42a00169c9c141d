//! How every command pays for a transaction through a node.
//!
//! Funds are those that the mempool leaves, so commands can follow each other with no block in between.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use anyhow::{Context, bail};
use reparo_ledger::{Address, Credential, OutputRef, ProtocolParams, RewardAddress, Tx, TxBuilder};
use reparo_primitives::{TxId, ed25519::SecretKey};

use super::names::devnet_wallet;
use crate::{
    api::blockfrost::FundsJson,
    cli::client::Client,
    keys::{KeyFile, SigningKey},
};

#[derive(Clone, clap::Args)]
pub struct WalletChoice {
    /// A wallet of the devnet, such as user2 or pool1-owner
    #[arg(long, value_name = "NAME", help_heading = "Which wallet", conflicts_with = "signing_key")]
    wallet: Option<String>,
    /// A payment signing key file, instead of a wallet of the devnet
    #[arg(long, value_name = "FILE", help_heading = "Which wallet")]
    signing_key: Option<PathBuf>,
    /// The stake signing key file that goes with it, if its address has a stake part
    #[arg(long, value_name = "FILE", help_heading = "Which wallet", requires = "signing_key")]
    stake_key: Option<PathBuf>,
}

impl WalletChoice {
    /// `default` names the devnet's wallet to use if the user chose none.
    pub fn open<'c>(&self, client: &'c Client, default: &str) -> anyhow::Result<Wallet<'c>> {
        match &self.signing_key {
            Some(payment) => Wallet::from_files(client, payment, self.stake_key.as_deref()),
            None => Wallet::named(client, self.wallet.as_deref().unwrap_or(default)),
        }
    }
}

pub struct Wallet<'c> {
    pub address: Address,
    pub params: ProtocolParams,
    client: &'c Client,
    payment: SigningKey,
    stake: Option<SigningKey>,
    spared: BTreeSet<OutputRef>,
}

impl<'c> Wallet<'c> {
    pub fn named(client: &'c Client, name: &str) -> anyhow::Result<Self> {
        let files = devnet_wallet(&client.config, name)?;
        Self::from_files(client, &files.signing_key, Some(&files.stake_signing_key))
    }

    fn from_files(client: &'c Client, payment: &Path, stake: Option<&Path>) -> anyhow::Result<Self> {
        let genesis = client.config.load_genesis()?;
        let (payment, stake) = (SigningKey::read(payment)?, stake.map(SigningKey::read).transpose()?);
        let credential = |key: &SigningKey| Credential::Key(key.public().hash());
        let address =
            Address::new(genesis.globals.network, credential(&payment), stake.as_ref().map(credential));
        Ok(Self { address, params: genesis.params, client, payment, stake, spared: BTreeSet::new() })
    }

    pub fn stake_key(&self) -> anyhow::Result<&SecretKey> {
        Ok(self.stake.as_ref().context("this needs the wallet's stake key; add --stake-key FILE")?.secret())
    }

    pub fn reward_address(&self) -> anyhow::Result<RewardAddress> {
        let credential = Credential::Key(self.stake_key()?.public().hash());
        Ok(RewardAddress { network: self.address.network(), credential })
    }

    pub fn funds(&self) -> anyhow::Result<FundsJson> {
        funds_at(self.client, &self.address)
    }

    /// Keeps these outputs out of every later selection.
    pub fn spare(&mut self, outputs: impl IntoIterator<Item = OutputRef>) {
        self.spared.extend(outputs);
    }

    /// Balances what `describe` asks for from this wallet, and signs with its payment key and `other_keys`.
    ///
    /// An output that holds a script is never selected, as others may refer to it.
    pub fn build(
        &self,
        other_keys: &[&SecretKey],
        describe: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
    ) -> anyhow::Result<Tx> {
        let FundsJson { mut spendable, locked, .. } = self.funds()?;
        spendable.retain(|(reference, output)| !self.spared.contains(reference) && output.script().is_none());
        let address = &self.address;
        if spendable.is_empty() {
            let remedy = match self.stake {
                _ if !locked.is_empty() => "a repair has locked its funds; see `reparo repair list`",
                Some(_) => "fund it with `reparo faucet`",
                None => "fund it with `reparo faucet`, or add --stake-key if its address has a stake part",
            };
            bail!("{address} has nothing to spend; {remedy}");
        }
        let tx = describe(TxBuilder::new(&self.params, address).select_from(spendable));
        tx.sign(&[&[self.payment.secret()], other_keys].concat())
            .with_context(|| format!("{address} cannot pay"))
    }

    /// As [`Wallet::build`], and submits it.
    pub fn send(
        &self,
        other_keys: &[&SecretKey],
        describe: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
    ) -> anyhow::Result<TxId> {
        let tx = self.build(other_keys, describe)?;
        self.client.submit(&tx.to_cbor())
    }
}

pub(super) fn funds_at(client: &Client, address: &Address) -> anyhow::Result<FundsJson> {
    client.get(&format!("/reparo/v1/funds/{address}"))
}
