//! Keys as cardano-cli keeps them, and the credentials with which a pool forges.
//!
//! Every file type implements [`KeyFile`], so `SigningKey::read(path)` and `key.create(path)` are the way
//! in and out. No error and no `Debug` form shows a secret.

mod credentials;
mod envelope;
mod hot;
mod ledger_files;
mod phrase;
mod pool;
mod pool_files;
mod public;
mod signing;
mod store;
#[cfg(test)]
mod tests;

pub use credentials::{Credentials, CredentialsError, PoolOnChain, is_behind};
pub use envelope::{Envelope, KeyFile, require_absent};
pub use hot::next_counter;
pub use ledger_files::{CertificateFile, ScriptFile, TransactionFile};
pub use phrase::Phrase;
pub use pool::{KeyPaths, PoolKeys};
pub use pool_files::{IssueCounter, IssuedCertificate};
pub use public::PublicKey;
pub use signing::{Role, SigningKey, VerificationKey};
pub use store::{install_staged_kes, read_cold_key, read_counter, rotate_kes, stage_kes};
use zeroize::Zeroizing;

/// A seed for a new key, from the operating system.
pub fn random_seed() -> Zeroizing<[u8; 32]> {
    let mut seed = Zeroizing::new([0; 32]);
    getrandom::fill(seed.as_mut_slice()).expect("the operating system has a source of randomness");
    seed
}
