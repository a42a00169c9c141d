//! The outputs that `cardano-cli query utxo --output-json` prints.

use std::{collections::BTreeMap, path::Path};

use anyhow::{Context, bail, ensure};
use reparo_ledger::{Address, AssetId, AssetName, Output, OutputRef, PlutusData, Value};
use reparo_primitives::{
    Hash32, Lovelace,
    cbor::{self, Reader},
};
use serde::Deserialize;
use serde_json::{Value as Json, value::RawValue};

use super::{FileError, text};

/// Marks bytes that hold CBOR.
const EMBEDDED: u64 = 24;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an output with its address and value")]
struct Printed {
    address: String,
    /// `lovelace`, and each policy with its assets.
    value: BTreeMap<String, Json>,
    datumhash: Option<Hash32>,
    inline_datum: Option<Box<RawValue>>,
    inline_datum_raw: Option<String>,
    inline_datumhash: Option<Hash32>,
    reference_script: Option<ReferenceScript>,
}

#[derive(Deserialize)]
struct ReferenceScript {
    script: Envelope,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Envelope {
    r#type: String,
    cbor_hex: String,
}

/// In the order of their references. A mainnet address becomes the testnet address of the same keys and scripts.
pub fn load(path: &Path) -> Result<Vec<(OutputRef, Output)>, FileError> {
    let (printed, mut outputs) = (text::load_json::<BTreeMap<String, Printed>>(path)?, BTreeMap::new());
    for (reference, printed) in &printed {
        let mut add = || {
            ensure!(outputs.insert(reference.parse()?, printed.output()?).is_none(), "it is given twice");
            Ok(())
        };
        add().map_err(|cause: anyhow::Error| {
            FileError::new(path, format!("output {reference:.80}: {cause:#}"))
        })?;
    }
    match outputs.is_empty() {
        true => Err(FileError::new(path, "it holds no output; check the address that was queried")),
        false => Ok(outputs.into_iter().collect()),
    }
}

impl Printed {
    /// Written by hand, because a datum must keep its bytes, and so its hash.
    fn output(&self) -> anyhow::Result<Output> {
        let datum = match (self.inline_datum()?, self.datumhash) {
            (Some(data), _) => Some(cbor::encode(|w| _ = w.array(2).uint(1u8).tag(EMBEDDED).bytes(data))),
            (None, hash) => hash.map(|hash| cbor::encode(|w| _ = w.array(2).uint(0u8).bytes(hash))),
        };
        let script = self.reference_script.as_ref().map(|held| held.script.reference());
        let script = script.transpose().context("its referenceScript")?;
        let script = script.map(|script| cbor::encode(|w| _ = w.tag(EMBEDDED).bytes(script)));
        let (address, value) = (self.address().context("its address")?, self.value().context("its value")?);
        let without_value = Output::decode(&cbor::encode(|w| {
            w.map(2 + datum.iter().chain(&script).count()).uint(0u8).bytes(address).uint(1u8).uint(0u8);
            for (key, field) in [(2u8, &datum), (3, &script)] {
                field.iter().for_each(|field| _ = w.uint(key).raw(field));
            }
        }))?;
        Ok(without_value.with_value(&value))
    }

    fn address(&self) -> anyhow::Result<Vec<u8>> {
        let address: Address = self.address.parse()?;
        let mut bytes = address.as_bytes().to_vec();
        if !address.is_byron() {
            bytes[0] &= 0xf0;
        }
        Ok(bytes)
    }

    fn value(&self) -> anyhow::Result<Value> {
        let quantity = |json: &Json| {
            json.as_u64().with_context(|| format!("{:.40} is not a quantity", json.to_string()))
        };
        let lovelace = quantity(self.value.get("lovelace").context("it has no lovelace")?)?;
        let mut value = Value::from(Lovelace(lovelace));
        for (policy, assets) in self.value.iter().filter(|(key, _)| *key != "lovelace") {
            let policy = policy.parse().ok().with_context(|| format!("{policy:.80} is not a policy id"))?;
            for (name, amount) in assets.as_object().context("a policy must map names to quantities")? {
                let known = hex::decode(name).ok().and_then(|name| AssetName::new(&name));
                let name = known.with_context(|| format!("{name:.80} is not an asset's name in hex"))?;
                value = value.with_asset(AssetId { policy, name }, quantity(amount)?);
            }
        }
        Ok(value)
    }

    fn inline_datum(&self) -> anyhow::Result<Option<Vec<u8>>> {
        const REMEDY: &str = "print it with a cardano-cli that gives inlineDatumRaw";
        let bytes = match (&self.inline_datum_raw, &self.inline_datum) {
            (Some(raw), _) => hex::decode(raw).context("its inlineDatumRaw")?,
            (None, Some(json)) => {
                let data = serde_json::from_str(json.get()).ok().as_ref().and_then(data);
                data.with_context(|| format!("its inlineDatum cannot be read; {REMEDY}"))?.to_cbor()
            }
            (None, None) => return Ok(None),
        };
        let is_whole = self.inline_datumhash.is_none_or(|hash| hash == Hash32::of(&bytes));
        ensure!(is_whole, "its datum does not have the hash beside it; {REMEDY}");
        Ok(Some(bytes))
    }
}

/// From cardano-cli's detailed schema.
fn data(json: &Json) -> Option<PlutusData> {
    let all = |key| json.get(key)?.as_array()?.iter().map(data).collect::<Option<Vec<_>>>();
    let pair = |pair: &Json| data(pair.get("k")?).zip(data(pair.get("v")?));
    Some(match json.as_object()?.iter().find(|(key, _)| *key != "fields").map(|(key, of)| (&**key, of))? {
        ("constructor", index) => PlutusData::Constr(index.as_u64()?, all("fields")?),
        ("map", pairs) => PlutusData::Map(pairs.as_array()?.iter().map(pair).collect::<Option<_>>()?),
        ("list", _) => PlutusData::List(all("list")?),
        ("int", number) => PlutusData::integer(number.as_number()?.as_i128()?),
        ("bytes", digits) => PlutusData::Bytes(hex::decode(digits.as_str()?).ok()?),
        _ => return None,
    })
}

impl Envelope {
    fn reference(&self) -> anyhow::Result<Vec<u8>> {
        let kind: u8 = match self.r#type.as_str() {
            "SimpleScript" => 0,
            "PlutusScriptV1" => 1,
            "PlutusScriptV2" => 2,
            "PlutusScriptV3" => 3,
            other => bail!("{other:.40} is no type of script that this ledger has"),
        };
        let script = hex::decode(&self.cbor_hex)?;
        // A program lies in two strings of bytes. Some releases of cardano-cli print only one.
        let lacks_one = kind > 0 && Reader::new(Reader::new(&script).bytes()?).bytes().is_err();
        Ok(cbor::encode(|w| {
            let w = w.array(2).uint(kind);
            if lacks_one {
                w.bytes(&script)
            } else {
                w.raw(&script)
            };
        }))
    }
}
