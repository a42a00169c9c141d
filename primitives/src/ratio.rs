//! Exact fractions, for every share, price and threshold.

use std::{cmp::Ordering, fmt, num::NonZeroU64, str::FromStr};

use minicbor::{Decode, Decoder, Encode, Encoder, data::Tag, decode, encode};
use num_integer::Integer;

/// A non-negative fraction in lowest terms. Its CBOR is Cardano's: tag 30 around the two integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ratio {
    numerator: u64,
    denominator: NonZeroU64,
}

const RATIONAL_TAG: u64 = 30;

impl Ratio {
    pub const ZERO: Self = Self { numerator: 0, denominator: NonZeroU64::MIN };
    pub const ONE: Self = Self { numerator: 1, denominator: NonZeroU64::MIN };

    /// `None` if the denominator is zero.
    pub fn new(numerator: u64, denominator: u64) -> Option<Self> {
        Self::reduce(numerator.into(), denominator.into())
    }

    fn reduce(numerator: u128, denominator: u128) -> Option<Self> {
        let divisor = numerator.gcd(&denominator);
        Some(Self {
            numerator: numerator.checked_div(divisor)?.try_into().ok()?,
            denominator: NonZeroU64::new(denominator.checked_div(divisor)?.try_into().ok()?)?,
        })
    }

    pub fn numerator(self) -> u64 {
        self.numerator
    }

    pub fn denominator(self) -> u64 {
        self.denominator.get()
    }

    /// `floor(self · n)`, or `None` if that passes 64 bits.
    pub fn mul_floor(self, n: u64) -> Option<u64> {
        wide_mul(self.numerator, n).checked_div(self.denominator().into())?.try_into().ok()
    }

    /// `ceil(self · n)`, or `None` if that passes 64 bits.
    pub fn mul_ceil(self, n: u64) -> Option<u64> {
        wide_mul(self.numerator, n).div_ceil(self.denominator().into()).try_into().ok()
    }

    /// `None` for zero.
    pub fn inverse(self) -> Option<Self> {
        Self::new(self.denominator(), self.numerator)
    }

    fn from_decimal(text: &str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mantissa: u128 = format!("{whole}{fraction}").parse().ok()?;
        let shift = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
        let scale = 10u128.checked_pow(shift.unsigned_abs())?;
        if shift < 0 { Self::reduce(mantissa, scale) } else { Self::reduce(mantissa.checked_mul(scale)?, 1) }
    }
}

/// The product of two 64-bit integers always fits.
fn wide_mul(a: u64, b: u64) -> u128 {
    u128::from(a).saturating_mul(b.into())
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        wide_mul(self.numerator, other.denominator()).cmp(&wide_mul(other.numerator, self.denominator()))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}/{}", self.numerator, self.denominator))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected a fraction such as \"2/3\" or 0.05, found {0:?}")]
pub struct RatioError(String);

impl FromStr for Ratio {
    type Err = RatioError;

    /// Reads `2/3`, `0.05` or `7.21e-5` digit by digit, never through a float.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let integer = |part: &str| part.trim().parse::<u64>().ok();
        match text.split_once('/') {
            Some((top, bottom)) => integer(top).zip(integer(bottom)).and_then(|(n, d)| Self::new(n, d)),
            None => Self::from_decimal(text.trim()),
        }
        .ok_or_else(|| RatioError(text.chars().take(80).collect()))
    }
}

crate::serde_as_text!(Ratio);

impl<C> Encode<C> for Ratio {
    fn encode<W: encode::Write>(&self, e: &mut Encoder<W>, _: &mut C) -> Result<(), encode::Error<W::Error>> {
        e.tag(Tag::new(RATIONAL_TAG))?.encode((self.numerator, self.denominator()))?.ok()
    }
}

impl<'b, C> Decode<'b, C> for Ratio {
    fn decode(d: &mut Decoder<'b>, _: &mut C) -> Result<Self, decode::Error> {
        let tagged = d.tag()?.as_u64() == RATIONAL_TAG;
        let (numerator, denominator) = d.decode()?;
        Self::new(numerator, denominator)
            .filter(|_| tagged)
            .ok_or_else(|| decode::Error::message("not a fraction"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_read_exactly() {
        for text in ["721/10000000", " 1442 / 20000000 ", "0.0000721", "7.21e-5", "721E-7"] {
            assert_eq!(text.parse().ok(), Ratio::new(721, 10_000_000), "{text}");
        }
        for text in ["1/0", "0/0", "-1", "", ".", "1e400", "half"] {
            assert!(text.parse::<Ratio>().is_err(), "{text}");
        }
    }

    #[test]
    fn rounds_both_ways_and_reports_overflow() {
        let third = Ratio::new(1, 3).unwrap();
        assert_eq!((third.mul_floor(10), third.mul_ceil(10), third.mul_ceil(9)), (Some(3), Some(4), Some(3)));
        assert_eq!(third.inverse().unwrap().mul_floor(u64::MAX), None);
    }
}
