//! Addresses (CIP-19), and the public keys and hashes that CIP-5 spells in bech32.

use reparo_ledger::{Address, Credential, Network, RewardAddress};
use reparo_primitives::{Hash28, ed25519};
use serde_json::{Value, json};

use super::{Findings, Inspected};

/// `None` if the bytes are no address and no 28-byte hash.
pub(super) fn from_bytes(bytes: &[u8]) -> Option<Inspected> {
    let findings = (Hash28::from_slice(bytes).map(|hash| Findings::of("hash").with(json!({"hash": hash}))))
        .or_else(|| Address::from_bytes(bytes).ok().map(|address| payment_address(&address)))
        .or_else(|| RewardAddress::from_bytes(bytes).ok().map(stake_address));
    findings.map(Ok)
}

/// `None` if the text is not meant as an address or another public value.
pub(super) fn from_text(text: &str) -> Option<Inspected> {
    let lower = text.to_lowercase();
    let payload = || bech32::decode(text).ok().map(|(_, bytes)| bytes);
    let findings = match lower.rsplit_once('1').map_or("", |(prefix, _)| prefix) {
        "addr" | "addr_test" => text.parse().map(|address| payment_address(&address)),
        "stake" | "stake_test" => text.parse().map(stake_address),
        "addr_vk" | "stake_vk" | "pool_vk" => {
            let key = ed25519::PublicKey(payload()?.try_into().ok()?);
            let details = json!({"public_key": hex::encode(key.0), "key_hash": key.hash()});
            Ok(Findings::of("verification key").with(details))
        }
        "script" | "pool" | "addr_vkh" | "stake_vkh" => {
            return from_bytes(&Hash28::from_slice(&payload()?)?.0);
        }
        _ => Ok(payment_address(&text.parse().ok()?)),
    };
    Some(findings.map_err(Into::into))
}

fn payment_address(address: &Address) -> Findings {
    let pointer =
        address.pointer().map(|at| json!({"slot": at.slot, "tx": at.tx, "certificate": at.certificate}));
    Findings::of(if address.is_byron() { "Byron address" } else { "address" }).with(json!({
        "address": address.to_string(),
        "hex": hex::encode(address.as_bytes()),
        "network": address.network().to_string(),
        "payment": address.payment().map(|credential| credential.to_string()),
        "stake": address.stake().map(|credential| credential.to_string()),
        "pointer": pointer,
    }))
}

fn stake_address(address: RewardAddress) -> Findings {
    Findings::of("stake address").with(json!({
        "address": address.to_string(),
        "hex": hex::encode(address.to_bytes()),
        "network": address.network.to_string(),
        "stake": address.credential.to_string(),
    }))
}

/// The addresses that pay to `credential` with no stake part.
pub(super) fn enterprise(credential: Credential) -> Value {
    on_both_networks(|network| Address::new(network, credential, None).to_string())
}

pub(super) fn reward(credential: Credential) -> Value {
    on_both_networks(|network| RewardAddress { network, credential }.to_string())
}

fn on_both_networks(address: impl Fn(Network) -> String) -> Value {
    json!({"testnet_address": address(Network::Testnet), "mainnet_address": address(Network::Mainnet)})
}
