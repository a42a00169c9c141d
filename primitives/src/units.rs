//! Integers that must not be mixed up. None has operators, so every sum states what happens on overflow.

use std::{fmt, num::ParseIntError, str::FromStr};

use minicbor::{Decode, Encode};
use serde::{Deserialize, Serialize};

/// A slot, counted from the chain's start.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode, Serialize, Deserialize,
)]
#[cbor(transparent)]
pub struct Slot(#[n(0)] pub u64);

impl Slot {
    /// Saturates, as no chain reaches the last slot.
    #[must_use]
    pub fn plus(self, slots: u64) -> Self {
        Self(self.0.saturating_add(slots))
    }
}

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode, Serialize, Deserialize,
)]
#[cbor(transparent)]
pub struct Epoch(#[n(0)] pub u64);

impl Epoch {
    /// Saturates, as no chain reaches the last epoch.
    #[must_use]
    pub fn plus(self, epochs: u64) -> Self {
        Self(self.0.saturating_add(epochs))
    }

    #[must_use]
    pub fn next(self) -> Self {
        self.plus(1)
    }
}

/// A millionth of an ada. In JSON it is a decimal string, because amounts pass 2^53.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
#[cbor(transparent)]
pub struct Lovelace(#[n(0)] pub u64);

impl Lovelace {
    pub const ZERO: Self = Self(0);
    pub const PER_ADA: u64 = 1_000_000;

    /// For constants and tests; saturates above the largest amount.
    pub const fn ada(ada: u64) -> Self {
        Self(ada.saturating_mul(Self::PER_ADA))
    }

    pub fn checked_add(self, other: Self) -> Option<Self> {
        self.0.checked_add(other.0).map(Self)
    }

    pub fn checked_sub(self, other: Self) -> Option<Self> {
        self.0.checked_sub(other.0).map(Self)
    }

    pub fn checked_mul(self, factor: u64) -> Option<Self> {
        self.0.checked_mul(factor).map(Self)
    }

    pub fn checked_sum(amounts: impl IntoIterator<Item = Self>) -> Option<Self> {
        amounts.into_iter().try_fold(Self::ZERO, Self::checked_add)
    }
}

macro_rules! as_decimal {
    ($($unit:ident),+) => {$(
        impl fmt::Display for $unit {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl FromStr for $unit {
            type Err = ParseIntError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.trim().parse().map(Self)
            }
        }
    )+};
}
as_decimal!(Slot, Epoch, Lovelace);
crate::serde_as_text!(Lovelace);
