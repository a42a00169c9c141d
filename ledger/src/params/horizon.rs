//! How far ahead a script can be shown the time (ouroboros-consensus, `HardFork/History/Summary.hs`).

use std::{fmt, str::FromStr};

use minicbor::{Decode, Encode};
use reparo_primitives::{Slot, serde_as_text};

use super::Globals;

/// Mainnet's `3k/f` slots.
const MAINNET_MILLIS: u64 = 36 * 60 * 60 * 1000;

/// A chain's `timeHorizon` setting.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
#[cbor(index_only)]
#[non_exhaustive]
pub enum TimeHorizon {
    /// To the end of the epoch that is `3k/f` slots ahead.
    #[n(0)]
    Cardano,
    /// The same, but at least the 36 hours that mainnet sees.
    #[n(1)]
    Mainnet,
}

impl TimeHorizon {
    /// How many slots ahead are always within the horizon.
    pub fn safe_zone(self, globals: &Globals) -> u64 {
        let slots_per_block = globals.active_slot_coeff.inverse();
        let stable = slots_per_block.and_then(|slots| slots.mul_ceil(globals.security_param.checked_mul(3)?));
        let least = match self {
            Self::Cardano => 0,
            Self::Mainnet => MAINNET_MILLIS.div_ceil(globals.clock.slot_millis.get()),
        };
        stable.unwrap_or(u64::MAX).max(least)
    }

    /// The first slot beyond the horizon, as seen from `slot`.
    pub fn end(self, globals: &Globals, slot: Slot) -> Slot {
        let safe = slot.plus(self.safe_zone(globals));
        Slot(safe.0.checked_next_multiple_of(globals.epoch_length.slots()).unwrap_or(u64::MAX))
    }
}

impl fmt::Display for TimeHorizon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Cardano { "cardano" } else { "mainnet" })
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the time horizon is \"cardano\" or \"mainnet\", not {0:?}")]
pub struct TimeHorizonError(String);

impl FromStr for TimeHorizon {
    type Err = TimeHorizonError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let known = [Self::Cardano, Self::Mainnet].into_iter().find(|horizon| horizon.to_string() == text);
        known.ok_or_else(|| TimeHorizonError(text.chars().take(80).collect()))
    }
}

serde_as_text!(TimeHorizon);
