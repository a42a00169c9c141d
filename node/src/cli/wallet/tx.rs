//! `reparo tx`: transactions that were built elsewhere.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use reparo_client::describe_tx;
use reparo_files::{
    ids::{self, IdError},
    keys::{KeyFile, TransactionFile},
    text,
};
use reparo_ledger::Tx;
use reparo_query::TxStatus;

use super::Patience;
use crate::cli::{client::NodeChoice, output::Format};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Submit a signed transaction and wait for its block
    #[command(after_help = "Example:\n  reparo tx submit payment.signed --confirmations 3")]
    Submit {
        /// A cardano-cli text envelope, or the transaction's CBOR as hex or raw bytes
        file: PathBuf,
        #[command(flatten)]
        patience: Patience,
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
    /// Say whether a transaction is waiting, in a block, or dropped and why. Exits 1 if dropped or unknown
    #[command(after_help = "Example:\n  reparo tx status $(reparo wallet pay user2 5ada --json | jq -r .id)")]
    Status {
        /// The transaction's id, the start of it, or one of its outputs
        #[arg(value_parser = parse_id)]
        id: String,
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Submit { file, patience, node, format } => {
                let (tx, client) = (read_tx(&file)?, node.connect()?);
                format.report(&patience.wait(&client, client.submit(&tx.to_cbor())?)?, describe_tx)
            }
            Self::Status { id, node, format } => {
                let tx = node.connect()?.find_tx(&id)?;
                format.report(&tx, describe_tx)?;
                ensure!(
                    tx.status != TxStatus::Dropped,
                    "the transaction was dropped; mend it and submit it again"
                );
                Ok(())
            }
        }
    }
}

/// What could be no id is bad usage, whatever the node has.
fn parse_id(text: &str) -> Result<String, IdError> {
    match ids::resolve::<32>("transaction", text.split_once('#').map_or(text, |(tx, _)| tx), []) {
        Err(malformed @ IdError::Malformed { .. }) => Err(malformed),
        _ => Ok(text.into()),
    }
}

fn read_tx(path: &Path) -> anyhow::Result<Tx> {
    let bytes = text::read_bytes(path)?;
    let cbor = match text::decode(path, &bytes) {
        Ok(text) if text.trim_start().starts_with('{') => TransactionFile::read(path)?.0,
        Ok(text) => hex::decode(text.split_whitespace().collect::<String>()).unwrap_or(bytes),
        Err(_) => bytes,
    };
    let remedy = "give a text envelope, or CBOR as hex or raw bytes";
    Tx::decode(&cbor).with_context(|| format!("{} holds no Conway transaction ({remedy})", path.display()))
}
