//! Protocol parameters under Blockfrost's names, for an epoch and for a proposed change.

use std::collections::BTreeMap;

use reparo_ledger::{Param, ParamUpdate, ParamValue};
use reparo_primitives::Epoch;
use reparo_query::epoch_summary;
use serde_json::{Value as Json, json};

use super::{Answer, Ask, render};

/// How a whole number is written.
#[derive(Clone, Copy)]
enum As {
    Number,
    Text,
}

/// cardano-cli's name, and ours for each part of the value. Names past the last part repeat it.
const FIELDS: [(&str, As, &str); 30] = [
    ("txFeePerByte", As::Number, "min_fee_a"),
    ("txFeeFixed", As::Number, "min_fee_b"),
    ("maxBlockBodySize", As::Number, "max_block_size"),
    ("maxTxSize", As::Number, "max_tx_size"),
    ("maxBlockHeaderSize", As::Number, "max_block_header_size"),
    ("stakeAddressDeposit", As::Text, "key_deposit"),
    ("stakePoolDeposit", As::Text, "pool_deposit"),
    ("poolRetireMaxEpoch", As::Number, "e_max"),
    ("stakePoolTargetNum", As::Number, "n_opt"),
    ("poolPledgeInfluence", As::Number, "a0"),
    ("monetaryExpansion", As::Number, "rho"),
    ("treasuryCut", As::Number, "tau"),
    ("minPoolCost", As::Text, "min_pool_cost"),
    ("utxoCostPerByte", As::Text, "coins_per_utxo_size coins_per_utxo_word min_utxo"),
    ("costModels", As::Number, "cost_models"),
    ("executionUnitPrices", As::Number, "price_mem price_step"),
    ("maxTxExecutionUnits", As::Text, "max_tx_ex_mem max_tx_ex_steps"),
    ("maxBlockExecutionUnits", As::Text, "max_block_ex_mem max_block_ex_steps"),
    ("maxValueSize", As::Text, "max_val_size"),
    ("collateralPercentage", As::Number, "collateral_percent"),
    ("maxCollateralInputs", As::Number, "max_collateral_inputs"),
    (
        "poolVotingThresholds",
        As::Number,
        "pvt_motion_no_confidence pvt_committee_normal pvt_committee_no_confidence pvt_hard_fork_initiation \
         pvt_p_p_security_group pvtpp_security_group",
    ),
    (
        "dRepVotingThresholds",
        As::Number,
        "dvt_motion_no_confidence dvt_committee_normal dvt_committee_no_confidence dvt_update_to_constitution \
         dvt_hard_fork_initiation dvt_p_p_network_group dvt_p_p_economic_group dvt_p_p_technical_group \
         dvt_p_p_gov_group dvt_treasury_withdrawal",
    ),
    ("committeeMinSize", As::Text, "committee_min_size"),
    ("committeeMaxTermLength", As::Text, "committee_max_term_length"),
    ("govActionLifetime", As::Text, "gov_action_lifetime"),
    ("govActionDeposit", As::Text, "gov_action_deposit"),
    ("dRepDeposit", As::Text, "drep_deposit"),
    ("dRepActivity", As::Text, "drep_activity"),
    ("minFeeRefScriptCostPerByte", As::Number, "min_fee_ref_script_cost_per_byte"),
];

/// Null where `value` has none.
fn fields(value: impl Fn(Param) -> Option<ParamValue>) -> Json {
    let each = FIELDS.iter().flat_map(|(param, form, names)| {
        let parts = Param::named(param).and_then(&value).map_or(Vec::new(), |value| parts(&value, *form));
        names.split(' ').enumerate().map(move |(nth, name)| (name, parts.get(nth).or(parts.last()).cloned()))
    });
    each.collect()
}

fn parts(value: &ParamValue, form: As) -> Vec<Json> {
    let whole = |number: u64| match form {
        As::Number => json!(number),
        As::Text => json!(number.to_string()),
    };
    match value {
        ParamValue::Number(number) => vec![whole(*number)],
        ParamValue::Ratio(ratio) => vec![render::ratio(*ratio).into()],
        ParamValue::Ratios(ratios) => ratios.iter().map(|ratio| render::ratio(*ratio).into()).collect(),
        ParamValue::Units(units) => vec![whole(units.memory), whole(units.steps)],
        ParamValue::CostModels(models) => vec![cost_models(models, |costs| costs.into())],
    }
}

/// Clients fail on a language that they do not know, so only the three are given.
fn cost_models(models: &BTreeMap<u8, Vec<i64>>, spell: fn(&[i64]) -> Json) -> Json {
    models.range(..3).map(|(language, costs)| (format!("PlutusV{}", language + 1), spell(costs))).collect()
}

pub fn of_epoch(ask: &Ask<'_>, epoch: Epoch) -> Answer {
    let held = ask.view.parameters(epoch)?;
    let models = held
        .protocol
        .cost_models
        .iter()
        .map(|(language, costs)| (language.version() - 1, costs.clone()))
        .collect();
    // Clients take these by their order, and some sort them first. Padded indexes suit both.
    let keyed =
        |costs: &[i64]| costs.iter().enumerate().map(|(at, cost)| (format!("{at:03}"), *cost)).collect();
    let more = json!({
        "epoch": epoch,
        "nonce": epoch_summary(ask.view, epoch)?.nonce,
        "decentralisation_param": 0,
        "extra_entropy": null,
        "protocol_major_ver": held.protocol.protocol_major,
        "protocol_minor_ver": held.protocol.protocol_minor,
        "cost_models": cost_models(&models, keyed),
        "cost_models_raw": cost_models(&models, |costs| costs.into()),
    });
    Ok(render::merged(fields(|param| Some(param.value(&held.protocol, &held.gov))), more))
}

pub fn of_update(update: &ParamUpdate) -> Json {
    let fixed =
        ["epoch", "decentralisation_param", "extra_entropy", "protocol_major_ver", "protocol_minor_ver"];
    let changed =
        fields(|param| update.iter().find(|(changed, _)| *changed == param).map(|(_, value)| value.clone()));
    render::merged(changed, fixed.into_iter().map(|name| (name, Json::Null)).collect())
}

/// As cardano-ledger writes an update, under cardano-cli's names.
pub fn by_ledger_names(update: &ParamUpdate) -> Json {
    let one = |(param, value): (Param, &ParamValue)| {
        let named = reparo_files::params::to_json(param, value);
        let plain = parts(value, As::Number);
        let value = match (value, named) {
            (ParamValue::Ratios(_) | ParamValue::Units(_), Json::Object(names)) => {
                names.keys().zip(plain).collect()
            }
            _ => plain.into_iter().next().into(),
        };
        (param.name(), value)
    };
    update.iter().map(one).collect::<Vec<(_, Json)>>().into_iter().collect()
}
