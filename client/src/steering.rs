//! What the commands that steer a devnet say to a node, and what it answers.

use std::{fmt, str::FromStr, time::Duration};

use reparo_chain::ChainRules;
use reparo_primitives::{Epoch, Hash32, Slot};
use reparo_query::{Error, Node};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::Client;

/// How far to move the clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Span {
    Epochs(u64),
    Slots(u64),
    Time(Duration),
}

impl Span {
    /// `None` if 64 bits do not hold it.
    pub fn millis(self, rules: &ChainRules) -> Option<u64> {
        match self {
            Self::Epochs(count) => {
                Self::Slots(count.checked_mul(rules.praos.epoch_length.slots())?).millis(rules)
            }
            Self::Slots(count) => count.checked_mul(rules.clock.slot_millis.get()),
            Self::Time(time) => time.as_millis().try_into().ok(),
        }
    }
}

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().trim_start_matches("in ");
        let (number, unit) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != ',').unwrap_or(text.len()));
        let example = "write it as in 3epochs, 40slots, 90s, 2h or 365days";
        match (
            number.parse().ok().or_else(|| reparo_files::amount::ungrouped(number)),
            unit.trim_start().to_lowercase().as_str(),
        ) {
            (Some(_), "") => Err(format!("{number} has no unit; {example}")),
            (Some(count), "epoch" | "epochs") => Ok(Self::Epochs(count)),
            (Some(count), "slot" | "slots") => Ok(Self::Slots(count)),
            _ => humantime::parse_duration(text)
                .map(Self::Time)
                .map_err(|_| format!("{text:.40?} is not a duration; {example}")),
        }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Epochs(count) => write!(f, "{count}epochs"),
            Self::Slots(count) => write!(f, "{count}slots"),
            Self::Time(time) => humantime::format_duration(*time).fmt(f),
        }
    }
}

impl TryFrom<String> for Span {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Span> for String {
    fn from(span: Span) -> Self {
        span.to_string()
    }
}

/// A node's clock and tip.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Steered {
    /// The chain's time, in milliseconds.
    pub now: u64,
    pub slot: Slot,
    pub epoch: Epoch,
    pub paused: bool,
    pub blocks: u64,
    pub tip: Option<Hash32>,
    /// How many commands have changed the devnet.
    pub turn: u64,
    /// What the user should know of erased content.
    pub notice: Option<String>,
}

impl Steered {
    /// It asks the engine, which wakes it to look at the course.
    pub async fn of(node: &Node) -> Result<Self, Error> {
        let bearing = node.bearing();
        let (blocks, tip) =
            node.call(|engine, _| (engine.chain().len(), engine.chain().tip().tip_hash())).await?;
        let (now, paused) = (bearing.clock.now(), bearing.clock.is_paused());
        let (slot, epoch) = (node.rules.slot_at(now), node.rules.epoch_at(now));
        Ok(Self { now: now.0, slot, epoch, paused, blocks, tip, turn: bearing.turn, notice: None })
    }
}

impl Client {
    /// `command` is the last part of its route. It may take as long as it needs.
    pub fn steer(self, command: &str, arguments: &Value) -> anyhow::Result<Steered> {
        self.without_timeout().post(&format!("/reparo/v1/devnet/{command}"), arguments)
    }

    /// Has the node look at its devnet's course.
    pub fn catch_up(&self) -> anyhow::Result<Steered> {
        self.post("/reparo/v1/devnet/follow", &json!({}))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_needs_a_unit() {
        let hours = |count: u64| Ok(Span::Time(Duration::from_secs(3600 * count)));
        assert_eq!(
            ["3epochs", " 1 Epoch ", "40slots"].map(str::parse),
            [Span::Epochs(3), Span::Epochs(1), Span::Slots(40)].map(Ok)
        );
        assert_eq!(["2h", "365days", "1d 2h"].map(str::parse), [hours(2), hours(365 * 24), hours(26)]);
        assert!("40".parse::<Span>().unwrap_err().starts_with("40 has no unit"));
        assert!(
            ["", "-2h", "epochs", "1.5epochs", "99999999999999999999slots"]
                .iter()
                .all(|text| text.parse::<Span>().is_err())
        );
    }
}
