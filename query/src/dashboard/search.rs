//! What a pasted text names: a height, an address, a name, or the start of a block, transaction, proposal or pool id.

use std::collections::BTreeSet;

use reparo_chain::storage::StoreError;
use reparo_files::ids;
use reparo_ledger::{Address, PoolParams};
use reparo_primitives::Hash32;
use reparo_store::{
    View,
    index::{self, Record, Table},
};

use super::{
    found::{MAX_MATCHES, MIN_PREFIX_DIGITS, Match, hex_prefix},
    network::name_of,
    subjects::subjects,
};
use crate::{Error, Names, Node};

/// What six characters after `addr_test1` spell.
const MIN_ADDRESS_BYTES: usize = 3;

pub fn search(node: &Node, view: &View, typed: &str) -> Result<Vec<Match>, Error> {
    let text = typed.trim().trim_start_matches('#');
    // With a leading zero, digits are the start of an id.
    let height = text.replace(',', "").parse::<u64>().ok().filter(|_| text == "0" || !text.starts_with('0'));
    let digits = hex_prefix(text);
    let bech32 = Some(ids::typed_prefix(text)).filter(|prefix| prefix.starts_with("pool1"));
    let address = text.parse::<Address>().ok();
    let mut named = by_name(node, view, text);
    named.extend(subjects(node, view, text)?);
    let is_shortened = text.starts_with("addr") && (text.contains('…') || text.contains("..."));
    if named.is_empty()
        && !is_shortened
        && digits.is_none()
        && height.is_none()
        && address.is_none()
        && bech32.is_none()
    {
        return Err(Error::refused(format!(
            "give a height, an address, a known name, or at least {MIN_PREFIX_DIGITS} hex digits of an id"
        )));
    }
    let block = height.map(|height| view.block(height)).transpose()?.flatten();
    let mut found: Vec<Match> = block.iter().map(|block| Match::Block(block.header().hash())).collect();
    if let Some(digits) = &digits {
        found.extend(by_hash(view, digits)?);
    }
    let pools = view.state().ledger().pools().map(|pool| pool.params.id);
    let is_meant = |id: &_| match (&digits, &bech32) {
        (Some(digits), _) => format!("{id}").starts_with(digits),
        (None, prefix) => prefix.as_ref().is_some_and(|prefix| ids::pool_to_bech32(id).starts_with(prefix)),
    };
    found.extend(pools.filter(is_meant).map(Match::Pool));
    found.retain(|other| !named.contains(other));
    found.splice(..0, named);
    if is_shortened {
        found.extend(by_ends(node, view, text).into_iter().map(Match::Address));
    }
    found.extend(address.map(Match::Address));
    found.truncate(MAX_MATCHES);
    Ok(found)
}

/// Pools may share a name, so the dashboard puts the start of a later pool's id before it.
fn by_name(node: &Node, view: &View, text: &str) -> Vec<Match> {
    let (text, ours) = (text.to_lowercase(), node.status().pool);
    let is_named = |pool: &&PoolParams| {
        let name = name_of(pool).or_else(|| (ours == Some(pool.id)).then(|| node.config.name.clone()));
        let name = name.map(|name| name.trim().to_lowercase());
        name.is_some_and(|name| text == name || text == format!("{:.4} {name}", pool.id.to_string()))
    };
    let pools = view.state().ledger().pools().map(|pool| &*pool.params).filter(is_named);
    let names = Names::load(&node.config);
    let wallets = names.all().filter(|(_, name)| name.to_lowercase() == text);
    let wallets = wallets.map(|(address, _)| Match::Address(address.clone()));
    pools.map(|pool| Match::Pool(pool.id)).chain(wallets).collect()
}

/// The addresses that are shortened so, among those that have a name or hold something.
fn by_ends(node: &Node, view: &View, text: &str) -> BTreeSet<Address> {
    let names = Names::load(&node.config);
    let named = names.all().map(|(address, _)| address.clone());
    // Spelling out every address of a large ledger would take seconds.
    let start = ids::bech32_start(text);
    let outputs = view.state().ledger().outputs().filter(|_| start.len() >= MIN_ADDRESS_BYTES);
    let holders = outputs.filter(|(_, output)| output.address_bytes().starts_with(&start));
    let known: BTreeSet<_> = named.chain(holders.map(|(_, output)| output.address())).collect();
    known.into_iter().filter(|address| ids::abbreviates(text, &address.to_string())).collect()
}

fn by_hash(view: &View, prefix: &str) -> Result<Vec<Match>, StoreError> {
    let mut found = Vec::new();
    for (id, _) in starting_with(view, index::TXS, prefix)? {
        found.push(if view.case(id)?.is_some() { Match::Proposal(id) } else { Match::Transaction(id) });
    }
    found.extend(starting_with(view, index::BLOCKS, prefix)?.into_iter().map(|(hash, _)| Match::Block(hash)));
    // Outputs that no transaction made lead to the repair that did, or to their genesis address.
    for (_, issue) in starting_with(view, index::ISSUES, prefix)? {
        found.extend(match issue.settled {
            Some((proposal, _)) => Some(Match::Proposal(proposal)),
            None => issue.outputs.first().map(|output| Match::Address(output.address())),
        });
    }
    Ok(found)
}

/// The entries whose keys, which are hashes, start with these lower-case hex digits.
fn starting_with<V: Record>(
    view: &View,
    table: Table<V>,
    digits: &str,
) -> Result<Vec<(Hash32, V)>, StoreError> {
    let bytes = hex::decode(&digits[..digits.len() / 2 * 2]).unwrap_or_default();
    let whole =
        |(rest, value): (Vec<u8>, V)| Some((Hash32::from_slice(&[&bytes[..], &rest].concat())?, value));
    let entries = view.scan(table, &[&bytes])?.into_iter().filter_map(whole);
    Ok(entries.filter(|(id, _)| id.to_string().starts_with(digits)).take(MAX_MATCHES).collect())
}
