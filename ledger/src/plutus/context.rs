//! The script context of each language (`Conway/TxInfo.hs`), and what a language cannot be shown.

use std::collections::BTreeMap;

use reparo_primitives::{Lovelace, TxId};

use super::{
    gov_to_data,
    to_data::{self, constr, lovelace, maybe},
};
use crate::{
    Certificate, Credential, Datum,
    Language::{self, PlutusV1, PlutusV2, PlutusV3},
    LedgerState, Output, OutputRef, PlutusData as Data, RedeemerPointer, TxError,
    rules::{Purpose, Resolved, ScriptUse},
};

type Translated = Result<Data, TxError>;

/// The part of the context that all scripts of one language share.
pub(super) struct TxInfo {
    view: View,
    pub data: Data,
}

/// A script is applied to `leading` and then to the context, whose fields are the [`TxInfo`] and `trailing`.
pub(super) struct Arguments {
    pub leading: Vec<Data>,
    pub trailing: Vec<Data>,
}

impl TxInfo {
    pub fn new(state: &LedgerState, resolved: &Resolved<'_>, language: Language) -> Result<Self, TxError> {
        let view = View { language, bootstrap: state.params().is_bootstrap() };
        Ok(Self { view, data: view.tx_info(state, resolved)? })
    }

    pub fn arguments(
        &self,
        resolved: &Resolved<'_>,
        used: ScriptUse<'_>,
        redeemer: &Data,
    ) -> Result<Arguments, TxError> {
        let purpose = self.view.purpose(used.pointer, used.purpose)?;
        let (spent, datum) = match used.purpose {
            Purpose::Spend(reference, output) => (Some(reference), spending_datum(resolved, output)?),
            _ => (None, None),
        };
        Ok(match (self.view.language, spent) {
            (PlutusV3, _) => {
                let info = spent.map_or(purpose, |at| constr(1, [self.view.reference(at), maybe(datum)]));
                Arguments { leading: Vec::new(), trailing: vec![redeemer.clone(), info] }
            }
            (_, Some(reference)) if datum.is_none() => return Err(TxError::InputWithoutDatum(*reference)),
            _ => Arguments {
                leading: datum.into_iter().chain([redeemer.clone()]).collect(),
                trailing: vec![purpose],
            },
        })
    }
}

fn spending_datum(resolved: &Resolved<'_>, output: &Output) -> Result<Option<Data>, TxError> {
    let attached = |hash| resolved.tx.witnesses().datums.get(&hash).ok_or(TxError::MissingDatum(hash));
    let data = output.datum().map(|datum| match datum {
        Datum::Inline(data) => Ok(data),
        Datum::Hash(hash) => attached(hash).map(|datum| datum.data.clone()),
    });
    data.transpose()
}

fn list<T>(items: impl IntoIterator<Item = T>, translate: impl Fn(T) -> Translated) -> Translated {
    items.into_iter().map(translate).collect::<Result<_, _>>().map(Data::List)
}

#[derive(Clone, Copy)]
struct View {
    language: Language,
    bootstrap: bool,
}

impl View {
    fn cannot_show(self, what: &'static str) -> TxError {
        TxError::Untranslatable { language: self.language, what }
    }

    fn tx_info(self, state: &LedgerState, resolved: &Resolved<'_>) -> Translated {
        let (tx, body, v3) = (resolved.tx, resolved.tx.body(), self.language == PlutusV3);
        let donation = Some(body.donation).filter(|amount| *amount != Lovelace::ZERO);
        if !v3 && (donation.is_some() || body.treasury.is_some()) {
            return Err(self.cannot_show("a donation or the treasury's value"));
        }
        if !v3 && (body.votes.is_some() || body.proposals.is_some()) {
            return Err(self.cannot_show("votes or proposals"));
        }
        let shared = body.inputs.intersection(&body.reference_inputs).next();
        if let Some(shared) = shared.filter(|_| v3 && state.params().has_version_11()) {
            return Err(TxError::SpentAndReferencedInV3(*shared));
        }
        let input =
            |(at, output): &(OutputRef, Output)| Ok(constr(0, [self.reference(at), self.output(output)?]));
        // V1 is not shown reference inputs, but they must be ones that it could be shown.
        let references = list(&resolved.references, input)?;
        let datums =
            tx.witnesses().datums.iter().map(|(hash, datum)| (Data::bytes(hash), datum.data.clone()));

        let mut fields = vec![list(&resolved.inputs, input)?];
        fields.extend((self.language >= PlutusV2).then_some(references));
        fields.extend([
            list(&body.outputs, |output| self.output(output))?,
            if v3 { lovelace(body.fee) } else { to_data::value::<u64>(Some(body.fee), &BTreeMap::new()) },
            to_data::value((!v3).then_some(Lovelace::ZERO), &body.mint),
            list(&body.certificates, |certificate| self.certificate(certificate))?,
            self.withdrawals(resolved),
            to_data::interval(state.globals().clock, body.valid_from, body.valid_until),
            Data::List(body.required_signers.iter().map(Data::bytes).collect()),
        ]);
        if self.language >= PlutusV2 {
            fields.push(self.redeemers(resolved)?);
        }
        fields.extend([self.pairs(datums), self.tx_id(tx.id())]);
        if v3 {
            fields.extend([
                gov_to_data::votes(tx.votes()),
                Data::List(tx.proposals().iter().map(gov_to_data::proposal).collect()),
                maybe(body.treasury.map(lovelace)),
                maybe(donation.map(lovelace)),
            ]);
        }
        Ok(Data::Constr(0, fields))
    }

