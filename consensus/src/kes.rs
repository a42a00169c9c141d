//! Sum6 key-evolving signatures: a Merkle tree over 64 Ed25519 keys, each erased once its period is over.
//!
//! Keys and signatures share a layout: the leaf's part, then one entry per level from the leaf up, each
//! ending in the public keys of the left and right subtrees.

use std::fmt;

use pallas_crypto::kes::{summed_kes::Sum6Kes, traits::KesSk};
use reparo_primitives::{Hash32, ed25519};
use zeroize::Zeroizing;

/// How many periods one key can sign for.
pub const EVOLUTIONS: u64 = 64;
/// The size of a secret key in cardano-cli's files.
pub const SECRET_SIZE: usize = 608;

/// The root of the tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PublicKey(pub [u8; 32]);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signature(pub [u8; 448]);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum KeyError {
    #[error("the KES key is damaged: its secret does not belong to its public keys")]
    Damaged,
    #[error("the KES key is at evolution {current} and has erased evolution {wanted}")]
    Erased { current: u64, wanted: u64 },
    #[error("a KES key has {EVOLUTIONS} evolutions, so it cannot reach evolution {wanted}")]
    Exhausted { wanted: u64 },
}

impl PublicKey {
    /// Whether the key for period `evolution`, counted from 0, signed `message`.
    pub fn verifies(&self, evolution: u64, message: &[u8], signature: &Signature) -> bool {
        self.leaf(evolution, signature)
            .is_some_and(|(leaf, leaf_signature)| leaf.verifies(message, &leaf_signature))
    }

    /// Follows the signature's Merkle path from the root down to the key for `evolution`.
    fn leaf(
        &self,
        evolution: u64,
        signature: &Signature,
    ) -> Option<(ed25519::PublicKey, ed25519::Signature)> {
        let (leaf_signature, path) = signature.0.split_first_chunk::<64>()?;
        let mut node = Some(self.0).filter(|_| evolution < EVOLUTIONS)?;
        for (level, pair) in path.as_chunks::<64>().0.iter().enumerate().rev() {
            if Hash32::of(pair).0 != node {
                return None;
            }
            node = *if (evolution >> level) & 1 == 0 { pair.first_chunk() } else { pair.last_chunk() }?;
        }
        Some((ed25519::PublicKey(node), ed25519::Signature(*leaf_signature)))
    }
}

/// Zeroed when dropped. It lives on the heap, so moving it leaves no copy behind.
#[derive(Clone)]
pub struct SecretKey {
    bytes: Box<Zeroizing<[u8; SECRET_SIZE]>>,
    evolution: u64,
    public: PublicKey,
}

impl SecretKey {
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        let (mut buffer, mut seed) = ([0; SECRET_SIZE + 4], *seed);
        // Pallas zeroes the seed at once and the buffer when `key` drops.
        let (key, root) = Sum6Kes::keygen(&mut buffer, &mut seed);
        let mut public = [0; 32];
        public.copy_from_slice(root.as_bytes());
        Self { bytes: secret_of(&key), evolution: 0, public: PublicKey(public) }
    }

    /// Reads cardano-cli's form. It stores no period, but the side on which the leaf's key lies at each
    /// level spells the period out in binary.
    pub fn from_bytes(bytes: &[u8; SECRET_SIZE]) -> Result<Self, KeyError> {
        let (seed, levels) = bytes.split_first_chunk::<32>().ok_or(KeyError::Damaged)?;
        let (mut node, mut evolution) = (ed25519::SecretKey::from_seed(seed).public().0, 0);
        for (level, [_right_seed, left, right]) in levels.as_chunks::<32>().0.as_chunks().0.iter().enumerate()
        {
            if node == *right {
                evolution |= 1 << level;
            } else if node != *left {
                return Err(KeyError::Damaged);
            }
            node = Hash32::of_parts(&[left, right]).0;
        }
        Ok(Self { bytes: Box::new(Zeroizing::new(*bytes)), evolution, public: PublicKey(node) })
    }

    /// The secret, for writing a key file.
    pub fn as_bytes(&self) -> &[u8; SECRET_SIZE] {
        &self.bytes
    }

    pub fn public(&self) -> PublicKey {
        self.public
    }

    pub fn evolution(&self) -> u64 {
        self.evolution
    }

    /// Erases the keys of all earlier periods. An error leaves the key as it was.
    pub fn evolve_to(&mut self, wanted: u64) -> Result<(), KeyError> {
        match wanted.checked_sub(self.evolution) {
            None => Err(KeyError::Erased { current: self.evolution, wanted }),
            Some(_) if wanted >= EVOLUTIONS => Err(KeyError::Exhausted { wanted }),
            Some(0) => Ok(()),
            Some(steps) => {
                // The seeds of later periods are not covered by the public keys until they are used.
                let evolved = self.after(steps).filter(|key| key.public == self.public);
                *self = evolved.ok_or(KeyError::Damaged)?;
                Ok(())
            }
        }
    }

    fn after(&self, steps: u64) -> Option<Self> {
        let period = u32::try_from(self.evolution).ok()?.to_be_bytes();
        let mut buffer = Zeroizing::new([self.bytes.as_slice(), &period].concat());
        let mut key = Sum6Kes::from_bytes(&mut buffer).ok()?;
        (0..steps).try_for_each(|_| key.update()).ok()?;
        Self::from_bytes(&secret_of(&key)).ok()
    }

    /// Signs for the key's current period.
    pub fn sign(&self, message: &[u8]) -> Signature {
        let mut signature = [0; 448];
        if let Some((seed, levels)) = self.bytes.split_first_chunk::<32>() {
            let leaf = ed25519::SecretKey::from_seed(seed).sign(message).0;
            let pairs = levels.as_chunks::<96>().0.iter().filter_map(|level| level.last_chunk::<64>());
            for (place, part) in signature.as_chunks_mut().0.iter_mut().zip([&leaf].into_iter().chain(pairs))
            {
                *place = *part;
            }
        }
        Signature(signature)
    }
}

