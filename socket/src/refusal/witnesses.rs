//! `ConwayUtxowPredFailure`.

use std::collections::BTreeSet;

use reparo_ledger::{Output, RedeemerPointer, RedeemerTag, TxError};

use super::Refused;
use crate::encode::{Cbor, bytes, item, set};

impl Refused<'_> {
    pub(super) fn witness_failure(&self, error: &TxError) -> Option<Cbor> {
        use TxError as E;
        let (body, witnesses) = (self.tx.body(), self.tx.witnesses());
        Some(match error {
            E::InvalidSignature { signer } => {
                item((1, [bytes(witnesses.keys.iter().find(|witness| witness.signer == *signer)?.key.0)]))
            }
            E::MissingSignature(key) => item((2, set([key]))),
            E::MissingScript(script) => item((3, set([script]))),
            E::NativeScriptFails(script) => item((4, set([script]))),
            E::MissingAuxHash(hash) => item((5, hash)),
            E::MissingAux(hash) => item((6, hash)),
            E::WrongAuxHash { declared, found } => item((7, declared, found)),
            E::MetadataTooLong { .. } | E::MalformedAuxScript(_) => item([8]),
            E::ExtraScript(script) => item((9, set([script]))),
            E::MissingRedeemer { pointer, script } => {
                item((10, [((pointer.tag as u8, self.purpose(*pointer)?), script)]))
            }
            E::MissingDatum(hash) => item((11, set([hash]), set(witnesses.datums.keys()))),
            E::ExtraDatum(hash) => {
                let referenced = body.reference_inputs.iter().filter_map(|input| self.ledger.output(input));
                let outputs = body.outputs.iter().chain(&body.collateral_return).chain(referenced);
                let hashed = outputs.filter(|output| output.inline_datum_cbor().is_none());
                item((12, set([hash]), BTreeSet::from_iter(hashed.filter_map(Output::datum_hash))))
            }
            E::WrongScriptDataHash { declared, expected } => item((13, declared, expected)),
            E::InputWithoutDatum(input) => item((14, set([input]))),
            E::ExtraRedeemer(pointer) => item((15, [pointer])),
            E::MalformedScript(script) => item((16, set([script]))),
            E::MalformedReferenceScript(script) => item((17, set([script]))),
            E::ScriptIntegrityMismatch { declared, expected } => item((18, (declared, expected), ())),
            _ => item((0, self.utxo_failure(error)?)),
        })
    }

    /// What a redeemer at this place is for.
    fn purpose(&self, pointer: RedeemerPointer) -> Option<Cbor> {
        let (body, index) = (self.tx.body(), pointer.index as usize);
        match pointer.tag {
            RedeemerTag::Spend => body.inputs.iter().nth(index).map(item),
            RedeemerTag::Mint => {
                BTreeSet::from_iter(body.mint.keys().map(|asset| asset.policy)).iter().nth(index).map(item)
            }
            RedeemerTag::Certificate => {
                body.certificates.get(index).map(|certificate| Cbor(certificate.to_cbor()))
            }
            RedeemerTag::Withdrawal => body.withdrawals.keys().nth(index).map(item),
            RedeemerTag::Vote => self.tx.votes().keys().nth(index).map(item),
            RedeemerTag::Propose => self.tx.proposals().get(index).map(item),
        }
    }
}
