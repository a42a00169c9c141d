//! An output that a client supplies for an evaluation.

use std::collections::BTreeMap;

use reparo_ledger::{
    Address, AssetId, AssetName, Datum, Language, NativeScript, Output, OutputRef, PlutusData, Script, Value,
};
use reparo_primitives::{Hash28, Hash32, Lovelace, Slot, TxId};
use serde::Deserialize;

use super::json;

type Read<T> = Result<T, Box<dyn std::error::Error>>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Supplied {
    transaction: Maker,
    index: u16,
    address: Address,
    value: BTreeMap<String, BTreeMap<String, Quantity>>,
    datum_hash: Option<Hash32>,
    datum: Option<String>,
    script: Option<SuppliedScript>,
}

#[derive(Deserialize)]
struct Maker {
    id: TxId,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a quantity is a whole number of 64 bits")]
enum Quantity {
    Number(u64),
    Text(Lovelace),
}

#[derive(Deserialize)]
struct SuppliedScript {
    language: String,
    cbor: Option<String>,
    json: Option<Clause>,
}

#[derive(Deserialize)]
#[serde(tag = "clause", rename_all = "lowercase", rename_all_fields = "camelCase")]
enum Clause {
    Signature { from: Hash28 },
    Any { from: Vec<Clause> },
    All { from: Vec<Clause> },
    Some { at_least: i64, from: Vec<Clause> },
    Before { slot: u64 },
    After { slot: u64 },
}

impl Supplied {
    pub fn read(self) -> Result<(OutputRef, Output), String> {
        let reference = OutputRef { tx: self.transaction.id, index: self.index };
        self.output()
            .map(|output| (reference, output))
            .map_err(|cause| format!("the output {reference}: {cause}"))
    }

    fn output(self) -> Read<Output> {
        // Clients send a hashed datum along with its hash, so the datum is inline only if it comes alone.
        let datum = match (self.datum_hash, &self.datum) {
            (Some(hash), _) => Some(Datum::Hash(hash)),
            (None, Some(cbor)) => Some(Datum::Inline(PlutusData::decode(&hex::decode(cbor)?)?)),
            (None, None) => None,
        };
        let mut value = Value::default();
        for (policy, held) in &self.value {
            for (name, &(Quantity::Number(quantity) | Quantity::Text(Lovelace(quantity)))) in held {
                if (policy.as_str(), name.as_str()) == ("ada", "lovelace") {
                    value.lovelace = Lovelace(quantity);
                } else {
                    let name =
                        AssetName::new(&hex::decode(name)?).ok_or("an asset's name is over 32 bytes")?;
                    value = value.with_asset(AssetId { policy: policy.parse()?, name }, quantity);
                }
            }
        }
        let script = self.script.map(SuppliedScript::read).transpose()?;
        Ok(Output::from_parts(&self.address, &value, datum.as_ref(), script.as_ref())?)
    }
}

impl SuppliedScript {
    fn read(self) -> Read<Script> {
        let mut languages = Language::ALL.map(Some).into_iter().chain([None]);
        let language = languages.find(|language| json::language(*language) == self.language);
        Ok(match (language.ok_or("a script is native, or plutus:v1 to plutus:v3")?, self.cbor, self.json) {
            (Some(language), Some(cbor), _) => Script::plutus(language, &hex::decode(cbor)?),
            (None, Some(cbor), _) => Script::decode_native(&hex::decode(cbor)?)?,
            (None, None, Some(clause)) => clause.into_script().into(),
            _ => return Err("its script has no `cbor`".into()),
        })
    }
}

impl Clause {
    fn into_script(self) -> NativeScript {
        let each = |clauses: Vec<Self>| clauses.into_iter().map(Self::into_script).collect();
        match self {
            Self::Signature { from } => NativeScript::Signature(from),
            Self::Any { from } => NativeScript::Any(each(from)),
            Self::All { from } => NativeScript::All(each(from)),
            Self::Some { at_least, from } => NativeScript::AtLeast(at_least, each(from)),
            Self::Before { slot } => NativeScript::InvalidHereafter(Slot(slot)),
            Self::After { slot } => NativeScript::InvalidBefore(Slot(slot)),
        }
    }
}
