//! The VRF and KES against the reference implementations' vectors.

use reparo_consensus::{kes, vrf};

use super::*;

#[test]
fn vrf_derives_proves_and_verifies() {
    let Some(folder) = vectors::set("vrf") else { return };
    let cases = files(&folder, "");
    for path in &cases {
        let text = fs::read_to_string(path).unwrap();
        let [seed, public, input, proof, output] =
            ["sk: ", "pk: ", "alpha: ", "pi: ", "beta: "].map(|name| {
                let value = text.lines().find_map(|line| line.strip_prefix(name)).unwrap();
                hex::decode(value.trim().trim_start_matches("empty")).unwrap()
            });
        let key = vrf::SecretKey::from_seed(&seed.try_into().unwrap());
        let (output, proof) =
            (vrf::Output(output.try_into().unwrap()), vrf::Proof(proof.try_into().unwrap()));
        assert_eq!(key.public().0.as_slice(), public, "{path:?}");
        assert_eq!(key.prove(&input), vrf::Certified { output, proof }, "{path:?}");
        assert_eq!((key.output(&input), key.public().verify(&input, &proof)), (output, Some(output)));
    }
    tally("VRF vectors", cases.len(), 7);
}

#[test]
fn kes_matches_the_haskell_implementation_byte_for_byte() {
    const MESSAGE: &[u8] = b"test message";
    let Some(folder) = vectors::set("kes") else { return };
    let seed = *b"test string of 32 byte of lenght";
    let at = |evolution| {
        let mut key = kes::SecretKey::from_seed(&seed);
        key.evolve_to(evolution).unwrap();
        key
    };
    let cases = files(&folder, ".bin");
    for path in &cases {
        let ours = match path.file_stem().unwrap().to_str().unwrap() {
            "key0" => seed.to_vec(),
            "key1" => sum1_key(&seed),
            "key6" => at(0).as_bytes().to_vec(),
            "key6update1" => at(1).as_bytes().to_vec(),
            "key6update5" => at(5).as_bytes().to_vec(),
            "key6Sig" => at(0).sign(MESSAGE).0.to_vec(),
            "key6Sig5" => at(5).sign(MESSAGE).0.to_vec(),
            other => panic!("no test for {other}"),
        };
        assert_eq!(ours, fs::read(path).unwrap(), "{path:?}");
    }
    let (public, signature) = (at(0).public(), at(5).sign(MESSAGE));
    assert_eq!(hex::encode(public.0), "9b527f5907bd9ba20956d5b1db91d679b666b0c7e4c3a336eb6165ac58f99501");
    assert!(public.verifies(5, MESSAGE, &signature) && !public.verifies(4, MESSAGE, &signature));
    tally("KES vectors", cases.len(), 7);
}

/// Cardano uses no Sum1 keys, but this one pins the layout of a level, on which reading a period relies.
fn sum1_key(seed: &[u8; 32]) -> Vec<u8> {
    let seeds = [1, 2].map(|side| reparo_primitives::Hash32::of_parts(&[&[side], seed]).0);
    let public = seeds.map(|seed| reparo_primitives::ed25519::SecretKey::from_seed(&seed).public().0);
    [seeds, public].concat().concat()
}
