//! ECVRF-ED25519-SHA512-Elligator2, draft-irtf-cfrg-vrf-03, accepting what Cardano's libsodium fork accepts.
//!
//! Proving runs in constant time. Verifying sees only public values, so it does not.

#![expect(clippy::arithmetic_side_effects, reason = "curve points and scalars cannot overflow")]

use std::fmt;

use curve25519_dalek::{
    EdwardsPoint, Scalar, edwards::CompressedEdwardsY, scalar::clamp_integer, traits::VartimeMultiscalarMul,
};
use reparo_primitives::{Hash32, ed25519::is_canonical};
use sha2::{Digest, Sha512};
use zeroize::{Zeroize, Zeroizing};

const SUITE: u8 = 4;
const HASH_TO_CURVE: u8 = 1;
const CHALLENGE: u8 = 2;
const PROOF_TO_HASH: u8 = 3;

/// Any 32 bytes; whether they are a usable key is part of [`PublicKey::verify`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PublicKey(pub [u8; 32]);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Output(pub [u8; 64]);

/// The point Γ (32 bytes), the challenge (16) and the response (32).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Proof(pub [u8; 80]);

/// An output with the proof of it, as a header carries them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Certified {
    pub output: Output,
    pub proof: Proof,
}

impl PublicKey {
    /// What a pool registers.
    pub fn hash(&self) -> Hash32 {
        Hash32::of(&self.0)
    }

    /// The output that `proof` proves for `input`, if it proves one.
    pub fn verify(&self, input: &[u8], proof: &Proof) -> Option<Output> {
        let key = decode_point(&self.0).filter(|key| !key.is_small_order())?;
        let (gamma_bytes, rest) = proof.0.split_first_chunk::<32>()?;
        let (claimed, response) = rest.split_first_chunk::<16>()?;
        let gamma = decode_point(gamma_bytes)?;
        let response = Scalar::from_canonical_bytes(response.try_into().ok()?).into_option()?;
        // The scalar is negated, not the points: the two differ on a point of mixed order.
        let minus_c = -challenge_scalar(claimed);

        let (h, h_bytes) = self.hash_to_curve(input);
        let u = EdwardsPoint::vartime_double_scalar_mul_basepoint(&minus_c, &key, &response);
        let v = EdwardsPoint::vartime_multiscalar_mul([response, minus_c], [h, gamma]);
        (challenge(&h_bytes, gamma_bytes, &u, &v) == *claimed).then(|| output_of(&gamma))
    }

    /// The point and its encoding.
    fn hash_to_curve(&self, input: &[u8]) -> (EdwardsPoint, [u8; 32]) {
        let message = [&[SUITE, HASH_TO_CURVE], self.0.as_slice(), input].concat();
        #[expect(deprecated, reason = "draft 03 specifies this map")]
        let point = dalek_elligator::EdwardsPoint::nonspec_map_to_curve::<Sha512>(&message);
        // Dalek takes the sign from bit 255 of the hash, which the draft clears.
        let negated = Sha512::digest(&message).get(31).is_some_and(|byte| byte & 0x80 != 0);
        let bytes = if negated { -point } else { point }.compress().0;
        // The encoding of a point always decodes.
        (CompressedEdwardsY(bytes).decompress().unwrap_or_default(), bytes)
    }
}

/// Zeroed when dropped.
#[derive(Clone)]
pub struct SecretKey {
    seed: Zeroizing<[u8; 32]>,
    scalar: Zeroizing<Scalar>,
    nonce_prefix: Zeroizing<[u8; 32]>,
    public: PublicKey,
}

impl SecretKey {
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        let expanded = Zeroizing::new(sha512(&[seed]));
        let mut halves = Zeroizing::new([[0; 32]; 2]);
        halves.as_flattened_mut().copy_from_slice(expanded.as_slice());
        let [low, high] = &*halves;
        let scalar = Zeroizing::new(Scalar::from_bytes_mod_order(clamp_integer(*low)));
        let public = PublicKey(EdwardsPoint::mul_base(&scalar).compress().0);
        Self { seed: Zeroizing::new(*seed), scalar, nonce_prefix: Zeroizing::new(*high), public }
    }

    /// The secret, for writing a key file.
    pub fn seed(&self) -> &[u8; 32] {
        &self.seed
    }

    pub fn public(&self) -> PublicKey {
        self.public
    }

    /// The output alone, at under half the cost of proving it.
    pub fn output(&self, input: &[u8]) -> Output {
        output_of(&(self.public.hash_to_curve(input).0 * *self.scalar))
    }

    pub fn prove(&self, input: &[u8]) -> Certified {
        let (h, h_bytes) = self.public.hash_to_curve(input);
        let gamma = h * *self.scalar;
        let gamma_bytes = gamma.compress().0;
        let mut k = Scalar::from_bytes_mod_order_wide(&sha512(&[self.nonce_prefix.as_slice(), &h_bytes]));
        let c = challenge(&h_bytes, &gamma_bytes, &EdwardsPoint::mul_base(&k), &(h * k));
        let response = k + challenge_scalar(&c) * *self.scalar;
        k.zeroize();

        let mut proof = [0; 80];
        proof.copy_from_slice(&[gamma_bytes.as_slice(), &c, response.as_bytes()].concat());
        Certified { output: output_of(&gamma), proof: Proof(proof) }
    }
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "vrf::SecretKey(for {})", self.public.hash())
    }
}

