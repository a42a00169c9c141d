//! CIP-1694's proposals and votes.

use std::collections::BTreeMap;

use reparo_ledger::{
    Constitution, Credential, GovAction, GovActionId, GovProposal, GovVote, OpenAction, RewardAddress, Voter,
};
use reparo_primitives::{Epoch, Hash28, Lovelace};
use serde_json::{Value as Json, json};

use super::{ada, anchor, credential, merged, object, params, pool_id, version};

pub fn action_id(id: &GovActionId) -> Json {
    json!({ "transaction": { "id": id.tx }, "index": id.index })
}

pub fn epoch(epoch: Epoch) -> Json {
    json!({ "epoch": epoch.0 })
}

pub fn withdrawals(amounts: &BTreeMap<RewardAddress, Lovelace>) -> Json {
    amounts.iter().map(|(account, amount)| (account.to_string(), ada(*amount))).collect()
}

pub fn members(terms: &BTreeMap<Credential, Epoch>) -> Json {
    terms
        .iter()
        .map(|(cold, term)| merged(credential("id", *cold), json!({ "mandate": epoch(*term) })))
        .collect()
}

fn guardrails(script: Option<Hash28>) -> Json {
    json!(script.map(|hash| json!({ "hash": hash })))
}

pub fn constitution(constitution: &Constitution) -> Json {
    json!({ "metadata": anchor(&constitution.anchor), "guardrails": guardrails(constitution.guardrail) })
}

pub fn voter(voter: Voter) -> Json {
    match voter {
        Voter::Committee(hot) => merged(json!({ "role": "constitutionalCommittee" }), credential("id", hot)),
        Voter::DRep(drep) => merged(json!({ "role": "delegateRepresentative" }), credential("id", drep)),
        Voter::Pool(pool) => json!({ "role": "stakePoolOperator", "id": pool_id(&pool) }),
    }
}

pub fn vote(issuer: Voter, vote: GovVote) -> Json {
    let vote = match vote {
        GovVote::Yes => "yes",
        GovVote::No => "no",
        GovVote::Abstain => "abstain",
    };
    json!({ "issuer": voter(issuer), "vote": vote })
}

pub fn proposal(proposal: &GovProposal) -> Json {
    json!({
        "deposit": ada(proposal.deposit),
        "returnAccount": proposal.return_address,
        "metadata": anchor(&proposal.anchor),
        "action": action(&proposal.action),
    })
}

pub fn open_action(open: &OpenAction) -> Json {
    let state = json!({
        "proposal": action_id(&open.id),
        "since": epoch(open.proposed_in),
        "until": epoch(open.expires_after),
        "votes": open.votes.iter().map(|(issuer, cast)| vote(*issuer, *cast)).collect::<Json>(),
    });
    merged(proposal(&open.proposal), state)
}

fn action(action: &GovAction) -> Json {
    let (kind, fields) = match action {
        GovAction::ParameterChange { update, guardrail, .. } => (
            "protocolParametersUpdate",
            json!({ "parameters": params::update(update), "guardrails": guardrails(*guardrail) }),
        ),
        GovAction::HardFork { major, minor, .. } => {
            ("hardForkInitiation", json!({ "version": version((*major, *minor)) }))
        }
        GovAction::TreasuryWithdrawals { withdrawals: amounts, guardrail } => (
            "treasuryWithdrawals",
            json!({ "withdrawals": withdrawals(amounts), "guardrails": guardrails(*guardrail) }),
        ),
        GovAction::NoConfidence { .. } => ("noConfidence", json!({})),
        GovAction::UpdateCommittee { remove, add, threshold, .. } => {
            let removed: Json = remove.iter().map(|cold| credential("id", *cold)).collect();
            (
                "constitutionalCommittee",
                json!({ "members": { "added": members(add), "removed": removed }, "quorum": threshold }),
            )
        }
        GovAction::NewConstitution { constitution: new, .. } => ("constitution", constitution(new)),
        GovAction::Info => ("information", json!({})),
    };
    merged(
        object([("type", Some(json!(kind))), ("ancestor", action.previous().as_ref().map(action_id))]),
        fields,
    )
}
