//! Cardano's things as Ogmios spells them (`cardano.json`).

pub mod block;
pub mod certificates;
pub mod gov;
pub mod params;
pub mod tx;

use std::time::{Duration, UNIX_EPOCH};

use reparo_files::ids::pool_to_bech32;
use reparo_ledger::{
    Anchor, AssetId, Credential, ExUnits, Language, NativeScript, Network, Output, OutputRef,
    RedeemerPointer, RedeemerTag, Script, Value,
};
use reparo_primitives::{Lovelace, PoolId, Timestamp};
use reparo_wire::{AnnouncedTip, Point};
use serde_json::{Value as Json, json};

/// Leaves out the fields that have no value.
pub fn object<const N: usize>(fields: [(&str, Option<Json>); N]) -> Json {
    fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

/// The fields of two objects.
pub fn merged(mut first: Json, second: Json) -> Json {
    if let (Json::Object(first), Json::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

/// `None` for an empty list or object.
pub fn unless_empty(value: Json) -> Option<Json> {
    let is_empty =
        value.as_array().is_some_and(Vec::is_empty) || value.as_object().is_some_and(|map| map.is_empty());
    (!is_empty).then_some(value)
}

pub fn hex(bytes: impl AsRef<[u8]>) -> Json {
    hex::encode(bytes).into()
}

pub fn ada(amount: Lovelace) -> Json {
    json!({ "ada": { "lovelace": amount.0 } })
}

pub fn bytes(size: u64) -> Json {
    json!({ "bytes": size })
}

pub fn units(units: ExUnits) -> Json {
    json!({ "memory": units.memory, "cpu": units.steps })
}

/// To the second, which is all that Python's client can read.
pub fn utc(time: Timestamp) -> Json {
    const END_OF_9999: u64 = 253_402_300_799_000;
    let time = UNIX_EPOCH + Duration::from_millis(time.0.min(END_OF_9999));
    humantime::format_rfc3339_seconds(time).to_string().into()
}

pub fn version((major, minor): (u64, u64)) -> Json {
    json!({ "major": major, "minor": minor })
}

pub fn network(network: Network) -> Json {
    json!(if network == Network::Mainnet { "mainnet" } else { "testnet" })
}

pub fn point(point: Point) -> Json {
    match point {
        Point::Origin => json!("origin"),
        Point::Block { slot, hash } => json!({ "slot": slot.0, "id": hash }),
    }
}

pub fn tip(tip: AnnouncedTip) -> Json {
    merged(point(tip.point), json!({ "height": tip.height }))
}

pub fn pool_id(id: &PoolId) -> Json {
    pool_to_bech32(id).into()
}

/// Its hash goes under `field`.
pub fn credential(field: &str, credential: Credential) -> Json {
    json!({ "from": if credential.is_script() { "script" } else { "verificationKey" }, field: credential.hash() })
}

pub fn anchor(anchor: &Anchor) -> Json {
    json!({ "url": anchor.url, "hash": anchor.hash })
}

pub fn reference(at: &OutputRef) -> Json {
    json!({ "transaction": { "id": at.tx }, "index": at.index })
}

pub fn validator(pointer: RedeemerPointer) -> Json {
    let purpose = match pointer.tag {
        RedeemerTag::Spend => "spend",
        RedeemerTag::Mint => "mint",
        RedeemerTag::Certificate => "publish",
        RedeemerTag::Withdrawal => "withdraw",
        RedeemerTag::Vote => "vote",
        RedeemerTag::Propose => "propose",
    };
    json!({ "purpose": purpose, "index": pointer.index })
}

pub fn assets<'a, Q: Copy + Into<Json> + 'a>(held: impl IntoIterator<Item = (&'a AssetId, &'a Q)>) -> Json {
    let mut policies = json!({});
    for (asset, quantity) in held {
        policies[asset.policy.to_string()][hex::encode(asset.name.as_bytes())] = (*quantity).into();
    }
    policies
}

pub fn value(value: &Value) -> Json {
    merged(ada(value.lovelace), assets(value.assets()))
}

pub fn output(output: &Output) -> Json {
    let inline = output.inline_datum_cbor();
    object([
        ("address", Some(json!(output.address()))),
        ("value", Some(value(&output.value()))),
        ("datumHash", output.datum_hash().filter(|_| inline.is_none()).map(hex)),
        ("datum", inline.map(hex)),
        ("script", output.script().as_ref().map(script)),
    ])
}

/// `None` is a native script. Kupo uses the same names.
pub fn language(language: Option<Language>) -> String {
    language.map_or("native".into(), |language| format!("plutus:v{}", language.version()))
}

pub fn script(script: &Script) -> Json {
    let clauses = if let Script::Native { script, .. } = script { Some(clause(script)) } else { None };
    object([
        ("language", Some(language(script.language()).into())),
        ("json", clauses),
        ("cbor", Some(hex(script.bytes()))),
    ])
}

fn clause(script: &NativeScript) -> Json {
    // `json!` would copy the clauses again at each level.
    let of = |head: Json, scripts: &[NativeScript]| {
        merged(head, object([("from", Some(scripts.iter().map(clause).collect()))]))
    };
    match script {
        NativeScript::Signature(key) => json!({ "clause": "signature", "from": key }),
        NativeScript::All(scripts) => of(json!({ "clause": "all" }), scripts),
        NativeScript::Any(scripts) => of(json!({ "clause": "any" }), scripts),
        NativeScript::AtLeast(count, scripts) => of(json!({ "clause": "some", "atLeast": count }), scripts),
        NativeScript::InvalidBefore(slot) => json!({ "clause": "after", "slot": slot.0 }),
        NativeScript::InvalidHereafter(slot) => json!({ "clause": "before", "slot": slot.0 }),
    }
}
