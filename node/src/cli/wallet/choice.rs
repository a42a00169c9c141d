//! The flags that say which wallet pays.

use std::path::PathBuf;

use reparo_client::{Client, Wallet};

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
