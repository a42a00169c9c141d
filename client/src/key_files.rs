//! cardano-cli's key files, and what follows from them. None of it needs a node.

use std::path::Path;

use anyhow::{bail, ensure};
use reparo_consensus::{kes, vrf};
use reparo_files::keys::{
    CertificateFile, IssueCounter, KeyFile, PublicKey, Role, SigningKey, VerificationKey, random_seed,
    require_absent,
};
use reparo_ledger::{Address, Certificate, Credential, Delegatee, Network, RewardAddress};
use reparo_primitives::{Lovelace, PoolId};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum KeyKind {
    Payment,
    Stake,
    Cold,
    Vrf,
    Kes,
}

/// Returns the files' names.
pub fn generate(kind: KeyKind, out: &Path, extended: bool) -> anyhow::Result<Vec<String>> {
    ensure!(
        !extended || !matches!(kind, KeyKind::Vrf | KeyKind::Kes),
        "VRF and KES keys have no extended form; leave out --extended"
    );
    let named_in_full = out.extension().is_some_and(|extension| extension == "skey" || extension == "vkey");
    let stem = if named_in_full { out.with_extension("") } else { out.into() };
    let [secret, public, counter] = ["skey", "vkey", "counter"].map(|kind| stem.with_added_extension(kind));
    let files: Vec<_> =
        [&secret, &public].into_iter().chain((kind == KeyKind::Cold).then_some(&counter)).collect();
    files.iter().try_for_each(|path| require_absent(path))?;

    let ed25519 = |role| match extended {
        true => SigningKey::extended_from_seed(role, &random_seed()),
        false => SigningKey::from_seed(role, &random_seed()),
    };
    match kind {
        KeyKind::Payment => ed25519(Role::Payment).create(&secret)?,
        KeyKind::Stake => ed25519(Role::Stake).create(&secret)?,
        KeyKind::Cold => {
            let key = ed25519(Role::Cold);
            key.create(&secret)?;
            IssueCounter { next: 0, issuer: key.public() }.create(&counter)?;
        }
        KeyKind::Vrf => vrf::SecretKey::from_seed(&random_seed()).create(&secret)?,
        KeyKind::Kes => kes::SecretKey::from_seed(&random_seed()).create(&secret)?,
    }
    PublicKey::read(&secret)?.create(&public)?;
    Ok(files.iter().map(|path| path.display().to_string()).collect())
}

pub fn hash(path: &Path) -> anyhow::Result<String> {
    match PublicKey::read(path)? {
        PublicKey::Ed25519(key) => Ok(key.key.hash().to_string()),
        PublicKey::Vrf(key) => Ok(key.hash().to_string()),
        PublicKey::Kes(_) => {
            bail!("{} is a KES key, which the chain names in full; `reparo inspect` shows it", path.display())
        }
    }
}

pub fn address(network: Network, payment: Option<&Path>, stake: Option<&Path>) -> anyhow::Result<String> {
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
pub fn read_for(role: Role, path: &Path) -> anyhow::Result<VerificationKey> {
    match PublicKey::read(path)? {
        PublicKey::Ed25519(key) if key.role.serves_as(role) => Ok(key),
        other => Err(other.mistaken_for(role, path).into()),
    }
}

/// One that registers the key for `deposit`, delegates it to `pool`, or does both.
pub fn write_stake_certificate(
    key: &Path,
    deposit: Option<Lovelace>,
    pool: Option<PoolId>,
    out: &Path,
) -> anyhow::Result<()> {
    let credential = credential(Role::Stake, key)?;
    let certificate = match (pool.map(Delegatee::Pool), deposit) {
        (Some(to), Some(deposit)) => Certificate::RegisterAndDelegate { credential, to, deposit },
        (Some(to), None) => Certificate::Delegate { credential, to },
        (None, deposit) => Certificate::Register { credential, deposit },
    };
    Ok(CertificateFile(certificate.to_cbor()).create(out)?)
}
