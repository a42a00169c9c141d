//! Amounts and lists in words.

use reparo_chain::printable;
use reparo_files::amount::{ada, grouped};
use reparo_primitives::Lovelace;

use crate::repairs::ValueJson;

/// Its ada, if any, and then each token.
pub fn amounts(value: &ValueJson) -> Vec<String> {
    let coins = (value.lovelace > Lovelace::ZERO).then(|| ada(value.lovelace));
    coins.into_iter().chain(value.assets.iter().map(|(asset, quantity)| token(asset, quantity))).collect()
}

/// For a table's cell, as in `3 ada + 2 tokens`.
pub fn brief_amount(lovelace: Lovelace, tokens: usize) -> String {
    match tokens {
        0 => ada(lovelace),
        _ => format!("{} + {}", ada(lovelace), count(tokens as u64, "token")),
    }
}

/// Anyone can mint under any name, so the name is in quotes and the policy follows it.
fn token(asset: &str, quantity: &str) -> String {
    let (policy, name) = asset.split_once('.').unwrap_or((asset, ""));
    let text = hex::decode(name).ok().and_then(|bytes| String::from_utf8(bytes).ok());
    let name = match text.filter(|text| printable(text) == *text && !text.contains('"')) {
        Some(text) => format!("\"{text}\""),
        None => format!("0x{name}"),
    };
    format!("{} {name} (policy {policy:.12})", quantity.parse().map_or_else(|_| quantity.into(), grouped))
}

pub(super) fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `a, b and c`, or past the first `most`, `a, b and 5 more`.
pub(super) fn some_of(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let mut items: Vec<_> = items.take(most).chain((more > 0).then(|| format!("{more} more"))).collect();
    match (items.pop().unwrap_or_default(), items.join(", ")) {
        (only, rest) if rest.is_empty() => only,
        (last, rest) => format!("{rest} and {last}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tokens_name_cannot_pass_for_our_words() {
        let named = |name: &str| token(&format!("{}.{}", "ab".repeat(28), hex::encode(name)), "5000");
        assert_eq!(named("ada"), "5,000 \"ada\" (policy abababababab)");
        assert_eq!(named("\u{1b}[2J"), "5,000 0x1b5b324a (policy abababababab)");
        assert_eq!(named("a\" b"), "5,000 0x61222062 (policy abababababab)");
    }
}
