//! Ed25519 with the acceptance rule of libsodium, which cardano-node uses.

use std::{fmt, sync::LazyLock};

use curve25519_dalek::{EdwardsPoint, Scalar, constants::EIGHT_TORSION, edwards::CompressedEdwardsY};
use ed25519_dalek::{
    VerifyingKey,
    hazmat::{ExpandedSecretKey, raw_sign},
};
use sha2::{Digest, Sha512};

use crate::Hash28;

/// Any 32 bytes; whether they are a curve point is part of [`PublicKey::verifies`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PublicKey(pub [u8; 32]);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature(pub [u8; 64]);

impl PublicKey {
    pub fn hash(&self) -> Hash28 {
        Hash28::of(&self.0)
    }

    /// The equation without the cofactor: a batch would accept mixed-order points, and split a chain.
    ///
    /// `R` is compared as bytes, so it is never decompressed, and only its canonical form can pass.
    pub fn verifies(&self, message: &[u8], signature: &Signature) -> bool {
        let ([nonce, response], _) = signature.0.as_chunks() else { return false };
        is_canonical(&self.0)
            && !has_small_order(&self.0)
            && !has_small_order(nonce)
            && self.implied_nonce(message, nonce, response).is_some_and(|implied| implied.0 == *nonce)
    }

    /// `[s]B - [H(R, A, M)]A`, if `A` is a point and `s` is reduced.
    #[expect(clippy::arithmetic_side_effects, reason = "a point cannot overflow")]
    fn implied_nonce(
        &self,
        message: &[u8],
        nonce: &[u8; 32],
        response: &[u8; 32],
    ) -> Option<CompressedEdwardsY> {
        let key = CompressedEdwardsY(self.0).decompress()?;
        let response = Scalar::from_canonical_bytes(*response).into_option()?;
        let hash = Sha512::new().chain_update(nonce).chain_update(self.0).chain_update(message).finalize();
        let challenge = Scalar::from_bytes_mod_order_wide(&hash.into());
        Some(EdwardsPoint::vartime_double_scalar_mul_basepoint(&challenge, &-key, &response).compress())
    }
}

/// For a canonical `y`, with either sign.
fn has_small_order(point: &[u8; 32]) -> bool {
    static SMALL: LazyLock<[[u8; 32]; 8]> = LazyLock::new(|| EIGHT_TORSION.map(|point| point.compress().0));
    let [low @ .., high] = point;
    SMALL.iter().any(|[small_low @ .., small_high]| low == small_low && (high ^ small_high) & 0x7f == 0)
}

/// Whether a compressed point's `y` is below 2^255 - 19. Dalek reduces it; libsodium refuses it.
pub fn is_canonical(point: &[u8; 32]) -> bool {
    let [low, middle @ .., high] = point;
    *low < 0xed || middle.iter().any(|byte| *byte != 0xff) || high & 0x7f != 0x7f
}

/// A signing key, from a seed or from the 64 secret bytes of a BIP32-Ed25519 key. Zeroed when dropped.
pub struct SecretKey {
    expanded: ExpandedSecretKey,
    public: VerifyingKey,
}

impl SecretKey {
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        Self::from_expanded(seed.into())
    }

    pub fn from_extended(secret: &[u8; 64]) -> Self {
        Self::from_expanded(ExpandedSecretKey::from_bytes(secret))
    }

    fn from_expanded(expanded: ExpandedSecretKey) -> Self {
        Self { public: VerifyingKey::from(&expanded), expanded }
    }

    pub fn public(&self) -> PublicKey {
        PublicKey(self.public.to_bytes())
    }

    pub fn sign(&self, message: &[u8]) -> Signature {
        Signature(raw_sign::<Sha512>(&self.expanded, message, &self.public).to_bytes())
    }
}

impl Clone for SecretKey {
    fn clone(&self) -> Self {
        let ExpandedSecretKey { scalar, hash_prefix } = self.expanded;
        Self { expanded: ExpandedSecretKey { scalar, hash_prefix }, public: self.public }
    }
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SecretKey(for {})", self.public().hash())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_only_its_message() {
        let key = SecretKey::from_seed(&[7; 32]);
        let signature = key.sign(b"yes");
        assert!(key.public().verifies(b"yes", &signature));
        assert!(!key.public().verifies(b"no", &signature));
    }

    /// With the identity as key and nonce and `s = 0`, the lax equation holds for every message.
    #[test]
    fn refuses_a_small_order_key() {
        let (mut identity, mut signature) = ([0; 32], [0; 64]);
        (identity[0], signature[0]) = (1, 1);
        assert!(!PublicKey(identity).verifies(b"anything", &Signature(signature)));
    }

    #[test]
    fn the_field_prime_is_the_first_non_canonical_encoding() {
        let mut point = [0xff; 32];
        point[0] = 0xec;
        assert!(is_canonical(&point));
        point[0] = 0xed;
        assert!(!is_canonical(&point));
    }
}
