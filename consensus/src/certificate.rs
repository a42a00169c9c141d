//! The operational certificate, by which a pool's cold key hands block signing to a KES key.

use reparo_primitives::{
    cbor::{DecodeError, Reader, Writer},
    ed25519,
};

use crate::{HeaderError, Params, kes};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct OperationalCertificate {
    pub kes_key: kes::PublicKey,
    /// A block under a higher counter revokes every lower one.
    pub counter: u64,
    /// The KES period in which the key is at evolution 0.
    pub start_period: u64,
    pub signature: ed25519::Signature,
}

impl OperationalCertificate {
    pub fn issue(
        cold: &ed25519::SecretKey,
        kes_key: kes::PublicKey,
        counter: u64,
        start_period: u64,
    ) -> Self {
        Self { kes_key, counter, start_period, signature: cold.sign(&signed(kes_key, counter, start_period)) }
    }

    pub fn is_signed_by(&self, cold: &ed25519::PublicKey) -> bool {
        cold.verifies(&signed(self.kes_key, self.counter, self.start_period), &self.signature)
    }

    /// OCERT (`Protocol/Praos.hs`): the evolution that signs in KES period `period`, if the certificate
    /// covers it.
    pub fn evolution_in(&self, params: &Params, period: u64) -> Result<u64, HeaderError> {
        let (start, lifetime) = (self.start_period, params.kes_lifetime());
        match period.checked_sub(start) {
            None => Err(HeaderError::CertificateNotYetValid { period, start }),
            Some(evolution) if evolution < lifetime => Ok(evolution),
            Some(_) => Err(HeaderError::CertificateExpired { period, start, lifetime }),
        }
    }

    /// OCERT (`Protocol/Praos.hs`): a pool keeps its `last` counter on the chain or raises it by one.
    pub fn check_counter(&self, last: u64) -> Result<(), HeaderError> {
        match self.counter.checked_sub(last) {
            Some(0 | 1) => Ok(()),
            Some(_) => Err(HeaderError::CounterSkipped { last, found: self.counter }),
            None => Err(HeaderError::CounterStale { last, found: self.counter }),
        }
    }

    pub fn read(reader: &mut Reader<'_>) -> Result<Self, DecodeError> {
        reader.record("an operational certificate", 4, |r| {
            Ok(Self {
                kes_key: kes::PublicKey(r.fixed()?),
                counter: r.u64()?,
                start_period: r.u64()?,
                signature: ed25519::Signature(r.fixed()?),
            })
        })
    }

    pub fn write(&self, writer: &mut Writer) {
        writer.array(4).bytes(self.kes_key.0).uint(self.counter).uint(self.start_period);
        writer.bytes(self.signature.0);
    }
}

/// `OCertSignable` (`TPraos/OCert.hs`).
fn signed(kes_key: kes::PublicKey, counter: u64, start_period: u64) -> Vec<u8> {
    [kes_key.0.as_slice(), &counter.to_be_bytes(), &start_period.to_be_bytes()].concat()
}
