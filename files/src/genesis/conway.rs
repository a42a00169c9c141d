//! The Conway genesis file (`Cardano/Ledger/Conway/Genesis.hs`). Most of it sets up CIP-1694 actions, which
//! this node does not run, so those keys are written for other tools and not read.

use std::collections::BTreeMap;

use reparo_ledger::{Language, ProtocolParams};
use serde::{Deserialize, Serialize, de::IgnoredAny};
use serde_json::{Value, json};

use super::alonzo::CostModel;
use crate::fraction::Fraction;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a Conway genesis")]
pub(super) struct Conway {
    #[serde(skip_deserializing)]
    pool_voting_thresholds: Value,
    #[serde(skip_deserializing)]
    d_rep_voting_thresholds: Value,
    #[serde(skip_deserializing)]
    committee_min_size: u64,
    #[serde(skip_deserializing)]
    committee_max_term_length: u64,
    #[serde(skip_deserializing)]
    gov_action_lifetime: u64,
    pub gov_action_deposit: u64,
    pub d_rep_deposit: u64,
    #[serde(skip_deserializing)]
    d_rep_activity: u64,
    pub min_fee_ref_script_cost_per_byte: Fraction,
    pub plutus_v3_cost_model: Option<CostModel>,
    #[serde(skip_deserializing)]
    constitution: Value,
    #[serde(skip_deserializing)]
    committee: Value,
    #[serde(default, skip_serializing)]
    delegs: BTreeMap<String, IgnoredAny>,
    #[serde(default, skip_serializing)]
    initial_d_reps: BTreeMap<String, IgnoredAny>,
    #[serde(skip_serializing)]
    pub extra_config: Option<IgnoredAny>,
}

impl Conway {
    /// No committee, no constitution, and unanimity for every action.
    pub(super) fn new(params: &ProtocolParams) -> Self {
        let unanimous = |own: &[&str]| {
            let shared =
                ["motionNoConfidence", "committeeNormal", "committeeNoConfidence", "hardForkInitiation"];
            shared.iter().chain(own).map(|action| (*action, 1)).collect()
        };
        Self {
            pool_voting_thresholds: unanimous(&["ppSecurityGroup"]),
            d_rep_voting_thresholds: unanimous(&[
                "updateToConstitution",
                "ppNetworkGroup",
                "ppEconomicGroup",
                "ppTechnicalGroup",
                "ppGovGroup",
                "treasuryWithdrawal",
            ]),
            committee_min_size: 0,
            committee_max_term_length: 146,
            gov_action_lifetime: 6,
            gov_action_deposit: params.gov_action_deposit.0,
            d_rep_deposit: params.drep_deposit.0,
            d_rep_activity: 20,
            min_fee_ref_script_cost_per_byte: Fraction(params.ref_script_cost_per_byte),
            plutus_v3_cost_model: CostModel::of(params, Language::PlutusV3),
            constitution: json!({ "anchor": { "url": "", "dataHash": "0".repeat(64) } }),
            committee: json!({ "members": {}, "threshold": 1 }),
            delegs: BTreeMap::new(),
            initial_d_reps: BTreeMap::new(),
            extra_config: None,
        }
    }

    /// Passing over these would start from another ledger state than the file describes.
    pub(super) fn check(&self) -> Result<(), String> {
        if self.delegs.is_empty() && self.initial_d_reps.is_empty() {
            return Ok(());
        }
        Err("`delegs` and `initialDReps` are not supported; register and delegate by transaction".into())
    }
}
