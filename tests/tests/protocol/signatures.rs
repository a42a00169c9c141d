//! We accept exactly the Ed25519 signatures that libsodium accepts.

use curve25519_dalek::{EdwardsPoint, Scalar, constants::EIGHT_TORSION};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reparo_primitives::ed25519::{PublicKey, SecretKey, Signature};
use reparo_tests::sodium::{Check, Sodium};
use sha2::{Digest, Sha512};

/// An encoding, and the logarithm of its point's part in the prime-order group.
type Point = ([u8; 32], Scalar);

/// Each point of small order with either sign, a mixed one for each, and every `y` from the field's prime up.
fn awkward_points(rng: &mut ChaCha8Rng) -> Vec<Point> {
    let mut beyond = [0xff; 32];
    beyond[31] = 0x7f;
    let beyond = (0xed..=0xff).map(|low| std::array::from_fn(|at| if at == 0 { low } else { beyond[at] }));
    let small = EIGHT_TORSION.iter().map(|point| point.compress().0).chain(beyond);
    let mut points = Vec::from_iter(small.flat_map(|mut point: [u8; 32]| {
        [(); 2].map(|()| {
            point[31] ^= 0x80;
            (point, Scalar::ZERO)
        })
    }));
    points.extend(EIGHT_TORSION.map(|torsion| {
        let secret = Scalar::from_bytes_mod_order(rng.random());
        ((EdwardsPoint::mul_base(&secret) + torsion).compress().0, secret)
    }));
    points
}

/// It satisfies the equation but for the small-order parts, which cancel for some messages.
fn signed((key, secret): Point, (nonce, drawn): Point, message: [u8; 32]) -> Check {
    let challenge = Scalar::from_bytes_mod_order_wide(&Sha512::digest([nonce, key, message].concat()).into());
    let signature = [nonce, (drawn + challenge * secret).to_bytes()].concat();
    (PublicKey(key), Signature(signature.try_into().unwrap()), message)
}

/// The same scalar, plus the group's order.
fn unreduced((key, Signature(mut signature), message): Check) -> Check {
    let mut carry = 1;
    for (byte, addend) in signature[32..].iter_mut().zip((-Scalar::ONE).to_bytes()) {
        carry += u16::from(*byte) + u16::from(addend);
        (*byte, carry) = (carry as u8, carry >> 8);
    }
    (key, Signature(signature), message)
}

/// How many of them both accept.
#[track_caller]
fn accepted(sodium: &Sodium, checks: &[Check]) -> usize {
    let verdicts = sodium.prepare(checks)();
    assert_eq!(verdicts.len(), checks.len());
    for (check @ (key, signature, message), verdict) in checks.iter().zip(&verdicts) {
        assert_eq!(key.verifies(message, signature), *verdict, "{check:?}");
    }
    verdicts.into_iter().filter(|verdict| *verdict).count()
}

#[test]
fn every_verdict_is_libsodiums() {
    let Some(sodium) = Sodium::find() else { return };
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let points = awkward_points(&mut rng);
    let pairs = points.iter().flat_map(|key| points.iter().map(move |nonce| (*key, *nonce)));
    let awkward =
        Vec::from_iter(pairs.flat_map(|pair| [pair; 4]).map(|(key, nonce)| signed(key, nonce, rng.random())));
    // Of the 256 with two mixed points, one in eight.
    assert!((16..64).contains(&accepted(&sodium, &awkward)));

    let honest = Vec::from_iter((0..1_024).map(|_| {
        let (key, message): (_, [u8; 32]) = (SecretKey::from_seed(&rng.random()), rng.random());
        (key.public(), key.sign(&message), message)
    }));
    assert_eq!(accepted(&sodium, &honest), honest.len());
    let flipped = honest.iter().enumerate().map(|(bit, (key, signature, message))| {
        let mut check = (*key, *signature, *message);
        let mut bytes = check.0.0.iter_mut().chain(&mut check.1.0).chain(&mut check.2);
        *bytes.nth(bit / 8).unwrap() ^= 1 << (bit % 8);
        check
    });
    assert_eq!(accepted(&sodium, &Vec::from_iter(flipped.chain(honest.iter().copied().map(unreduced)))), 0);
}
