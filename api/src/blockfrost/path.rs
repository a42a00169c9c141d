//! What a route's path can name, read from Blockfrost's spelling of it.

use std::{fmt::Display, str::FromStr};

use reparo_ledger::{Address, AssetId, AssetName, Credential, Network};
use reparo_primitives::Hash28;
use reparo_query::Node;
use reparo_store::index::explorer;

use crate::ApiError;

pub fn parse<T: FromStr<Err: Display>>(what: &str, text: &str) -> Result<T, ApiError> {
    text.parse().map_err(|cause| ApiError::bad_request(format!("malformed {what}: {cause}")))
}

pub fn check_network(node: &Node, found: Network) -> Result<(), ApiError> {
    match node.genesis.globals.network {
        ours if ours == found => Ok(()),
        ours => Err(ApiError::bad_request(format!("the address is for {found}, and this network is {ours}"))),
    }
}

pub fn address(node: &Node, text: &str) -> Result<Address, ApiError> {
    let address: Address = parse("address", text)?;
    check_network(node, address.network()).map(|()| address)
}

/// One address, or all that share a payment credential.
#[derive(Clone)]
pub enum Holder {
    Address(Address),
    Payment(Credential),
}

impl Holder {
    /// An address, or a credential in its CIP-5 form.
    pub fn parse(node: &Node, text: &str) -> Result<Self, ApiError> {
        let credential = bech32::decode(text).ok().and_then(|(prefix, bytes)| match prefix.as_str() {
            "addr_vkh" => Hash28::from_slice(&bytes).map(Credential::Key),
            "addr_vk" if bytes.len() == 32 => Some(Credential::Key(Hash28::of(&bytes))),
            "script" => Hash28::from_slice(&bytes).map(Credential::Script),
            _ => None,
        });
        credential.map_or_else(|| address(node, text).map(Self::Address), |found| Ok(Self::Payment(found)))
    }

    /// The prefix of its entries in the address tables.
    pub fn key(&self) -> Vec<u8> {
        match self {
            Self::Address(address) => explorer::address_key(address.as_bytes()).into(),
            Self::Payment(credential) => explorer::payment_key(*credential).into(),
        }
    }

    pub fn holds(&self, address: &Address) -> bool {
        match self {
            Self::Address(ours) => ours == address,
            Self::Payment(credential) => address.payment() == Some(*credential),
        }
    }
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
