//! Who leads a slot (`TPraos/BlockHeader.hs`, `Protocol/Praos/VRF.hs`), in upstream's 34-digit fixed point.

#![expect(clippy::arithmetic_side_effects, reason = "big decimals, whose divisors are checked not to be 0")]

use pallas_math::math::{ExpOrdering, FixedDecimal, FixedPrecision, ONE};
use reparo_primitives::{Epoch, Hash32, Lovelace, Ratio, Slot};

use crate::{Nonce, Params, vrf};

/// Upstream's bounds for `taylorExpCmp`.
const MAX_TAYLOR_TERMS: u64 = 1_000;
const TAYLOR_ERROR_BOUND: i64 = 3;

/// One pool's entry in the stake distribution that elects an epoch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PoolStake {
    pub stake: Lovelace,
    /// The stake of all pools in the distribution.
    pub total: Lovelace,
    pub vrf_key_hash: Hash32,
}

/// The active slot coefficient `f`: the chance that a slot has a leader.
#[derive(Debug, Clone)]
pub struct ActiveSlots {
    f: Ratio,
    /// `ln(1 - f)`, which costs far more than a leader check. `None` when `f` is 1.
    log: Option<FixedDecimal>,
}

impl ActiveSlots {
    /// `None` unless `0 < f ≤ 1`.
    pub fn new(f: Ratio) -> Option<Self> {
        let log = || (&*ONE - &fraction(f.numerator(), f.denominator())).ln();
        (Ratio::ZERO < f && f <= Ratio::ONE).then(|| Self { f, log: (f < Ratio::ONE).then(log) })
    }

    pub fn ratio(&self) -> Ratio {
        self.f
    }

    /// Whether a pool with this stake leads the slot for which its VRF gave `output`.
    pub fn elects(&self, output: &vrf::Output, pool: &PoolStake) -> bool {
        self.is_below_threshold(Hash32::of_parts(&[b"L", &output.0]), pool)
    }

    /// `checkLeaderNatValue`: `v / 2^256 < 1 - (1 - f)^σ`, as `2^256 / (2^256 - v) < exp(-σ ln(1 - f))`.
    fn is_below_threshold(&self, value: Hash32, pool: &PoolStake) -> bool {
        let Some(log) = &self.log else { return true };
        if pool.total == Lovelace::ZERO {
            return false;
        }
        let range = FixedDecimal::from([0xff; 32].as_slice()) + ONE.clone();
        let reciprocal = &range / &(&range - &FixedDecimal::from(value.0.as_slice()));
        let exponent = -(&fraction(pool.stake.0, pool.total.0) * log);
        exponent.exp_cmp(MAX_TAYLOR_TERMS, TAYLOR_ERROR_BOUND, &reciprocal).estimation == ExpOrdering::LT
    }
}

fn fraction(numerator: u64, denominator: u64) -> FixedDecimal {
    FixedDecimal::from(numerator) / FixedDecimal::from(denominator)
}

/// One pool's part in one epoch's lottery.
#[derive(Debug, Clone, Copy)]
pub struct Election<'a> {
    pub params: &'a Params,
    pub key: &'a vrf::SecretKey,
    pub nonce: Nonce,
    pub pool: PoolStake,
}

impl Election<'_> {
    pub fn leads(&self, slot: Slot) -> bool {
        self.params.active_slots.elects(&self.key.output(&self.nonce.vrf_input(slot).0), &self.pool)
    }

    /// What the pool's header for `slot` must carry, if it leads that slot.
    pub fn claim(&self, slot: Slot) -> Option<vrf::Certified> {
        self.leads(slot).then(|| self.key.prove(&self.nonce.vrf_input(slot).0))
    }

    /// The slots that the pool leads, given that the nonce and stake are those of `epoch`.
    pub fn schedule(&self, epoch: Epoch) -> Vec<Slot> {
        let length = self.params.epoch_length;
        let slots = length.first_slot(epoch).0..length.first_slot(epoch.next()).0;
        slots.map(Slot).filter(|slot| self.leads(*slot)).collect()
    }
}

#[cfg(test)]
mod tests {
    use reparo_primitives::Hash;

    use super::*;

    /// Whether a leader value that starts with the 64 bits `top` wins.
    fn wins(f: &str, stake: u64, total: u64, top: u64) -> bool {
        let mut value = [0; 32];
        value[..8].copy_from_slice(&top.to_be_bytes());
        let pool = PoolStake { stake: Lovelace(stake), total: Lovelace(total), vrf_key_hash: Hash([0; 32]) };
        ActiveSlots::new(f.parse().unwrap()).unwrap().is_below_threshold(Hash(value), &pool)
    }

    #[test]
    fn the_threshold_is_right_to_64_bits() {
        // floor(2^64 · (1 - (1 - f)^σ)), which is 1 - 1/√2 in the first case and f itself in the second.
        for (f, stake, total, last) in [("1/2", 1, 2, 0x4afb_0ccc_0621_9b7b), ("1/20", 7, 7, u64::MAX / 20)] {
            assert!(wins(f, stake, total, last));
            assert!(!wins(f, stake, total, last + 1));
        }
    }

    #[test]
    fn no_stake_never_wins_unless_every_slot_is_active() {
        assert!(!wins("1/2", 0, 5, 0));
        assert!(!wins("1/2", 0, 0, 0));
        assert!(wins("1", 0, 5, u64::MAX));
    }
}
