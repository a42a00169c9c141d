//! `reparo key`: cardano-cli's key files, and what follows from them. None of it needs a node.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use reparo_consensus::{kes, vrf};
use reparo_ledger::{Address, Certificate, Credential, Delegatee, Network, RewardAddress};
use reparo_primitives::{Lovelace, PoolId};
use serde_json::json;

use crate::{
    cli::output::{Format, say},
    files::{amount, ids},
    keys::{
        CertificateFile, IssueCounter, KeyFile, PublicKey, Role, SigningKey, VerificationKey, random_seed,
        require_absent,
    },
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make NAME.skey and NAME.vkey, and for a cold key NAME.counter
    #[command(after_help = "Example:\n  reparo key generate payment --out alice")]
    Generate {
        /// What the key is for
        #[arg(ignore_case = true)]
        kind: Kind,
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

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    Payment,
    Stake,
    Cold,
    Vrf,
    Kes,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Generate { kind, out, extended, format } => {
                let files = generate(kind, &out, extended)?;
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
                let hash = hash(&key)?;
                format.report(&json!({ "hash": hash }), |_| hash.clone())
            }
            Self::Address { payment, stake, mainnet, format } => {
                let network = if mainnet { Network::Mainnet } else { Network::Testnet };
                let address = address(network, payment.as_deref(), stake.as_deref())?;
                format.report(&json!({ "address": address }), |_| address.clone())
            }
            Self::Counter { key, next, out } => {
                Ok(IssueCounter { next, issuer: read_for(Role::Cold, &key)?.key }.create(&out)?)
            }
            Self::Certificate { key, deposit, pool, out } => {
                let credential = credential(Role::Stake, &key)?;
                let certificate = match (pool.map(Delegatee::Pool), deposit) {
                    (Some(to), Some(deposit)) => Certificate::RegisterAndDelegate { credential, to, deposit },
                    (Some(to), None) => Certificate::Delegate { credential, to },
                    (None, deposit) => Certificate::Register { credential, deposit },
                };
                Ok(CertificateFile(certificate.to_cbor()).create(&out)?)
            }
        }
    }
}

/// Returns the files' names.
fn generate(kind: Kind, out: &Path, extended: bool) -> anyhow::Result<Vec<String>> {
    ensure!(
        !extended || !matches!(kind, Kind::Vrf | Kind::Kes),
        "VRF and KES keys have no extended form; leave out --extended"
    );
    let named_in_full = out.extension().is_some_and(|extension| extension == "skey" || extension == "vkey");
    let stem = if named_in_full { out.with_extension("") } else { out.into() };
    let [secret, public, counter] = ["skey", "vkey", "counter"].map(|kind| stem.with_added_extension(kind));
    let files: Vec<_> =
        [&secret, &public].into_iter().chain((kind == Kind::Cold).then_some(&counter)).collect();
    files.iter().try_for_each(|path| require_absent(path))?;

    let ed25519 = |role| match extended {
        true => SigningKey::extended_from_seed(role, &random_seed()),
        false => SigningKey::from_seed(role, &random_seed()),
    };
    match kind {
        Kind::Payment => ed25519(Role::Payment).create(&secret)?,
        Kind::Stake => ed25519(Role::Stake).create(&secret)?,
        Kind::Cold => {
            let key = ed25519(Role::Cold);
            key.create(&secret)?;
            IssueCounter { next: 0, issuer: key.public() }.create(&counter)?;
        }
        Kind::Vrf => vrf::SecretKey::from_seed(&random_seed()).create(&secret)?,
        Kind::Kes => kes::SecretKey::from_seed(&random_seed()).create(&secret)?,
    }
    PublicKey::read(&secret)?.create(&public)?;
    Ok(files.iter().map(|path| path.display().to_string()).collect())
}

fn hash(path: &Path) -> anyhow::Result<String> {
    match PublicKey::read(path)? {
        PublicKey::Ed25519(key) => Ok(key.key.hash().to_string()),
        PublicKey::Vrf(key) => Ok(key.hash().to_string()),
        PublicKey::Kes(_) => {
            bail!("{} is a KES key, which the chain names in full; `reparo inspect` shows it", path.display())
        }
    }
}

fn address(network: Network, payment: Option<&Path>, stake: Option<&Path>) -> anyhow::Result<String> {
    let stake = stake.map(|path| credential(Role::Stake, path)).transpose()?;
    match (payment, stake) {
        (Some(payment), _) => {
            Ok(Address::new(network, credential(Role::Payment, payment)?, stake).to_string())
        }
        (None, Some(credential)) => Ok(RewardAddress { network, credential }.to_string()),
        (None, None) => bail!("give --payment, --stake or both"),
    }
}

fn credential(role: Role, path: &Path) -> anyhow::Result<Credential> {
    Ok(Credential::Key(read_for(role, path)?.key.hash()))
}

/// Swapped keys would still give an address, and funds sent there would need the wrong key.
fn read_for(role: Role, path: &Path) -> anyhow::Result<VerificationKey> {
    match PublicKey::read(path)? {
        PublicKey::Ed25519(key) if key.role.serves_as(role) => Ok(key),
        other => Err(other.mistaken_for(role, path).into()),
    }
}
