//! The costly checks of a header, which need no ledger and so can run on any thread, in any order.

use reparo_primitives::ed25519;

use crate::{Header, HeaderError, Nonce, OperationalCertificate, Params, cache::Cache};

/// More than mainnet has pools.
const MAX_CERTIFICATES: usize = 4_096;

/// A header whose certificate, KES signature and VRF proof hold under one nonce.
///
/// Anyone can make one with keys of their own; [`PraosState::apply`](crate::PraosState::apply) decides
/// whether those keys count.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AuthenticHeader {
    header: Header,
    nonce: Nonce,
}

impl AuthenticHeader {
    pub fn header(&self) -> &Header {
        &self.header
    }

    pub fn nonce(&self) -> Nonce {
        self.nonce
    }
}

/// Share one between threads: it remembers the work that a pool's headers have in common.
pub struct Verifier {
    params: Params,
    certificates: Cache<(ed25519::PublicKey, OperationalCertificate), ()>,
}

impl Verifier {
    pub fn new(params: Params) -> Self {
        Self { params, certificates: Cache::new(MAX_CERTIFICATES) }
    }

    /// `validateKESSignature` and the proof in `validateVRFSignature` (`Protocol/Praos.hs`). `nonce` is
    /// that of the header's epoch on the header's own chain.
    pub fn authenticate(&self, header: &Header, nonce: Nonce) -> Result<AuthenticHeader, HeaderError> {
        self.check_signatures(header)?;
        let (body, slot) = (header.body(), header.slot());
        if body.vrf_key.verify(&nonce.vrf_input(slot).0, &body.vrf.proof) != Some(body.vrf.output) {
            return Err(HeaderError::BadVrfProof { slot, nonce });
        }
        Ok(AuthenticHeader { header: header.clone(), nonce })
    }

    /// The part that needs no nonce: the certificate's period and signature, and the KES signature.
    pub fn check_signatures(&self, header: &Header) -> Result<(), HeaderError> {
        let (issuer, certificate) = (header.body().issuer, header.body().certificate);
        let evolution = certificate.evolution_in(&self.params, self.params.kes_period(header.slot()))?;
        if self.certificates.get(&(issuer, certificate)).is_none() {
            if !certificate.is_signed_by(&issuer) {
                return Err(HeaderError::BadCertificateSignature { pool: header.pool_id() });
            }
            self.certificates.insert((issuer, certificate), ());
        }
        if !header.is_signed_at(evolution) {
            return Err(HeaderError::BadKesSignature { evolution });
        }
        Ok(())
    }
}
