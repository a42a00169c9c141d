//! Text envelopes. A signing key is shown by its public half.

use std::path::Path;

use reparo_consensus::{kes, vrf};
use reparo_files::{
    FileError,
    ids::pool_to_bech32,
    keys::{
        CertificateFile, Envelope, IssueCounter, IssuedCertificate, KeyFile, Role, SigningKey,
        TransactionFile, VerificationKey,
    },
};
use reparo_ledger::Credential;
use reparo_primitives::ed25519;
use serde_json::{Value, json};

use super::{Findings, Inspected, address, transaction};

pub(super) fn inspect(path: &Path, envelope: &Envelope) -> Inspected {
    Ok(if let Some(key) = open::<SigningKey>(path, envelope)? {
        ed25519_key("signing", key.verification_key())
    } else if let Some(key) = open(path, envelope)? {
        ed25519_key("verification", key)
    } else if let Some(key) = open::<vrf::SecretKey>(path, envelope)? {
        vrf_key("signing", key.public())
    } else if let Some(key) = open(path, envelope)? {
        vrf_key("verification", key)
    } else if let Some(key) = open::<kes::SecretKey>(path, envelope)? {
        kes_key("signing", key.public()).with(json!({"evolution": key.evolution()}))
    } else if let Some(key) = open(path, envelope)? {
        kes_key("verification", key)
    } else if let Some(IssuedCertificate { certificate, issuer }) = open(path, envelope)? {
        Findings::of("operational certificate").with(pool(issuer)).with(json!({
            "kes_key": hex::encode(certificate.kes_key.0),
            "counter": certificate.counter,
            "start_period": certificate.start_period,
        }))
    } else if let Some(IssueCounter { next, issuer }) = open(path, envelope)? {
        Findings::of("issue counter").with(pool(issuer)).with(json!({"next_counter": next}))
    } else if let Some(TransactionFile(cbor)) = open(path, envelope)? {
        transaction::inspect(&cbor)?
    } else if let Some(CertificateFile(cbor)) = open(path, envelope)? {
        transaction::inspect_certificate(&cbor)?
    } else {
        anyhow::bail!("inspect does not read envelopes of type {:.80}", envelope.kind)
    })
}

fn open<T: KeyFile>(path: &Path, envelope: &Envelope) -> Result<Option<T>, FileError> {
    T::from_envelope(envelope).transpose().map_err(|problem| FileError::new(path, problem))
}

fn ed25519_key(half: &str, VerificationKey { role, key, chain_code }: VerificationKey) -> Findings {
    let form = if chain_code.is_some() { "extended " } else { "" };
    let names = match role {
        Role::Cold | Role::GenesisDelegate => pool(key),
        Role::Payment | Role::GenesisUtxo => address::enterprise(Credential::Key(key.hash())),
        Role::Stake => address::reward(Credential::Key(key.hash())),
        Role::DRep | Role::CommitteeCold | Role::CommitteeHot => json!({}),
    };
    let findings = Findings::of(format!("{form}{role} {half} key"));
    findings.with(json!({"public_key": hex::encode(key.0), "key_hash": key.hash()})).with(names)
}

fn vrf_key(half: &str, key: vrf::PublicKey) -> Findings {
    Findings::of(format!("VRF {half} key"))
        .with(json!({"public_key": hex::encode(key.0), "key_hash": key.hash()}))
}

fn kes_key(half: &str, key: kes::PublicKey) -> Findings {
    Findings::of(format!("KES {half} key")).with(json!({"public_key": hex::encode(key.0)}))
}

fn pool(cold: ed25519::PublicKey) -> Value {
    json!({"pool_id": cold.hash(), "pool_id_bech32": pool_to_bech32(&cold.hash())})
}
