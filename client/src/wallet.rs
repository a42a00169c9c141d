//! How every command pays for a transaction through a node.
//!
//! Funds are those that the mempool leaves, so commands can follow each other with no block in between.

use std::{collections::BTreeSet, path::Path};

use anyhow::{Context, bail};
use reparo_files::keys::{KeyFile, SigningKey};
use reparo_ledger::{Address, Credential, Output, OutputRef, ProtocolParams, RewardAddress, Tx, TxBuilder};
use reparo_primitives::{TxId, ed25519::SecretKey};
use reparo_query::FundsJson;

use super::names::devnet_wallet;
use crate::Client;

pub struct Wallet<'c> {
    pub address: Address,
    pub params: ProtocolParams,
    pub(crate) client: &'c Client,
    payment: SigningKey,
    stake: Option<SigningKey>,
    spared: BTreeSet<OutputRef>,
}

impl<'c> Wallet<'c> {
    pub fn named(client: &'c Client, name: &str) -> anyhow::Result<Self> {
        let files = devnet_wallet(&client.config, name)?;
        Self::from_files(client, &files.signing_key, Some(&files.stake_signing_key))
    }

    pub fn from_files(client: &'c Client, payment: &Path, stake: Option<&Path>) -> anyhow::Result<Self> {
        let genesis = client.config.load_genesis()?;
        let (payment, stake) = (SigningKey::read(payment)?, stake.map(SigningKey::read).transpose()?);
        let credential = |key: &SigningKey| Credential::Key(key.public().hash());
        let address =
            Address::new(genesis.globals.network, credential(&payment), stake.as_ref().map(credential));
        Ok(Self { address, params: client.parameters()?.0, client, payment, stake, spared: BTreeSet::new() })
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

    /// An output that holds a script is left out, as others may refer to it. Fails if that leaves none.
    pub fn spendable(&self) -> anyhow::Result<Vec<(OutputRef, Output)>> {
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
        Ok(spendable)
    }

    /// Balances what `describe` asks for from this wallet, and signs with its payment key and `other_keys`.
    pub fn build(
        &self,
        other_keys: &[&SecretKey],
        describe: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
    ) -> anyhow::Result<Tx> {
        let (spendable, address) = (self.spendable()?, &self.address);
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

pub fn funds_at(client: &Client, address: &Address) -> anyhow::Result<FundsJson> {
    client.get(&format!("/reparo/v1/funds/{address}"))
}
