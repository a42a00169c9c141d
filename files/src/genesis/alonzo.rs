//! The Alonzo genesis file (`Cardano/Ledger/Alonzo/Genesis.hs`): what scripts cost and may use.

use std::{collections::BTreeMap, fmt};

use reparo_ledger::{ExUnits, Language, ProtocolParams};
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{self, IgnoredAny, value},
};

use crate::fraction::Fraction;

/// Babbage turned the price of a word of UTxO into that of a byte, rounding down.
pub(super) const WORD_BYTES: u64 = 8;
/// Up to the first Plutus V2 model, the ledger's order of costs is that of their names.
const MAX_NAMED_COSTS: usize = 175;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an Alonzo genesis")]
pub(super) struct Alonzo {
    pub collateral_percentage: u64,
    pub cost_models: CostModels,
    pub execution_prices: Prices,
    #[serde(rename = "lovelacePerUTxOWord")]
    pub lovelace_per_word: u64,
    pub max_block_ex_units: Budget,
    pub max_collateral_inputs: u64,
    pub max_tx_ex_units: Budget,
    pub max_value_size: u64,
    #[serde(skip_serializing)]
    pub extra_config: Option<IgnoredAny>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a cost model for each language")]
pub(super) struct CostModels {
    #[serde(rename = "PlutusV1", alias = "PlutusScriptV1", skip_serializing_if = "Option::is_none")]
    pub v1: Option<CostModel>,
    #[serde(rename = "PlutusV2", alias = "PlutusScriptV2", skip_serializing_if = "Option::is_none")]
    pub v2: Option<CostModel>,
    /// The Conway file's comes first.
    #[serde(rename = "PlutusV3", skip_serializing)]
    pub v3: Option<CostModel>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Prices {
    #[serde(rename = "prMem", alias = "priceMemory")]
    pub memory: Fraction,
    #[serde(rename = "prSteps", alias = "priceSteps")]
    pub steps: Fraction,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Budget {
    #[serde(rename = "exUnitsMem", alias = "memory")]
    memory: u64,
    #[serde(rename = "exUnitsSteps", alias = "steps")]
    steps: u64,
}

/// Costs in the ledger's order, read from an array or from a map by name.
#[derive(Serialize)]
pub(super) struct CostModel(pub Vec<i64>);

impl Alonzo {
    pub(super) fn new(params: &ProtocolParams) -> Self {
        let model = |language| CostModel::of(params, language);
        let budget = |ExUnits { memory, steps }| Budget { memory, steps };
        Self {
            collateral_percentage: params.collateral_percent,
            cost_models: CostModels {
                v1: model(Language::PlutusV1),
                v2: model(Language::PlutusV2),
                v3: None,
            },
            execution_prices: Prices {
                memory: Fraction(params.price_memory),
                steps: Fraction(params.price_steps),
            },
            lovelace_per_word: params.coins_per_utxo_byte.saturating_mul(WORD_BYTES),
            max_block_ex_units: budget(params.max_block_ex_units),
            max_collateral_inputs: params.max_collateral_inputs,
            max_tx_ex_units: budget(params.max_tx_ex_units),
            max_value_size: params.max_value_size,
            extra_config: None,
        }
    }
}

impl From<Budget> for ExUnits {
    fn from(Budget { memory, steps }: Budget) -> Self {
        Self { memory, steps }
    }
}

impl CostModel {
    pub(super) fn of(params: &ProtocolParams, language: Language) -> Option<Self> {
        params.cost_models.get(&language).cloned().map(Self)
    }
}

impl<'de> Deserialize<'de> for CostModel {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CostVisitor).map(Self)
    }
}

struct CostVisitor;

impl<'de> de::Visitor<'de> for CostVisitor {
    type Value = Vec<i64>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a cost model, as an array or by name")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, costs: A) -> Result<Vec<i64>, A::Error> {
        Vec::deserialize(value::SeqAccessDeserializer::new(costs))
    }

    fn visit_map<A: de::MapAccess<'de>>(self, costs: A) -> Result<Vec<i64>, A::Error> {
        let by_name = BTreeMap::<String, i64>::deserialize(value::MapAccessDeserializer::new(costs))?;
        if by_name.len() > MAX_NAMED_COSTS {
            let problem =
                format!("names do not fix the order of over {MAX_NAMED_COSTS} costs; give an array");
            return Err(de::Error::custom(problem));
        }
        Ok(by_name.into_values().collect())
    }
}
