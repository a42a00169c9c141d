//! What `/matches` is asked: a pattern, and the filters of the query string.

use reparo_primitives::{Hash32, Slot};

use super::pattern::{Pattern, asset_name};

#[derive(Debug, Default)]
pub struct Search {
    /// An output must match them all.
    pub(super) patterns: Vec<Pattern>,
    pub(super) is_spent: Option<bool>,
    pub(super) oldest_first: bool,
    pub(super) resolve_hashes: bool,
    pub(super) after: Option<Bound>,
    pub(super) before: Option<Bound>,
}

/// It includes its slot.
#[derive(Debug, Clone, Copy)]
pub struct Bound {
    /// Otherwise it bounds the output's creation.
    pub of_spending: bool,
    pub slot: Slot,
    /// If given, that block must be on the chain.
    pub block: Option<Hash32>,
}

impl Search {
    /// As Kupo does, it ignores the parameters that it does not know.
    pub fn parse(pattern: &str, query: &[(String, String)]) -> Result<Self, String> {
        let mut search = Self { patterns: vec![read_pattern(pattern)?], ..Self::default() };
        if matches!(search.patterns[..], [Pattern::MetadataTag(_)]) {
            return Err("a metadata tag is a pattern to index by, and cannot be searched for".into());
        }
        let (mut policy, mut name, mut tx, mut index) = (None, None, None, None);
        for (key, text) in query {
            let clashed = match key.as_str() {
                "spent" | "unspent" | "resolve_hashes" if !text.is_empty() => {
                    return Err(format!("`{key}` is a flag, and takes no value"));
                }
                "spent" | "unspent" => search.is_spent.replace(key == "spent") == Some(key != "spent"),
                "resolve_hashes" => {
                    search.resolve_hashes = true;
                    false
                }
                "order" => {
                    let order = ["most_recent_first", "oldest_first"].iter().position(|order| order == text);
                    search.oldest_first = valid(key, "most_recent_first or oldest_first", order)? == 1;
                    false
                }
                "created_after" | "spent_after" => search.after.replace(bound(key, text)?).is_some(),
                "created_before" | "spent_before" => search.before.replace(bound(key, text)?).is_some(),
                "policy_id" => policy.replace(valid(key, "56 hex digits", text.parse().ok())?).is_some(),
                "asset_name" => name.replace(valid(key, "up to 64 hex digits", asset_name(text))?).is_some(),
                "transaction_id" => tx.replace(valid(key, "64 hex digits", text.parse().ok())?).is_some(),
                "output_index" => index.replace(valid(key, "a number", text.parse().ok())?).is_some(),
                _ => false,
            };
            if clashed {
                return Err(format!("`{key}` clashes with an earlier parameter; give one of each kind"));
            }
        }
        if name.is_some() && policy.is_none() || index.is_some() && tx.is_none() {
            return Err("`asset_name` needs a `policy_id`, and `output_index` a `transaction_id`".into());
        }
        search.patterns.extend(policy.map(|policy| Pattern::Asset(Some(policy), name)));
        search.patterns.extend(tx.map(|tx| Pattern::Reference(index, tx)));
        Ok(search)
    }
}

pub fn read_pattern(text: &str) -> Result<Pattern, String> {
    let forms = "*, an address, a stake address, CREDENTIAL/CREDENTIAL, POLICY.NAME or INDEX@TXID";
    Pattern::parse(text).ok_or_else(|| format!("this is not a pattern; give {forms}, with * for any part"))
}

fn valid<T>(key: &str, form: &str, value: Option<T>) -> Result<T, String> {
    value.ok_or_else(|| format!("`{key}` must be {form}"))
}

fn bound(key: &str, text: &str) -> Result<Bound, String> {
    let (slot, block) = text.split_once('.').map_or((text, None), |(slot, block)| (slot, Some(block)));
    let read = || {
        let block = block.map(str::parse).transpose().ok()?;
        Some(Bound { of_spending: key.starts_with("spent"), slot: slot.parse().ok()?, block })
    };
    valid(key, "a slot, or SLOT.BLOCK_HASH", read())
}
