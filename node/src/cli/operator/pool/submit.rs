//! How a pool's certificate reaches the chain: in a transaction sent from here, or in a file.

use std::path::PathBuf;

use reparo_client::{Wallet, describe_tx, owner_of, pool::OwnPool};
use reparo_files::keys::{CertificateFile, KeyFile, TransactionFile};
use reparo_ledger::{Certificate, TxBuilder};
use reparo_primitives::ed25519::SecretKey;
use serde_json::{Value, json};

use super::choice::PoolChoice;
use crate::cli::{
    output::Format,
    wallet::{Patience, WalletChoice},
};

#[derive(clap::Args)]
pub struct Submission {
    /// The pool's cold signing key [default: the config's]
    #[arg(long, value_name = "FILE")]
    cold_key: Option<PathBuf>,
    /// Write the signed transaction to a new file, for `reparo tx submit`, and send nothing
    #[arg(long, value_name = "FILE")]
    tx_out: Option<PathBuf>,
    /// Write only the pool's certificate, for a transaction that is signed where the cold key is
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cold_key", "tx_out"])]
    certificate_out: Option<PathBuf>,
    #[command(flatten)]
    pool: PoolChoice,
    #[command(flatten)]
    wallet: WalletChoice,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    format: Format,
}

/// A change to a pool.
pub struct Change {
    pub certificate: Certificate,
    /// What it does, as a JSON object and in words.
    pub fields: Value,
    pub words: String,
}

impl Submission {
    pub fn open_pool(&self) -> anyhow::Result<OwnPool> {
        self.pool.open(self.cold_key.as_deref())
    }

    pub fn open_wallet<'p>(&self, pool: &'p OwnPool) -> anyhow::Result<Wallet<'p>> {
        self.wallet.open(&pool.client, &owner_of(&pool.config.name))
    }

    /// `describe` puts the change into a transaction, which the cold key and `other_keys` sign.
    pub fn deliver(
        &self,
        pool: &OwnPool,
        Change { certificate, mut fields, words }: Change,
        other_keys: &[&SecretKey],
        describe: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
    ) -> anyhow::Result<()> {
        fields["pool_id"] = json!(pool.id);
        let unsent =
            |path: &PathBuf| format!("Wrote {}, and sent nothing. On chain it means:", path.display());
        if let Some(path) = &self.certificate_out {
            CertificateFile(certificate.to_cbor()).create(path)?;
            return self.format.report(&fields, |_| format!("{}\n{words}", unsent(path)));
        }
        let cold = pool.cold_key()?;
        let tx = self.open_wallet(pool)?.build(&[&[cold.secret()], other_keys].concat(), describe)?;
        if let Some(path) = &self.tx_out {
            TransactionFile(tx.to_cbor()).create(path)?;
            fields["tx"] = json!({ "id": tx.id() });
            return self.format.report(&fields, |_| format!("{}\n{words}", unsent(path)));
        }
        let status = self.patience.wait(&pool.client, pool.client.submit(&tx.to_cbor())?)?;
        fields["tx"] = json!(status);
        self.format.report(&fields, |_| format!("{words}\n{}", describe_tx(&status)))
    }
}
