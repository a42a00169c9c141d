//! Blake2b digests of a fixed length.

use std::{cmp::Ordering, fmt, str::FromStr};

use blake2::{
    Blake2b, Digest,
    digest::consts::{U28, U32, U64},
};
use minicbor::{Decode, Decoder, Encode, Encoder, decode, encode};

/// A digest of `N` bytes: hex in text and JSON, a byte string in CBOR.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hash<const N: usize>(pub [u8; N]);

/// Blake2b-224, which names keys and scripts.
pub type Hash28 = Hash<28>;
/// Blake2b-256, which names everything else.
pub type Hash32 = Hash<32>;

macro_rules! blake2b {
    ($bytes:literal, $size:ty) => {
        impl Hash<$bytes> {
            pub fn of(bytes: &[u8]) -> Self {
                Self::of_parts(&[bytes])
            }

            /// Hashes the concatenation of `parts` without building it.
            pub fn of_parts(parts: &[&[u8]]) -> Self {
                let mut hasher = Blake2b::<$size>::new();
                parts.iter().for_each(|part| hasher.update(part));
                Self(hasher.finalize().into())
            }
        }
    };
}
blake2b!(28, U28);
blake2b!(32, U32);
blake2b!(64, U64);

impl<const N: usize> Hash<N> {
    pub fn from_slice(bytes: &[u8]) -> Option<Self> {
        bytes.try_into().ok().map(Self)
    }
}

/// The order of the bytes. Digests key every large map and nearly always differ in their first word, so
/// comparing that first spares a call to `memcmp`.
impl<const N: usize> Ord for Hash<N> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let word = |hash: &Self| hash.0.first_chunk().copied().map(u64::from_be_bytes);
        word(self).cmp(&word(other)).then_with(|| self.0.cmp(&other.0))
    }
}

impl<const N: usize> PartialOrd for Hash<N> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const N: usize> AsRef<[u8]> for Hash<N> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl<const N: usize> fmt::Display for Hash<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}

impl<const N: usize> fmt::Debug for Hash<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected a {bytes}-byte hash in hex, found {found:?}")]
pub struct HashParseError {
    bytes: usize,
    found: String,
}

impl<const N: usize> FromStr for Hash<N> {
    type Err = HashParseError;

    /// Takes either case, and ignores surrounding spaces.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut bytes = [0; N];
        match hex::decode_to_slice(text.trim(), &mut bytes) {
            Ok(()) => Ok(Self(bytes)),
            Err(_) => Err(HashParseError { bytes: N, found: text.chars().take(80).collect() }),
        }
    }
}

crate::serde_as_text!(Hash<N>, const N: usize);

impl<C, const N: usize> Encode<C> for Hash<N> {
    fn encode<W: encode::Write>(&self, e: &mut Encoder<W>, _: &mut C) -> Result<(), encode::Error<W::Error>> {
        e.bytes(&self.0)?.ok()
    }
}

impl<'b, C, const N: usize> Decode<'b, C> for Hash<N> {
    fn decode(d: &mut Decoder<'b>, _: &mut C) -> Result<Self, decode::Error> {
        Self::from_slice(d.bytes()?).ok_or_else(|| decode::Error::message("a hash has the wrong length"))
    }
}

/// Gives a type the JSON and TOML form of its `Display` and `FromStr`.
#[macro_export]
macro_rules! serde_as_text {
    ($type:ty $(, $($generics:tt)+)?) => {
        impl$(<$($generics)+>)? serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de $(, $($generics)+)?> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    const EMPTY: &str = "0e5751c026e543b2e8ab2eb06099daa1d1e5df47778f7787faab45cdf12fe3a8";

    #[test]
    fn matches_the_reference_digest_of_no_bytes() {
        assert_eq!(Hash32::of(b"").to_string(), EMPTY);
        assert_eq!(Hash32::of_parts(&[b"ab", b"c"]), Hash32::of(b"abc"));
    }

    #[test]
    fn sorts_as_its_bytes_do() {
        let with_one_at = |at: usize| Hash::<28>(std::array::from_fn(|index| u8::from(index == at)));
        for (a, b) in (0..28).flat_map(|a| (0..28).map(move |b| (with_one_at(a), with_one_at(b)))) {
            assert_eq!(a.cmp(&b), a.0.cmp(&b.0));
        }
    }

    #[test]
    fn parses_as_people_type_it() {
        assert_eq!(format!(" {} ", EMPTY.to_uppercase()).parse(), Ok(Hash32::of(b"")));
        assert!(EMPTY.parse::<Hash28>().is_err());
    }
}
