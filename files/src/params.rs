//! Protocol parameters as people give and read them, by cardano-cli's names.

use std::{collections::BTreeMap, str::FromStr};

use reparo_chain::LATEST_PROTOCOL;
use reparo_ledger::{ExUnits, GovParams, Param, ParamUpdate, ParamValue, ProtocolParams};
use reparo_primitives::{Lovelace, Ratio};
use serde_json::{Value, json, value::RawValue};

use crate::{amount, fraction::Fraction, text};

pub(crate) const POOL_THRESHOLDS: [&str; 5] = [
    "motionNoConfidence",
    "committeeNormal",
    "committeeNoConfidence",
    "hardForkInitiation",
    "ppSecurityGroup",
];
pub(crate) const DREP_THRESHOLDS: [&str; 10] = [
    "motionNoConfidence",
    "committeeNormal",
    "committeeNoConfidence",
    "updateToConstitution",
    "hardForkInitiation",
    "ppNetworkGroup",
    "ppEconomicGroup",
    "ppTechnicalGroup",
    "ppGovGroup",
    "treasuryWithdrawal",
];
const LANGUAGES: [&str; 3] = ["PlutusV1", "PlutusV2", "PlutusV3"];
const AMOUNTS: [&str; 8] = [
    "txFeePerByte",
    "txFeeFixed",
    "stakeAddressDeposit",
    "stakePoolDeposit",
    "minPoolCost",
    "utxoCostPerByte",
    "govActionDeposit",
    "dRepDeposit",
];

/// The names of a compound parameter's parts, in the ledger's order. A plain one has none.
fn parts(param: Param) -> &'static [&'static str] {
    match param.name() {
        "costModels" => &LANGUAGES,
        "executionUnitPrices" => &["priceMemory", "priceSteps"],
        "maxTxExecutionUnits" | "maxBlockExecutionUnits" => &["memory", "steps"],
        "poolVotingThresholds" => &POOL_THRESHOLDS,
        "dRepVotingThresholds" => &DREP_THRESHOLDS,
        _ => &[],
    }
}

/// `NAME=VALUE`. A compound parameter takes a JSON object of some of its parts, or `NAME.PART=VALUE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Setting {
    param: Param,
    /// Each part's place and text. A plain parameter is its own first part.
    texts: Vec<(usize, String)>,
}

impl FromStr for Setting {
    type Err = String;

    fn from_str(typed: &str) -> Result<Self, String> {
        let (path, value) = typed.split_once('=').ok_or("write it as NAME=VALUE, such as maxTxSize=32768")?;
        let (name, part) = path.split_once('.').map_or((path, None), |(name, part)| (name, Some(part)));
        let unknown = || text::unknown("parameter", name.trim(), Param::all().map(Param::name));
        let (param, value) = (Param::named(name.trim()).ok_or_else(unknown)?, value.trim());
        let (name, parts) = (param.name(), parts(param));
        let placed = |part: &str, value: &str| match parts.iter().position(|known| *known == part) {
            Some(place) => Ok((place, value.to_owned())),
            None => Err(text::unknown(&format!("part of {name}"), part, parts.iter().copied())),
        };
        let texts = match (part, parts) {
            (None, []) => vec![(0, value.to_owned())],
            (Some(_), []) => return Err(format!("{name} has no parts; write {name}=VALUE")),
            (Some(part), _) => vec![placed(part.trim(), value)?],
            (None, _) if parts == LANGUAGES && value == "mainnet" => {
                let models = ProtocolParams::public_cost_models(LATEST_PROTOCOL).into_values();
                models.map(|model| json!(model).to_string()).enumerate().collect()
            }
            (None, [first, ..]) => serde_json::from_str::<BTreeMap<String, &RawValue>>(value)
                .ok()
                .filter(|object| !object.is_empty())
                .ok_or_else(|| {
                    format!("{name} has parts; give a JSON object, or one as {name}.{first}=VALUE")
                })?
                .iter()
                .map(|(part, value)| placed(part, value.get()))
                .collect::<Result<_, _>>()?,
        };
        let setting = Self { param, texts };
        // Whether a value fits does not depend on the other parameters.
        update(std::slice::from_ref(&setting), &ProtocolParams::public_network(), &GovParams::default())?;
        Ok(setting)
    }
}

impl Setting {
    fn write_into(&self, value: &mut ParamValue) -> Result<(), String> {
        let number = |text: &str| match text.trim_matches('"') {
            text if AMOUNTS.contains(&self.param.name()) => {
                amount::parse(text).map(|amount| amount.0).map_err(|error| error.to_string())
            }
            text => text.replace('_', "").parse().map_err(|_| format!("{text:.40} is not a whole number")),
        };
        let ratio = |text: &str| match serde_json::from_str(text) {
            Ok(Fraction(ratio)) => Ok(ratio),
            Err(_) => text.parse::<Ratio>().map_err(|error| error.to_string()),
        };
        for (place, text) in &self.texts {
            match value {
                ParamValue::Number(old) => *old = number(text)?,
                ParamValue::Ratio(old) => *old = ratio(text)?,
                ParamValue::Ratios(old) => old[*place] = ratio(text)?,
                ParamValue::Units(ExUnits { memory, steps }) => *[memory, steps][*place] = number(text)?,
                ParamValue::CostModels(models) => {
                    let model = serde_json::from_str(text).map_err(|_| "a model is a list of integers")?;
                    models.insert(*place as u8, model);
                }
            }
        }
        Ok(())
    }
}

