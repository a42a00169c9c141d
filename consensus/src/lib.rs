//! Ouroboros Praos as Cardano runs it in the Conway era.
//!
//! A header is judged in stages, which a node runs at different times and on different threads:
//!
//! | Stage | Needs | Decides |
//! |---|---|---|
//! | [`Header::decode`] | the bytes | that it is well formed |
//! | [`PraosState::check_envelope`] | the parent's state | number, slot, parent hash, sizes |
//! | [`Verifier::authenticate`] | the epoch's nonce | certificate, KES signature, VRF proof |
//! | [`PraosState::apply`] | the electing stake | counter, VRF key, leadership |
//!
//! Rules name their source in ouroboros-consensus (`Protocol/…`) or cardano-ledger (`TPraos/…`).

mod cache;
mod certificate;
mod error;
mod header;
pub mod kes;
mod leader;
mod nonce;
mod params;
mod preference;
mod state;
#[cfg(test)]
mod tests;
mod verifier;
pub mod vrf;

pub use certificate::OperationalCertificate;
pub use error::HeaderError;
pub use header::{Header, HeaderBody, ProtocolVersion};
pub use leader::{ActiveSlots, Election, PoolStake};
pub use nonce::{Nonce, Nonces};
pub use params::{Params, ParamsError};
pub use preference::{may_roll_back, prefers};
pub use state::{PraosState, Tip};
pub use verifier::{AuthenticHeader, Verifier};
