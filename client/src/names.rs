//! Addresses and pools as people give them, which on a devnet may be by name.

use std::path::PathBuf;

use anyhow::{Context, bail};
use reparo_files::{config::Config, ids, text};
use reparo_ledger::Address;
use reparo_primitives::PoolId;
use reparo_testnet::devnet::{Folder, Summary, WalletSummary};

use crate::{Client, Refused, segment};

/// Longer text that is neither an address nor a name is reported as a mistyped address.
const USUAL_NAME_LENGTH: usize = 32;

/// The devnet whose genesis a node uses, and its folder.
fn devnet_of(config: &Config) -> Option<(PathBuf, Summary)> {
    let folder = Folder::open(config.genesis.parent()?).ok()?;
    Some((folder.path().into(), folder.describe().ok()?))
}

/// Its paths are ready to open.
pub(super) fn devnet_wallet(config: &Config, name: &str) -> anyhow::Result<WalletSummary> {
    let Some((folder, Summary { wallets, .. })) = devnet_of(config) else { return own_wallet(config, name) };
    let unknown = || text::unknown("wallet", name, wallets.iter().map(|wallet| wallet.name.as_str()));
    let wallet = wallets.iter().find(|wallet| wallet.name == name).with_context(unknown)?;
    Ok(WalletSummary {
        signing_key: folder.join(&wallet.signing_key),
        stake_signing_key: folder.join(&wallet.stake_signing_key),
        ..wallet.clone()
    })
}

/// A pool's folder that stands alone keeps its wallets as a devnet does, beside the genesis files.
fn own_wallet(config: &Config, name: &str) -> anyhow::Result<WalletSummary> {
    let folder = config.genesis.with_file_name("wallets");
    let [address, signing_key, stake_signing_key] =
        ["addr", "skey", "stake.skey"].map(|kind| folder.join(format!("{name}.{kind}")));
    if !address.exists() {
        bail!("{} has no wallet named {name:?}; give an address or key files", folder.display());
    }
    let address = text::read(&address)?.trim().into();
    Ok(WalletSummary { name: name.into(), address, signing_key, stake_signing_key })
}

/// Bech32, Byron base58, hex, the name of a devnet's wallet, or the two ends of an address that the node knows.
pub fn parse_address(config: &Config, text: &str) -> anyhow::Result<Address> {
    let text = text.trim();
    if text.contains('…') || text.contains("...") {
        return match &search(&Client::new(config.clone()), "address", text)?[..] {
            [only] => Ok(only.parse()?),
            [] => bail!("this node knows no address like {text:.120}; give all of it"),
            [first, second, ..] => bail!("{text:.120} could be {first} or {second}; give all of it"),
        };
    }
    let address = hex::decode(text).map_or_else(|_| text.parse(), |bytes| Address::from_bytes(&bytes));
    let looks_like_a_name = text.len() <= USUAL_NAME_LENGTH && !text.starts_with("addr");
    address.or_else(|malformed| match devnet_wallet(config, text) {
        Ok(wallet) => Ok(wallet.address.parse()?),
        Err(unknown) if looks_like_a_name => Err(unknown),
        Err(_) => Err(malformed).with_context(|| format!("cannot use {text:.120}")),
    })
}

/// The ids of the things of one kind that the node's search finds.
fn search(client: &Client, kind: &str, text: &str) -> anyhow::Result<Vec<String>> {
    #[derive(serde::Deserialize)]
    struct Match {
        kind: String,
        id: serde_json::Value,
    }
    let found: Vec<Match> = match client.get(&format!("/reparo/v1/search?q={}", segment(text)?)) {
        Err(cause) if cause.downcast_ref().is_some_and(|refused: &Refused| refused.status_code == 400) => {
            Vec::new()
        }
        found => found?,
    };
    Ok(found
        .iter()
        .filter(|found| found.kind == kind)
        .filter_map(|found| Some(found.id.as_str()?.into()))
        .collect())
}

/// Hex, bech32, a prefix of either that fits one registered pool, or the name of one.
pub fn parse_pool(client: &Client, text: &str) -> anyhow::Result<PoolId> {
    let nodes = devnet_of(&client.config).map(|(_, summary)| summary.nodes).unwrap_or_default();
    if let Some(node) = nodes.iter().find(|node| node.name == text.trim()) {
        return Ok(node.pool_id);
    }
    let mut known = Vec::new();
    for page in 1.. {
        let pools: Vec<String> = client.get(&format!("/api/v0/pools?page={page}"))?;
        if pools.is_empty() {
            break;
        }
        known.extend(pools.iter().filter_map(|pool| ids::parse_pool(pool).ok()));
    }
    match ids::resolve_pool(text, known) {
        Err(malformed @ ids::IdError::Malformed { .. }) => match &search(client, "pool", text)?[..] {
            [only] => Ok(ids::parse_pool(only)?),
            [first, second, ..] => bail!("pools {first} and {second} both have that name; give an id"),
            [] if nodes.is_empty() => Err(malformed.into()),
            [] => bail!(text::unknown("pool", text, nodes.iter().map(|node| node.name.as_str()))),
        },
        resolved => Ok(resolved?),
    }
}
