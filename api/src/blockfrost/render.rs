//! Ledger values as Blockfrost spells them.

use std::fmt::Display;

pub use reparo_bridges::ogmios::merged;
use reparo_ledger::{Anchor, Metadatum, NativeScript, Output, PlutusData};
use reparo_primitives::{Hash32, Lovelace, Ratio};
use reparo_query::explorer::{Holdings, inline_document};
use serde_json::{Value as Json, json};

pub const NOT_FETCHED: &str = "this node fetches no document; it reads only those that a `data:` URL holds";

pub fn unit(name: &dyn Display, quantity: u128) -> Json {
    json!({ "unit": name.to_string(), "quantity": quantity.to_string() })
}

/// Lovelace first, then each asset.
pub fn amount(held: &Holdings) -> Json {
    let assets = held.assets.iter().map(|(asset, quantity)| unit(asset, *quantity));
    [unit(&"lovelace", held.lovelace)].into_iter().chain(assets).collect()
}

/// An anchor, with its document or the reason for lacking it.
pub fn anchored(Anchor { url, hash }: &Anchor) -> Json {
    let text = inline_document(url, &hash.0);
    let document = text.and_then(|text| serde_json::from_str::<Json>(text).ok());
    let bytes = text.map(|text| format!("\\x{}", hex::encode(text)));
    let fields = json!({ "url": url, "hash": hash, "json_metadata": document, "bytes": bytes });
    match text {
        Some(_) => fields,
        None => merged(fields, json!({ "error": { "code": "CONNECTION_ERROR", "message": NOT_FETCHED } })),
    }
}

/// In decimal, as it may pass 64 bits.
pub fn sum(amounts: impl Iterator<Item = Lovelace>) -> String {
    amounts.map(|amount| u128::from(amount.0)).sum::<u128>().to_string()
}

/// The fields that every listing of outputs has, and those of the object `more`.
pub fn output(output: &Output, index: u16, more: Json) -> Json {
    let inline = output.inline_datum_cbor();
    let fields = json!({
        "address": output.address(),
        "output_index": index,
        "amount": amount(&Holdings::of([output])),
        "data_hash": output.datum_hash().or(inline.map(Hash32::of)),
        "inline_datum": inline.map(hex::encode),
        "reference_script_hash": output.script().map(|script| script.hash()),
    });
    merged(fields, more)
}

pub fn ratio(ratio: Ratio) -> f64 {
    share(ratio.numerator(), ratio.denominator())
}

/// Zero if the whole is.
pub fn share(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}

/// A number if 64 bits hold it, and otherwise its digits as text, so that nothing is rounded.
pub fn integer(digits: String) -> Json {
    let number = digits.parse::<u64>().map(Json::from).or_else(|_| digits.parse::<i64>().map(Json::from));
    number.unwrap_or(digits.into())
}

/// cardano-cli's "no schema" form.
pub fn metadatum(datum: &Metadatum) -> Json {
    let key = |key: &Metadatum| match key {
        // As JSON text, a key within a key would double in length with each level.
        Metadatum::Map(_) | Metadatum::List(_) => format!("0x{}", hex::encode(key.to_cbor())),
        Metadatum::Int(number) => number.to_string(),
        Metadatum::Bytes(bytes) => format!("0x{}", hex::encode(bytes)),
        Metadatum::Text(text) => text.clone(),
    };
    match datum {
        Metadatum::Map(entries) => {
            entries.iter().map(|(name, value)| (key(name), metadatum(value))).collect()
        }
        Metadatum::List(items) => items.iter().map(metadatum).collect(),
        Metadatum::Int(number) => integer(number.to_string()),
        Metadatum::Bytes(_) | Metadatum::Text(_) => key(datum).into(),
    }
}

/// cardano-cli's "detailed schema" form.
pub fn plutus_data(data: &PlutusData) -> Json {
    let all = |items: &[PlutusData]| items.iter().map(plutus_data).collect::<Json>();
    let object = |name: &str, value: Json| Json::from_iter([(name, value)]);
    match data {
        PlutusData::Constr(tag, fields) => {
            Json::from_iter([("constructor", Json::from(*tag)), ("fields", all(fields))])
        }
        PlutusData::Map(entries) => {
            let entry = |(k, v): &(_, _)| Json::from_iter([("k", plutus_data(k)), ("v", plutus_data(v))]);
            object("map", entries.iter().map(entry).collect())
        }
        PlutusData::List(items) => object("list", all(items)),
        PlutusData::Integer(number) => object("int", integer(number.to_string())),
        PlutusData::Bytes(bytes) => object("bytes", hex::encode(bytes).into()),
    }
}

/// As cardano-cli's script files have it.
pub fn native_script(script: &NativeScript) -> Json {
    let over = |mut head: Json, scripts: &[NativeScript]| {
        head["scripts"] = scripts.iter().map(native_script).collect();
        head
    };
    match script {
        NativeScript::Signature(key) => json!({ "type": "sig", "keyHash": key }),
        NativeScript::All(scripts) => over(json!({ "type": "all" }), scripts),
        NativeScript::Any(scripts) => over(json!({ "type": "any" }), scripts),
        NativeScript::AtLeast(count, scripts) => {
            over(json!({ "type": "atLeast", "required": count }), scripts)
        }
        NativeScript::InvalidBefore(slot) => json!({ "type": "after", "slot": slot }),
        NativeScript::InvalidHereafter(slot) => json!({ "type": "before", "slot": slot }),
    }
}
