//! Integers of any size, with no allocation for those that fit a word.

use std::{borrow::Cow, cmp::Ordering};

use num_bigint::{BigInt, Sign};

use super::saturate;
use crate::Arena;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Integer<'a> {
    Small(i64),
    /// Never one that fits `Small`.
    Big(&'a BigInt),
}

impl<'a> Integer<'a> {
    pub fn new(arena: &'a Arena, value: BigInt) -> Self {
        i64::try_from(&value).map_or_else(|_| Self::Big(arena.keep_integer(value)), Self::Small)
    }

    pub fn borrowed(value: &'a BigInt) -> Self {
        i64::try_from(value).map_or(Self::Big(value), Self::Small)
    }

    pub fn big(self) -> Cow<'a, BigInt> {
        match self {
            Self::Small(value) => Cow::Owned(value.into()),
            Self::Big(value) => Cow::Borrowed(value),
        }
    }

    /// The nearest `i64`.
    pub fn clamped(self) -> i64 {
        match self {
            Self::Small(value) => value,
            Self::Big(value) if value.sign() == Sign::Minus => i64::MIN,
            Self::Big(_) => i64::MAX,
        }
    }

    pub fn wide(self) -> Option<i128> {
        match self {
            Self::Small(value) => Some(value.into()),
            Self::Big(value) => value.try_into().ok(),
        }
    }

    /// Whether it fits so many signed bits, which must be at least 64.
    #[inline]
    pub fn fits(self, bits: u64) -> bool {
        let Self::Big(value) = self else { return true };
        let is_least = || value.sign() == Sign::Minus && value.trailing_zeros() == bits.checked_sub(1);
        value.bits() < bits || value.bits() == bits && is_least()
    }

    /// The 64-bit words in its magnitude. Zero takes one.
    #[inline]
    pub fn words(self) -> i64 {
        match self {
            Self::Small(_) => 1,
            Self::Big(value) => saturate(value.bits().div_ceil(64)),
        }
    }

    pub fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => left.cmp(&right),
            _ => self.big().cmp(&other.big()),
        }
    }
}
