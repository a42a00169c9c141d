//! The Conway genesis file (`Cardano/Ledger/Conway/Genesis.hs`): who governs, and by which parameters.

use std::{collections::BTreeMap, fmt, str::FromStr};

use reparo_ledger::{
    Anchor, Committee, Constitution, Credential, DRep, DRepState, Delegatee, GovGenesis, GovParams, Language,
    ProtocolParams,
};
use reparo_primitives::{Epoch, Hash28, Hash32, Lovelace, PoolId, Ratio, serde_as_text};
use serde::{Deserialize, Serialize};

use super::{
    alonzo::CostModel,
    injection::{Injection, either},
};
use crate::{
    fraction::Fraction,
    params::{DREP_THRESHOLDS, POOL_THRESHOLDS},
};

type Thresholds = BTreeMap<String, Fraction>;

/// A governance parameter that is left out has mainnet's value.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a Conway genesis")]
pub(super) struct Conway {
    #[serde(default)]
    pool_voting_thresholds: Thresholds,
    #[serde(default)]
    d_rep_voting_thresholds: Thresholds,
    committee_min_size: Option<u64>,
    committee_max_term_length: Option<u64>,
    gov_action_lifetime: Option<u64>,
    pub gov_action_deposit: u64,
    pub d_rep_deposit: u64,
    d_rep_activity: Option<u64>,
    pub min_fee_ref_script_cost_per_byte: Fraction,
    pub plutus_v3_cost_model: Option<CostModel>,
    constitution: Option<ConstitutionForm>,
    committee: Option<CommitteeForm>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    delegs: BTreeMap<Holder, DelegateeForm>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    initial_d_reps: BTreeMap<Holder, DRepForm>,
    #[serde(skip_serializing)]
    extra_config: Option<Extra>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Extra {
    delegs: Option<Injection<Holder, DelegateeForm>>,
    initial_d_reps: Option<Injection<Holder, DRepForm>>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a constitution")]
struct ConstitutionForm {
    anchor: AnchorForm,
    #[serde(skip_serializing_if = "Option::is_none")]
    script: Option<Hash28>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an anchor")]
struct AnchorForm {
    url: String,
    data_hash: Hash32,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a committee")]
struct CommitteeForm {
    members: BTreeMap<Holder, Epoch>,
    #[serde(alias = "quorum")]
    threshold: Fraction,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a DRep")]
struct DRepForm {
    expiry: Epoch,
    deposit: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    anchor: Option<AnchorForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a delegation")]
struct DelegateeForm {
    #[serde(skip_deserializing)]
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pool_id: Option<PoolId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    d_rep: Option<Representative>,
}

/// `keyHash-…` or `scriptHash-…`
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Holder(Credential);

/// `drep-` and then a [`Holder`], `alwaysAbstain` or `alwaysNoConfidence`.
#[derive(Clone, Copy)]
struct Representative(DRep);

impl Conway {
    pub(super) fn new(params: &ProtocolParams, gov: &GovGenesis) -> Self {
        let named = |names: &[&str], shares: &[Ratio]| {
            names.iter().zip(shares).map(|(name, share)| ((*name).to_owned(), Fraction(*share))).collect()
        };
        let drep = |DRepState { deposit, expiry, anchor }: DRepState| DRepForm {
            expiry,
            deposit: deposit.0,
            anchor: anchor.map(Into::into),
        };
        Self {
            pool_voting_thresholds: named(&POOL_THRESHOLDS, &gov.params.pool_thresholds.to_array()),
            d_rep_voting_thresholds: named(&DREP_THRESHOLDS, &gov.params.drep_thresholds.to_array()),
            committee_min_size: Some(gov.params.committee_min_size),
            committee_max_term_length: Some(gov.params.committee_max_term),
            gov_action_lifetime: Some(gov.params.action_lifetime),
            gov_action_deposit: params.gov_action_deposit.0,
            d_rep_deposit: params.drep_deposit.0,
            d_rep_activity: Some(gov.params.drep_activity),
            min_fee_ref_script_cost_per_byte: Fraction(params.ref_script_cost_per_byte),
            plutus_v3_cost_model: CostModel::first_form(params, Language::PlutusV3),
            constitution: Some(ConstitutionForm {
                anchor: gov.constitution.anchor.clone().into(),
                script: gov.constitution.guardrail,
            }),
            committee: gov.committee.as_ref().map(|Committee { members, threshold }| CommitteeForm {
                members: members.iter().map(|(cold, term)| (Holder(*cold), *term)).collect(),
                threshold: Fraction(*threshold),
            }),
            delegs: gov.delegations.iter().map(|(account, to)| (Holder(*account), (*to).into())).collect(),
            initial_d_reps: gov.dreps.iter().map(|(id, state)| (Holder(*id), drep(state.clone()))).collect(),
            extra_config: None,
        }
    }

    /// All but the horizon, which the Shelley file holds.
    pub(super) fn to_gov(&self) -> Result<GovGenesis, String> {
        let mut gov = GovGenesis::default();
        gov.params = self.params()?;
        if let Some(ConstitutionForm { anchor, script }) = &self.constitution {
            gov.constitution = Constitution { anchor: anchor.clone().into(), guardrail: *script };
        }
        if let Some(CommitteeForm { members, threshold }) = &self.committee {
            let members = members.iter().map(|(cold, term)| (cold.0, *term)).collect();
            gov.committee =
                Some(Committee { members, threshold: share("the committee's threshold", *threshold)? });
        }
        let extra = self.extra_config.as_ref();
        let injected = extra.and_then(|extra| extra.initial_d_reps.as_ref());
        for (id, DRepForm { expiry, deposit, anchor }) in
            either("initialDReps", injected, &self.initial_d_reps)?
        {
            let anchor = anchor.clone().map(Into::into);
            gov.dreps.insert(id.0, DRepState { deposit: Lovelace(*deposit), expiry: *expiry, anchor });
        }
        for (account, to) in either("delegs", extra.and_then(|extra| extra.delegs.as_ref()), &self.delegs)? {
            let to = match (to.pool_id, to.d_rep) {
                (Some(pool), Some(drep)) => Delegatee::Both(pool, drep.0),
                (Some(pool), None) => Delegatee::Pool(pool),
                (None, Some(drep)) => Delegatee::Vote(drep.0),
                (None, None) => return Err(format!("in delegs, {account} needs a `poolId` or a `dRep`")),
            };
            gov.delegations.push((account.0, to));
        }
        Ok(gov)
    }

    fn params(&self) -> Result<GovParams, String> {
        fn over<const N: usize>(
            mut shares: [Ratio; N],
            names: [&str; N],
            given: &Thresholds,
        ) -> Result<[Ratio; N], String> {
            for (old, name) in shares.iter_mut().zip(names) {
                *old = given.get(name).map_or(Ok(*old), |new| share(name, *new))?;
            }
            Ok(shares)
        }
        let mut params = GovParams::default();
        params.pool_thresholds =
            over(params.pool_thresholds.to_array(), POOL_THRESHOLDS, &self.pool_voting_thresholds)?.into();
        params.drep_thresholds =
            over(params.drep_thresholds.to_array(), DREP_THRESHOLDS, &self.d_rep_voting_thresholds)?.into();
        params.committee_min_size = self.committee_min_size.unwrap_or(params.committee_min_size);
        params.committee_max_term = self.committee_max_term_length.unwrap_or(params.committee_max_term);
        params.action_lifetime = self.gov_action_lifetime.unwrap_or(params.action_lifetime);
        params.drep_activity = self.d_rep_activity.unwrap_or(params.drep_activity);
        Ok(params)
    }
}

fn share(name: &str, Fraction(share): Fraction) -> Result<Ratio, String> {
    super::check::share(name, share).map(|()| share)
}

impl From<Anchor> for AnchorForm {
    fn from(Anchor { url, hash }: Anchor) -> Self {
        Self { url, data_hash: hash }
    }
}

impl From<AnchorForm> for Anchor {
    fn from(AnchorForm { url, data_hash }: AnchorForm) -> Self {
        Self { url, hash: data_hash }
    }
}

impl From<Delegatee> for DelegateeForm {
    fn from(to: Delegatee) -> Self {
        let kind = match to {
            Delegatee::Pool(_) => "DelegStake",
            Delegatee::Vote(_) => "DelegVote",
            Delegatee::Both(..) => "DelegStakeVote",
        };
        Self { kind, pool_id: to.pool(), d_rep: to.drep().map(Representative) }
    }
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}Hash-{}", if self.0.is_script() { "script" } else { "key" }, self.0.hash())
    }
}

impl FromStr for Holder {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('-').map(|(kind, hash)| (kind, hash.parse())) {
            Some(("keyHash" | "keyhash", Ok(hash))) => Ok(Self(Credential::Key(hash))),
            Some(("scriptHash" | "scripthash", Ok(hash))) => Ok(Self(Credential::Script(hash))),
            _ => Err(format!("expected keyHash- or scriptHash- and 56 hex digits, found \"{text:.80}\"")),
        }
    }
}

impl fmt::Display for Representative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            DRep::Credential(credential) => write!(f, "drep-{}", Holder(credential)),
            DRep::AlwaysAbstain => f.write_str("drep-alwaysAbstain"),
            DRep::AlwaysNoConfidence => f.write_str("drep-alwaysNoConfidence"),
        }
    }
}

impl FromStr for Representative {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Ok(Self(match text.strip_prefix("drep-").unwrap_or(text) {
            "alwaysAbstain" => DRep::AlwaysAbstain,
            "alwaysNoConfidence" => DRep::AlwaysNoConfidence,
            holder => DRep::Credential(holder.parse::<Holder>()?.0),
        }))
    }
}

serde_as_text!(Holder);
serde_as_text!(Representative);