/// Drops the period that pallas appends.
fn secret_of(key: &Sum6Kes<'_>) -> Box<Zeroizing<[u8; SECRET_SIZE]>> {
    let mut bytes = Box::new(Zeroizing::new([0; SECRET_SIZE]));
    bytes.iter_mut().zip(key.as_bytes()).for_each(|(to, from)| *to = *from);
    bytes
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "kes::SecretKey(at evolution {})", self.evolution)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_evolution_signs_for_itself_alone_and_is_read_back_from_its_bytes() {
        let mut key = SecretKey::from_seed(&[1; 32]);
        let public = key.public();
        for evolution in 0..EVOLUTIONS {
            key.evolve_to(evolution).unwrap();
            let read = SecretKey::from_bytes(key.as_bytes()).unwrap();
            assert_eq!((read.evolution(), read.public()), (evolution, public));
            let signature = read.sign(b"block");
            let valid: Vec<_> =
                (0..3 * EVOLUTIONS).filter(|at| public.verifies(*at, b"block", &signature)).collect();
            assert_eq!(valid, [evolution]);
            assert!(!public.verifies(evolution, b"other", &signature));
        }
        assert_eq!(key.evolve_to(64), Err(KeyError::Exhausted { wanted: 64 }));
        assert_eq!(key.evolve_to(62), Err(KeyError::Erased { current: 63, wanted: 62 }));
    }

    #[test]
    fn every_byte_of_a_signature_counts() {
        let key = SecretKey::from_seed(&[1; 32]);
        for at in 0..448 {
            let mut signature = key.sign(b"block");
            signature.0[at] ^= 1;
            assert!(!key.public().verifies(0, b"block", &signature), "byte {at}");
        }
    }

    #[test]
    fn a_damaged_secret_is_noticed_when_it_comes_into_use() {
        let whole = *SecretKey::from_seed(&[1; 32]).as_bytes();
        let (mut leaf, mut next_leaf) = (whole, whole);
        leaf[0] ^= 1;
        next_leaf[32] ^= 1;
        assert_eq!(SecretKey::from_bytes(&leaf).unwrap_err(), KeyError::Damaged);
        assert_eq!(SecretKey::from_bytes(&next_leaf).unwrap().evolve_to(1), Err(KeyError::Damaged));
    }

    /// With the identity as the leaf's key, lax Ed25519 accepts this signature for any message.
    #[test]
    fn a_leaf_of_small_order_is_refused() {
        let mut signature = [0; 448];
        signature[0] = 1;
        let mut node = *signature.first_chunk::<32>().unwrap();
        for pair in signature[64..].chunks_mut(64) {
            pair[..32].copy_from_slice(&node);
            node = Hash32::of(pair).0;
        }
        assert!(PublicKey(node).leaf(0, &Signature(signature)).is_some());
        assert!(!PublicKey(node).verifies(0, b"block", &Signature(signature)));
    }
}
