//! The Alonzo genesis file (`Cardano/Ledger/Alonzo/Genesis.hs`): what scripts cost and may use.

use std::{collections::BTreeMap, fmt};

use reparo_ledger::{ExUnits, Language, ProtocolParams};
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{self, value},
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
    cost_models: CostModels,
    pub execution_prices: Prices,
    #[serde(rename = "lovelacePerUTxOWord")]
    pub lovelace_per_word: u64,
    pub max_block_ex_units: Budget,
    pub max_collateral_inputs: u64,
    pub max_tx_ex_units: Budget,
    pub max_value_size: u64,
    extra_config: Option<Extra>,
}

/// Current nodes take models of any length only from here, in place of the others.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Extra {
    cost_models: Option<CostModels>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a cost model for each language")]
struct CostModels {
    #[serde(rename = "PlutusV1", alias = "PlutusScriptV1", skip_serializing_if = "Option::is_none")]
    v1: Option<CostModel>,
    #[serde(rename = "PlutusV2", alias = "PlutusScriptV2", skip_serializing_if = "Option::is_none")]
    v2: Option<CostModel>,
    #[serde(rename = "PlutusV3", alias = "PlutusScriptV3", skip_serializing_if = "Option::is_none")]
    v3: Option<CostModel>,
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
        let [v1, v2, v3] =
            Language::ALL.map(|language| params.cost_models.get(&language).cloned().map(CostModel));
        let budget = |ExUnits { memory, steps }| Budget { memory, steps };
        Self {
            collateral_percentage: params.collateral_percent,
            cost_models: CostModels {
                v1: CostModel::first_form(params, Language::PlutusV1),
                v2: None,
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
            extra_config: Some(Extra { cost_models: Some(CostModels { v1, v2, v3 }) }),
        }
    }

    /// `alonzoInjectCostModels`: `extraConfig` comes first, then the Conway file, then the rest of this one.
    pub(super) fn cost_models(&self, conway: Option<&CostModel>) -> BTreeMap<Language, Vec<i64>> {
        let extra = self.extra_config.as_ref().and_then(|extra| extra.cost_models.as_ref());
        let layers = [Some(self.cost_models.each()), Some([None, None, conway]), extra.map(CostModels::each)];
        let models = layers.into_iter().flatten().flat_map(|layer| Language::ALL.into_iter().zip(layer));
        models.filter_map(|(language, model)| Some((language, model?.0.clone()))).collect()
    }
}

impl CostModels {
    fn each(&self) -> [Option<&CostModel>; 3] {
        [&self.v1, &self.v2, &self.v3].map(Option::as_ref)
    }
}

impl From<Budget> for ExUnits {
    fn from(Budget { memory, steps }: Budget) -> Self {
        Self { memory, steps }
    }
}

impl CostModel {
    /// Outside `extraConfig`, nodes want exactly as many costs as a language began with.
    pub(super) fn first_form(params: &ProtocolParams, language: Language) -> Option<Self> {
        let mut costs = params.cost_models.get(&language)?.clone();
        costs.resize(if language == Language::PlutusV3 { 251 } else { 166 }, i64::MAX);
        Some(Self(costs))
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
