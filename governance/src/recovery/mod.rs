//! Follows stolen value to where it now is, and compiles "take it back" into debits.
//!
//! No consensus rule calls it: like a cascade, it reads history, and its answer is advice to voters.

mod flow;
mod plan;
mod trail;

use std::{collections::BTreeMap, fmt};

pub use plan::{Recovery, Wish};
use reparo_ledger::Value;
use reparo_primitives::TxId;
pub use trail::{ChainOrder, Excess, Holding, Hop, Provenance, Trail, first_payer};

/// Why some stolen value is out of reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cause {
    Fees,
    Donated,
    Deposits,
    Burnt,
    OtherRepair,
    Untraced,
    Dust,
    Spared,
    MaxMoved,
    Ballot,
}

impl Cause {
    /// A name for programs.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Fees => ("fees", "paid in fees or lost as collateral"),
            Self::Donated => ("donated", "donated to the treasury"),
            Self::Deposits => ("deposits", "put into deposits"),
            Self::Burnt => ("burnt", "burnt"),
            Self::OtherRepair => ("other_repair", "taken by the recovery of another theft"),
            Self::Untraced => ("untraced", "past the limit of one trace"),
            Self::Dust => ("dust", "needed to leave a valid remainder"),
            Self::Spared => ("spared", "with a holder that is spared"),
            Self::MaxMoved => ("max_moved", "over what one repair may move; plan again once it is enacted"),
            Self::Ballot => {
                ("ballot", "beyond what the next ballot has room for; plan again in the next epoch")
            }
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.words().1)
    }
}

/// All that is lost to one cause.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    pub value: Value,
    /// How many transactions or outputs it is spread over.
    pub count: u64,
    /// The first of those transactions, or the one that made the first of those outputs.
    pub first: TxId,
}

pub type Losses = BTreeMap<Cause, Loss>;

fn lose(losses: &mut Losses, cause: Cause, value: &Value, at: TxId) {
    if *value != Value::default() {
        let loss = losses.entry(cause).or_insert(Loss { value: Value::default(), count: 0, first: at });
        add(&mut loss.value, value);
        loss.count = loss.count.saturating_add(1);
    }
}

/// Shares add up to no more than was stolen, so only thefts of over 2⁶⁴ of one token in all could saturate.
fn add(total: &mut Value, more: &Value) {
    total.lovelace.0 = total.lovelace.0.saturating_add(more.lovelace.0);
    for (asset, quantity) in more.assets() {
        let sum = total.quantity(asset).saturating_add(*quantity);
        *total = std::mem::take(total).with_asset(asset.clone(), sum);
    }
}
