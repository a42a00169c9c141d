//! `/governance/dreps` and `/governance/committee`: who votes on CIP-1694 actions.

use reparo_files::cip129;
use reparo_ledger::{Certificate, CommitteeKey, Credential, DRep, GovAction, GovActionId, Lineage, Voter};
use reparo_primitives::Epoch;
use reparo_query::explorer::{ActionRecord, DRepRecord, Deed};
use reparo_store::index::topic::Topic;
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, actions, path, render};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/governance/dreps", list),
    ("/governance/dreps/{}", describe),
    ("/governance/dreps/{}/delegators", delegators),
    ("/governance/dreps/{}/metadata", metadata),
    ("/governance/dreps/{}/updates", |ask| deeds(ask, Topic::DRep, update)),
    ("/governance/dreps/{}/votes", |ask| deeds(ask, |drep| Topic::Voter(Voter::DRep(drep)), vote)),
    ("/governance/committee", committee),
    ("/governance/committee/votes", |ask| {
        ask.list_deeds(Topic::CommitteeVotes, |deed| committee_vote(ask, deed))
    }),
    ("/governance/committee/{}/votes", member_votes),
];

/// With the fields that name it, in the form that it was asked in.
fn record(ask: &Ask<'_>) -> Result<(DRepRecord, Json), ApiError> {
    let (text, (drep, bytes)) = (&ask.parts[0], path::drep(&ask.parts[0])?);
    let id = if hex::decode(text).is_ok() { cip129::bech32("drep", &bytes) } else { text.clone() };
    Ok((DRepRecord::of(ask.node, ask.view, drep)?, json!({ "drep_id": id, "hex": hex::encode(bytes) })))
}

fn standing(record: &DRepRecord) -> Json {
    json!({
        "amount": record.stake,
        "has_script": matches!(record.drep, DRep::Credential(Credential::Script(_))),
        "retired": record.retired,
        "expired": record.expired,
        "last_active_epoch": record.last_active,
    })
}

fn list(ask: &Ask<'_>) -> Answer {
    let flag =
        |name| ask.option(name).map(|text| path::parse::<bool>(&format!("`{name}`"), text)).transpose();
    let (retired, expired, mut all) =
        (flag("retired")?, flag("expired")?, DRepRecord::ids(ask.node, ask.view)?);
    match ask.option("order_by") {
        Some("amount") => all.sort_by_key(|drep| ask.ledger().gov().voting_stake.dreps.get(drep).copied()),
        Some(_) => return Err(ApiError::bad_request("`order_by` must be amount")),
        None => {}
    }
    if ask.page()?.descending {
        all.reverse();
    }
    let is_wanted = |it: &DRepRecord| {
        retired.is_none_or(|is| is == it.retired) && expired.is_none_or(|is| is == it.expired)
    };
    let records = all.into_iter().map(|drep| DRepRecord::of(ask.node, ask.view, drep));
    ask.list(records.filter(|record| record.as_ref().map_or(true, is_wanted)), |record| {
        let bytes = if let DRep::Credential(credential) = record.drep {
            cip129::DREP.bytes(credential)
        } else {
            Vec::new()
        };
        let metadata = record.anchor.as_ref().map(render::anchored);
        let head =
            json!({ "drep_id": cip129::drep(record.drep), "hex": hex::encode(bytes), "metadata": metadata });
        Ok(render::merged(head, standing(&record)))
    })
}

fn describe(ask: &Ask<'_>) -> Answer {
    let (record, name) = record(ask)?;
    let active = json!({ "active": !record.retired, "active_epoch": record.registered_in });
    Ok([standing(&record), active].into_iter().fold(name, render::merged))
}

fn delegators(ask: &Ask<'_>) -> Answer {
    let row = |who| json!({ "address": ask.stake_address(who), "amount": ask.ledger().stake_of(&who) });
    Ok(ask.page()?.of(record(ask)?.0.delegators(ask.view)).into_iter().map(row).collect())
}

fn metadata(ask: &Ask<'_>) -> Answer {
    let (record, name) = record(ask)?;
    let anchor = record.anchor.ok_or_else(|| ApiError::not_found("this DRep has given no anchor"))?;
    Ok(render::merged(name, render::anchored(&anchor)))
}