/// The change that `settings` ask for, in their order. The parts that they leave out keep their values.
pub fn update(settings: &[Setting], params: &ProtocolParams, gov: &GovParams) -> Result<ParamUpdate, String> {
    let (mut update, mut values) = (ParamUpdate::default(), BTreeMap::new());
    for setting @ Setting { param, .. } in settings {
        let value = values.entry(*param).or_insert_with(|| match param.value(params, gov) {
            ParamValue::CostModels(_) => ParamValue::CostModels(BTreeMap::new()),
            value => value,
        });
        setting.write_into(value).map_err(|problem| format!("{}: {problem}", param.name()))?;
        update.set(*param, value.clone()).map_err(|error| error.to_string())?;
    }
    Ok(update)
}

/// Amounts and fractions are strings, so nothing is rounded.
pub fn to_json(param: Param, value: &ParamValue) -> Value {
    let object = |values: Vec<Value>| parts(param).iter().copied().zip(values).collect();
    match value {
        ParamValue::Number(amount) if AMOUNTS.contains(&param.name()) => json!(Lovelace(*amount)),
        ParamValue::Number(number) => json!(number),
        ParamValue::Ratio(ratio) => json!(ratio),
        ParamValue::Ratios(ratios) => object(ratios.iter().map(|ratio| json!(ratio)).collect()),
        ParamValue::Units(units) => object(vec![units.memory.into(), units.steps.into()]),
        ParamValue::CostModels(models) => {
            models.iter().map(|(language, model)| (language_name(*language), json!(model))).collect()
        }
    }
}

/// One line, which gives only the length of a cost model.
pub fn describe(param: Param, value: &ParamValue) -> String {
    let value = match value {
        ParamValue::CostModels(models) => {
            let each =
                models.iter().map(|(at, model)| format!("{} costs for {}", model.len(), language_name(*at)));
            each.collect::<Vec<_>>().join(", ")
        }
        _ => to_json(param, value)
            .to_string()
            .replace(['"', '{', '}'], "")
            .replace(',', ", ")
            .replace(':', " "),
    };
    format!("{} = {value}", param.name())
}

fn language_name(number: u8) -> String {
    format!("PlutusV{}", u16::from(number) + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(typed: &[&str]) -> Result<Vec<String>, String> {
        let settings = typed.iter().map(|text| text.parse()).collect::<Result<Vec<Setting>, _>>()?;
        let update = update(&settings, &ProtocolParams::public_network(), &GovParams::default())?;
        Ok(update.iter().map(|(param, value)| describe(param, value)).collect())
    }

    #[test]
    fn a_part_that_is_left_out_keeps_its_value() {
        let typed = [
            " txFeeFixed = 0.2ada",
            "treasuryCut=0.25",
            "costModels.PlutusV3=[1, -2]",
            r#"executionUnitPrices={"priceSteps": 7e-5}"#,
            "maxTxExecutionUnits.steps=5",
            "maxTxExecutionUnits.memory=16_500_000",
        ];
        let expected = [
            "txFeeFixed = 200000",
            "treasuryCut = 1/4",
            "costModels = 2 costs for PlutusV3",
            "executionUnitPrices = priceMemory 577/10000, priceSteps 7/100000",
            "maxTxExecutionUnits = memory 16500000, steps 5",
        ];
        assert_eq!(described(&typed).unwrap(), expected);
    }

    #[test]
    fn every_parameter_reads_back_what_is_shown_of_it() {
        let (params, gov) = (ProtocolParams::public_network(), GovParams::default());
        for param in Param::all() {
            let value = param.value(&params, &gov);
            let setting = format!("{}={}", param.name(), to_json(param, &value)).parse().unwrap();
            assert_eq!(Vec::from_iter(update(&[setting], &params, &gov).unwrap().iter()), [(param, &value)]);
        }
    }

    #[test]
    fn a_mistake_is_named() {
        for (typed, problem) in [
            ("maxTxSize", "NAME=VALUE"),
            ("maxTxSise=1", "did you mean `maxTxSize`"),
            ("maxTxSize=4294967296", "below 2^32"),
            ("maxTxSize=2ada", "not a whole number"),
            ("maxTxSize.bytes=1", "has no parts"),
            ("treasuryCut=3/2", "between 0 and 1"),
            ("maxTxExecutionUnits=5", "maxTxExecutionUnits.memory=VALUE"),
            ("maxTxExecutionUnits.step=5", "did you mean `steps`"),
            ("costModels.PlutusV1=7", "a list of integers"),
        ] {
            let error = described(&[typed]).unwrap_err();
            assert!(error.contains(problem), "{typed}: {error}");
        }
    }
}
