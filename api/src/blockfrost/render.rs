//! Ledger values as Blockfrost spells them.

use bech32::{Bech32, Hrp};
use reparo_ledger::{DRep, Metadatum, NativeScript, Output, PlutusData, Value};
use reparo_primitives::{Hash32, Lovelace, Ratio, Slot};
use reparo_query::Node;
use serde_json::{Value as Json, json};

/// Lovelace first, then each asset. Totals may pass 64 bits.
pub fn amount(values: impl IntoIterator<Item = Value>) -> Json {
    let (mut lovelace, mut assets) = (0u128, std::collections::BTreeMap::new());
    for value in values {
        lovelace += u128::from(value.lovelace.0);
        for (asset, quantity) in value.assets() {
            *assets.entry(asset.to_string()).or_default() += u128::from(*quantity);
        }
    }
    let units = [("lovelace".to_owned(), lovelace)].into_iter().chain(assets);
    units.map(|(unit, quantity)| json!({ "unit": unit, "quantity": quantity.to_string() })).collect()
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
        "amount": amount([output.value()]),
        "data_hash": output.datum_hash().or(inline.map(Hash32::of)),
        "inline_datum": inline.map(hex::encode),
        "reference_script_hash": output.script().map(|script| script.hash()),
    });
    merged(fields, more)
}

/// The fields of two objects.
pub fn merged(mut object: Json, more: Json) -> Json {
    if let (Some(fields), Json::Object(more)) = (object.as_object_mut(), more) {
        fields.extend(more);
    }
    object
}

/// In Unix seconds, rounded down.
pub fn time(node: &Node, slot: Slot) -> u64 {
    node.rules.clock.start_of(slot).0 / 1_000
}

pub fn ratio(ratio: Ratio) -> f64 {
    share(ratio.numerator(), ratio.denominator())
}

/// Zero if the whole is.
pub fn share(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}

pub fn bech32(prefix: &str, bytes: &[u8]) -> String {
    bech32::encode::<Bech32>(Hrp::parse_unchecked(prefix), bytes).expect("a hash is within bech32's limit")
}

/// As CIP-129 has it.
pub fn drep(drep: DRep) -> String {
    match drep {
        DRep::AlwaysAbstain => "drep_always_abstain".into(),
        DRep::AlwaysNoConfidence => "drep_always_no_confidence".into(),
        DRep::Credential(credential) => {
            let header = if credential.is_script() { 0x23 } else { 0x22 };
            bech32("drep", &[&[header], &credential.hash().0[..]].concat())
        }
    }
}

/// A number if 64 bits hold it, and otherwise its digits as text, so that nothing is rounded.
fn integer(digits: String) -> Json {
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
