//! The envelopes that only a pool has: VRF and KES keys, the operational certificate and its counter.

use reparo_consensus::{OperationalCertificate, kes, vrf};
use reparo_primitives::{
    cbor::{self, Reader},
    ed25519,
};
use zeroize::Zeroizing;

use super::{
    Envelope, KeyFile,
    signing::{MISMATCHED_HALVES, part},
};

const VRF_SIGNING: &str = "VrfSigningKey_PraosVRF";
const VRF_VERIFICATION: &str = "VrfVerificationKey_PraosVRF";
const KES_SIGNING: &str = "KesSigningKey_ed25519_kes_2^6";
const KES_VERIFICATION: &str = "KesVerificationKey_ed25519_kes_2^6";
const CERTIFICATE: &str = "NodeOperationalCertificate";
const COUNTER: &str = "NodeOperationalCertificateIssueCounter";

impl KeyFile for vrf::SecretKey {
    const WHAT: &str = "a VRF signing key";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        (envelope.kind == VRF_SIGNING).then(|| {
            let bytes = Zeroizing::new(envelope.decode(Reader::fixed::<64>)?);
            let key = Self::from_seed(&Zeroizing::new(part(&*bytes, 0)));
            if key.public().0 == part(&*bytes, 1) { Ok(key) } else { Err(MISMATCHED_HALVES.to_owned()) }
        })
    }

    fn to_envelope(&self) -> Envelope {
        let bytes = Zeroizing::new([self.seed().as_slice(), &self.public().0].concat());
        Envelope::of_bytes(VRF_SIGNING, "VRF Signing Key", &bytes)
    }
}

impl KeyFile for vrf::PublicKey {
    const WHAT: &str = "a VRF verification key";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        (envelope.kind == VRF_VERIFICATION).then(|| envelope.decode(Reader::fixed).map(Self))
    }

    fn to_envelope(&self) -> Envelope {
        Envelope::of_bytes(VRF_VERIFICATION, "VRF Verification Key", &self.0)
    }
}

impl KeyFile for kes::SecretKey {
    const WHAT: &str = "a KES signing key";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        (envelope.kind == KES_SIGNING).then(|| {
            let bytes = Zeroizing::new(envelope.decode(Reader::fixed)?);
            Self::from_bytes(&bytes).map_err(|error| format!("{error}; run `reparo pool rotate-kes`"))
        })
    }

    fn to_envelope(&self) -> Envelope {
        let description = match self.evolution() {
            0 => "KES Signing Key".to_owned(),
            evolution => format!("KES Signing Key at evolution {evolution}"),
        };
        Envelope::of_bytes(KES_SIGNING, &description, self.as_bytes())
    }
}

impl KeyFile for kes::PublicKey {
    const WHAT: &str = "a KES verification key";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        (envelope.kind == KES_VERIFICATION).then(|| envelope.decode(Reader::fixed).map(Self))
    }

    fn to_envelope(&self) -> Envelope {
        Envelope::of_bytes(KES_VERIFICATION, "KES Verification Key", &self.0)
    }
}

/// An operational certificate with the cold key that issued it. Reading one checks its signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct IssuedCertificate {
    pub certificate: OperationalCertificate,
    pub issuer: ed25519::PublicKey,
}

impl KeyFile for IssuedCertificate {
    const WHAT: &str = "an operational certificate";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        let fields =
            |r: &mut Reader<'_>| Ok((OperationalCertificate::read(r)?, ed25519::PublicKey(r.fixed()?)));
        (envelope.kind == CERTIFICATE).then(|| {
            let (certificate, issuer) = envelope.decode(|r| r.record("it", 2, fields))?;
            if !certificate.is_signed_by(&issuer) {
                let pool = issuer.hash();
                return Err(format!(
                    "it is not signed by the cold key of pool {pool}; issue a new certificate"
                ));
            }
            Ok(Self { certificate, issuer })
        })
    }

    fn to_envelope(&self) -> Envelope {
        let cbor = cbor::encode(|w| {
            self.certificate.write(w.array(2));
            w.bytes(self.issuer.0);
        });
        Envelope::new(CERTIFICATE, "", cbor)
    }
}

/// The counter that a cold key's next certificate will have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct IssueCounter {
    pub next: u64,
    pub issuer: ed25519::PublicKey,
}

impl KeyFile for IssueCounter {
    const WHAT: &str = "an operational certificate's issue counter";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        let fields = |r: &mut Reader<'_>| Ok(Self { next: r.u64()?, issuer: ed25519::PublicKey(r.fixed()?) });
        (envelope.kind == COUNTER).then(|| envelope.decode(|r| r.record("it", 2, fields)))
    }

    fn to_envelope(&self) -> Envelope {
        let cbor = cbor::encode(|w| {
            w.array(2).uint(self.next).bytes(self.issuer.0);
        });
        Envelope::new(COUNTER, &format!("Next certificate issue number: {}", self.next), cbor)
    }
}
