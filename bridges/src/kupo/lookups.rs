//! The routes beside `/matches` and `/patterns`.

use std::str::FromStr;

use axum::{
    http::{HeaderValue, StatusCode},
    response::Response,
};
use reparo_ledger::{Metadatum, Script};
use reparo_primitives::{Hash32, Slot, TxId};
use reparo_query::{Error, Node};
use reparo_store::View;
use serde_json::{Value as Json, json};

use crate::{
    http,
    ogmios::json::{hex, language, object},
};

fn parse<T: FromStr>(what: &str, text: &str) -> Result<T, Error> {
    text.parse().map_err(|_| Error::refused(format!("this is not {what}")))
}

pub fn point((slot, hash): (Slot, Hash32)) -> Json {
    json!({ "slot_no": slot.0, "header_hash": hash })
}

pub fn spell_script(script: &Script) -> Json {
    json!({ "language": language(script.language()), "script": hex(script.bytes()) })
}

pub fn datum(view: &View, hash: &str) -> Result<Json, Error> {
    let found = view.datum(parse("a datum's hash, which has 64 hex digits", hash)?)?;
    Ok(found.map_or(Json::Null, |cbor| json!({ "datum": hex(cbor) })))
}

pub fn script(view: &View, hash: &str) -> Result<Json, Error> {
    let found = view.script(parse("a script's hash, which has 56 hex digits", hash)?)?;
    Ok(found.as_ref().map_or(Json::Null, spell_script))
}

/// The tip, and then blocks ever further apart.
pub fn checkpoints(view: &View) -> Json {
    let heights = (0..u64::BITS).map_while(|nth| view.state().len().checked_sub(1 << nth));
    heights.filter_map(|height| view.block_id(height)).map(point).collect()
}

/// The height, slot and hash of the last block up to `slot`.
pub fn block_up_to(view: &View, slot: Slot) -> Option<(u64, (Slot, Hash32))> {
    let height = view.blocks_before(slot.plus(1)).checked_sub(1)?;
    Some((height, view.block_id(height)?))
}

pub fn checkpoint(view: &View, slot: &str, is_strict: bool) -> Result<Json, Error> {
    let slot = parse("a slot", slot)?;
    let found = block_up_to(view, slot).map(|(_, id)| id).filter(|(found, _)| !is_strict || *found == slot);
    Ok(found.map_or(Json::Null, point))
}

/// Erased metadata is left out.
pub fn metadata(view: &View, slot: &str, only: Option<&str>) -> Result<Response, Error> {
    let (slot, only) =
        (parse("a slot", slot)?, only.map(|id| parse::<TxId>("a transaction's id", id)).transpose()?);
    let height = block_up_to(view, slot).filter(|(_, (found, _))| *found == slot).map(|(height, _)| height);
    let Some(block) = height.map(|height| view.block(height)).transpose()?.flatten() else {
        return Ok(http::json(StatusCode::OK, &json!([])));
    };
    let mut found = Vec::new();
    for (index, raw) in block.body().map_err(Error::internal)?.txs().iter().enumerate() {
        if raw.aux.is_some() && only.is_none_or(|id| id == raw.id()) {
            found.extend(block.decode_tx(index, raw).map_err(Error::internal)?.aux_data().map(|aux| {
                let schema = aux.metadata().iter().map(|(label, datum)| (label.to_string(), detailed(datum)));
                object([
                    ("hash", Some(hex(aux.hash()))),
                    ("raw", Some(hex(aux.cbor()))),
                    ("schema", Some(schema.collect())),
                ])
            }));
        }
    }
    let mut response = http::json(StatusCode::OK, &found.into());
    let hash = HeaderValue::try_from(block.header().hash().to_string()).map_err(Error::internal)?;
    response.headers_mut().insert("x-block-header-hash", hash);
    Ok(response)
}

fn detailed(datum: &Metadatum) -> Json {
    let (kind, content) = match datum {
        Metadatum::Int(number) => {
            let number = i128::from(*number);
            ("int", serde_json::Number::from_i128(number).map_or(json!(number as f64), Json::Number))
        }
        Metadatum::Text(text) => ("string", json!(text)),
        Metadatum::Bytes(bytes) => ("bytes", hex(bytes)),
        Metadatum::List(items) => ("list", items.iter().map(detailed).collect()),
        Metadatum::Map(entries) => (
            "map",
            entries
                .iter()
                .map(|(key, value)| object([("k", Some(detailed(key))), ("v", Some(detailed(value)))]))
                .collect(),
        ),
    };
    object([(kind, Some(content))])
}

pub fn health(node: &Node, for_prometheus: bool) -> Response {
    let ((status, share), tip) = (http::synchronization(node), node.status().tip);
    let age = tip.map(|tip| node.now().millis_since(node.rules.clock.start_of(tip.slot)) / 1000);
    let [slot, age, share, yes] = [json!(tip.map(|tip| tip.slot.0)), json!(age), json!(share), json!(1)];
    if for_prometheus {
        let figures = [
            ("configuration_indexes", "gauge", &yes),
            ("connection_status", "gauge", &yes),
            ("most_recent_checkpoint", "counter", &slot),
            ("most_recent_node_tip", "counter", &slot),
            ("network_synchronization", "gauge", &share),
            ("seconds_since_last_block", "gauge", &age),
        ];
        return http::metrics(status, "kupo", &figures);
    }
    let report = json!({
        "connection_status": "connected",
        "most_recent_checkpoint": slot,
        "most_recent_node_tip": slot,
        "seconds_since_last_block": age,
        "network_synchronization": share,
        "configuration": { "indexes": "installed" },
        "version": "v2.12.0",
    });
    http::json(status, &report)
}
