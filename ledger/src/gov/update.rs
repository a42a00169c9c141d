//! The parameters that an action may change, as one table (`Conway/PParams.hs`), and a change to some of them.

use std::{collections::BTreeMap, fmt};

use reparo_primitives::{
    Ratio,
    cbor::{self, Reader, Writer},
};

use super::{DRepThresholds, GovParams};
use crate::{
    ExUnits, Language, ProtocolParams,
    codec::{self, Decoded},
};

/// Each has its own DRep threshold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Network,
    Economic,
    Technical,
    Governance,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    /// Of this many bits.
    Number(u32),
    Fraction,
    Share,
    Prices,
    Thresholds(u8),
    Units,
    CostModels,
}

/// A protocol parameter that an action may change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Param {
    key: u8,
    name: &'static str,
    group: Group,
    shape: Shape,
}

const PARAMS: [Param; 30] = {
    use Group::{Economic, Governance, Network, Technical};
    use Shape::{CostModels, Fraction, Number, Prices, Share, Thresholds, Units};
    const fn row(key: u8, name: &'static str, group: Group, shape: Shape) -> Param {
        Param { key, name, group, shape }
    }
    [
        row(0, "txFeePerByte", Economic, Number(64)),
        row(1, "txFeeFixed", Economic, Number(64)),
        row(2, "maxBlockBodySize", Network, Number(32)),
        row(3, "maxTxSize", Network, Number(32)),
        row(4, "maxBlockHeaderSize", Network, Number(16)),
        row(5, "stakeAddressDeposit", Economic, Number(64)),
        row(6, "stakePoolDeposit", Economic, Number(64)),
        row(7, "poolRetireMaxEpoch", Technical, Number(32)),
        row(8, "stakePoolTargetNum", Technical, Number(16)),
        row(9, "poolPledgeInfluence", Technical, Fraction),
        row(10, "monetaryExpansion", Economic, Share),
        row(11, "treasuryCut", Economic, Share),
        row(16, "minPoolCost", Economic, Number(64)),
        row(17, "utxoCostPerByte", Economic, Number(64)),
        row(18, "costModels", Technical, CostModels),
        row(19, "executionUnitPrices", Economic, Prices),
        row(20, "maxTxExecutionUnits", Network, Units),
        row(21, "maxBlockExecutionUnits", Network, Units),
        row(22, "maxValueSize", Network, Number(32)),
        row(23, "collateralPercentage", Technical, Number(16)),
        row(24, "maxCollateralInputs", Network, Number(16)),
        row(25, "poolVotingThresholds", Governance, Thresholds(5)),
        row(26, "dRepVotingThresholds", Governance, Thresholds(10)),
        row(27, "committeeMinSize", Governance, Number(16)),
        row(28, "committeeMaxTermLength", Governance, Number(32)),
        row(29, "govActionLifetime", Governance, Number(32)),
        row(30, "govActionDeposit", Governance, Number(64)),
        row(31, "dRepDeposit", Governance, Number(64)),
        row(32, "dRepActivity", Governance, Number(32)),
        row(33, "minFeeRefScriptCostPerByte", Economic, Fraction),
    ]
};

/// The keys on which pools vote too.
const SECURITY: [u8; 10] = [0, 1, 2, 3, 4, 17, 21, 22, 30, 33];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ParamValue {
    Number(u64),
    Ratio(Ratio),
    /// The prices of memory and of steps, or thresholds in their order on the wire.
    Ratios(Vec<Ratio>),
    Units(ExUnits),
    /// By each language's number on the wire, which is 0 for V1. A change leaves the other languages alone.
    CostModels(BTreeMap<u8, Vec<i64>>),
}

