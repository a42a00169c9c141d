//! What a route's path can name, read from Blockfrost's spelling of it.

use std::{fmt::Display, str::FromStr};

use reparo_files::{cip129, ids::parse_asset};
use reparo_ledger::{Address, AssetId, Credential, DRep, GovActionId};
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
    parse_asset(unit).ok_or_else(|| {
        ApiError::bad_request("malformed asset: give the policy id and then the name, both in hex")
    })
}

/// With the bytes as they were written.
pub fn drep(text: &str) -> Result<(DRep, Vec<u8>), ApiError> {
    cip129::read_drep(text)
        .ok_or_else(|| ApiError::bad_request("malformed DRep id: give drep1…, drep_script1… or its hex"))
}

pub fn action(text: &str) -> Result<GovActionId, ApiError> {
    cip129::read_action(text).ok_or_else(|| ApiError::bad_request("malformed action id: give gov_action1…"))
}
