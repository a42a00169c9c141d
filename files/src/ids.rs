//! Ids as people give them: hex in either case, bech32, or a prefix that only one known id has.

use std::collections::BTreeSet;

use bech32::{Bech32, Fe32, Fe32IterExt, Hrp};
use reparo_ledger::{Address, AssetId, AssetName};
use reparo_primitives::{Hash, PoolId};

const POOL: Hrp = Hrp::parse_unchecked("pool");

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum IdError {
    #[error("{found:?} is not a {what} id; give its {digits} hex digits, or the first few of a known one")]
    Malformed { what: &'static str, found: String, digits: usize },
    #[error("{found:?} is not a pool id; give its 56 hex digits or all of its pool1… form")]
    NotAPool { found: String },
    #[error("no {what} has an id that starts with {prefix}")]
    Unknown { what: &'static str, prefix: String },
    #[error("{prefix} starts more than one {what} id, such as {first} and {second}; give more of it")]
    Ambiguous { what: &'static str, prefix: String, first: String, second: String },
}

/// Enough of an id to type back.
pub fn short<const N: usize>(id: &Hash<N>) -> String {
    format!("{:.12}", id.to_string())
}

/// Both ends: the start is the payment key's, and the end is a checksum of it all.
pub fn short_address(address: &Address) -> String {
    let whole = address.to_string();
    format!("{whole:.16}…{}", &whole[whole.len().saturating_sub(6)..])
}

/// Whether `typed` is `whole` with its end or its middle left out for an ellipsis.
pub fn abbreviates(typed: &str, whole: &str) -> bool {
    let ends = typed.trim().split_once('…').or_else(|| typed.trim().split_once("..."));
    ends.is_some_and(|(start, end)| whole.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)))
}

/// The whole bytes that the start of a bech32 text spells.
pub fn bech32_start(typed: &str) -> Vec<u8> {
    let data = typed.split_once('1').map_or("", |(_, data)| data);
    data.chars().map_while(|letter| Fe32::from_char(letter).ok()).fes_to_bytes().collect()
}

/// The CIP-5 form, `pool1…`.
pub fn pool_to_bech32(pool: &PoolId) -> String {
    bech32::encode::<Bech32>(POOL, &pool.0).expect("28 bytes are within bech32's length limit")
}

/// A policy id and an asset name, in hex and joined.
pub fn parse_asset(unit: &str) -> Option<AssetId> {
    let bytes = hex::decode(unit).ok()?;
    let (policy, name) = bytes.split_first_chunk()?;
    Some(AssetId { policy: Hash(*policy), name: AssetName::new(name)? })
}

/// A whole pool id, in hex or bech32.
pub fn parse_pool(text: &str) -> Result<PoolId, IdError> {
    let decoded = || bech32::decode(text.trim()).ok().filter(|(prefix, _)| *prefix == POOL);
    (text.parse().ok())
        .or_else(|| PoolId::from_slice(&decoded()?.1))
        .ok_or_else(|| IdError::NotAPool { found: excerpt(text) })
}

/// The id that `text` names in hex. A whole id is returned even if it is not among `known`.
/// `what` is for errors, as in `"proposal"`.
pub fn resolve<const N: usize>(
    what: &'static str,
    text: &str,
    known: impl IntoIterator<Item = Hash<N>>,
) -> Result<Hash<N>, IdError> {
    let prefix = typed_prefix(text);
    if prefix.is_empty() || prefix.len() > 2 * N || !prefix.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(IdError::Malformed { what, found: excerpt(text), digits: 2 * N });
    }
    prefix.parse().or_else(|_| only_match(what, prefix, known, Hash::to_string))
}

/// As [`resolve`], and also from bech32 or a prefix of it.
pub fn resolve_pool(text: &str, known: impl IntoIterator<Item = PoolId>) -> Result<PoolId, IdError> {
    let prefix = typed_prefix(text);
    if !prefix.starts_with("pool1") {
        return resolve("pool", text, known);
    }
    parse_pool(&prefix).or_else(|_| only_match("pool", excerpt(&prefix), known, pool_to_bech32))
}

/// Tables shorten ids with an ellipsis, which gets copied along.
pub fn typed_prefix(text: &str) -> String {
    let text = text.trim().trim_end_matches(['…', '.']).to_lowercase();
    text.strip_prefix("0x").unwrap_or(&text).to_owned()
}

fn only_match<const N: usize>(
    what: &'static str,
    prefix: String,
    known: impl IntoIterator<Item = Hash<N>>,
    spell: fn(&Hash<N>) -> String,
) -> Result<Hash<N>, IdError> {
    let mut matches: BTreeSet<_> = known.into_iter().filter(|id| spell(id).starts_with(&prefix)).collect();
    match (matches.pop_first(), matches.pop_first()) {
        (Some(only), None) => Ok(only),
        (Some(a), Some(b)) => Err(IdError::Ambiguous { what, prefix, first: spell(&a), second: spell(&b) }),
        (None, _) => Err(IdError::Unknown { what, prefix }),
    }
}

fn excerpt(text: &str) -> String {
    text.chars().take(80).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prefix_must_fit_exactly_one_id() {
        let known = [Hash([0xab, 0xcd]), Hash([0xab, 0x01]), Hash([0xab, 0xcd])];
        assert_eq!(resolve("block", " ABC… ", known), Ok(known[0]));
        assert_eq!(resolve("block", "ffff", known), Ok(Hash([0xff; 2])));
        assert!(matches!(resolve("block", "ab", known), Err(IdError::Ambiguous { .. })));
        assert!(matches!(resolve("block", "f", known), Err(IdError::Unknown { .. })));
        for text in ["", "xy", "abcde"] {
            assert!(matches!(resolve("block", text, known), Err(IdError::Malformed { .. })), "{text}");
        }
    }

    /// The pair is the example in Blockfrost's API description.
    #[test]
    fn a_pool_is_the_same_in_hex_and_bech32() {
        let bech32 = "pool1pu5jlj4q9w9jlxeu370a3c9myx47md5j5m2str0naunn2q3lkdy";
        let pool = parse_pool("0f292fcaa02b8b2f9b3c8f9fd8e0bb21abedb692a6d5058df3ef2735").unwrap();
        assert_eq!(pool_to_bech32(&pool), bech32);
        assert_eq!(parse_pool(&bech32.to_uppercase()), Ok(pool));
        assert_eq!(resolve_pool("pool1pu5", [pool, Hash([1; 28])]), Ok(pool));
        assert!(parse_pool(&bech32.replace("kdy", "kdq")).is_err());
    }
}
