//! The randomness that seeds each epoch's lottery, and how headers feed it (`Protocol/Praos.hs`).

use std::fmt;

use minicbor::{Decode, Encode};
use reparo_primitives::{Hash32, Slot};

use crate::{Header, Params};

/// `None` is the neutral nonce.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
#[cbor(transparent)]
pub struct Nonce(#[n(0)] pub Option<Hash32>);

impl Nonce {
    pub const NEUTRAL: Self = Self(None);

    /// Upstream's `⭒` (`BaseTypes.hs`).
    fn combine(self, other: Self) -> Self {
        match (self.0, other.0) {
            (Some(left), Some(right)) => Hash32::of_parts(&[&left.0, &right.0]).into(),
            (left, right) => Self(left.or(right)),
        }
    }

    /// What every pool's VRF is evaluated on in `slot` (`mkInputVRF`).
    pub fn vrf_input(self, slot: Slot) -> Hash32 {
        let nonce = self.0.as_ref().map(Hash32::as_ref).unwrap_or_default();
        Hash32::of_parts(&[&slot.0.to_be_bytes(), nonce])
    }
}

impl From<Hash32> for Nonce {
    fn from(hash: Hash32) -> Self {
        Self(Some(hash))
    }
}

impl fmt::Display for Nonce {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(hash) => hash.fmt(f),
            None => f.pad("neutral"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
pub struct Nonces {
    /// Seeds the current epoch.
    #[n(0)]
    pub epoch: Nonce,
    /// Takes in every header's VRF output.
    #[n(1)]
    pub evolving: Nonce,
    /// `evolving`, until the window before the next epoch freezes it.
    #[n(2)]
    pub candidate: Nonce,
    /// The hash of the last applied block's parent; upstream's `lab`.
    #[n(3)]
    pub last_parent: Nonce,
    /// `last_parent` as it stood when the current epoch began; upstream's `lastEpochBlock`.
    #[n(4)]
    pub last_epoch_parent: Nonce,
}

impl Nonces {
    pub fn genesis(initial: Nonce) -> Self {
        let (last_parent, last_epoch_parent) = (Nonce::NEUTRAL, Nonce::NEUTRAL);
        Self { epoch: initial, evolving: initial, candidate: initial, last_parent, last_epoch_parent }
    }

    /// `tickChainDepState`, once per boundary. Upstream steps once however many epochs pass, but it never
    /// lives through an empty epoch.
    pub(crate) fn after_boundaries(mut self, boundaries: u64) -> Self {
        // With no block between them, a third step repeats the second.
        for _ in 0..boundaries.min(2) {
            self.epoch = self.candidate.combine(self.last_epoch_parent);
            self.last_epoch_parent = self.last_parent;
        }
        self
    }

    /// `reupdateChainDepState`.
    pub(crate) fn absorb(&mut self, params: &Params, header: &Header) {
        let contribution = Hash32::of(&Hash32::of_parts(&[b"N", &header.body().vrf.output.0]).0);
        self.evolving = self.evolving.combine(contribution.into());
        self.last_parent = Nonce(header.previous());
        if header.slot() < params.nonce_fixed_from(params.epoch_length.epoch_of(header.slot()).next()) {
            self.candidate = self.evolving;
        }
    }
}
