//! The targets and seeds for what clients of Ogmios, Kupo and Blockfrost send.

use reparo_bridges::{
    kupo::{Pattern, Search},
    ogmios::{self, Request},
};
use reparo_files::{cip129, ids::parse_asset};
use reparo_ledger::{Network, RewardAddress, Tx};
use reparo_primitives::Hash32;
use serde_json::json;

use super::seeds::WORLD;

/// A JSON-RPC request, or a transaction to be spelled as JSON.
pub fn ogmios(bytes: &[u8]) -> bool {
    let Ok(tx) = Tx::decode(bytes) else { return Request::parse(bytes).is_valid() };
    let spelled = ogmios::transaction(&tx);
    let mut redeemers = spelled["redeemers"].as_array().into_iter().flatten();
    assert!(redeemers.all(|each| each["redeemer"].is_string()), "the ledger reads a redeemer that we do not");
    true
}

/// What follows `/matches/`.
pub fn kupo(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let (path, query) = text.split_once('?').unwrap_or((&text, ""));
    if let Some(pattern) = Pattern::parse(path) {
        assert_eq!(Pattern::parse(&pattern.to_string()).as_ref(), Some(&pattern));
        assert!(pattern.includes(&pattern));
    }
    let pairs = query.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    Search::parse(path, &pairs.map(|(key, value)| (key.into(), value.into())).collect::<Vec<_>>()).is_ok()
}

/// A part of a path, or an output that is supplied for an evaluation.
pub fn blockfrost(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let is_output = serde_json::from_str(&text).is_ok_and(|given| ogmios::read_supplied(&given).is_ok());
    let names = [
        cip129::read_drep(&text).is_some(),
        cip129::read_action(&text).is_some(),
        parse_asset(&text).is_some(),
    ];
    is_output || names.contains(&true)
}

fn account() -> RewardAddress {
    RewardAddress {
        network: Network::Testnet,
        credential: WORLD.bench.wallet("user1").address.stake().unwrap(),
    }
}

/// By the name of the target.
pub fn seeds() -> [(&'static str, Vec<Vec<u8>>); 3] {
    [("ogmios", ogmios_seeds()), ("kupo", kupo_seeds()), ("blockfrost", blockfrost_seeds())]
}

fn ogmios_seeds() -> Vec<Vec<u8>> {
    let (address, id, hash) =
        (&WORLD.bench.wallet("user1").address, Hash32::of(b"id"), account().credential.hash());
    let clauses = [json!({ "clause": "signature", "from": hash }), json!({ "clause": "after", "slot": 1 })];
    let supplied = json!({
        "transaction": { "id": id },
        "index": 0,
        "address": address,
        "value": { "ada": { "lovelace": 5 }, hash.to_string(): { "00": 1 } },
        "datum": "d87980",
        "script": { "language": "native", "json": { "clause": "some", "atLeast": 1, "from": clauses } },
    });
    let requests = [
        ("findIntersection", json!({ "points": ["origin", { "slot": 1, "id": id }] })),
        ("evaluateTransaction", json!({ "transaction": { "cbor": "80" }, "additionalUtxo": [supplied] })),
        ("queryLedgerState/utxo", json!({ "addresses": [address] })),
        ("queryLedgerState/projectedRewards", json!({ "keys": [account()], "scripts": [hash] })),
        ("queryLedgerState/stakePools", json!({ "stakePools": [{ "id": hash }], "includeStake": true })),
    ];
    let requests = requests
        .map(|(method, params)| json!({ "jsonrpc": "2.0", "method": method, "params": params, "id": [1] }));
    requests
        .iter()
        .map(|request| request.to_string().into())
        .chain(
            super::seeds::all()
                .into_iter()
                .filter(|(name, _)| *name == "transaction")
                .flat_map(|(_, txs)| txs),
        )
        .collect()
}

fn kupo_seeds() -> Vec<Vec<u8>> {
    let (address, id, hash) =
        (&WORLD.bench.wallet("user1").address, Hash32::of(b"id"), account().credential.hash());
    [
        format!("{address}?unspent&resolve_hashes&order=oldest_first"),
        format!("{}?policy_id={hash}&asset_name=00", account()),
        format!("{hash}/{id}?created_after=1.{id}&spent_before=9"),
        format!("{hash}.*?transaction_id={id}&output_index=1"),
        format!("7@{id}?spent"),
        hex::encode(address.as_bytes()),
    ]
    .map(String::into_bytes)
    .into()
}

fn blockfrost_seeds() -> Vec<Vec<u8>> {
    let (address, id, hash) =
        (&WORLD.bench.wallet("user1").address, Hash32::of(b"id"), account().credential.hash());
    let output = json!({
        "address": address,
        "value": { "coins": 5, "assets": { format!("{hash}.00"): 1 }, hash.to_string(): { "01": "2" } },
        "datum": "d87980",
        "script": { "native": { "all": [{ "1": [hash] }, { "any": [{ "startsAt": 1 }, { "expiresAt": 2 }] }] } },
    });
    // The last is CIP-129's own example.
    let action = "gov_action1qqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqpzklpgpf";
    [json!([{ "txId": id, "index": 0 }, output]).to_string(), format!("22{hash}"), action.into()]
        .map(String::into_bytes)
        .into()
}
