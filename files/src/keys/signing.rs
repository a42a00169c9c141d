//! Ed25519 key files: payment, stake and cold keys, plain or extended (BIP32-Ed25519).

use std::fmt;

use reparo_primitives::{Hash32, cbor::Reader, ed25519};
use zeroize::Zeroizing;

use super::{Envelope, KeyFile};

/// What a key is for. It picks the envelope's type and nothing else.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Payment,
    Stake,
    /// A stake pool's cold key.
    Cold,
    /// The cold key of a genesis delegate, which devnet tools reuse as a pool's.
    GenesisDelegate,
    /// A payment key for funds in genesis.
    GenesisUtxo,
    DRep,
    CommitteeCold,
    CommitteeHot,
}

impl Role {
    const ALL: [Self; 8] = [
        Self::Payment,
        Self::Stake,
        Self::Cold,
        Self::GenesisDelegate,
        Self::GenesisUtxo,
        Self::DRep,
        Self::CommitteeCold,
        Self::CommitteeHot,
    ];

    /// Whether such a key may stand where one of the role `wanted` belongs.
    pub fn serves_as(self, wanted: Self) -> bool {
        self == wanted
            || matches!(
                (self, wanted),
                (Self::GenesisDelegate, Self::Cold) | (Self::GenesisUtxo, Self::Payment)
            )
    }

    /// `half` is `Signing` or `Verification`.
    fn envelope_type(self, half: &str, extended: bool) -> String {
        let (stem, era) = match self {
            Self::Payment => ("Payment", "Shelley"),
            Self::Stake => ("Stake", "Shelley"),
            Self::Cold => ("StakePool", ""),
            Self::GenesisDelegate => ("GenesisDelegate", ""),
            Self::GenesisUtxo => ("GenesisUTxO", ""),
            Self::DRep => ("DRep", ""),
            Self::CommitteeCold => ("ConstitutionalCommitteeCold", ""),
            Self::CommitteeHot => ("ConstitutionalCommitteeHot", ""),
        };
        let (form, scheme) = if extended { ("Extended", "_bip32") } else { ("", "") };
        format!("{stem}{form}{half}Key{era}_ed25519{scheme}")
    }

    /// The role that an envelope's type names, and whether the key is extended.
    fn of(envelope: &Envelope, half: &str) -> Option<(Self, bool)> {
        let mut forms = Self::ALL.into_iter().flat_map(|role| [(role, false), (role, true)]);
        forms.find(|(role, extended)| role.envelope_type(half, *extended) == envelope.kind)
    }

    fn envelope(self, half: &str, extended: bool, bytes: &[u8]) -> Envelope {
        let title = match self {
            Self::Payment => "Payment",
            Self::Stake => "Stake",
            Self::Cold => "Stake Pool Operator",
            Self::GenesisDelegate => "Genesis Delegate",
            Self::GenesisUtxo => "Genesis Initial UTxO",
            Self::DRep => "Delegated Representative",
            Self::CommitteeCold => "Constitutional Committee Cold",
            Self::CommitteeHot => "Constitutional Committee Hot",
        };
        Envelope::of_bytes(&self.envelope_type(half, extended), &format!("{title} {half} Key"), bytes)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Payment => "payment",
            Self::Stake => "stake",
            Self::Cold => "pool cold",
            Self::GenesisDelegate => "genesis delegate",
            Self::GenesisUtxo => "genesis payment",
            Self::DRep => "DRep",
            Self::CommitteeCold => "committee cold",
            Self::CommitteeHot => "committee hot",
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct VerificationKey {
    pub role: Role,
    pub key: ed25519::PublicKey,
    /// Present in an extended key.
    pub chain_code: Option<[u8; 32]>,
}

impl KeyFile for VerificationKey {
    const WHAT: &str = "a payment, stake or cold verification key";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        let (role, extended) = Role::of(envelope, "Verification")?;
        let parts = match extended {
            true => {
                envelope.decode(Reader::fixed::<64>).map(|bytes| (part(&bytes, 0), Some(part(&bytes, 1))))
            }
            false => envelope.decode(Reader::fixed).map(|key| (key, None)),
        };
        Some(parts.map(|(key, chain_code)| Self { role, key: ed25519::PublicKey(key), chain_code }))
    }

    fn to_envelope(&self) -> Envelope {
        let bytes: Vec<u8> = [self.key.0].into_iter().chain(self.chain_code).flatten().collect();
        self.role.envelope("Verification", self.chain_code.is_some(), &bytes)
    }
}

/// Zeroed when dropped.
#[derive(Clone)]
pub struct SigningKey {
    secret: ed25519::SecretKey,
    verification: VerificationKey,
    /// As in the file: a seed, or an extended key's scalar, prefix, public key and chain code.
    stored: Zeroizing<Vec<u8>>,
}

impl SigningKey {
    pub fn from_seed(role: Role, seed: &[u8; 32]) -> Self {
        let secret = ed25519::SecretKey::from_seed(seed);
        let verification = VerificationKey { role, key: secret.public(), chain_code: None };
        Self { secret, verification, stored: Zeroizing::new(seed.to_vec()) }
    }