fn deeds(ask: &Ask<'_>, topic: fn(Credential) -> Topic<'static>, row: fn(&Deed) -> Answer) -> Answer {
    let DRep::Credential(drep) = record(ask)?.0.drep else { return Ok(json!([])) };
    ask.list_deeds(topic(drep), row)
}

fn update(deed: &Deed) -> Answer {
    let (action, deposit) = match deed.certificate() {
        Some(Certificate::RegisterDRep { deposit, .. }) => ("registered", Some(deposit)),
        Some(Certificate::UnregisterDRep { .. }) => ("deregistered", None),
        _ => ("updated", None),
    };
    Ok(json!({ "tx_hash": deed.found.tx.id(), "cert_index": deed.nth, "action": action, "deposit": deposit }))
}

fn vote(deed: &Deed) -> Answer {
    let id = deed.ballot()?.action;
    let more = json!({ "proposal_id": cip129::action(id), "proposal_tx_hash": id.tx, "proposal_cert_index": id.index });
    Ok(render::merged(actions::vote(deed)?, more))
}

fn committee(ask: &Ask<'_>) -> Answer {
    let gov = ask.ledger().gov();
    let mut seated_by = gov.roots.get(&Lineage::Committee).copied();
    while let Some(id) = seated_by
        && let GovAction::NoConfidence { previous } = ActionRecord::of(ask.view, id)?.action.proposal.action
    {
        seated_by = previous;
    }
    let member = |(cold, expiry): (&Credential, &Epoch)| {
        let hot = gov.hot_credential(cold);
        json!({
            "cc_cold_id": cip129::COLD.name(*cold),
            "cc_cold_hex": cold.hash(),
            "cc_cold_has_script": cold.is_script(),
            "cc_hot_id": hot.map(|hot| cip129::HOT.name(hot)),
            "cc_hot_hex": hot.map(Credential::hash),
            "cc_hot_has_script": hot.map(Credential::is_script),
            "status": match gov.committee_keys.get(cold) {
                Some(CommitteeKey::Hot(_)) => "authorized",
                Some(CommitteeKey::Resigned(_)) => "resigned",
                None => "not_authorized",
            },
            "expiration_epoch": expiry,
        })
    };
    let threshold = gov.committee.as_ref().map(|committee| committee.threshold);
    let (numerator, denominator) = threshold.map_or((0, 1), |ratio| (ratio.numerator(), ratio.denominator()));
    Ok(json!({
        "gov_action_id": seated_by.map(cip129::action),
        "proposal_tx_hash": seated_by.map(|id| id.tx),
        "proposal_index": seated_by.map(|id| id.index),
        "is_dissolved": gov.committee.is_none(),
        "quorum": { "numerator": numerator, "denominator": denominator },
        "members": gov.committee.iter().flat_map(|committee| &committee.members).map(member).collect::<Json>(),
    }))
}

/// By a hot credential, or by the cold one that has authorised it now.
fn member_votes(ask: &Ask<'_>) -> Answer {
    let hot = match (cip129::HOT.read(&ask.parts[0]), cip129::COLD.read(&ask.parts[0])) {
        (Some((hot, _)), _) => Some(hot),
        (_, Some((cold, _))) => ask.ledger().gov().hot_credential(&cold),
        _ => return Err(ApiError::bad_request("malformed committee id: give cc_hot1… or cc_cold1…")),
    };
    hot.map_or(Ok(json!([])), |hot| {
        ask.list_deeds(Topic::Voter(Voter::Committee(hot)), |deed| committee_vote(ask, deed))
    })
}

fn committee_vote(ask: &Ask<'_>, deed: &Deed) -> Answer {
    let ballot = deed.ballot()?;
    let (GovActionId { tx, index }, anchor) = (ballot.action, ballot.procedure.anchor.as_ref());
    let fields = json!({
        "tx_hash": deed.found.tx.id(),
        "voter_hot_id": cip129::voter(ballot.voter),
        "proposal_id": cip129::action(ballot.action),
        "proposal_tx_hash": tx,
        "proposal_index": index,
        "governance_type": actions::kind(&ActionRecord::of(ask.view, ballot.action)?.action.proposal.action),
        "vote": actions::choice(ballot.procedure.vote),
        "metadata_url": anchor.map(|anchor| &anchor.url),
        "metadata_hash": anchor.map(|anchor| anchor.hash),
    });
    Ok(render::merged(fields, ask.when(deed.position())?))
}
