//! CIP-1694 governance as people and commands see it: who votes, the parameters, and each action's standing.

mod actions;

pub use actions::{
    ActionJson, ActionStatus, Body, CountJson, TallyJson, VoteJson, action, actions, find_action,
};
use reparo_files::params;
use reparo_ledger::{
    Anchor, CommitteeKey, Credential, DRep, GovActionId, GovParams, LedgerState, Lineage, Param,
    ProtocolParams,
};
use reparo_primitives::{Epoch, Hash28, Hash32, Lovelace, PoolId, Ratio, cbor};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ParametersJson {
    pub epoch: Epoch,
    pub protocol: ProtocolJson,
    /// By cardano-cli's names.
    pub parameters: Value,
    /// The same, for Reparo's own commands.
    #[serde(with = "hex")]
    cbor: Vec<u8>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct ProtocolJson {
    pub major: u64,
    pub minor: u64,
}

impl ParametersJson {
    pub fn of(ledger: &LedgerState) -> Self {
        let (params, gov) = (ledger.params(), &ledger.gov().params);
        let named = |param: Param| (param.name(), params::to_json(param, &param.value(params, gov)));
        Self {
            epoch: ledger.epoch(),
            protocol: ProtocolJson { major: params.protocol_major, minor: params.protocol_minor },
            parameters: Param::all().map(named).collect(),
            cbor: cbor::encode(|w| _ = w.item(&(params, gov))),
        }
    }

    pub fn decode(&self) -> Result<(ProtocolParams, GovParams), minicbor::decode::Error> {
        minicbor::decode(&self.cbor)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct CredentialJson {
    pub hash: Hash28,
    pub script: bool,
}

impl From<Credential> for CredentialJson {
    fn from(credential: Credential) -> Self {
        Self { hash: credential.hash(), script: credential.is_script() }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct AnchorJson {
    /// Its author's text, which the node never fetches.
    pub url: String,
    pub hash: Hash32,
}

impl From<&Anchor> for AnchorJson {
    fn from(Anchor { url, hash }: &Anchor) -> Self {
        Self { url: url.clone(), hash: *hash }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct GovJson {
    pub epoch: Epoch,
    pub treasury: Lovelace,
    pub constitution: AnchorJson,
    pub guardrail: Option<Hash28>,
    /// `None` in a state of no confidence.
    pub committee: Option<CommitteeJson>,
    pub dreps: Vec<DRepJson>,
    pub pools: Vec<PoolId>,
    pub follows: FollowsJson,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CommitteeJson {
    pub threshold: Ratio,
    pub members: Vec<MemberJson>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MemberJson {
    pub cold: CredentialJson,
    pub hot: Option<CredentialJson>,
    pub resigned: bool,
    /// The last epoch of its term.
    pub term: Epoch,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct DRepJson {
    pub id: CredentialJson,
    pub stake: Lovelace,
    /// The last epoch in which its stake counts, unless it acts again.
    pub expiry: Epoch,
}

/// What a new action of each lineage should name as its predecessor: the last one that is enacted, ratified,
/// or has the votes to be. One that named an earlier action would be dropped when that one is enacted.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct FollowsJson {
    pub parameters: Option<GovActionId>,
    pub hard_fork: Option<GovActionId>,
    pub committee: Option<GovActionId>,
    pub constitution: Option<GovActionId>,
}

impl FollowsJson {
    pub fn of(ledger: &LedgerState) -> Self {
        let mut last = ledger.next_enacted().roots;
        for open in &ledger.gov().actions {
            if let Some(lineage) = open.proposal.action.lineage()
                && open.proposal.action.previous() == last.get(&lineage).copied()
                && ledger.epoch() <= open.expires_after
                && ledger.tally(open).accepted()
            {
                last.insert(lineage, open.id);
            }
        }
        let [parameters, hard_fork, committee, constitution] =
            [Lineage::Parameters, Lineage::HardFork, Lineage::Committee, Lineage::Constitution]
                .map(|lineage| last.get(&lineage).copied());
        Self { parameters, hard_fork, committee, constitution }
    }
}

impl GovJson {
    pub fn of(ledger: &LedgerState) -> Self {
        let (gov, stake) = (ledger.gov(), ledger.live_voting_stake());
        let member = |(cold, term): (&Credential, &Epoch)| MemberJson {
            cold: (*cold).into(),
            hot: gov.hot_credential(cold).map(Into::into),
            resigned: matches!(gov.committee_keys.get(cold), Some(CommitteeKey::Resigned(_))),
            term: *term,
        };
        let dreps = ledger.dreps().map(|(id, drep)| DRepJson {
            id: (*id).into(),
            stake: stake.dreps.get(&DRep::Credential(*id)).copied().unwrap_or_default(),
            expiry: drep.expiry.plus(gov.dormant_epochs),
        });
        Self {
            epoch: ledger.epoch(),
            treasury: ledger.pots().treasury,
            constitution: (&gov.constitution.anchor).into(),
            guardrail: gov.constitution.guardrail,
            committee: gov.committee.as_ref().map(|committee| CommitteeJson {
                threshold: committee.threshold,
                members: committee.members.iter().map(member).collect(),
            }),
            dreps: dreps.collect(),
            pools: ledger.pools().map(|pool| pool.params.id).collect(),
            follows: FollowsJson::of(ledger),
        }
    }
}
