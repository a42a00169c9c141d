//! The constants of one chain, from its genesis.

use std::num::NonZeroU64;

use reparo_primitives::{Epoch, EpochLength, Ratio, Slot};

use crate::{ActiveSlots, kes};

#[derive(Debug, Clone)]
pub struct Params {
    /// The security parameter: how many blocks may be rolled back.
    pub k: u64,
    pub active_slots: ActiveSlots,
    pub epoch_length: EpochLength,
    pub slots_per_kes_period: NonZeroU64,
    pub max_kes_evolutions: u64,
    /// `3k/f` slots: how far past its tip a ledger can foresee the stake distribution.
    pub stability_window: u64,
    /// How many slots before an epoch its nonce stops changing: `4k/f` in Conway, `3k/f` before.
    pub nonce_window: u64,
    pub max_header_size: u64,
    pub max_body_size: u64,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ParamsError {
    #[error("activeSlotsCoeff is {found}; it must be above 0 and at most 1")]
    ActiveSlots { found: Ratio },
    #[error("{name} is 0; it must be at least 1")]
    Zero { name: &'static str },
    #[error("securityParam {k} is too large for activeSlotsCoeff {f}: 4k/f must fit 64 bits")]
    WindowTooLong { k: u64, f: Ratio },
}

impl Params {
    /// Conway's windows and mainnet's size limits; set those fields afterwards to differ.
    pub fn new(
        k: u64,
        f: Ratio,
        epoch_length: u64,
        slots_per_kes_period: u64,
        max_kes_evolutions: u64,
    ) -> Result<Self, ParamsError> {
        let positive = |name, value| NonZeroU64::new(value).ok_or(ParamsError::Zero { name });
        // Rounded up, as in `Shelley/StabilityWindow.hs`.
        let window = |multiple: u64| {
            let slots =
                f.inverse().zip(k.checked_mul(multiple)).and_then(|(gap, blocks)| gap.mul_ceil(blocks));
            slots.ok_or(ParamsError::WindowTooLong { k, f })
        };
        Ok(Self {
            k: positive("securityParam", k)?.get(),
            active_slots: ActiveSlots::new(f).ok_or(ParamsError::ActiveSlots { found: f })?,
            epoch_length: EpochLength(positive("epochLength", epoch_length)?),
            slots_per_kes_period: positive("slotsPerKESPeriod", slots_per_kes_period)?,
            max_kes_evolutions: positive("maxKESEvolutions", max_kes_evolutions)?.get(),
            stability_window: window(3)?,
            nonce_window: window(4)?,
            max_header_size: 1_100,
            max_body_size: 90_112,
        })
    }

    pub fn kes_period(&self, slot: Slot) -> u64 {
        slot.0 / self.slots_per_kes_period
    }

    /// How many KES periods one certificate covers: genesis may allow more than a key has.
    pub fn kes_lifetime(&self) -> u64 {
        self.max_kes_evolutions.min(kes::EVOLUTIONS)
    }

    /// The first slot whose block no longer changes the nonce of `epoch`.
    pub fn nonce_fixed_from(&self, epoch: Epoch) -> Slot {
        let window = self.nonce_window.min(self.epoch_length.slots());
        Slot(self.epoch_length.first_slot(epoch).0.saturating_sub(window))
    }
}
