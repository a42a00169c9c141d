//! Conversions between epochs, slots and wall time. Neither length ever changes on a chain.

use std::num::NonZeroU64;

use crate::{Epoch, Slot};

/// Milliseconds since the Unix epoch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(pub u64);

impl Timestamp {
    #[must_use]
    pub fn plus_millis(self, millis: u64) -> Self {
        Self(self.0.saturating_add(millis))
    }

    /// Zero if `earlier` is in fact later.
    pub fn millis_since(self, earlier: Self) -> u64 {
        self.0.saturating_sub(earlier.0)
    }
}

/// Slots per epoch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct EpochLength(pub NonZeroU64);

impl EpochLength {
    pub fn slots(self) -> u64 {
        self.0.get()
    }

    pub fn epoch_of(self, slot: Slot) -> Epoch {
        Epoch(slot.0 / self.0)
    }

    pub fn first_slot(self, epoch: Epoch) -> Slot {
        Slot(epoch.0.saturating_mul(self.slots()))
    }

    pub fn slot_in_epoch(self, slot: Slot) -> u64 {
        slot.0 % self.0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SlotClock {
    /// When slot 0 begins.
    pub start: Timestamp,
    pub slot_millis: NonZeroU64,
}

impl SlotClock {
    /// `None` before the chain starts.
    pub fn slot_at(self, time: Timestamp) -> Option<Slot> {
        time.0.checked_sub(self.start.0).map(|elapsed| Slot(elapsed / self.slot_millis))
    }

    pub fn start_of(self, slot: Slot) -> Timestamp {
        self.start.plus_millis(slot.0.saturating_mul(self.slot_millis.get()))
    }
}
