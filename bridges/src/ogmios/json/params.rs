//! Protocol parameters under the names of Ogmios 6. Python's client fails on any other.

use std::ops::RangeInclusive;

use reparo_ledger::{GovParams, Param, ParamUpdate, ParamValue, ProtocolParams};
use reparo_primitives::{Lovelace, Ratio};
use serde_json::{Value as Json, json};

use super::{ada, bytes, merged, units, version};

/// By their keys in an update, the parameters that each era brought.
pub const SHELLEY: RangeInclusive<u8> = 0..=16;
pub const ALONZO: RangeInclusive<u8> = 17..=24;
/// But for the price of reference scripts, which Ogmios leaves out of Conway's genesis.
pub const CONWAY: RangeInclusive<u8> = 25..=32;

pub fn all(protocol: &ProtocolParams, gov: &GovParams) -> Json {
    let fixed = json!({ "maxReferenceScriptsSize": bytes(protocol.max_ref_script_size) });
    merged(with_version(of_era(0..=u8::MAX, protocol, gov), protocol), fixed)
}

pub fn of_era(keys: RangeInclusive<u8>, protocol: &ProtocolParams, gov: &GovParams) -> Json {
    let params = Param::all().filter(|param| keys.contains(&param.key()));
    params.filter_map(|param| field(param, &param.value(protocol, gov))).collect()
}

/// Adds what no update can name.
pub fn with_version(params: Json, protocol: &ProtocolParams) -> Json {
    let version = version((protocol.protocol_major, protocol.protocol_minor));
    merged(params, json!({ "minUtxoDepositConstant": ada(Lovelace::ZERO), "version": version }))
}

pub fn update(update: &ParamUpdate) -> Json {
    update.iter().filter_map(|(param, value)| field(param, value)).collect()
}

fn field(param: Param, value: &ParamValue) -> Option<(&'static str, Json)> {
    type Spell = fn(u64) -> Json;
    let (count, amount, size): (Spell, Spell, Spell) = (Json::from, |amount| ada(Lovelace(amount)), bytes);
    let (name, number) = match param.name() {
        "txFeePerByte" => ("minFeeCoefficient", count),
        "txFeeFixed" => ("minFeeConstant", amount),
        "maxBlockBodySize" => ("maxBlockBodySize", size),
        "maxTxSize" => ("maxTransactionSize", size),
        "maxBlockHeaderSize" => ("maxBlockHeaderSize", size),
        "stakeAddressDeposit" => ("stakeCredentialDeposit", amount),
        "stakePoolDeposit" => ("stakePoolDeposit", amount),
        "poolRetireMaxEpoch" => ("stakePoolRetirementEpochBound", count),
        "stakePoolTargetNum" => ("desiredNumberOfStakePools", count),
        "poolPledgeInfluence" => ("stakePoolPledgeInfluence", count),
        "monetaryExpansion" => ("monetaryExpansion", count),
        "treasuryCut" => ("treasuryExpansion", count),
        "minPoolCost" => ("minStakePoolCost", amount),
        "utxoCostPerByte" => ("minUtxoDepositCoefficient", count),
        "costModels" => ("plutusCostModels", count),
        "executionUnitPrices" => ("scriptExecutionPrices", count),
        "maxTxExecutionUnits" => ("maxExecutionUnitsPerTransaction", count),
        "maxBlockExecutionUnits" => ("maxExecutionUnitsPerBlock", count),
        "maxValueSize" => ("maxValueSize", size),
        "collateralPercentage" => ("collateralPercentage", count),
        "maxCollateralInputs" => ("maxCollateralInputs", count),
        "poolVotingThresholds" => ("stakePoolVotingThresholds", count),
        "dRepVotingThresholds" => ("delegateRepresentativeVotingThresholds", count),
        "committeeMinSize" => ("constitutionalCommitteeMinSize", count),
        "committeeMaxTermLength" => ("constitutionalCommitteeMaxTermLength", count),
        "govActionLifetime" => ("governanceActionLifetime", count),
        "govActionDeposit" => ("governanceActionDeposit", amount),
        "dRepDeposit" => ("delegateRepresentativeDeposit", amount),
        "dRepActivity" => ("delegateRepresentativeMaxIdleTime", count),
        "minFeeRefScriptCostPerByte" => ("minFeeReferenceScripts", count),
        _ => return None,
    };
    let value = match value {
        ParamValue::Number(value) => number(*value),
        ParamValue::Ratio(base) if name == "minFeeReferenceScripts" => {
            // Conway fixes the tiers.
            json!({ "range": 25_600, "base": base.numerator() as f64 / base.denominator() as f64, "multiplier": 1.2 })
        }
        ParamValue::Ratio(ratio) => json!(ratio),
        ParamValue::Ratios(list) => ratios(list)?,
        ParamValue::Units(limit) => units(*limit),
        ParamValue::CostModels(models) => models
            .range(..3)
            .map(|(language, costs)| (format!("plutus:v{}", language + 1), json!(costs)))
            .collect(),
    };
    Some((name, value))
}

/// The prices, the pools' thresholds or the DReps', each in its order on the wire.
fn ratios(list: &[Ratio]) -> Option<Json> {
    Some(match list {
        [memory, cpu] => json!({ "memory": memory, "cpu": cpu }),
        [no_confidence, normal, without_confidence, hard_fork, security] => json!({
            "noConfidence": no_confidence,
            "constitutionalCommittee": { "default": normal, "stateOfNoConfidence": without_confidence },
            "hardForkInitiation": hard_fork,
            "protocolParametersUpdate": { "security": security },
        }),
        [
            no_confidence,
            normal,
            without_confidence,
            constitution,
            hard_fork,
            network,
            economic,
            technical,
            governance,
            treasury,
        ] => json!({
            "noConfidence": no_confidence,
            "constitutionalCommittee": { "default": normal, "stateOfNoConfidence": without_confidence },
            "constitution": constitution,
            "hardForkInitiation": hard_fork,
            "protocolParametersUpdate": {
                "network": network, "economic": economic, "technical": technical, "governance": governance,
            },
            "treasuryWithdrawals": treasury,
        }),
        _ => return None,
    })
}
