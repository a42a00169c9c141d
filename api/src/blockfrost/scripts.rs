//! `/scripts`: each script and datum that a witness set or an output has shown.
//!
//! Those in auxiliary data are left out, as a repair may erase them.

use axum::{
    Router,
    extract::{Path, State},
    routing::{MethodRouter, get},
};
use reparo_ledger::{PlutusData, Script};
use reparo_primitives::{Hash28, Hash32};
use reparo_query::Node;
use reparo_store::View;
use serde_json::{Value as Json, json};

use super::{path, render};
use crate::{ApiError, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/scripts/{hash}", about_script(describe))
        .route("/scripts/{hash}/cbor", about_script(as_cbor))
        .route("/scripts/{hash}/json", about_script(as_json))
        .route("/scripts/datum/{hash}", about_datum(datum_as_json))
        .route("/scripts/datum/{hash}/cbor", about_datum(|cbor| Ok(json!({ "cbor": hex::encode(cbor) }))))
}

fn about_script(answer: fn(&Script) -> Json) -> MethodRouter<Node> {
    get(async move |State(node): State<Node>, Path(hash): Path<String>| {
        let hash = path::parse("script hash", &hash)?;
        query(&node, move |_, view| Ok(answer(&script(view, hash)?))).await
    })
}

fn about_datum(answer: fn(&[u8]) -> Result<Json, ApiError>) -> MethodRouter<Node> {
    get(async move |State(node): State<Node>, Path(hash): Path<String>| {
        let hash = path::parse("datum hash", &hash)?;
        query(&node, move |_, view| answer(&datum(view, hash)?)).await
    })
}

fn script(view: &View, hash: Hash28) -> Result<Script, ApiError> {
    let missing = || ApiError::not_found(format!("no transaction in a block has shown script {hash}"));
    view.script(hash)?.ok_or_else(missing)
}

fn datum(view: &View, hash: Hash32) -> Result<Vec<u8>, ApiError> {
    let missing = || ApiError::not_found(format!("no transaction in a block has shown datum {hash}"));
    view.datum(hash)?.ok_or_else(missing)
}

fn describe(script: &Script) -> Json {
    let language = script.language();
    json!({
        "script_hash": script.hash(),
        "type": language.map_or("timelock".into(), |language| format!("plutusV{}", language.version())),
        "serialised_size": language.map(|_| script.bytes().len()),
    })
}

fn as_cbor(script: &Script) -> Json {
    json!({ "cbor": script.language().map(|_| hex::encode(script.bytes())) })
}

fn as_json(script: &Script) -> Json {
    let native =
        if let Script::Native { script, .. } = script { render::native_script(script) } else { Json::Null };
    Json::from_iter([("json", native)])
}

fn datum_as_json(cbor: &[u8]) -> Result<Json, ApiError> {
    let data = PlutusData::decode(cbor).map_err(ApiError::internal)?;
    Ok(Json::from_iter([("json_value", render::plutus_data(&data))]))
}
