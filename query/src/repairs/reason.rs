//! A proposer's reason, and when it would show what someone has asked to erase.

use std::collections::BTreeSet;

use reparo_chain::storage::StoreError;
use reparo_governance::{Case, ProposalId};
use reparo_ledger::{AuxData, Metadatum, Tx};
use reparo_primitives::TxId;
use reparo_store::View;

use super::copies::carriers;

const CIP_20: u64 = 674;
/// A reason quotes a text if they share this many characters in a row, or all of a shorter text.
const QUOTE_CHARS: usize = 6;
/// Anything shorter is in most reasons by chance.
const SHORTEST_TEXT: usize = 3;

/// The redaction for which a transaction's metadata is shown only on request: one that names it or a copy of it,
/// whatever its verdict, or the transaction itself, if it is a redaction whose reason may quote the content.
pub fn withheld_by(view: &View, cases: &[Case], tx: &Tx) -> Result<Option<ProposalId>, StoreError> {
    let Some(hash) = tx.body().aux_hash else { return Ok(None) };
    let alike: BTreeSet<TxId> = carriers(view, hash)?.into_iter().collect();
    let names_one = |case: &&Case| case.proposal.repair.redacted().iter().any(|named| alike.contains(named));
    if let Some(case) = cases.iter().find(names_one) {
        return Ok(Some(case.id));
    }
    let own = cases.iter().find(|case| case.id == tx.id()).zip(tx.aux_data().and_then(message));
    let Some((case, reason)) = own else { return Ok(None) };
    Ok(may_quote(view, &reason, case.proposal.repair.redacted())?.then_some(case.id))
}

/// The message of a proposal's transaction, unless it is withheld.
pub fn reason_of(view: &View, cases: &[Case], tx: &Tx) -> Result<Option<String>, StoreError> {
    let is_shown = withheld_by(view, cases, tx)?.is_none();
    Ok(tx.aux_data().filter(|_| is_shown).and_then(message))
}

/// Once the content is erased there is nothing to compare with, so any reason may.
pub(super) fn may_quote(view: &View, reason: &str, redacted: &[TxId]) -> Result<bool, StoreError> {
    let reason = bare(reason);
    let runs: BTreeSet<&[char]> = (SHORTEST_TEXT..=QUOTE_CHARS).flat_map(|len| reason.windows(len)).collect();
    for tx in redacted {
        let Some(found) = view.tx(*tx)? else { continue };
        let is_quoted = |aux: &AuxData| aux.metadata().values().any(|content| quotes(&runs, content));
        if found.tx.aux_data().map_or(found.tx.body().aux_hash.is_some(), is_quoted) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn quotes(runs: &BTreeSet<&[char]>, content: &Metadatum) -> bool {
    let quotes_text = |text: &str| {
        let text = bare(text);
        text.windows(text.len().clamp(SHORTEST_TEXT, QUOTE_CHARS)).any(|run| runs.contains(run))
    };
    match content {
        Metadatum::Map(fields) => fields
            .iter()
            .any(|(key, value)| (!is_message_key(key) && quotes(runs, key)) || quotes(runs, value)),
        Metadatum::List(items) => items.iter().any(|item| quotes(runs, item)),
        Metadatum::Int(number) => quotes_text(&number.to_string()),
        Metadatum::Bytes(bytes) => {
            quotes_text(&String::from_utf8_lossy(bytes)) || quotes_text(&hex::encode(bytes))
        }
        Metadatum::Text(text) => quotes_text(text),
    }
}

/// Without case, spaces and punctuation, which a quotation may change.
fn bare(text: &str) -> Vec<char> {
    text.to_lowercase().chars().filter(|c| !c.is_whitespace() && !c.is_ascii_punctuation()).collect()
}

fn is_message_key(key: &Metadatum) -> bool {
    matches!(key, Metadatum::Text(key) if key == "msg")
}

/// CIP-20 strings are lines, but one with no room for another character was cut to fit.
pub(super) fn message(aux: &AuxData) -> Option<String> {
    let Metadatum::Map(fields) = aux.metadata().get(&CIP_20)? else { return None };
    let (_, Metadatum::List(pieces)) = fields.iter().find(|(key, _)| is_message_key(key))? else {
        return None;
    };
    let (mut text, mut room) = (String::new(), 0);
    for piece in pieces {
        let Metadatum::Text(piece) = piece else { return None };
        if piece.chars().next().map_or(1, char::len_utf8) <= room {
            text.push('\n');
        }
        text.push_str(piece);
        room = Metadatum::MAX_STRING.saturating_sub(piece.len());
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_comes_back_as_it_was_written() {
        for text in ["short", &"long ".repeat(40), &"a€😀\n".repeat(40)] {
            assert_eq!(message(&AuxData::message(text)).as_deref(), Some(text));
        }
        let lines = Metadatum::List(["one", "two"].map(|line| Metadatum::Text(line.into())).into());
        let aux =
            AuxData::new([(CIP_20, Metadatum::Map(vec![(Metadatum::Text("msg".into()), lines)]))].into());
        assert_eq!(message(&aux).as_deref(), Some("one\ntwo"));
    }
}
