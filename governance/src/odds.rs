//! The exact chance that a share of the stake wins every poll of a repair on its own.
//!
//! It assumes that each poll has its expected number of leader slots, that each falls to the coalition
//! independently with its share, and that nobody else votes yes.
#![expect(clippy::arithmetic_side_effects, reason = "big integers, and counts that `MAX_BITS` bounds")]

use std::fmt;

use num_bigint::BigUint;
use num_traits::{Pow, Zero};
use reparo_primitives::Ratio;

use crate::{PollRule, Rules};

/// The longest denominator that is worked out. Mainnet's poll with a share in hundredths takes a tenth of it.
const MAX_BITS: u64 = 1 << 20;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum OddsError {
    #[error("a share of the stake lies between 0 and 1, and {0} does not")]
    Share(Ratio),
    #[error("{rounds} rounds of {blocks} blocks are too many to work out exactly; try a rounder share")]
    TooLarge { blocks: u64, rounds: u32 },
}

/// A probability, not in lowest terms. It prints to two figures, as `4.4e-2`.
#[derive(Debug, Clone)]
pub struct Chance {
    pub numerator: BigUint,
    pub denominator: BigUint,
}

#[derive(Debug, Clone)]
pub struct Odds {
    /// Every block reaches the chain.
    pub plain: Chance,
    /// Each of the coalition's blocks orphans one of the others', which is the most that withholding can
    /// do. A share `a` of the stake then has about `a/(1-a)` of the blocks.
    pub withholding: Chance,
}

impl Rules {
    /// `f` times the slots of a poll, rounded down.
    pub fn expected_blocks(&self) -> u64 {
        self.active_slots.mul_floor(self.poll_slots()).unwrap_or(u64::MAX)
    }

    pub fn odds(&self, rule: PollRule, share: Ratio) -> Result<Odds, OddsError> {
        let (slots, PollRule { threshold, rounds }) = (self.expected_blocks(), rule);
        if share == Ratio::ZERO || share >= Ratio::ONE {
            return Err(OddsError::Share(share));
        }
        let bits =
            slots.saturating_mul(rounds.into()).saturating_mul((share.denominator().ilog2() + 1).into());
        if bits > MAX_BITS {
            return Err(OddsError::TooLarge { blocks: slots, rounds });
        }
        let wins_withholding = |led: &u64| *led >= self.votes_needed(threshold, (slots - led).max(*led));
        let chance = |needed| Chance::of_at_least(needed, slots, share).in_each_of(rounds);
        Ok(Odds {
            plain: chance(self.votes_needed(threshold, slots)),
            withholding: chance((0..=slots).find(wins_withholding).unwrap_or(u64::MAX)),
        })
    }
}

impl Chance {
    /// The binomial tail, summed from `trials` successes down. `share` is above 0 and below 1.
    fn of_at_least(needed: u64, trials: u64, share: Ratio) -> Self {
        let (hit, miss) = (share.numerator(), share.denominator() - share.numerator());
        let (mut term, mut numerator) = (Pow::pow(BigUint::from(hit), trials), BigUint::zero());
        for hits in (needed..=trials).rev() {
            numerator += &term;
            term = term * hits * miss / (trials - hits + 1) / hit;
        }
        Self { numerator, denominator: Pow::pow(BigUint::from(share.denominator()), trials) }
    }

    fn in_each_of(self, rounds: u32) -> Self {
        Self { numerator: self.numerator.pow(rounds), denominator: self.denominator.pow(rounds) }
    }

    pub fn exceeds(&self, limit: Ratio) -> bool {
        &self.numerator * limit.denominator() > &self.denominator * limit.numerator()
    }
}

impl fmt::Display for Chance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.numerator.is_zero() {
            return f.pad("0");
        }
        // 0.301 is just under log10(2), so the search starts below the exponent and near it.
        let mut exponent = self.denominator.bits().saturating_sub(self.numerator.bits() + 1) * 301 / 1000;
        let mut scaled = &self.numerator * Pow::pow(BigUint::from(10u8), exponent);
        while &scaled * 1000u16 < &self.denominator * 995u16 {
            (scaled, exponent) = (scaled * 10u8, exponent + 1);
        }
        let tenths = (scaled * 20u8 + &self.denominator) / (&self.denominator * 2u8);
        let digits = format!("{}.{}", &tenths / 10u8, &tenths % 10u8);
        f.pad(&if exponent == 0 { digits } else { format!("{digits}e-{exponent}") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tail(needed: u64, trials: u64, share: &str) -> Chance {
        Chance::of_at_least(needed, trials, share.parse().unwrap())
    }

    #[test]
    fn two_fifths_of_the_blocks_win_as_the_binomial_says() {
        let cases = [(31, 60, "4.4e-2"), (91, 180, "2.6e-3"), (513, 1024, "4.1e-11"), (41, 60, "8.5e-6")];
        for (needed, trials, expected) in cases {
            assert_eq!(tail(needed, trials, "2/5").to_string(), expected);
        }
    }

    #[test]
    fn small_tails_are_exact() {
        let Chance { numerator, denominator } = tail(2, 3, "1/3").in_each_of(2);
        assert_eq!((numerator, denominator), (49u8.into(), 729u16.into()));
        assert_eq!([tail(0, 3, "1/3"), tail(4, 3, "1/3")].map(|chance| chance.to_string()), ["1.0", "0"]);
    }

    #[test]
    fn rounding_carries_into_the_exponent() {
        let shown = |numerator: u16| {
            Chance { numerator: numerator.into(), denominator: 100_000u32.into() }.to_string()
        };
        assert_eq!([994, 995, 1049, 1050].map(shown), ["9.9e-3", "1.0e-2", "1.0e-2", "1.1e-2"]);
    }
}
