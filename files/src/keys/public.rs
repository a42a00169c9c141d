//! The public half of a key file of any kind, signing or verification.

use std::{fmt::Display, path::Path};

use reparo_consensus::{kes, vrf};

use super::{Envelope, KeyFile, SigningKey, VerificationKey};
use crate::FileError;

/// It is always written as a verification key.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PublicKey {
    Ed25519(VerificationKey),
    Vrf(vrf::PublicKey),
    Kes(kes::PublicKey),
}

impl PublicKey {
    /// The error for this key at `path`, where a key of the kind `expected` belongs.
    pub fn mistaken_for(self, expected: impl Display, path: &Path) -> FileError {
        let found = match self {
            Self::Ed25519(key) => key.role.to_string(),
            Self::Vrf(_) => "VRF".into(),
            Self::Kes(_) => "KES".into(),
        };
        FileError::new(
            path,
            format!("expected a {expected} key, but it is a {found} key; name the right file"),
        )
    }
}

impl KeyFile for PublicKey {
    const WHAT: &str = "a signing or verification key";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        open(envelope, Self::Ed25519)
            .or_else(|| open(envelope, Self::Vrf))
            .or_else(|| open(envelope, Self::Kes))
            .or_else(|| open(envelope, |key: SigningKey| Self::Ed25519(key.verification_key())))
            .or_else(|| open(envelope, |key: vrf::SecretKey| Self::Vrf(key.public())))
            .or_else(|| open(envelope, |key: kes::SecretKey| Self::Kes(key.public())))
    }

    fn to_envelope(&self) -> Envelope {
        match self {
            Self::Ed25519(key) => key.to_envelope(),
            Self::Vrf(key) => key.to_envelope(),
            Self::Kes(key) => key.to_envelope(),
        }
    }
}

fn open<T: KeyFile>(envelope: &Envelope, public: fn(T) -> PublicKey) -> Option<Result<PublicKey, String>> {
    Some(T::from_envelope(envelope)?.map(public))
}
