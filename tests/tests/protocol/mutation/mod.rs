//! A quick, seeded run of the entry points that `fuzz/` explores at length.

mod bridges;
mod seeds;
mod socket;
mod targets;

use std::panic::catch_unwind;

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

const MUTANTS_PER_TARGET: usize = 4_000;
/// CBOR heads that open, close or size an item.
const HEADS: [u8; 16] =
    [0x00, 0x18, 0x1b, 0x20, 0x3b, 0x40, 0x5b, 0x5f, 0x80, 0x9b, 0x9f, 0xa0, 0xbf, 0xc2, 0xf6, 0xff];

fn mutate(seeds: &[Vec<u8>], random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = seeds.choose(random).unwrap().clone();
    for _ in 0..random.random_range(1..=3) {
        let at = random.random_range(0..bytes.len());
        let end = bytes.len().min(at + random.random_range(1..=8));
        match random.random_range(0..6) {
            0 | 1 => bytes[at] ^= 1 << random.random_range(0..8),
            2 => bytes[at] = *HEADS.choose(random).unwrap(),
            3 => bytes[at..end].fill(0xff),
            4 => drop(bytes.splice(at..end, [*HEADS.choose(random).unwrap()])),
            _ => {
                let donor = seeds.choose(random).unwrap();
                let graft = donor[random.random_range(0..donor.len())..].iter().take(40);
                bytes.splice(at..at, graft.copied());
            }
        }
    }
    bytes
}

#[test]
fn no_mutant_of_a_valid_input_panics_or_breaks_an_invariant() {
    let (names, mut random) = (seeds::all(), ChaCha8Rng::seed_from_u64(1));
    let runs: [fn(&[u8]) -> bool; 5] =
        [targets::block, targets::transaction, targets::proposal, targets::tombstone, targets::frames];
    let of_bridges = bridges::seeds().into_iter().zip([
        bridges::ogmios as fn(&[u8]) -> bool,
        bridges::kupo,
        bridges::blockfrost,
    ]);
    let of_the_socket = socket::seeds().into_iter().zip([socket::requests, socket::queries]);
    for ((name, seeds), run) in names.into_iter().zip(runs).chain(of_bridges).chain(of_the_socket) {
        assert_eq!(seeds.iter().position(|seed| !run(seed)), None, "a seed of {name} is refused");
        let survives = |mutant: &Vec<u8>| {
            catch_unwind(|| run(mutant)).unwrap_or_else(|_| panic!("{name} fails on {}", hex::encode(mutant)))
        };
        let taken = (0..MUTANTS_PER_TARGET).map(|_| mutate(&seeds, &mut random)).filter(survives).count();
        reparo_tests::vectors::report(&format!("{name}: took {taken} of {MUTANTS_PER_TARGET} mutants"));
        assert!(taken < MUTANTS_PER_TARGET, "{name} refuses nothing");
    }
}
