//! The primitives of the flat format (`Flat/Decoder/Strict.hs`), most significant bit first.

use num_bigint::{BigInt, BigUint};
use reparo_primitives::cbor;

use super::Read;
use crate::{Arena, DecodeError, value::Integer};

pub(super) struct Bits<'b> {
    /// From the byte that holds the next bit.
    rest: &'b [u8],
    /// How many bits of that byte have been read.
    used: u8,
    length: usize,
}

impl<'b> Bits<'b> {
    pub fn new(bytes: &'b [u8]) -> Self {
        Self { rest: bytes, used: 0, length: bytes.len() }
    }

    /// What has just been read breaks a rule.
    pub fn refuse(&self, problem: &str) -> DecodeError {
        let offset = self.length.saturating_sub(self.rest.len());
        DecodeError::Cbor(cbor::DecodeError { offset, problem: problem.into(), truncated: false })
    }

    /// Reads from 1 to 8 bits.
    #[inline]
    pub fn take(&mut self, count: u8) -> Read<u8> {
        let end = self.used.wrapping_add(count);
        let (window, after) = match self.rest {
            [first, after @ ..] if end <= 8 => ([*first, 0], after),
            [first, after @ ..] if let Some(second) = after.first() => ([*first, *second], after),
            _ => return Err(DecodeError::Truncated),
        };
        let [aligned, _] = (u16::from_be_bytes(window) << self.used).to_be_bytes();
        if end >= 8 {
            self.rest = after;
        }
        self.used = end % 8;
        Ok(aligned >> 8u8.wrapping_sub(count))
    }

    #[inline]
    pub fn bit(&mut self) -> Read<bool> {
        Ok(self.take(1)? == 1)
    }

    /// Seven bits of a number, lowest first, and whether more follow.
    #[inline]
    fn group(&mut self) -> Read<(u8, bool)> {
        self.take(8).map(|byte| (byte & 0x7f, byte >= 0x80))
    }

    /// `dWord64`: at most ten groups, even if the rest would be zeros.
    #[inline]
    pub fn word(&mut self) -> Read<u64> {
        let mut word = 0;
        for shift in [0, 7, 14, 21, 28, 35, 42, 49, 56, 63] {
            let (digit, more) = self.group()?;
            word |= u64::from(digit) << shift;
            if !more && (shift < 63 || digit <= 1) {
                return Ok(word);
            }
        }
        Err(DecodeError::WordTooLong)
    }

    pub fn natural(&mut self) -> Read<BigUint> {
        let mut digits = Vec::new();
        loop {
            let (digit, more) = self.group()?;
            digits.push(digit);
            if !more {
                return Ok(BigUint::from_radix_le(&digits, 128).unwrap_or_default());
            }
        }
    }

    /// Zigzag: the lowest bit says to complement the others.
    pub fn integer<'a>(&mut self, arena: &'a Arena) -> Read<Integer<'a>> {
        let start = Self { ..*self };
        if let Ok(word) = self.word() {
            let half = (word >> 1).cast_signed();
            return Ok(Integer::Small(if word & 1 == 1 { !half } else { half }));
        }
        *self = start;
        let natural = self.natural()?;
        #[expect(clippy::arithmetic_side_effects, reason = "big integers do not overflow")]
        let half = BigInt::from(&natural >> 1u8);
        Ok(Integer::new(arena, if natural.bit(0) { !half } else { half }))
    }

    /// Any number of zeros and then a one, which must end a byte.
    fn padding(&mut self) -> Read<()> {
        while !self.bit()? {}
        if self.used == 0 { Ok(()) } else { Err(DecodeError::Misaligned) }
    }

    /// Padding, and then chunks that each open with their length, up to an empty one.
    pub fn bytes<'a>(&mut self, arena: &'a Arena) -> Read<&'a [u8]> {
        self.padding()?;
        let mut bytes = Vec::new();
        while let length @ 1.. = self.take(8)? {
            bytes.extend_from_slice(self.rest.split_off(..length.into()).ok_or(DecodeError::Truncated)?);
        }
        Ok(arena.copy(&bytes))
    }

    pub fn finish(mut self) -> Read<()> {
        self.padding()?;
        if self.rest.is_empty() { Ok(()) } else { Err(DecodeError::Remainder) }
    }
}
