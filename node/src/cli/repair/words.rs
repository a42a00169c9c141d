//! Ids, values and times, as the repair commands write them.

use std::time::Duration;

use reparo_files::amount::ada;
use reparo_primitives::{Hash, Lovelace};
use reparo_query::repairs::{Moment, ValueJson};

use crate::cli::client::chain_time;

/// Enough of an id to type back.
pub fn short<const N: usize>(id: &Hash<N>) -> String {
    hex::encode(&id.0[..6])
}

/// Empty for nothing.
pub fn value(value: &ValueJson) -> String {
    let coins = (value.lovelace > Lovelace::ZERO).then(|| ada(value.lovelace));
    let assets = value.assets.iter().map(|(asset, quantity)| format!("{quantity} {asset}"));
    coins.into_iter().chain(assets).collect::<Vec<_>>().join(" + ")
}

pub fn relative(moment: Moment) -> String {
    let now = chain_time().0;
    let span = humantime::format_duration(Duration::from_secs(moment.time.abs_diff(now).div_ceil(1000)));
    if moment.time >= now { format!("in {span}") } else { format!("{span} ago") }
}
