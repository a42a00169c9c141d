//! What a voter reads first. The node has worded it.

use reparo_chain::printable;
use reparo_files::ids::short_address;
use reparo_ledger::Address;
use reparo_query::repairs::{Briefing, Change, Party};

/// Who loses and who gains, what else changes, and then each warning.
pub fn paragraphs(briefing: &Briefing) -> Vec<String> {
    let losers = briefing.losers.iter().flat_map(|loser| party("Loses", loser));
    let mut effect: Vec<_> =
        losers.chain(briefing.gainers.iter().flat_map(|gainer| party("Gets", gainer))).collect();
    if effect.is_empty() && !briefing.summary.is_empty() {
        effect.push("No address loses or gets anything.".into());
    }
    effect.extend(briefing.changes.iter().flat_map(change));
    let paragraph =
        |lines: Vec<String>| lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n");
    [effect, warnings(briefing)].into_iter().filter(|lines| !lines.is_empty()).map(paragraph).collect()
}

pub fn warnings(briefing: &Briefing) -> Vec<String> {
    briefing.warnings.iter().map(|warning| format!("Warning: {}", printable(&warning.text))).collect()
}

/// For a table. The briefing has the whole address.
pub fn holder(briefing: &Briefing, address: &Address) -> String {
    let party = briefing.losers.iter().chain(&briefing.gainers).find(|party| party.address == *address);
    party.and_then(|party| party.name.as_deref()).map_or_else(|| short_address(address), printable)
}

fn party(verb: &str, party: &Party) -> Vec<String> {
    let who = party.name.iter().cloned().chain([party.address.to_string()]);
    let lines = who.chain(party.amounts.iter().map(|amount| format!("  {amount}")));
    lines.enumerate().map(|(nth, line)| format!("{:7}{line}", if nth == 0 { verb } else { "" })).collect()
}

fn change(change: &Change) -> Vec<String> {
    let sides = [("before", &change.before), ("after", &change.after)];
    let sides = sides.into_iter().filter_map(|(side, hex)| Some(format!("  {side:7}{}", hex.as_ref()?)));
    [change.text.clone()].into_iter().chain(sides).collect()
}
