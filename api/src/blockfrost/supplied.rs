//! Outputs that a client supplies for an evaluation, in any of the forms that clients send.
//!
//! Blockfrost's description has `{coins, assets: {"policy.name": n}}`, Lucid `{ada: {lovelace}, policy: {name: n}}`
//! and Mesh `{coins, policy: {name: n}}`. Ogmios 6 has one object for the reference and the output.

use std::collections::BTreeMap;

use anyhow::{Context, bail};
use reparo_ledger::{Address, Datum, Language, NativeScript, Output, OutputRef, PlutusData, Script, Value};
use reparo_primitives::{Hash32, Lovelace, Slot, TxId};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::path;

#[derive(Deserialize)]
#[serde(transparent)]
pub struct Supplied(Json);

#[derive(Deserialize)]
struct Input {
    #[serde(rename = "txId")]
    tx: TxId,
    index: u16,
}

#[derive(Deserialize)]
struct Contents {
    address: Address,
    value: BTreeMap<String, Json>,
    #[serde(alias = "datumHash")]
    datum_hash: Option<Hash32>,
    datum: Option<String>,
    script: Option<BTreeMap<String, Json>>,
}

impl Supplied {
    pub fn read(self) -> anyhow::Result<(OutputRef, Output)> {
        let given = self.0;
        let (input, contents) = match &given {
            Json::Array(_) => (given[0].clone(), &given[1]),
            _ => (json!({ "txId": given["transaction"]["id"], "index": given["index"] }), &given),
        };
        let Input { tx, index } =
            Input::deserialize(input).context("cannot read an additional output's reference")?;
        let reference = OutputRef { tx, index };
        let output = Contents::deserialize(contents).map_err(Into::into).and_then(Contents::read);
        Ok((reference, output.with_context(|| format!("cannot read the additional output {reference}"))?))
    }
}

impl Contents {
    fn read(self) -> anyhow::Result<Output> {
        // Clients send a hashed datum along with its hash, so the datum is inline only if it comes alone.
        let datum = match (self.datum_hash, self.datum) {
            (Some(hash), _) => Some(Datum::Hash(hash)),
            (None, Some(cbor)) => Some(Datum::Inline(PlutusData::decode(&hex::decode(cbor)?)?)),
            (None, None) => None,
        };
        let script = self.script.as_ref().filter(|fields| !fields.is_empty()).map(script).transpose()?;
        Ok(Output::from_parts(&self.address, &value(&self.value)?, datum.as_ref(), script.as_ref())?)
    }
}

/// Ogmios 5 has `{language: script}`, and Ogmios 6 `{language, cbor}`.
fn script(fields: &BTreeMap<String, Json>) -> anyhow::Result<Script> {
    let named = fields.get("language").and_then(Json::as_str).zip(fields.get("cbor"));
    let (kind, given) = named
        .or(fields.iter().next().map(|(kind, given)| (kind.as_str(), given)))
        .context("its script is empty")?;
    let bytes = || anyhow::Ok(hex::decode(given.as_str().context("its script must be CBOR in hex")?)?);
    match Language::ALL.into_iter().find(|language| kind == format!("plutus:v{}", language.version())) {
        Some(language) => Ok(Script::plutus(language, &bytes()?)),
        None if kind == "native" => {
            let as_cbor = bytes().and_then(|cbor| Ok(Script::decode_native(&cbor)?));
            as_cbor.or_else(|_| Ok(Script::decode_native(&native(given)?.to_cbor())?))
        }
        None => bail!("its script must be plutus:v1, plutus:v2, plutus:v3 or native"),
    }
}

/// In the JSON of Ogmios 5.
fn native(given: &Json) -> anyhow::Result<NativeScript> {
    const FORMS: &str = "a native script is its CBOR in hex, a key hash, or an object with one of \
        `all`, `any`, `startsAt`, `expiresAt` or a number";
    if let Some(hash) = given.as_str() {
        return Ok(NativeScript::Signature(hash.parse().ok().context(FORMS)?));
    }
    let (clause, held) = given
        .as_object()
        .filter(|fields| fields.len() == 1)
        .and_then(|fields| fields.iter().next())
        .context(FORMS)?;
    let each = || held.as_array().context(FORMS)?.iter().map(native).collect::<anyhow::Result<_>>();
    Ok(match clause.as_str() {
        "all" => NativeScript::All(each()?),
        "any" => NativeScript::Any(each()?),
        "startsAt" => NativeScript::InvalidBefore(Slot(quantity(held)?)),
        "expiresAt" => NativeScript::InvalidHereafter(Slot(quantity(held)?)),
        count => NativeScript::AtLeast(count.parse().ok().context(FORMS)?, each()?),
    })
}

fn value(fields: &BTreeMap<String, Json>) -> anyhow::Result<Value> {
    let mut value = Value::default();
    for (key, held) in fields {
        match key.as_str() {
            "coins" => value.lovelace = Lovelace(quantity(held)?),
            "ada" => value.lovelace = Lovelace(quantity(&held["lovelace"])?),
            group => {
                for (name, held) in held.as_object().context("its assets must be an object")? {
                    let unit =
                        if group == "assets" { name.replace('.', "") } else { format!("{group}{name}") };
                    let asset =
                        path::asset(&unit).ok().context("an asset is not a policy id and a name in hex")?;
                    value = value.with_asset(asset, quantity(held)?);
                }
            }
        }
    }
    Ok(value)
}

fn quantity(held: &Json) -> anyhow::Result<u64> {
    held.as_u64()
        .or_else(|| held.as_str()?.parse().ok())
        .context("a quantity is not a whole number of 64 bits")
}
