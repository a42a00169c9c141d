//! Outputs that a client of Blockfrost supplies for an evaluation. Each is respelled for Ogmios 6, whose reader takes it.
//!
//! Blockfrost's description has `{coins, assets: {"policy.name": n}}`, Lucid `{ada: {lovelace}, policy: {name: n}}`
//! and Mesh `{coins, policy: {name: n}}`. Ogmios 6 has one object for the reference and the output.

use anyhow::{Context, anyhow};
use reparo_files::ids::parse_asset;
use reparo_ledger::{Output, OutputRef, Script};
use reparo_primitives::Hash28;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::supplied::Supplied;

pub fn read_supplied(given: &Json) -> anyhow::Result<(OutputRef, Output)> {
    let (tx, index, output) = match given {
        Json::Array(_) => (&given[0]["txId"], &given[0]["index"], &given[1]),
        _ => (&given["transaction"]["id"], &given["index"], given),
    };
    let respelled = json!({
        "transaction": { "id": tx },
        "index": index,
        "address": output["address"],
        "value": value(&output["value"])?,
        "datumHash": output.get("datum_hash").or(output.get("datumHash")),
        "datum": output["datum"],
        "script": script(&output["script"])?,
    });
    Supplied::deserialize(respelled)?.read().map_err(|cause| anyhow!(cause))
}

fn value(given: &Json) -> anyhow::Result<Json> {
    let mut value = json!({});
    for (key, held) in given.as_object().context("its value must be an object")? {
        match key.as_str() {
            "coins" => value["ada"] = json!({ "lovelace": held }),
            "ada" => value["ada"] = json!({ "lovelace": held["lovelace"] }),
            group => {
                for (name, held) in held.as_object().context("its assets must be an object")? {
                    let unit =
                        if group == "assets" { name.replace('.', "") } else { format!("{group}{name}") };
                    let asset =
                        parse_asset(&unit).context("an asset is not a policy id and a name in hex")?;
                    value[asset.policy.to_string()][hex::encode(asset.name.as_bytes())] = held.clone();
                }
            }
        }
    }
    Ok(value)
}

/// Ogmios 5 has `{language: script}`.
fn script(given: &Json) -> anyhow::Result<Json> {
    let Some(fields) = given.as_object().filter(|fields| !fields.contains_key("language")) else {
        return Ok(given.clone());
    };
    // A key hash is hex too, so only its decoder tells a native script's CBOR.
    let is_native_cbor = |hex: &str| hex::decode(hex).is_ok_and(|cbor| Script::decode_native(&cbor).is_ok());
    Ok(match fields.iter().next() {
        None => Json::Null,
        Some((language, held)) if language == "native" && !held.as_str().is_some_and(is_native_cbor) => {
            json!({ "language": language, "json": clause(held)? })
        }
        Some((language, held)) => json!({ "language": language, "cbor": held }),
    })
}

/// From a native script in the JSON of Ogmios 5.
fn clause(given: &Json) -> anyhow::Result<Json> {
    const FORMS: &str = "a native script is its CBOR in hex, a key hash, or an object with one of \
        `all`, `any`, `startsAt`, `expiresAt` or a number";
    if let Some(hash) = given.as_str() {
        return Ok(json!({ "clause": "signature", "from": hash.parse::<Hash28>().ok().context(FORMS)? }));
    }
    let (kind, held) = given
        .as_object()
        .filter(|fields| fields.len() == 1)
        .and_then(|fields| fields.iter().next())
        .context(FORMS)?;
    let slot = || held.as_u64().or_else(|| held.as_str()?.parse().ok()).context("a slot is a whole number");
    let mut respelled = match kind.as_str() {
        "startsAt" => return Ok(json!({ "clause": "after", "slot": slot()? })),
        "expiresAt" => return Ok(json!({ "clause": "before", "slot": slot()? })),
        "all" | "any" => json!({ "clause": kind }),
        count => json!({ "clause": "some", "atLeast": count.parse::<i64>().ok().context(FORMS)? }),
    };
    respelled["from"] = held.as_array().context(FORMS)?.iter().map(clause).collect::<anyhow::Result<_>>()?;
    Ok(respelled)
}