    /// V1 has lists of tuples where the others have maps.
    fn pairs(self, pairs: impl Iterator<Item = (Data, Data)>) -> Data {
        match self.language {
            PlutusV1 => Data::List(pairs.map(|(key, value)| constr(0, [key, value])).collect()),
            _ => Data::Map(pairs.collect()),
        }
    }

    fn tx_id(self, id: TxId) -> Data {
        if self.language == PlutusV3 { Data::bytes(id) } else { constr(0, [Data::bytes(id)]) }
    }

    fn reference(self, reference: &OutputRef) -> Data {
        constr(0, [self.tx_id(reference.tx), Data::integer(reference.index)])
    }

    fn output(self, output: &Output) -> Translated {
        let address =
            to_data::address(&output.address()).ok_or_else(|| self.cannot_show("a Byron address"))?;
        let value = to_data::value(Some(output.lovelace()), output.value().assets());
        let datum = match (self.language, output.datum()) {
            (PlutusV1, Some(Datum::Inline(_))) => return Err(self.cannot_show("an inline datum")),
            (PlutusV1, _) => {
                return Ok(constr(0, [address, value, maybe(output.datum_hash().map(Data::bytes))]));
            }
            (_, None) => constr(0, []),
            (_, Some(Datum::Hash(hash))) => constr(1, [Data::bytes(hash)]),
            (_, Some(Datum::Inline(data))) => constr(2, [data]),
        };
        Ok(constr(
            0,
            [address, value, datum, maybe(output.script().map(|script| Data::bytes(script.hash())))],
        ))
    }

    fn certificate(self, certificate: &Certificate) -> Translated {
        match self.language {
            PlutusV3 => Ok(to_data::certificate(certificate, self.bootstrap)),
            _ => to_data::legacy_certificate(certificate)
                .ok_or_else(|| self.cannot_show("a Conway certificate")),
        }
    }

    fn stake(self, credential: Credential) -> Data {
        if self.language == PlutusV3 {
            to_data::credential(credential)
        } else {
            to_data::staking_credential(credential)
        }
    }

    fn withdrawals(self, resolved: &Resolved<'_>) -> Data {
        let mut all: Vec<_> = resolved.tx.body().withdrawals.iter().collect();
        if self.language < PlutusV3 {
            // These two sort as Plutus does, keys first; V3 keeps the ledger's order.
            all.sort_by_key(|(from, _)| from.credential.is_script());
        }
        self.pairs(all.into_iter().map(|(from, amount)| (self.stake(from.credential), lovelace(*amount))))
    }

    fn purpose(self, pointer: RedeemerPointer, purpose: Purpose<'_>) -> Translated {
        Ok(match purpose {
            Purpose::Mint(policy) => constr(0, [Data::bytes(policy)]),
            Purpose::Spend(reference, _) => constr(1, [self.reference(reference)]),
            Purpose::Withdraw(credential) => constr(2, [self.stake(credential)]),
            Purpose::Certify(certificate) if self.language == PlutusV3 => {
                constr(3, [Data::integer(pointer.index), self.certificate(certificate)?])
            }
            Purpose::Certify(certificate) => constr(3, [self.certificate(certificate)?]),
            Purpose::Vote(voter) => constr(4, [gov_to_data::voter(voter)]),
            Purpose::Propose(proposal) => {
                constr(5, [Data::integer(pointer.index), gov_to_data::proposal(proposal)])
            }
        })
    }

    fn redeemers(self, resolved: &Resolved<'_>) -> Translated {
        let pairs = resolved.purposes().filter_map(|(pointer, purpose)| {
            let redeemer = resolved.tx.witnesses().redeemers.get(&pointer)?;
            Some(self.purpose(pointer, purpose).map(|purpose| (purpose, redeemer.data.clone())))
        });
        pairs.collect::<Result<_, _>>().map(Data::Map)
    }
}
