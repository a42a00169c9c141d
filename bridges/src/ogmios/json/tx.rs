//! A transaction, as Ogmios gives it with `--include-cbor`.

use std::collections::BTreeSet;

use reparo_ledger::{Aux, Metadatum, OutputRef, Tx, TxBody};
use reparo_store::AsSent;
use serde_json::{Value as Json, json};

use super::{
    ada, assets, certificates, gov, hex, merged, network, object, output, reference, script, units,
    unless_empty, validator,
};

pub fn transaction(tx: &Tx) -> Json {
    let (body, witnesses, sent) = (tx.body(), tx.witnesses(), AsSent::of(tx));
    let references = |set: &BTreeSet<OutputRef>| set.iter().map(reference).collect::<Json>();
    let aux_scripts = || tx.aux_data().into_iter().flat_map(|aux| aux.scripts());
    let scripts = witnesses.scripts.values().chain(aux_scripts());
    let signatories = witnesses.keys.iter().map(|witness| {
        let byron = sent.bootstrap.get(&witness.key.0).filter(|_| witness.bootstrap);
        object([
            ("key", Some(hex(witness.key.0))),
            ("signature", Some(hex(witness.signature.0))),
            ("chainCode", byron.map(|[chain_code, _]| hex(chain_code))),
            ("addressAttributes", byron.map(|[_, attributes]| hex(attributes))),
        ])
    });
    let redeemers = witnesses.redeemers.iter().map(|(pointer, redeemer)| {
        let data = sent.redeemer(*pointer).map(hex);
        json!({ "validator": validator(*pointer), "redeemer": data, "executionUnits": units(redeemer.budget) })
    });
    let votes = tx.votes().iter().flat_map(|(voter, votes)| {
        votes.iter().map(|(action, procedure)| {
            let rest = [
                ("proposal", Some(gov::action_id(action))),
                ("metadata", procedure.anchor.as_ref().map(super::anchor)),
            ];
            merged(gov::vote(*voter, procedure.vote), object(rest))
        })
    });
    let treasury =
        [("value", body.treasury.map(ada)), ("donation", (body.donation.0 > 0).then(|| ada(body.donation)))];
    object([
        ("id", Some(json!(tx.id()))),
        ("spends", Some(spends(tx))),
        ("inputs", Some(references(&body.inputs))),
        ("references", unless_empty(references(&body.reference_inputs))),
        ("collaterals", unless_empty(references(&body.collateral))),
        ("totalCollateral", body.total_collateral.map(ada)),
        ("collateralReturn", body.collateral_return.as_ref().map(output)),
        ("outputs", Some(body.outputs.iter().map(output).collect())),
        (
            "certificates",
            unless_empty(body.certificates.iter().flat_map(certificates::certificate).collect()),
        ),
        ("withdrawals", unless_empty(gov::withdrawals(&body.withdrawals))),
        ("fee", Some(ada(body.fee))),
        ("validityInterval", Some(validity(body))),
        ("mint", unless_empty(assets(&body.mint))),
        ("network", body.network.map(network)),
        ("scriptIntegrityHash", body.script_data_hash.map(hex)),
        ("requiredExtraSignatories", unless_empty(json!(body.required_signers))),
        ("requiredExtraScripts", unless_empty(aux_scripts().map(|script| hex(script.hash())).collect())),
        ("proposals", unless_empty(tx.proposals().iter().map(gov::proposal).collect())),
        ("votes", unless_empty(votes.collect())),
        ("treasury", unless_empty(object(treasury))),
        ("metadata", metadata(tx)),
        ("signatories", Some(signatories.collect())),
        ("scripts", unless_empty(scripts.map(|each| (each.hash().to_string(), script(each))).collect())),
        (
            "datums",
            unless_empty(
                witnesses.datums.iter().map(|(hash, datum)| (hash.to_string(), hex(&datum.cbor))).collect(),
            ),
        ),
        ("redeemers", unless_empty(redeemers.collect())),
        // Without its auxiliary data, the CBOR would be of no valid transaction.
        ("cbor", (!matches!(tx.aux(), Aux::Erased)).then(|| hex(tx.to_cbor()))),
    ])
}

pub fn spends(tx: &Tx) -> Json {
    json!(if tx.is_valid() { "inputs" } else { "collaterals" })
}

pub fn validity(body: &TxBody) -> Json {
    let [from, until] = [body.valid_from, body.valid_until].map(|slot| slot.map(|slot| json!(slot.0)));
    object([("invalidBefore", from), ("invalidAfter", until)])
}

/// Erased metadata keeps its hash, and has no labels.
fn metadata(tx: &Tx) -> Option<Json> {
    let labels = tx.aux_data().into_iter().flat_map(|aux| aux.metadata()).map(|(label, datum)| {
        (label.to_string(), object([("cbor", Some(hex(datum.to_cbor()))), ("json", plain(datum))]))
    });
    Some(object([("hash", Some(hex(tx.body().aux_hash?))), ("labels", Some(labels.collect()))]))
}

/// `None` if plain JSON would lose something: bytes, a key that is not text or comes twice, or a huge number.
fn plain(datum: &Metadatum) -> Option<Json> {
    match datum {
        Metadatum::Int(number) => serde_json::Number::from_i128((*number).into()).map(Json::Number),
        Metadatum::Text(text) => Some(json!(text)),
        Metadatum::Bytes(_) => None,
        Metadatum::List(items) => items.iter().map(plain).collect(),
        Metadatum::Map(entries) => {
            let fields = entries.iter().map(|(key, value)| match key {
                Metadatum::Text(key) => Some((key.clone(), plain(value)?)),
                _ => None,
            });
            let fields: serde_json::Map<_, _> = fields.collect::<Option<_>>()?;
            (fields.len() == entries.len()).then_some(fields.into())
        }
    }
}
