//! A Bloom filter of one block's index keys. A look-up passes hundreds of unflushed blocks, and must not search each.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// With three bits each, under one absent key in a hundred passes.
const KEYS_PER_WORD: usize = 4;

/// A key's hash, which serves for every filter.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    word: usize,
    bits: u64,
}

impl Probe {
    pub fn of(key: &[u8]) -> Self {
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(key);
        let bit = |from: u32| 1 << ((hash >> from) % 64);
        Self { word: (hash >> 32) as usize, bits: bit(0) | bit(6) | bit(12) }
    }
}

/// Its length is a power of two.
pub(super) struct KeyFilter(Box<[u64]>);

impl KeyFilter {
    pub fn of<'k>(keys: impl Iterator<Item = &'k [u8]>) -> Self {
        let probes = Vec::from_iter(keys.map(Probe::of));
        let mut words = vec![0; (probes.len() / KEYS_PER_WORD).next_power_of_two()];
        let mask = words.len() - 1;
        probes.iter().for_each(|probe| words[probe.word & mask] |= probe.bits);
        Self(words.into())
    }

    pub fn may_hold(&self, probe: Probe) -> bool {
        self.0[probe.word & (self.0.len() - 1)] & probe.bits == probe.bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_passes_every_key_that_it_holds_and_few_others() {
        for count in [0, 1, 5, 4_096u32] {
            let keys = Vec::from_iter((0..count).map(u32::to_be_bytes));
            let filter = KeyFilter::of(keys.iter().map(|key| &key[..]));
            let passes = |key: &u32| filter.may_hold(Probe::of(&key.to_be_bytes()));
            assert!((0..count).all(|key| passes(&key)));
            assert!((count..count + 10_000).filter(passes).count() < 200, "{count} keys");
        }
    }
}
