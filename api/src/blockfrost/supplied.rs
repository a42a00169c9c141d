//! Outputs that a client supplies for an evaluation, in any of the forms that clients send.
//!
//! Blockfrost's description has `{coins, assets: {"policy.name": n}}`, Lucid `{ada: {lovelace}, policy: {name: n}}`
//! and Mesh `{coins, policy: {name: n}}`.

use std::collections::BTreeMap;

use anyhow::{Context, bail};
use reparo_ledger::{Address, Datum, Language, Output, OutputRef, PlutusData, Script, Value};
use reparo_primitives::{Hash32, Lovelace, TxId};
use serde::Deserialize;
use serde_json::Value as Json;

use super::path;

#[derive(Deserialize)]
pub struct Supplied(Input, Contents);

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
    script: Option<BTreeMap<String, String>>,
}

impl Supplied {
    pub fn read(self) -> anyhow::Result<(OutputRef, Output)> {
        let reference = OutputRef { tx: self.0.tx, index: self.0.index };
        Ok((
            reference,
            self.1.read().with_context(|| format!("cannot read the additional output {reference}"))?,
        ))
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
        let script = self.script.into_iter().flatten().next().map(script).transpose()?;
        Ok(Output::from_parts(&self.address, &value(&self.value)?, datum.as_ref(), script.as_ref())?)
    }
}

fn script((kind, bytes): (String, String)) -> anyhow::Result<Script> {
    let language =
        Language::ALL.into_iter().find(|language| kind == format!("plutus:v{}", language.version()));
    match language {
        Some(language) => Ok(Script::plutus(language, &hex::decode(bytes)?)),
        None if kind == "native" => Ok(Script::decode_native(&hex::decode(bytes)?)?),
        None => bail!("its script must be plutus:v1, plutus:v2, plutus:v3 or native, as CBOR in hex"),
    }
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
