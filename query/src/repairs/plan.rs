//! A repair as people read and edit it: a TOML file, and the same fields as JSON on the API.

use std::{collections::BTreeMap, path::Path};

use reparo_files::{FileError, amount::Amount, text};
use reparo_governance::{Reassignment, Repair};
use reparo_ledger::{Address, AssetId, AssetName, Datum, Output, OutputRef, PlutusData, Value};
use reparo_primitives::TxId;
use reparo_store::View;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::{Error, ValueJson, history::known_output};

const VERSION: u32 = 1;
const HEADING: &str =
    "# A repair plan. `reparo repair plan FILE` previews it, and `reparo repair propose FILE` proposes it.\n";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a repair plan")]
pub struct Plan {
    #[serde(deserialize_with = "version")]
    version: u32,
    /// Goes on chain as a CIP-20 message.
    pub reason: Option<String>,
    #[serde(default)]
    pub bounty: Amount,
    /// Where the refund goes; by default, to whoever pays the deposit.
    pub return_address: Option<Address>,
    #[serde(default)]
    pub hold: bool,
    pub replaces: Option<TxId>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub redact: Vec<TxId>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub targets: Vec<OutputRef>,
    /// Stolen outputs to take back. They are traced anew whenever the plan is previewed or proposed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub recover: Vec<OutputRef>,
    /// Who gets what is recovered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to: Option<Address>,
    /// Holders that a recovery leaves alone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub spare: Vec<Address>,
    /// Spent outputs to make again, byte for byte, after `outputs`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub restore: Vec<OutputRef>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outputs: Vec<PlannedOutput>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an [[outputs]] table")]
pub struct PlannedOutput {
    pub address: Address,
    pub amount: Amount,
    /// An output whose datum and reference script this one takes over.
    pub like: Option<OutputRef>,
    /// An inline datum's CBOR in hex. It takes the place of `like`'s.
    pub datum: Option<String>,
    /// Quantities by `policy.name` in hex. They are strings, as they may pass what TOML and JSON hold.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub assets: BTreeMap<String, String>,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            version: VERSION,
            reason: None,
            bounty: Amount::default(),
            return_address: None,
            hold: false,
            replaces: None,
            redact: Vec::new(),
            targets: Vec::new(),
            recover: Vec::new(),
            to: None,
            spare: Vec::new(),
            restore: Vec::new(),
            outputs: Vec::new(),
        }
    }
}

impl Plan {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        text::load_toml(path)
    }

    pub fn to_toml(&self) -> String {
        HEADING.to_owned() + &toml::to_string_pretty(self).expect("a plan is text, numbers and tables")
    }

    /// Who a plan with `recover` pays.
    pub(super) fn payee(&self) -> Result<Address, Error> {
        let lists = [self.redact.len(), self.targets.len(), self.restore.len(), self.outputs.len()];
        if self.replaces.is_some() || lists != [0; 4] {
            return Err(Error::refused(
                "a recovery finds its own targets and outputs; give it only `to` and `spare`",
            ));
        }
        self.to
            .clone()
            .ok_or_else(|| Error::refused("a recovery needs `to`, the address that gets the value"))
    }

    /// The repair that it spells out. Whether the chain would take that is for a quote to say.
    pub fn repair(&self, view: &View) -> Result<Repair, Error> {
        if self.to.is_some() || !self.spare.is_empty() {
            return Err(Error::refused("`to` and `spare` belong to a plan with `recover`"));
        }
        let has_outputs = !self.outputs.is_empty() || !self.restore.is_empty();
        if !self.redact.is_empty() {
            return match has_outputs || !self.targets.is_empty() || self.hold || self.replaces.is_some() {
                true => {
                    Err(Error::refused("a redaction has no targets, outputs or hold; make two proposals"))
                }
                false => Ok(Repair::Redact(self.redact.clone())),
            };
        }
        if self.targets.is_empty() || !has_outputs {
            return Err(Error::refused("a repair needs targets and outputs, or transactions to redact"));
        }
        let restored = self.restore.iter().map(|reference| known_output(view, reference));
        let outputs =
            self.outputs.iter().map(|output| output.build(view)).chain(restored).collect::<Result<_, _>>()?;
        let targets = self.targets.clone();
        Ok(Repair::Reassign(Reassignment { targets, outputs, hold: self.hold, replaces: self.replaces }))
    }
}

impl PlannedOutput {
    pub fn new(address: Address, value: &Value) -> Self {
        let ValueJson { lovelace, assets } = value.into();
        Self { address, amount: Amount(lovelace), like: None, datum: None, assets }
    }

    fn build(&self, view: &View) -> Result<Output, Error> {
        let value = self.assets.iter().try_fold(Value::from(self.amount.0), |value, (asset, quantity)| {
            read_asset(asset, quantity).and_then(|asset| value.checked_add(&asset)).ok_or_else(|| {
                Error::Refused(format!("\"{asset:.130}\" = \"{quantity:.30}\" is not an asset; write \"POLICY.NAME\" = \"5\", with both parts in hex"))
            })
        })?;
        let like = self.like.map(|reference| known_output(view, &reference)).transpose()?;
        let datum = self.datum.as_deref().map(read_datum).transpose()?.or_else(|| like.as_ref()?.datum());
        match (datum, like.and_then(|like| like.script())) {
            (None, None) => Ok(Output::new(&self.address, value)),
            (datum, script) => Output::from_parts(&self.address, &value, datum.as_ref(), script.as_ref())
                .map_err(Error::refused),
        }
    }
}

fn read_asset(asset: &str, quantity: &str) -> Option<Value> {
    let (policy, name) = asset.split_once('.').unwrap_or((asset, ""));
    let asset =
        AssetId { policy: policy.parse().ok()?, name: AssetName::new(&hex::decode(name.trim()).ok()?)? };
    Some(Value::default().with_asset(asset, quantity.trim().parse().ok()?))
}

fn read_datum(text: &str) -> Result<Datum, Error> {
    let refuse = |cause: String| {
        Error::Refused(format!("a datum is Plutus data as CBOR in hex, such as d87980: {cause}"))
    };
    let cbor = hex::decode(text.trim()).map_err(|cause| refuse(cause.to_string()))?;
    PlutusData::decode(&cbor).map(Datum::Inline).map_err(|cause| refuse(cause.to_string()))
}

fn version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(de::Error::custom(format!(
            "this is a plan of version {other}, and this build reads version {VERSION}; use a newer reparo"
        ))),
    }
}
