//! Answers about parameters and CIP-1694 (`Conway/Governance.hs`, `Api/State/Query.hs`).

use std::collections::{BTreeMap, BTreeSet};

use reparo_ledger::{
    CommitteeKey, Credential, DRep, DRepState, DefaultVote, GovActionId, GovParams, LedgerState, Lineage,
    OpenAction, Param, ParamValue, ProtocolParams, Voter,
};
use reparo_primitives::{Epoch, PoolId};
use reparo_query::{MemberChange, MemberStatus, committee_members};

use super::Chosen;
use crate::{
    encode::{Cbor, encode_as, item, list, map, open_list, set},
    shapes::with_origin,
};

/// No action can change the protocol version by its key, so it is missing from the parameters' table.
const PROTOCOL_VERSION_PLACE: usize = 12;

encode_as! {
    OpenAction => |OpenAction { id, proposal, proposed_in, expires_after, votes }| {
        let cast_by = |role: fn(&Voter) -> Option<Cbor>| map(votes.iter().filter_map(|(who, vote)| Some((role(who)?, vote))));
        let committee = cast_by(|who| if let Voter::Committee(hot) = who { Some(item(hot)) } else { None });
        let dreps = cast_by(|who| if let Voter::DRep(drep) = who { Some(item(drep)) } else { None });
        let pools = cast_by(|who| if let Voter::Pool(pool) = who { Some(item(pool)) } else { None });
        (id, committee, dreps, pools, proposal, proposed_in, expires_after)
    },
}

pub fn parameters(params: &ProtocolParams, gov: &GovParams) -> Cbor {
    let encode = |value| match value {
        ParamValue::CostModels(models) => {
            map(models.iter().map(|(language, costs)| (language, open_list(costs))))
        }
        other => Cbor(other.to_cbor()),
    };
    let mut values: Vec<Cbor> = Param::all().map(|param| encode(param.value(params, gov))).collect();
    values.insert(PROTOCOL_VERSION_PLACE, item((params.protocol_major, params.protocol_minor)));
    list(values)
}

/// `None` unless they will differ in the next epoch.
pub fn future_parameters(ledger: &LedgerState) -> Option<Cbor> {
    let next = ledger.next_enacted();
    let differ = (&next.params, &next.gov_params) != (ledger.params(), &ledger.gov().params);
    differ.then(|| parameters(&next.params, &next.gov_params))
}

/// The ledger keeps only those that rewards depend on, so the thresholds and terms are this epoch's.
fn previous_parameters(ledger: &LedgerState) -> Cbor {
    parameters(ledger.previous_params(), &ledger.gov().params)
}

pub fn state(ledger: &LedgerState) -> Cbor {
    let (gov, stake) = (ledger.gov(), &ledger.gov().voting_stake);
    let at_boundary = (proposals(ledger, &Chosen::ALL), &stake.dreps, stored_dreps(ledger), &stake.pools);
    item((
        (roots(&gov.roots), list(gov.actions.iter().map(|action| &**action))),
        &gov.committee,
        &gov.constitution,
        parameters(ledger.params(), &gov.params),
        previous_parameters(ledger),
        with_origin(future_parameters(ledger)),
        (at_boundary, ratification(ledger)),
    ))
}

fn roots(roots: &BTreeMap<Lineage, GovActionId>) -> [Option<&GovActionId>; 4] {
    [Lineage::Parameters, Lineage::HardFork, Lineage::Committee, Lineage::Constitution]
        .map(|kind| roots.get(&kind))
}

/// Those that were open when this epoch began.
pub(super) fn proposals(ledger: &LedgerState, chosen: &Chosen<GovActionId>) -> Cbor {
    let open = ledger.gov().actions.iter().map(|action| &**action);
    list(open.filter(|action| action.proposed_in < ledger.epoch() && chosen.has(&action.id)))
}

