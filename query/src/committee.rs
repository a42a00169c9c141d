//! The constitutional committee's members, as cardano-ledger's `queryCommitteeMembersState` reports them.

use std::collections::BTreeSet;

use reparo_ledger::{Committee, CommitteeKey, Credential, LedgerState};
use reparo_primitives::Epoch;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Member {
    pub cold: Credential,
    pub key: Option<CommitteeKey>,
    pub status: MemberStatus,
    /// The last epoch of its term, if it is in the committee.
    pub term: Option<Epoch>,
    pub next: MemberChange,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MemberStatus {
    Active,
    Expired,
    /// It is not in the committee, but has a key or is about to join.
    Unrecognized,
}

/// What the next boundary does to a member.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MemberChange {
    None,
    Enacted,
    Removed,
    Expires,
    TermAdjusted(Epoch),
}

pub fn committee_members(ledger: &LedgerState) -> Vec<Member> {
    let (gov, epoch) = (ledger.gov(), ledger.epoch());
    let terms =
        |committee: Option<Committee>| committee.map(|committee| committee.members).unwrap_or_default();
    let (current, coming) = (terms(gov.committee.clone()), terms(ledger.next_enacted().committee));
    let known: BTreeSet<_> = current.keys().chain(coming.keys()).chain(gov.committee_keys.keys()).collect();
    let member = |cold: &Credential| {
        let term = current.get(cold).copied();
        let status = match term {
            None => MemberStatus::Unrecognized,
            Some(term) if term < epoch => MemberStatus::Expired,
            Some(_) => MemberStatus::Active,
        };
        let next = match (term, coming.get(cold).copied()) {
            (_, None) => MemberChange::Removed,
            (None, Some(_)) => MemberChange::Enacted,
            (Some(_), Some(next)) if next == epoch => MemberChange::Expires,
            (Some(term), Some(next)) if term != next => MemberChange::TermAdjusted(next),
            _ => MemberChange::None,
        };
        Member { cold: *cold, key: gov.committee_keys.get(cold).cloned(), status, term, next }
    };
    known.into_iter().map(member).collect()
}
