//! The envelopes around ledger data. They hold its original bytes; decoding those is the ledger's job.

use reparo_ledger::{Language, Script};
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

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ScriptFile(pub Script);

fn script_type(language: Language) -> String {
    format!("PlutusScriptV{}", language.version())
}

impl KeyFile for ScriptFile {
    const WHAT: &str = "a Plutus script";

    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>> {
        let language = Language::ALL.into_iter().find(|language| script_type(*language) == envelope.kind)?;
        // Tools wrap the flat program in one byte string or in two, and the ledger hashes it in one.
        Some(envelope.decode(Reader::bytes).map(|inner| {
            let mut reader = Reader::new(inner);
            let is_wrapped = reader.bytes().is_ok() && reader.rest().is_empty();
            Self(Script::plutus(language, if is_wrapped { inner } else { &envelope.cbor }))
        }))
    }

    fn to_envelope(&self) -> Envelope {
        Envelope::of_bytes(&self.0.language().map(script_type).unwrap_or_default(), "", self.0.bytes())
    }
}