pub fn ratification(ledger: &LedgerState) -> Cbor {
    let (gov, next) = (ledger.gov(), ledger.next_enacted());
    // Upstream clears its copy of the treasury once the withdrawals are judged.
    let (params, treasury) = (parameters(&next.params, &next.gov_params), 0);
    let previous = previous_parameters(ledger);
    item((
        (
            &next.committee,
            &next.constitution,
            params,
            previous,
            treasury,
            &next.withdrawals,
            roots(&next.roots),
        ),
        list(gov.ratified.enacted.iter().filter_map(|id| gov.action(id))),
        BTreeSet::from_iter(&gov.ratified.expired),
        gov.ratified.delayed,
    ))
}

fn drep(ledger: &LedgerState, who: &Credential, drep: &DRepState, expiry: Epoch) -> Cbor {
    item((expiry, &drep.anchor, drep.deposit, set(ledger.drep_delegators(who))))
}

pub fn stored_dreps(ledger: &LedgerState) -> Cbor {
    map(ledger.dreps().map(|(who, state)| (who, drep(ledger, who, state, state.expiry))))
}

/// With the dormant epochs added to each term that they keep alive.
pub(super) fn dreps(ledger: &LedgerState, chosen: &Chosen<Credential>) -> Cbor {
    let expiry = |stored: Epoch| match Epoch(stored.0.saturating_add(ledger.gov().dormant_epochs)) {
        extended if extended >= ledger.epoch() => extended,
        _ => stored,
    };
    let dreps = ledger.dreps().filter(|(who, _)| chosen.has(who));
    map(dreps.map(|(who, state)| (who, drep(ledger, who, state, expiry(state.expiry)))))
}

/// No credentials stand for all.
pub fn vote_delegations(ledger: &LedgerState, credentials: &BTreeSet<Credential>) -> Cbor {
    match credentials.is_empty() {
        true => map(ledger.accounts().filter_map(|(who, account)| Some((who, account.drep?)))),
        false => map(credentials.iter().filter_map(|who| Some((who, ledger.account(who)?.drep?)))),
    }
}

pub(super) fn drep_delegators(ledger: &LedgerState, chosen: &Chosen<DRep>) -> Cbor {
    let mut delegators: BTreeMap<DRep, BTreeSet<&Credential>> = BTreeMap::new();
    for (who, drep) in ledger.accounts().filter_map(|(who, account)| Some((who, account.drep?))) {
        delegators.entry(drep).or_default().insert(who);
    }
    chosen.pick(&delegators)
}

pub fn default_vote(ledger: &LedgerState, pool: &PoolId) -> Cbor {
    item(match ledger.default_vote(pool) {
        DefaultVote::No => 0,
        DefaultVote::Abstain => 1,
        DefaultVote::NoConfidence => 2,
    })
}

/// A status is 0 for active, 1 for expired and 2 for unrecognised.
pub(super) fn committee(
    ledger: &LedgerState,
    cold: &Chosen<Credential>,
    hot: &Chosen<Credential>,
    statuses: &Chosen<u64>,
) -> Cbor {
    let members = committee_members(ledger).into_iter().filter_map(|member| {
        let (key, has_chosen_key) = match &member.key {
            Some(CommitteeKey::Hot(key)) => (item((0, key)), hot.has(key)),
            None => (item([1]), hot.0.is_none()),
            Some(CommitteeKey::Resigned(anchor)) => (item((2, anchor)), hot.0.is_none()),
        };
        let status = match member.status {
            MemberStatus::Active => 0,
            MemberStatus::Expired => 1,
            MemberStatus::Unrecognized => 2,
        };
        let change = match member.next {
            MemberChange::Enacted => item([0]),
            MemberChange::Removed => item([1]),
            MemberChange::None => item([2]),
            MemberChange::Expires => item([3]),
            MemberChange::TermAdjusted(term) => item((4, term)),
        };
        let is_chosen = cold.has(&member.cold) && has_chosen_key && statuses.has(&status);
        is_chosen.then_some((member.cold, (key, status, member.term, change)))
    });
    item((map(members), ledger.gov().committee.as_ref().map(|committee| committee.threshold), ledger.epoch()))
}
