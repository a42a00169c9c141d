//! What else a search can name: an epoch, a stake account, an action, an asset, a policy, a script or the mempool.

use reparo_files::ids;
use reparo_ledger::{AssetId, Credential, RewardAddress};
use reparo_primitives::{Epoch, Hash28};
use reparo_store::{View, Walk, index::explorer::ALL_SCRIPTS};

use super::found::{MAX_MATCHES, Match, hex_prefix};
use crate::{Error, Node, Pattern, explorer, gov, unspent};

/// No index orders assets or scripts by name, so a name or a prefix is sought among this many of the newest.
const MAX_SCANNED: usize = 20_000;

pub(super) fn subjects(node: &Node, view: &View, text: &str) -> Result<Vec<Match>, Error> {
    let lower = text.to_lowercase();
    let number = |word: &str| lower.strip_prefix(word)?.trim().replace(',', "").parse::<u64>().ok();
    let mut found = Vec::from_iter((lower == "mempool").then(|| Match::Mempool(String::new())));
    let epoch = number("epoch").filter(|epoch| Epoch(*epoch) <= view.state().epoch());
    found.extend(epoch.map(|epoch| Match::Epoch(epoch.to_string())));
    found
        .extend(number("block").and_then(|height| view.block_id(height)).map(|(_, hash)| Match::Block(hash)));
    found.extend(accounts(node, view, &lower).into_iter().map(Match::Account));
    let ledger = view.state().ledger();
    if text.contains('#')
        && let Ok(id) = gov::find_action(view, ledger, text)?
    {
        found.extend(gov::action(view, ledger, id)?.map(|_| Match::Action(id)));
    }
    found.extend(assets(view, text)?);
    found.extend(scripts(view, text)?.into_iter().map(Match::Script));
    Ok(found)
}

/// The waiting transactions whose ids start so.
pub async fn waiting(node: &Node, text: &str) -> Result<Vec<Match>, Error> {
    let Some(prefix) = hex_prefix(text) else { return Ok(Vec::new()) };
    let ids = node.call(|engine, _| Vec::from_iter(engine.mempool().txs().map(|tx| tx.id()))).await?;
    let meant = ids.iter().map(ToString::to_string).filter(|id| id.starts_with(&prefix));
    Ok(meant.take(MAX_MATCHES).map(Match::Mempool).collect())
}

/// A whole stake address, or the registered ones that are shortened so.
fn accounts(node: &Node, view: &View, text: &str) -> Vec<RewardAddress> {
    if let Ok(whole) = text.parse() {
        return vec![whole];
    } else if !text.starts_with("stake") {
        return Vec::new();
    }
    let (network, start) = (node.genesis.globals.network, ids::bech32_start(text));
    let all = view
        .state()
        .ledger()
        .accounts()
        .map(|(credential, _)| RewardAddress { network, credential: *credential });
    let is_meant = |account: &RewardAddress| {
        account.to_bytes().starts_with(&start) && ids::abbreviates(text, &account.to_string())
    };
    all.filter(is_meant).take(MAX_MATCHES).collect()
}

/// Assets by unit, fingerprint or name, and policies by the start of their ids.
fn assets(view: &View, text: &str) -> Result<Vec<Match>, Error> {
    let (digits, lower) = (hex_prefix(&text.replacen('.', "", 1)), text.to_lowercase());
    // Pages and reports put the start of the policy after a name.
    let (name, of_policy) = match lower.strip_suffix(')').and_then(|label| label.rsplit_once(" (")) {
        Some((name, policy)) => (name, ids::typed_prefix(policy.trim_start_matches("policy"))),
        None => (lower.as_str(), String::new()),
    };
    let is_named = |asset: &AssetId| {
        let bytes = asset.name.as_bytes();
        let is_text = str::from_utf8(bytes).is_ok_and(|own| own.to_lowercase() == name.trim_matches('"'));
        let is_hex = name.strip_prefix("0x").is_some_and(|name| name == hex::encode(bytes));
        !bytes.is_empty() && (is_text || is_hex) && asset.policy.to_string().starts_with(&of_policy)
    };
    let whole_policy = digits.as_ref().and_then(|digits| digits.get(..56)?.parse::<Hash28>().ok());
    let mut found = Vec::new();
    for asset in explorer::assets(view, whole_policy, true)?.take(MAX_SCANNED) {
        let asset = asset?;
        let meant = match &digits {
            Some(digits) if asset.policy.to_string().starts_with(digits) => Match::Policy(asset.policy),
            Some(digits) if asset.to_string() == *digits => Match::Asset(asset.to_string()),
            _ if is_named(&asset)
                || lower.starts_with("asset1") && explorer::fingerprint(&asset) == lower =>
            {
                Match::Asset(asset.to_string())
            }
            _ => continue,
        };
        if found.len() < MAX_MATCHES && !found.contains(&meant) {
            found.push(meant);
        }
    }
    Ok(found)
}

/// A whole hash also finds a script that guards coins, though no transaction has shown it.
fn scripts(view: &View, text: &str) -> Result<Vec<Hash28>, Error> {
    let Some(prefix) = hex_prefix(text) else { return Ok(Vec::new()) };
    if let Ok(hash) = prefix.parse() {
        let guards =
            unspent(view, &Pattern::Payment(Credential::Script(hash)), Walk::FORWARD)?.next().is_some();
        return Ok(Vec::from_iter((guards || view.script(hash)?.is_some()).then_some(hash)));
    }
    let shown = view.debuts(ALL_SCRIPTS, true)?.take(MAX_SCANNED).collect::<Result<Vec<_>, _>>()?;
    let hashes = shown.iter().filter_map(|hash| Hash28::from_slice(hash));
    Ok(hashes.filter(|hash| hash.to_string().starts_with(&prefix)).take(MAX_MATCHES).collect())
}
