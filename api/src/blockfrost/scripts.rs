//! `/scripts`: each script and datum that a witness set or an output has shown.
//!
//! Those in auxiliary data are left out, as a repair may erase them.

use reparo_ledger::{PlutusData, Script};
use reparo_query::{Pattern, unspent};
use reparo_store::index::{explorer::ALL_SCRIPTS, topic::Topic};
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, addresses, path, render, txs};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/scripts", list),
    ("/scripts/{}", describe),
    ("/scripts/{}/cbor", as_cbor),
    ("/scripts/{}/json", as_json),
    ("/scripts/{}/redeemers", redeemers),
    ("/scripts/{}/utxos", utxos),
    ("/scripts/datum/{}", datum_as_json),
    ("/scripts/datum/{}/cbor", |ask| Ok(json!({ "cbor": hex::encode(datum(ask)?) }))),
];

fn script(ask: &Ask<'_>) -> Result<Script, ApiError> {
    let hash = path::parse("script hash", &ask.parts[0])?;
    ask.view
        .script(hash)?
        .ok_or_else(|| ApiError::not_found(format!("no transaction in a block has shown script {hash}")))
}

fn datum(ask: &Ask<'_>) -> Result<Vec<u8>, ApiError> {
    let hash = path::parse("datum hash", &ask.parts[0])?;
    ask.view
        .datum(hash)?
        .ok_or_else(|| ApiError::not_found(format!("no transaction in a block has shown datum {hash}")))
}

fn list(ask: &Ask<'_>) -> Answer {
    ask.list(ask.view.debuts(ALL_SCRIPTS, ask.page()?.descending)?, |hash| {
        Ok(json!({ "script_hash": hex::encode(hash) }))
    })
}

fn describe(ask: &Ask<'_>) -> Answer {
    let script = script(ask)?;
    Ok(json!({
        "script_hash": script.hash(),
        "type": script.language().map_or("timelock".into(), |language| format!("plutusV{}", language.version())),
        "serialised_size": script.language().map(|_| script.bytes().len()),
    }))
}

fn as_cbor(ask: &Ask<'_>) -> Answer {
    let script = script(ask)?;
    Ok(json!({ "cbor": script.language().map(|_| hex::encode(script.bytes())) }))
}

fn as_json(ask: &Ask<'_>) -> Answer {
    let native = if let Script::Native { script, .. } = &script(ask)? {
        render::native_script(script)
    } else {
        Json::Null
    };
    Ok(Json::from_iter([("json", native)]))
}

fn redeemers(ask: &Ask<'_>) -> Answer {
    ask.list_deeds(Topic::Redeemers(script(ask)?.hash()), |deed| {
        let params = ask.view.parameters(deed.epoch(ask.node))?.protocol;
        Ok(render::merged(
            json!({ "tx_hash": deed.found.tx.id() }),
            txs::run(&params, &deed.found.tx, deed.redeemer()?),
        ))
    })
}

fn utxos(ask: &Ask<'_>) -> Answer {
    let holding = unspent(ask.view, &Pattern::Script(script(ask)?.hash()), ask.page()?.walk())?;
    ask.list(holding, |made| addresses::utxo(ask, &made, json!({})))
}

fn datum_as_json(ask: &Ask<'_>) -> Answer {
    let data = PlutusData::decode(&datum(ask)?).map_err(ApiError::internal)?;
    Ok(Json::from_iter([("json_value", render::plutus_data(&data))]))
}
