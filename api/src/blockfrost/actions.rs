//! `/governance/proposals`: CIP-1694 actions and the votes on them. Repairs have their own routes.

use reparo_files::cip129;
use reparo_ledger::{Anchor, Credential, GovAction, GovActionId, GovVote, Network, Voter};
use reparo_query::explorer::{ActionRecord, Deed, is_counted};
use reparo_store::index::topic::Topic;
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, parameters, path, render};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/governance/proposals", list),
    ("/governance/proposals/{}", describe),
    ("/governance/proposals/{}/parameters", changes),
    ("/governance/proposals/{}/withdrawals", withdrawals),
    ("/governance/proposals/{}/votes", votes),
    ("/governance/proposals/{}/metadata", metadata),
    ("/governance/proposals/{}/{}", describe),
    ("/governance/proposals/{}/{}/parameters", changes),
    ("/governance/proposals/{}/{}/withdrawals", withdrawals),
    ("/governance/proposals/{}/{}/votes", votes),
    ("/governance/proposals/{}/{}/metadata", metadata),
];

fn record(ask: &Ask<'_>) -> Result<ActionRecord, ApiError> {
    let id = match ask.parts.get(1) {
        Some(index) => GovActionId {
            tx: path::parse("transaction id", &ask.parts[0])?,
            index: path::parse("index", index)?,
        },
        None => path::action(&ask.parts[0])?,
    };
    Ok(ActionRecord::of(ask.view, id)?)
}

/// The fields that name an action, and those of `more`.
fn named(id: GovActionId, more: Json) -> Json {
    render::merged(json!({ "id": cip129::action(id), "tx_hash": id.tx, "cert_index": id.index }), more)
}

pub fn kind(action: &GovAction) -> &'static str {
    match action {
        GovAction::ParameterChange { .. } => "parameter_change",
        GovAction::HardFork { .. } => "hard_fork_initiation",
        GovAction::TreasuryWithdrawals { .. } => "treasury_withdrawals",
        GovAction::NoConfidence { .. } => "no_confidence",
        GovAction::UpdateCommittee { .. } => "new_committee",
        GovAction::NewConstitution { .. } => "new_constitution",
        GovAction::Info => "info_action",
    }
}

pub fn choice(vote: GovVote) -> &'static str {
    match vote {
        GovVote::Yes => "yes",
        GovVote::No => "no",
        GovVote::Abstain => "abstain",
    }
}

/// The fields that most lists of votes have.
pub fn vote(deed: &Deed) -> Answer {
    let ballot = deed.ballot()?;
    Ok(
        json!({ "tx_hash": deed.found.tx.id(), "cert_index": ballot.index, "vote": choice(ballot.procedure.vote) }),
    )
}

fn list(ask: &Ask<'_>) -> Answer {
    ask.list_deeds(Topic::Proposals, |deed| {
        let (id, proposal) = deed.proposal()?;
        Ok(named(id, json!({ "governance_type": kind(&proposal.action) })))
    })
}

fn describe(ask: &Ask<'_>) -> Answer {
    let ActionRecord { action, ratified, enacted, expired, dropped } = record(ask)?;
    let fields = json!({
        "governance_type": kind(&action.proposal.action),
        "governance_description": description(&action.proposal.action),
        "deposit": action.proposal.deposit,
        "return_address": action.proposal.return_address,
        "ratified_epoch": ratified,
        "enacted_epoch": enacted,
        "dropped_epoch": dropped,
        "expired_epoch": expired,
        "expiration": action.expires_after.next(),
    });
    Ok(named(action.id, fields))
}

/// As cardano-ledger writes an action.
fn description(action: &GovAction) -> Json {
    let previous = action.previous().map(|id| json!({ "txId": id.tx, "govActionIx": id.index }));
    let kind = |who: &Credential| if who.is_script() { "scriptHash" } else { "keyHash" };
    let credential = |who: &Credential| json!({ kind(who): who.hash() });
    let (tag, contents) = match action {
        GovAction::ParameterChange { update, guardrail, .. } => {
            ("ParameterChange", json!([previous, parameters::by_ledger_names(update), guardrail]))
        }
        GovAction::HardFork { major, minor, .. } => {
            ("HardForkInitiation", json!([previous, { "major": major, "minor": minor }]))
        }
        GovAction::TreasuryWithdrawals { withdrawals, guardrail } => {
            let paid = withdrawals.iter().map(|(to, amount)| {
                let network = if to.network == Network::Mainnet { "Mainnet" } else { "Testnet" };
                json!([{ "network": network, "credential": credential(&to.credential) }, amount.0])
            });
            ("TreasuryWithdrawals", json!([paid.collect::<Json>(), guardrail]))
        }
        GovAction::NoConfidence { .. } => ("NoConfidence", json!(previous)),
        GovAction::UpdateCommittee { remove, add, threshold, .. } => {
            let added: Json =
                add.iter().map(|(who, epoch)| (format!("{}-{}", kind(who), who.hash()), epoch.0)).collect();
            let threshold =
                json!({ "numerator": threshold.numerator(), "denominator": threshold.denominator() });
            (
                "UpdateCommittee",
                json!([previous, remove.iter().map(credential).collect::<Json>(), added, threshold]),
            )
        }
        GovAction::NewConstitution { constitution, .. } => {
            let Anchor { url, hash } = &constitution.anchor;
            let anchor = json!({ "url": url, "dataHash": hash });
            ("NewConstitution", json!([previous, { "anchor": anchor, "script": constitution.guardrail }]))
        }
        GovAction::Info => return json!({ "tag": "InfoAction" }),
    };
    json!({ "tag": tag, "contents": contents })
}

fn changes(ask: &Ask<'_>) -> Answer {
    let action = record(ask)?.action;
    let GovAction::ParameterChange { update, .. } = &action.proposal.action else {
        return Err(ApiError::not_found("this action changes no parameter"));
    };
    Ok(named(action.id, json!({ "parameters": parameters::of_update(update) })))
}

fn withdrawals(ask: &Ask<'_>) -> Answer {
    let GovAction::TreasuryWithdrawals { withdrawals, .. } = record(ask)?.action.proposal.action else {
        return Ok(json!([]));
    };
    Ok(ask
        .page()?
        .of(withdrawals)
        .into_iter()
        .map(|(to, amount)| json!({ "stake_address": to, "amount": amount }))
        .collect())
}

fn votes(ask: &Ask<'_>) -> Answer {
    let action = record(ask)?.action;
    ask.list_deeds(Topic::Action(action.id), |deed| {
        let voter = deed.ballot()?.voter;
        let role = match voter {
            Voter::Committee(_) => "constitutional_committee",
            Voter::DRep(_) => "drep",
            Voter::Pool(_) => "spo",
        };
        let more = json!({ "voter_role": role, "voter": cip129::voter(voter), "counted": is_counted(ask.view, &action, deed)? });
        Ok(render::merged(vote(deed)?, more))
    })
}

fn metadata(ask: &Ask<'_>) -> Answer {
    let action = record(ask)?.action;
    match render::anchored(&action.proposal.anchor) {
        // The older of the two routes cannot say that it lacks the document.
        fields if fields["bytes"].is_null() && ask.parts.len() > 1 => {
            Err(ApiError::not_found(render::NOT_FETCHED))
        }
        fields => Ok(named(action.id, fields)),
    }
}
