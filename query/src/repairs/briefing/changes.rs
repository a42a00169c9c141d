//! What a repair changes that no address's balance shows: datums, reference scripts and metadata.

use std::collections::BTreeMap;

use reparo_files::ids::short;
use reparo_ledger::Address;
use reparo_primitives::{Hash28, Hash32, Lovelace};
use serde::{Deserialize, Serialize};

use super::{
    SUMMARISED,
    words::{amounts, some_of},
};
use crate::{
    Names,
    repairs::{EffectJson, OutputJson, ValueJson},
};

/// Equal bytes on each side of a difference.
const CONTEXT_BYTES: usize = 4;
/// A longer difference is shown by its two ends.
const SHOWN_BYTES: usize = 40;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Change {
    pub text: String,
    /// Of two inline datums, the stretch of hex that differs.
    pub before: Option<String>,
    pub after: Option<String>,
}

/// What an output holds beside its value.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Terms<'e> {
    datum: Option<&'e str>,
    datum_hash: Option<Hash32>,
    script: Option<Hash28>,
}

/// By asset, and under the empty name for lovelace.
type Net<'e> = BTreeMap<&'e str, i128>;

pub(super) fn of(effect: &EffectJson, names: &Names) -> Vec<Change> {
    let mut nets = BTreeMap::<&Address, BTreeMap<Terms<'_>, Net<'_>>>::new();
    for (outputs, sign) in [(&effect.before, -1), (&effect.after, 1)] {
        for output in outputs {
            let net = nets.entry(&output.address).or_default().entry(Terms::of(output)).or_default();
            *net.entry("").or_default() += sign * i128::from(output.value.lovelace.0);
            for (asset, quantity) in &output.value.assets {
                *net.entry(asset).or_default() += sign * quantity.parse::<i128>().unwrap_or_default();
            }
        }
    }
    let erased = |tx| Change::plain(format!("It erases the metadata of transaction {}.", short(tx)));
    let mut changes: Vec<_> = effect.redacts.iter().map(|redaction| erased(&redaction.tx)).collect();
    for (address, nets) in nets {
        let losing: Vec<_> = nets.iter().filter(|(_, net)| net.values().any(|net| *net < 0)).collect();
        let gaining = nets.iter().filter(|(_, net)| net.values().any(|net| *net > 0));
        for (new, gain) in gaining {
            let others = || losing.iter().filter(|(old, _)| *old != new);
            let is_the_source =
                |(_, loss): &&(_, &Net<'_>)| loss.get("").map(|loss| -loss) == gain.get("").copied();
            let old = others().find(is_the_source).or_else(|| others().next()).map(|(old, _)| **old);
            let is_known = effect.before.iter().any(|target| Terms::of(target) == *new);
            if old.is_some() || !is_known && *new != Terms::default() {
                let what = some_of(amounts(&gained(gain)).into_iter(), SUMMARISED);
                changes.push(
                    old.unwrap_or_default().change_to(*new, &format!("{what} at {}", names.short(address))),
                );
            }
        }
    }
    changes
}

fn gained(net: &Net<'_>) -> ValueJson {
    let mut gains: BTreeMap<String, String> = net
        .iter()
        .filter(|(_, net)| **net > 0)
        .map(|(asset, net)| ((*asset).into(), net.to_string()))
        .collect();
    let lovelace = gains.remove("").and_then(|lovelace| lovelace.parse().ok()).unwrap_or_default();
    ValueJson { lovelace: Lovelace(lovelace), assets: gains }
}

impl Change {
    fn plain(text: String) -> Self {
        Self { text, before: None, after: None }
    }
}

impl<'e> Terms<'e> {
    fn of(output: &'e OutputJson) -> Self {
        Self { datum: output.datum.as_deref(), datum_hash: output.datum_hash, script: output.script_hash }
    }

    fn change_to(self, new: Self, coins: &str) -> Change {
        let shown = |datum: Option<&str>| datum.map(|datum| excerpt(datum, 0, 0));
        match self.datum.zip(new.datum).filter(|(old, datum)| old != datum && self.script == new.script) {
            Some((old, new)) => {
                let alike = |(a, b): &(&[u8], &[u8])| a == b;
                let (a, b) = (old.as_bytes(), new.as_bytes());
                let start = a.chunks(2).zip(b.chunks(2)).take_while(alike).count();
                let end = a[2 * start..].rchunks(2).zip(b[2 * start..].rchunks(2)).take_while(alike).count();
                Change {
                    text: format!(
                        "The datum of {coins} changes from byte {} of {}.",
                        start + 1,
                        old.len() / 2
                    ),
                    before: Some(excerpt(old, start, end)),
                    after: Some(excerpt(new, start, end)),
                }
            }
            None => Change {
                text: format!("{coins} goes from {} to {}.", self.words(), new.words()),
                before: shown(self.datum),
                after: shown(new.datum),
            },
        }
    }

    fn words(self) -> String {
        let datum = match (self.datum, self.datum_hash) {
            (Some(_), _) => "an inline datum".into(),
            (None, Some(hash)) => format!("the datum with hash {hash}"),
            (None, None) => "no datum".into(),
        };
        self.script.map_or_else(|| datum.clone(), |script| format!("{datum} and reference script {script}"))
    }
}

/// `hex` without most of its first `start` and last `end` bytes.
fn excerpt(hex: &str, start: usize, end: usize) -> String {
    let [start, end] = [start, end].map(|alike| 2 * alike.saturating_sub(CONTEXT_BYTES));
    let (kept, gap) = (&hex[start..hex.len() - end], |len| if len > 0 { "…" } else { "" });
    let kept = match kept.len() > 2 * SHOWN_BYTES {
        true => format!("{}…{}", &kept[..SHOWN_BYTES], &kept[kept.len() - SHOWN_BYTES..]),
        false => kept.into(),
    };
    format!("{}{kept}{}", gap(start), gap(end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_datums_are_shown_where_they_differ() {
        let shown = |old: &str, new: &str| {
            let [old, new] = [old, new].map(|datum| Terms { datum: Some(datum), ..Terms::default() });
            let Change { before, after, .. } = old.change_to(new, "");
            [before.unwrap(), after.unwrap()]
        };
        let same = "ab".repeat(100);
        assert_eq!(shown(&format!("{same}01{same}"), &format!("{same}02{same}"))[1], "…abababab02abababab…");
        assert_eq!(shown(&same, &format!("{same}ab")), ["…abababab", "…ababababab"]);
        let [before, after] = shown(&format!("01{same}03"), &format!("02{same}04"));
        assert!(before.starts_with("01") && before.ends_with("03") && after.ends_with("04"), "{before}");
    }
}
