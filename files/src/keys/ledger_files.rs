//! The envelopes around ledger data. They hold its original bytes; decoding those is the ledger's job.

use reparo_primitives::cbor::Reader;

use super::{Envelope, KeyFile};

/// The eras before Babbage, whose transactions have other shapes.
const OLDER_ERAS: [&str; 5] = ["Byron", "Shelley", "Allegra", "Mary", "Alonzo"];

/// The CBOR of a whole transaction, with or without witnesses.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TransactionFile(pub Vec<u8>);

impl KeyFile for TransactionFile {
    const WHAT: &str = "a transaction";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        let prefixes = ["Tx ", "Witnessed Tx ", "Unwitnessed Tx ", "TxBody", "TxSigned", "TxUnsigned"];
        let era = prefixes.iter().find_map(|prefix| envelope.kind.strip_prefix(prefix))?;
        Some(match era.trim_end_matches("Era") {
            "Babbage" | "Conway" => envelope.decode(Reader::raw).map(|bytes| Self(bytes.to_vec())),
            era if OLDER_ERAS.contains(&era) => {
                Err(format!("this transaction is from the older {era} era; build it again for Conway"))
            }
            era => Err(format!("this transaction is from an unknown era, {era:.40}; build it for Conway")),
        })
    }

    fn to_envelope(&self) -> Envelope {
        Envelope::new("Tx ConwayEra", "Ledger Cddl Format", self.0.clone())
    }
}

/// The CBOR of a stake or pool certificate.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CertificateFile(pub Vec<u8>);

impl KeyFile for CertificateFile {
    const WHAT: &str = "a stake or pool certificate";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        // Conway still takes Shelley's stake and pool certificates.
        matches!(envelope.kind.as_str(), "Certificate" | "CertificateShelley" | "CertificateConway")
            .then(|| envelope.decode(Reader::raw).map(|bytes| Self(bytes.to_vec())))
    }

    fn to_envelope(&self) -> Envelope {
        Envelope::new("CertificateConway", "", self.0.clone())
    }
}
