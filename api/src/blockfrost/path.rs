//! What a route's path can name, read from Blockfrost's spelling of it.

use std::{fmt::Display, str::FromStr};

use reparo_ledger::{Address, AssetId, AssetName, Credential};
use reparo_primitives::Hash28;
use reparo_query::{Node, Pattern};

use crate::ApiError;

pub fn parse<T: FromStr<Err: Display>>(what: &str, text: &str) -> Result<T, ApiError> {
    text.parse().map_err(|cause| ApiError::bad_request(format!("malformed {what}: {cause}")))
}

pub fn address(node: &Node, text: &str) -> Result<Address, ApiError> {
    let address: Address = parse("address", text)?;
    node.check_network(address.network())?;
    Ok(address)
}

/// An address, or a credential in its CIP-5 form.
pub fn holder(node: &Node, text: &str) -> Result<Pattern, ApiError> {
    let credential = bech32::decode(text).ok().and_then(|(prefix, bytes)| match prefix.as_str() {
        "addr_vkh" => Hash28::from_slice(&bytes).map(Credential::Key),
        "addr_vk" if bytes.len() == 32 => Some(Credential::Key(Hash28::of(&bytes))),
        "script" => Hash28::from_slice(&bytes).map(Credential::Script),
        _ => None,
    });
    credential.map_or_else(|| address(node, text).map(Pattern::Address), |found| Ok(Pattern::Payment(found)))
}

/// A policy id and an asset name, in hex and joined.
pub fn asset(unit: &str) -> Result<AssetId, ApiError> {
    let read = |bytes: Vec<u8>| {
        let (policy, name) = bytes.split_at_checked(28)?;
        Some(AssetId { policy: Hash28::from_slice(policy)?, name: AssetName::new(name)? })
    };
    hex::decode(unit).ok().and_then(read).ok_or_else(|| {
        ApiError::bad_request("malformed asset: give the policy id and then the name, both in hex")
    })
}
