//! The KES key with its certificate, and what must happen to them as periods pass. No I/O.

use reparo_consensus::{OperationalCertificate, Params, kes};

use super::{CredentialsError, IssuedCertificate, SigningKey};

/// A certificate counts as expiring in the last eighth of its life.
const EXPIRING_SHARE: u64 = 8;

#[derive(Debug, Clone)]
pub(super) struct HotKey {
    pub key: kes::SecretKey,
    pub issued: IssuedCertificate,
}

impl HotKey {
    pub fn issue(cold: &SigningKey, seed: &[u8; 32], counter: u64, period: u64) -> Self {
        let key = kes::SecretKey::from_seed(seed);
        let certificate = OperationalCertificate::issue(cold.secret(), key.public(), counter, period);
        Self { key, issued: IssuedCertificate { certificate, issuer: cold.public() } }
    }

    pub fn certificate(&self) -> &OperationalCertificate {
        &self.issued.certificate
    }

    /// The key as it signs in `period`.
    pub fn key_in(&self, params: &Params, period: u64) -> Result<kes::SecretKey, CredentialsError> {
        let evolution = self.certificate().evolution_in(params, period).map_err(CredentialsError::Period)?;
        let mut key = self.key.clone();
        key.evolve_to(evolution)?;
        Ok(key)
    }

    /// The periods left, `period` included, once they are few.
    pub fn expiring(&self, params: &Params, period: u64) -> Option<u64> {
        let end = self.certificate().start_period.saturating_add(params.kes_lifetime());
        Some(end.saturating_sub(period)).filter(|left| *left <= params.kes_lifetime() / EXPIRING_SHARE)
    }
}

/// The counter for a new certificate: it revokes the one in the pool's last block, if there is such a block.
pub fn next_counter(on_chain: Option<u64>) -> u64 {
    on_chain.map_or(0, |last| last.saturating_add(1))
}
