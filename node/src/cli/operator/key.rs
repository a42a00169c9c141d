//! `reparo key`: cardano-cli's key files, and what follows from them. None of it needs a node.

use std::path::PathBuf;

use reparo_client::key_files::{self, KeyKind, read_for};
use reparo_files::{
    amount, ids,
    keys::{IssueCounter, KeyFile, PublicKey, Role},
};
use reparo_ledger::Network;
use reparo_primitives::{Lovelace, PoolId};
use serde_json::json;

use crate::cli::output::{Format, say};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make NAME.skey and NAME.vkey, and for a cold key NAME.counter
    #[command(after_help = "Example:\n  reparo key generate payment --out alice")]
    Generate {
        /// What the key is for
        #[arg(ignore_case = true)]
        kind: KeyKind,
        /// The files' path, without an extension. No file is ever replaced
        #[arg(long, value_name = "NAME")]
        out: PathBuf,
        /// Make a BIP32-Ed25519 key; for payment, stake and cold keys
        #[arg(long)]
        extended: bool,
        #[command(flatten)]
        format: Format,
    },
    /// Derive a signing key's verification key file
    #[command(after_help = "Example:\n  reparo key public alice.skey --out copy.vkey")]
    Public {
        /// A key file of any kind
        key: PathBuf,
        /// A new file for it [default: standard output]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Print a key's hash, which for a cold key is the pool's id
    #[command(after_help = "Example:\n  reparo key hash devnet/pool1/keys/cold.vkey")]
    Hash {
        /// A payment, stake, cold or VRF key file, signing or verification
        key: PathBuf,
        #[command(flatten)]
        format: Format,
    },
    /// Print the address of a payment key, a stake key, or the two together
    #[command(after_help = "Example:\n  reparo key address --payment alice.vkey --stake alice-stake.vkey")]
    Address {
        /// A payment key file, signing or verification
        #[arg(long, value_name = "FILE", required_unless_present = "stake")]
        payment: Option<PathBuf>,
        /// A stake key file, signing or verification
        #[arg(long, value_name = "FILE")]
        stake: Option<PathBuf>,
        /// Spell it for mainnet, not for a testnet
        #[arg(long)]
        mainnet: bool,
        #[command(flatten)]
        format: Format,
    },
    /// Write a new issue counter for a cold key
    #[command(after_help = "Example:\n  reparo key counter cold.vkey --next 3 --out cold.counter")]
    Counter {
        /// The cold key's file, signing or verification
        key: PathBuf,
        /// The number of the next certificate
        #[arg(long, value_name = "N")]
        next: u64,
        /// A new file for it
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Write a certificate that registers a stake key, delegates it, or does both
    #[command(
        after_help = "Example:\n  reparo key certificate alice-stake.vkey --deposit 2ada --out stake.cert"
    )]
    Certificate {
        /// The stake key's file, signing or verification
        key: PathBuf,
        /// Register it for this deposit, which must be the chain's
        #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
        deposit: Option<Lovelace>,
        /// Delegate it to this pool, given in hex or bech32
        #[arg(long, value_name = "ID", value_parser = ids::parse_pool, required_unless_present = "deposit")]
        pool: Option<PoolId>,
        /// A new file for it
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Generate { kind, out, extended, format } => {
                let files = key_files::generate(kind, &out, extended)?;
                format.report(&json!({ "files": files }), |_| format!("Wrote {}.", files.join(", ")))
            }
            Self::Public { key, out } => {
                let key = PublicKey::read(&key)?;
                match out {
                    Some(out) => key.create(&out)?,
                    None => say(&*key.to_envelope().to_json()),
                }
                Ok(())
            }
            Self::Hash { key, format } => {
                let hash = key_files::hash(&key)?;
                format.report(&json!({ "hash": hash }), |_| hash.clone())
            }
            Self::Address { payment, stake, mainnet, format } => {
                let network = if mainnet { Network::Mainnet } else { Network::Testnet };
                let address = key_files::address(network, payment.as_deref(), stake.as_deref())?;
                format.report(&json!({ "address": address }), |_| address.clone())
            }
            Self::Counter { key, next, out } => {
                Ok(IssueCounter { next, issuer: read_for(Role::Cold, &key)?.key }.create(&out)?)
            }
            Self::Certificate { key, deposit, pool, out } => {
                key_files::write_stake_certificate(&key, deposit, pool, &out)
            }
        }
    }
}
