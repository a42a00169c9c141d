//! Where the ada is. It only ever moves between these places, so their sum is the maximum supply.

use minicbor::{Decode, Encode};
use reparo_primitives::Lovelace;

use super::LedgerState;

/// Arithmetic on ada that the state already holds. The supply fits 64 bits and the rules conserve it, so
/// going out of range is our own bug, which [`LedgerState::supply`] would then show.
pub(crate) trait Bounded {
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
}

impl Bounded for Lovelace {
    fn plus(self, other: Self) -> Self {
        debug_assert!(self.checked_add(other).is_some(), "{self} + {other} passes any supply");
        Self(self.0.saturating_add(other.0))
    }

    fn minus(self, other: Self) -> Self {
        debug_assert!(self >= other, "{other} is taken from {self}");
        Self(self.0.saturating_sub(other.0))
    }
}

pub(super) fn total(amounts: impl IntoIterator<Item = Lovelace>) -> Lovelace {
    amounts.into_iter().fold(Lovelace::ZERO, Lovelace::plus)
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Encode, Decode)]
pub struct Pots {
    #[n(0)]
    pub treasury: Lovelace,
    #[n(1)]
    pub reserves: Lovelace,
    /// Fees of this epoch and the last, which have not yet been paid as rewards.
    #[n(2)]
    pub fees: Lovelace,
    #[n(3)]
    pub deposits: Lovelace,
    /// They reach the treasury at the boundary.
    #[n(4)]
    pub donations: Lovelace,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
pub struct Supply {
    pub utxo: Lovelace,
    pub deposits: Lovelace,
    pub rewards: Lovelace,
    pub fees: Lovelace,
    pub donations: Lovelace,
    pub treasury: Lovelace,
    pub reserves: Lovelace,
}

impl Supply {
    /// Equals the maximum supply in every sound state.
    pub fn total(&self) -> Lovelace {
        total([
            self.utxo,
            self.deposits,
            self.rewards,
            self.fees,
            self.donations,
            self.treasury,
            self.reserves,
        ])
    }
}

impl LedgerState {
    /// An audit: it adds up every output, balance and deposit, so it takes time in proportion to the state.
    pub fn supply(&self) -> Supply {
        let Pots { treasury, reserves, fees, donations, deposits: _ } = self.pots;
        let deposits = (self.accounts().map(|(_, account)| account.deposit))
            .chain(self.pools().map(|pool| pool.deposit))
            .chain(self.dreps().map(|(_, drep)| drep.deposit))
            .chain(self.gov.actions.iter().map(|open| open.proposal.deposit));
        Supply {
            utxo: total(self.outputs().map(|(_, output)| output.lovelace())),
            deposits: total(deposits),
            rewards: total(self.accounts().map(|(_, account)| account.rewards)),
            fees,
            donations,
            treasury,
            reserves,
        }
    }
}