fn decode_point(bytes: &[u8; 32]) -> Option<EdwardsPoint> {
    CompressedEdwardsY(*bytes).decompress().filter(|_| is_canonical(bytes))
}

fn challenge(h: &[u8; 32], gamma: &[u8; 32], u: &EdwardsPoint, v: &EdwardsPoint) -> [u8; 16] {
    let [u, v] = EdwardsPoint::compress_batch(&[*u, *v]);
    let digest = sha512(&[&[SUITE, CHALLENGE], h, gamma, &u.0, &v.0]);
    digest.first_chunk().copied().unwrap_or_default()
}

fn challenge_scalar(challenge: &[u8; 16]) -> Scalar {
    u128::from_le_bytes(*challenge).into()
}

fn output_of(gamma: &EdwardsPoint) -> Output {
    Output(sha512(&[&[SUITE, PROOF_TO_HASH], &gamma.mul_by_cofactor().compress().0]))
}

fn sha512(parts: &[&[u8]]) -> [u8; 64] {
    parts.iter().fold(Sha512::new(), Digest::chain_update).finalize().into()
}

#[cfg(test)]
mod tests {
    use curve25519_dalek::{constants::EIGHT_TORSION, traits::Identity};

    use super::*;

    /// A proof by the holder of `scalar`, for a key and a Γ that may be off the prime-order subgroup.
    fn proof_with(
        key: &PublicKey,
        scalar: Scalar,
        torsion: EdwardsPoint,
        guess: EdwardsPoint,
        k: u64,
    ) -> Proof {
        let (h, k) = (key.hash_to_curve(b"slot").0, Scalar::from(k));
        let gamma = (h * scalar + torsion).compress().0;
        let c = challenge(&h.compress().0, &gamma, &EdwardsPoint::mul_base(&k), &(h * k + guess));
        let response = k + challenge_scalar(&c) * scalar;
        Proof([gamma.as_slice(), &c, response.as_bytes()].concat().try_into().unwrap())
    }

    #[test]
    fn a_proof_holds_for_one_key_and_input_and_no_bit_of_it_is_free() {
        let (key, other) = (SecretKey::from_seed(&[1; 32]), SecretKey::from_seed(&[2; 32]));
        let Certified { output, proof } = key.prove(b"slot");
        assert_eq!(key.output(b"slot"), output);
        assert_eq!(key.public().verify(b"slot", &proof), Some(output));
        assert_eq!(key.public().verify(b"other", &proof), None);
        assert_eq!(other.public().verify(b"slot", &proof), None);
        for bit in 0..640 {
            let mut changed = proof;
            changed.0[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(key.public().verify(b"slot", &changed), None, "bit {bit}");
        }
    }

    #[test]
    fn a_response_that_is_not_reduced_is_refused() {
        let key = SecretKey::from_seed(&[1; 32]);
        let mut proof = key.prove(b"slot").proof;
        // Adds the group's order: its predecessor, and a carry of one.
        let mut carry = 1;
        for (byte, addend) in proof.0[48..].iter_mut().zip((-Scalar::ONE).to_bytes()) {
            let sum = u16::from(*byte) + u16::from(addend) + carry;
            (*byte, carry) = (sum as u8, sum >> 8);
        }
        assert_eq!(key.public().verify(b"slot", &proof), None);
    }

    /// The secret 0 satisfies the equations, and gives one output for every input.
    #[test]
    fn a_key_of_small_order_is_refused() {
        let zero = EdwardsPoint::identity();
        let key = PublicKey(zero.compress().0);
        assert_eq!(key.verify(b"slot", &proof_with(&key, Scalar::ZERO, zero, zero, 1)), None);
    }

    /// Upstream multiplies Γ by `ℓ - c`. On a part of order 8 that differs from subtracting `c` times it.
    #[test]
    fn a_gamma_of_mixed_order_is_judged_as_upstream_judges_it() {
        let (key, torsion) = (SecretKey::from_seed(&[1; 32]), EIGHT_TORSION[1]);
        let mut accepted = 0;
        for k in 1..=64 {
            let proof = proof_with(&key.public, *key.scalar, torsion, torsion, k);
            let c = challenge_scalar(proof.0[32..48].try_into().unwrap());
            let expected = (torsion * -c == torsion).then(|| key.output(b"slot"));
            assert_eq!(key.public.verify(b"slot", &proof), expected);
            accepted += usize::from(expected.is_some());
        }
        assert!(accepted > 0);
    }
}