    /// A root key of its own, not one derived from a recovery phrase.
    pub fn extended_from_seed(role: Role, seed: &[u8; 32]) -> Self {
        let derive =
            |label: &[u8]| Zeroizing::new(Hash32::of_parts(&[b"reparo extended key ", label, seed]).0);
        let (mut scalar, prefix, chain_code) = (derive(b"scalar"), derive(b"prefix"), derive(b"chain code"));
        // BIP32-Ed25519 clears one more high bit than Ed25519, so that deriving children cannot overflow.
        (scalar[0], scalar[31]) = (scalar[0] & 0b1111_1000, scalar[31] & 0b0001_1111 | 0b0100_0000);
        let halves = Zeroizing::new([*scalar, *prefix].concat());
        Self::extended(role, halves.first_chunk().expect("two parts of 32 bytes"), &chain_code)
    }

    pub(super) fn extended(role: Role, halves: &[u8; 64], chain_code: &[u8; 32]) -> Self {
        let secret = ed25519::SecretKey::from_extended(halves);
        let verification = VerificationKey { role, key: secret.public(), chain_code: Some(*chain_code) };
        let stored = Zeroizing::new([halves.as_slice(), &secret.public().0, chain_code].concat());
        Self { secret, verification, stored }
    }

    fn from_extended(role: Role, bytes: &[u8; 128]) -> Result<Self, String> {
        let secret = ed25519::SecretKey::from_extended(bytes.first_chunk().expect("64 of 128 bytes"));
        if secret.public().0 != part(bytes, 2) {
            return Err(MISMATCHED_HALVES.to_owned());
        }
        let verification = VerificationKey { role, key: secret.public(), chain_code: Some(part(bytes, 3)) };
        Ok(Self { secret, verification, stored: Zeroizing::new(bytes.to_vec()) })
    }

    pub fn role(&self) -> Role {
        self.verification.role
    }

    pub fn secret(&self) -> &ed25519::SecretKey {
        &self.secret
    }

    pub fn public(&self) -> ed25519::PublicKey {
        self.verification.key
    }

    pub fn verification_key(&self) -> VerificationKey {
        self.verification
    }
}

impl KeyFile for SigningKey {
    const WHAT: &str = "a payment, stake or cold signing key";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        let (role, extended) = Role::of(envelope, "Signing")?;
        Some(match extended {
            true => {
                envelope.decode(Reader::fixed).and_then(|key| Self::from_extended(role, &Zeroizing::new(key)))
            }
            false => envelope.decode(Reader::fixed).map(|seed| Self::from_seed(role, &Zeroizing::new(seed))),
        })
    }

    fn to_envelope(&self) -> Envelope {
        self.role().envelope("Signing", self.verification.chain_code.is_some(), &self.stored)
    }
}

impl fmt::Debug for SigningKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SigningKey({}, for {})", self.role(), self.public().hash())
    }
}

pub(super) const MISMATCHED_HALVES: &str =
    "the key is damaged: its secret does not give the public key beside it; restore it from a backup";

/// The 32 bytes at `index` in a key made of several such parts.
pub(super) fn part(bytes: &[u8], index: usize) -> [u8; 32] {
    bytes.as_chunks().0[index]
}
