//! One number for the order of all that a chain does.

use minicbor::{Decode, Encode};
use reparo_chain::storage::TxPlace;

/// The place of a change to the UTxO set in chain order. An issue precedes the transactions of its block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
#[cbor(transparent)]
pub struct Position(#[n(0)] u64);

impl Position {
    const HEIGHT_SHIFT: u32 = 24;
    const IS_TX: u64 = 1 << 23;

    pub const FIRST: Self = Self(0);
    pub const LAST: Self = Self(u64::MAX);

    pub fn of_issue(height: u64, nth: u64) -> Self {
        Self(height.min(Self::LAST.height()) << Self::HEIGHT_SHIFT | nth.min(Self::IS_TX - 1))
    }

    pub fn key(self) -> [u8; 8] {
        self.0.to_be_bytes()
    }

    pub fn from_key(key: [u8; 8]) -> Self {
        Self(u64::from_be_bytes(key))
    }

    pub fn height(self) -> u64 {
        self.0 >> Self::HEIGHT_SHIFT
    }

    /// The transaction's index in its block. `None` for an issue.
    pub fn tx_index(self) -> Option<u16> {
        (self.0 & Self::IS_TX != 0).then_some(self.0 as u16)
    }

    /// The issue's index among those of its block, or of genesis. `None` for a transaction.
    pub fn issue_index(self) -> Option<u64> {
        (self.0 & Self::IS_TX == 0).then_some(self.0 & (Self::IS_TX - 1))
    }

    /// No proposal can be settled before the first block, so an issue there is a genesis fund.
    pub fn is_genesis(self) -> bool {
        self.0 < Self::IS_TX
    }
}

impl From<TxPlace> for Position {
    fn from(place: TxPlace) -> Self {
        Self(Self::of_issue(place.height, 0).0 | Self::IS_TX | u64::from(place.index))
    }
}
