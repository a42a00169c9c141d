//! Ids, values and times, as the repair commands write them.

use std::time::{Duration, UNIX_EPOCH};

pub use reparo_files::ids::short;
use reparo_query::repairs::{Moment, ValueJson, amounts, brief_amount};

use crate::cli::client::chain_time;

/// Empty for nothing.
pub fn value(value: &ValueJson) -> String {
    amounts(value).join(" + ")
}

/// For a table below a briefing, which names the tokens that move.
pub fn brief(value: &ValueJson) -> String {
    brief_amount(value.lovelace, value.assets.len())
}

pub fn date(millis: u64) -> String {
    humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_millis(millis)).to_string()
}

pub fn relative(moment: Moment) -> String {
    let now = chain_time().0;
    let span = humantime::format_duration(Duration::from_secs(moment.time.abs_diff(now).div_ceil(1000)));
    if moment.time >= now { format!("in {span}") } else { format!("{span} ago") }
}
