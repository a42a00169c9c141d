//! What a pasted text names: a height, an address, or the start of a block, transaction, proposal or pool id.

use reparo_chain::storage::StoreError;
use reparo_files::ids;
use reparo_ledger::Address;
use reparo_primitives::{Hash32, PoolId};
use reparo_store::{
    View,
    index::{self, Record, Table},
};
use serde::Serialize;

use crate::Error;

/// Four digits confine a scan to one 65,536th of an index.
const MIN_PREFIX_DIGITS: usize = 4;
const MAX_MATCHES: usize = 20;

#[derive(Serialize)]
#[serde(tag = "kind", content = "id", rename_all = "lowercase")]
pub enum Match {
    Block(Hash32),
    Transaction(Hash32),
    Proposal(Hash32),
    Address(Address),
    Pool(PoolId),
}

pub fn search(view: &View, typed: &str) -> Result<Vec<Match>, Error> {
    let text = typed.trim().trim_start_matches('#');
    // With a leading zero, digits are the start of an id.
    let height = text.replace(',', "").parse::<u64>().ok().filter(|_| text == "0" || !text.starts_with('0'));
    // An output is found by its transaction.
    let prefix = ids::typed_prefix(text.split_once('#').map_or(text, |(tx, _)| tx));
    let is_hex = prefix.len() >= MIN_PREFIX_DIGITS && prefix.bytes().all(|byte| byte.is_ascii_hexdigit());
    let address = text.parse::<Address>().ok();
    if !is_hex && height.is_none() && address.is_none() && !prefix.starts_with("pool1") {
        return Err(Error::refused(format!(
            "give a height, a whole address, or at least {MIN_PREFIX_DIGITS} hex digits of an id"
        )));
    }
    let block = height.map(|height| view.block(height)).transpose()?.flatten();
    let mut found: Vec<Match> = block.iter().map(|block| Match::Block(block.header().hash())).collect();
    if is_hex {
        found.extend(by_hash(view, &prefix)?);
    }
    let pools = view.state().ledger().pools().map(|pool| pool.params.id);
    let named = |id: &_| match is_hex {
        true => format!("{id}").starts_with(&prefix),
        false => ids::pool_to_bech32(id).starts_with(&prefix),
    };
    found.extend(pools.filter(named).map(Match::Pool));
    found.extend(address.map(Match::Address));
    found.truncate(MAX_MATCHES);
    Ok(found)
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
