//! The minimum fee (`Conway/Tx.hs`): size, script budgets and reference scripts.
#![expect(clippy::arithmetic_side_effects, reason = "big integers cannot overflow, and no divisor is zero")]

use num_rational::BigRational;
use reparo_primitives::{Lovelace, Ratio};

use super::{Checked, Resolved, TxError, require};
use crate::{ExUnits, ProtocolParams};

/// Each further run of this many reference-script bytes costs 6/5 as much as the one before.
const TIER_BYTES: u64 = 25_600;

fn times(price: Ratio, count: u64) -> BigRational {
    BigRational::new(price.numerator().into(), price.denominator().into())
        * BigRational::from_integer(count.into())
}

/// A fee beyond 64 bits is one that nobody can pay.
fn saturate(fee: BigRational) -> u64 {
    fee.to_integer().try_into().unwrap_or(u64::MAX)
}

impl ProtocolParams {
    /// The least fee for a transaction of [`crate::Tx::size`] `size`, whose redeemers declare `ex_units` and
    /// whose spent and referenced outputs hold `ref_script_bytes` of scripts.
    pub fn min_fee(&self, size: u64, ex_units: ExUnits, ref_script_bytes: u64) -> Lovelace {
        let parts = [self.min_fee_b.0, self.script_fee(ex_units).0, self.ref_script_fee(ref_script_bytes)];
        Lovelace(parts.into_iter().fold(self.min_fee_a.saturating_mul(size), u64::saturating_add))
    }

    /// `txscriptfee`: the price of a budget.
    pub fn script_fee(&self, units: ExUnits) -> Lovelace {
        if units == ExUnits::default() {
            return Lovelace::ZERO;
        }
        Lovelace(saturate(
            (times(self.price_memory, units.memory) + times(self.price_steps, units.steps)).ceil(),
        ))
    }

    /// `tierRefScriptFee`
    fn ref_script_fee(&self, bytes: u64) -> u64 {
        if bytes == 0 {
            return 0;
        }
        let growth = BigRational::new(6.into(), 5.into());
        let tiers = (0..bytes).step_by(TIER_BYTES as usize).zip(0..);
        let fees = tiers.map(|(start, tier)| {
            times(self.ref_script_cost_per_byte, TIER_BYTES.min(bytes - start)) * growth.pow(tier)
        });
        saturate(fees.sum())
    }
}

pub(super) fn check(params: &ProtocolParams, resolved: &Resolved<'_>) -> Checked {
    let (tx, size, max) = (resolved.tx, resolved.ref_script_bytes, params.max_ref_script_size);
    // LEDGER tests this only for a valid transaction; BBODY bounds the others.
    require(size <= max || !tx.is_valid(), || TxError::RefScriptsTooBig { size, max })?;
    let (fee, min) = (tx.body().fee, params.min_fee(tx.size(), tx.witnesses().ex_units(), size));
    require(fee >= min, || TxError::FeeTooSmall { fee, min })
}