/// Where a parameter is kept.
enum Place<'p> {
    Number(&'p mut u64),
    Ratio(&'p mut Ratio),
    Ratios(Vec<&'p mut Ratio>),
    Units(&'p mut ExUnits),
    CostModels,
}

impl Param {
    pub fn all() -> impl Iterator<Item = Self> {
        PARAMS.into_iter()
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|param| param.name == name)
    }

    /// As cardano-cli calls it.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Its key in an update on the wire.
    pub fn key(self) -> u8 {
        self.key
    }

    pub fn value(self, params: &ProtocolParams, gov: &GovParams) -> ParamValue {
        match self.place(&mut params.clone(), &mut gov.clone()) {
            Place::Number(number) => ParamValue::Number(*number),
            Place::Ratio(ratio) => ParamValue::Ratio(*ratio),
            Place::Ratios(ratios) => ParamValue::Ratios(ratios.into_iter().map(|ratio| *ratio).collect()),
            Place::Units(units) => ParamValue::Units(*units),
            Place::CostModels => {
                let known =
                    params.cost_models.iter().map(|(language, model)| (*language as u8, model.clone()));
                ParamValue::CostModels(known.chain(gov.unknown_cost_models.clone()).collect())
            }
        }
    }

    fn place<'p>(self, p: &'p mut ProtocolParams, gov: &'p mut GovParams) -> Place<'p> {
        Place::Number(match self.key {
            0 => &mut p.min_fee_a,
            1 => &mut p.min_fee_b.0,
            2 => &mut p.max_block_body_size,
            3 => &mut p.max_tx_size,
            4 => &mut p.max_block_header_size,
            5 => &mut p.key_deposit.0,
            6 => &mut p.pool_deposit.0,
            7 => &mut p.max_retirement_epochs,
            8 => &mut p.desired_pools,
            9 => return Place::Ratio(&mut p.pledge_influence),
            10 => return Place::Ratio(&mut p.monetary_expansion),
            11 => return Place::Ratio(&mut p.treasury_cut),
            16 => &mut p.min_pool_cost.0,
            17 => &mut p.coins_per_utxo_byte,
            18 => return Place::CostModels,
            19 => return Place::Ratios(vec![&mut p.price_memory, &mut p.price_steps]),
            20 => return Place::Units(&mut p.max_tx_ex_units),
            21 => return Place::Units(&mut p.max_block_ex_units),
            22 => &mut p.max_value_size,
            23 => &mut p.collateral_percent,
            24 => &mut p.max_collateral_inputs,
            25 => return Place::Ratios(gov.pool_thresholds.each_mut()),
            26 => return Place::Ratios(gov.drep_thresholds.each_mut()),
            27 => &mut gov.committee_min_size,
            28 => &mut gov.committee_max_term,
            29 => &mut gov.action_lifetime,
            30 => &mut p.gov_action_deposit.0,
            31 => &mut p.drep_deposit.0,
            32 => &mut gov.drep_activity,
            _ => return Place::Ratio(&mut p.ref_script_cost_per_byte),
        })
    }
}

impl fmt::Debug for Param {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl Shape {
    fn admits(self, value: &ParamValue) -> bool {
        match (self, value) {
            (Self::Number(bits), ParamValue::Number(number)) => number.checked_shr(bits).unwrap_or(0) == 0,
            (Self::Fraction, ParamValue::Ratio(_)) | (Self::CostModels, ParamValue::CostModels(_)) => true,
            (Self::Share, ParamValue::Ratio(share)) => *share <= Ratio::ONE,
            (Self::Prices, ParamValue::Ratios(prices)) => prices.len() == 2,
            (Self::Thresholds(count), ParamValue::Ratios(all)) => {
                all.len() == usize::from(count) && all.iter().all(|share| *share <= Ratio::ONE)
            }
            (Self::Units, ParamValue::Units(units)) => i64::try_from(units.memory.max(units.steps)).is_ok(),
            _ => false,
        }
    }

    fn describe(self) -> String {
        match self {
            Self::Number(bits) => format!("a whole number below 2^{bits}"),
            Self::Fraction => "a fraction".into(),
            Self::Share => "a fraction between 0 and 1".into(),
            Self::Prices => "two fractions, for memory and steps".into(),
            Self::Thresholds(count) => format!("{count} fractions between 0 and 1"),
            Self::Units => "memory and steps, each below 2^63".into(),
            Self::CostModels => "a list of integers for each language".into(),
        }
    }

    fn read(self, r: &mut Reader<'_>) -> Decoded<ParamValue> {
        match self {
            Self::Number(_) => r.u64().map(ParamValue::Number),
            Self::Fraction | Self::Share => codec::fraction(r).map(ParamValue::Ratio),
            Self::Prices => codec::definite(r, "the prices", 2, |r| {
                Ok(ParamValue::Ratios(vec![codec::fraction(r)?, codec::fraction(r)?]))
            }),
            Self::Thresholds(_) => r.list(codec::fraction).map(ParamValue::Ratios),
            Self::Units => codec::definite(r, "a budget", 2, |r| {
                Ok(ParamValue::Units(ExUnits { memory: r.u64()?, steps: r.u64()? }))
            }),
            Self::CostModels => {
                let cost =
                    |r: &mut Reader<'_>| r.int()?.try_into().map_err(|_| r.error("a cost passes 64 bits"));
                codec::distinct_map(r, "the cost models", |r| Ok((r.uint()?, r.list(cost)?)))
                    .map(ParamValue::CostModels)
            }
        }
    }
}

impl ParamValue {
    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| {
            match self {
                Self::Number(number) => w.uint(*number),
                Self::Ratio(ratio) => w.item(ratio),
                Self::Ratios(ratios) => w.item(ratios),
                Self::Units(units) => w.item(units),
                Self::CostModels(models) => w.item(models),
            };
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{} must be {}", .0.name, .0.shape.describe())]
pub struct ParamError(Param);

/// New values for some parameters, each of its parameter's kind and within its range.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ParamUpdate(BTreeMap<Param, ParamValue>);

impl ParamUpdate {
    pub fn set(&mut self, param: Param, value: ParamValue) -> Result<(), ParamError> {
        param.shape.admits(&value).then(|| _ = self.0.insert(param, value)).ok_or(ParamError(param))
    }

    /// In the order of their keys.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Param, &ParamValue)> {
        self.0.iter().map(|(param, value)| (*param, value))
    }

    pub fn apply(&self, params: &mut ProtocolParams, gov: &mut GovParams) {
        for (param, value) in self.iter() {
            match (param.place(params, gov), value) {
                (Place::Number(place), ParamValue::Number(number)) => *place = *number,
                (Place::Ratio(place), ParamValue::Ratio(ratio)) => *place = *ratio,
                (Place::Ratios(places), ParamValue::Ratios(ratios)) => {
                    places.into_iter().zip(ratios).for_each(|(place, ratio)| *place = *ratio);
                }
                (Place::Units(place), ParamValue::Units(units)) => *place = *units,
                (Place::CostModels, ParamValue::CostModels(models)) => {
                    for (number, model) in models.clone() {
                        match Language::ALL.get(usize::from(number)) {
                            Some(language) => params.cost_models.insert(*language, model),
                            None => gov.unknown_cost_models.insert(number, model),
                        };
                    }
                }
                // `set` admits no other pair.
                _ => {}
            }
        }
    }

    /// Whether pools vote on it.
    pub fn touches_security(&self) -> bool {
        self.0.keys().any(|param| SECURITY.contains(&param.key))
    }

    /// The highest among the groups that it touches.
    pub(super) fn drep_threshold(&self, thresholds: &DRepThresholds) -> Ratio {
        let each = self.0.keys().map(|param| match param.group {
            Group::Network => thresholds.network,
            Group::Economic => thresholds.economic,
            Group::Technical => thresholds.technical,
            Group::Governance => thresholds.governance,
        });
        each.max().unwrap_or(Ratio::ZERO)
    }

    /// `ppuWellFormed`: a parameter that it sets to zero, though no chain could run so.
    pub(super) fn forbidden_zero(&self, protocol_major: u64) -> Option<Param> {
        let mut zeros = self.iter().filter(|(_, value)| **value == ParamValue::Number(0));
        let forbidden = zeros.find(|(param, _)| match param.key {
            2..=4 | 6 | 22 | 23 | 28..=31 => true,
            17 => protocol_major >= 10,
            8 => protocol_major >= 11,
            _ => false,
        });
        forbidden.map(|(param, _)| param)
    }

    pub(super) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        let mut update = Self::default();
        codec::fields(r, "a parameter update", &[], |r, key| {
            let Some(param) = Param::all().find(|param| u32::from(param.key) == key) else {
                return Ok(false);
            };
            update.set(param, param.shape.read(r)?).map(|()| true).map_err(|error| r.error(error.to_string()))
        })?;
        Ok(update)
    }

    pub(super) fn write(&self, w: &mut Writer) {
        self.iter().fold(w.map(self.0.len()), |w, (param, value)| w.uint(param.key).raw(&value.to_cbor()));
    }
}
