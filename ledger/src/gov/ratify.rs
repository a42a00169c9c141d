//! RATIFY and ENACT (`Conway/Rules/{Ratify,Enact}.hs`). Neither can fail: an action that does not fit waits.

use std::collections::BTreeMap;

use reparo_primitives::{Epoch, Lovelace};

use super::{
    Committee, Constitution, GovAction, GovActionId, GovParams, Lineage, OpenAction, Ratified, VotingStake,
    tally::Count,
};
use crate::{Credential, LedgerState, ProtocolParams, state::Bounded};

/// All that actions can change.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enacted {
    pub params: ProtocolParams,
    pub gov_params: GovParams,
    pub committee: Option<Committee>,
    pub constitution: Constitution,
    pub roots: BTreeMap<Lineage, GovActionId>,
    /// Each is paid only if its account is still registered.
    pub withdrawals: BTreeMap<Credential, Lovelace>,
    /// What the withdrawals leave of it.
    pub treasury: Lovelace,
}

impl Enacted {
    /// `prevActionAsExpected`, `validCommitteeTerm` and `withdrawalCanWithdraw`.
    fn has_room_for(&self, action: &GovAction, now: Epoch) -> bool {
        match action {
            _ if action.previous().as_ref()
                != action.lineage().and_then(|lineage| self.roots.get(&lineage)) =>
            {
                false
            }
            GovAction::UpdateCommittee { add, .. } => {
                add.values().all(|term| *term <= now.plus(self.gov_params.committee_max_term))
            }
            GovAction::TreasuryWithdrawals { withdrawals, .. } => {
                Lovelace::checked_sum(withdrawals.values().copied()).is_some_and(|sum| sum <= self.treasury)
            }
            _ => true,
        }
    }

    fn enact(&mut self, open: &OpenAction) {
        self.roots.extend(open.proposal.action.lineage().map(|lineage| (lineage, open.id)));
        match &open.proposal.action {
            GovAction::ParameterChange { update, .. } => update.apply(&mut self.params, &mut self.gov_params),
            GovAction::HardFork { major, minor, .. } => {
                (self.params.protocol_major, self.params.protocol_minor) = (*major, *minor);
            }
            GovAction::TreasuryWithdrawals { withdrawals, .. } => {
                for (to, amount) in withdrawals {
                    let sum = self.withdrawals.entry(to.credential).or_default();
                    (*sum, self.treasury) = (sum.plus(*amount), self.treasury.minus(*amount));
                }
            }
            GovAction::NoConfidence { .. } => self.committee = None,
            GovAction::UpdateCommittee { remove, add, threshold, .. } => {
                let mut members = self.committee.take().map(|old| old.members).unwrap_or_default();
                members.retain(|member, _| !remove.contains(member));
                members.extend(add);
                self.committee = Some(Committee { members, threshold: *threshold });
            }
            GovAction::NewConstitution { constitution, .. } => self.constitution = constitution.clone(),
            GovAction::Info => {}
        }
    }
}

/// `actionPriority` and `delayingAction`: the first four kinds change who decides, so the rest must wait.
fn priority(action: &GovAction) -> (u8, bool) {
    match action {
        GovAction::NoConfidence { .. } => (0, true),
        GovAction::UpdateCommittee { .. } => (1, true),
        GovAction::NewConstitution { .. } => (2, true),
        GovAction::HardFork { .. } => (3, true),
        GovAction::ParameterChange { .. } => (4, false),
        GovAction::TreasuryWithdrawals { .. } => (5, false),
        GovAction::Info => (6, false),
    }
}

impl LedgerState {
    pub(super) fn enacted(&self) -> Enacted {
        let gov = self.gov();
        Enacted {
            params: self.params().clone(),
            gov_params: gov.params.clone(),
            committee: gov.committee.clone(),
            constitution: gov.constitution.clone(),
            roots: gov.roots.clone(),
            withdrawals: BTreeMap::new(),
            treasury: self.pots.treasury,
        }
    }

    /// What the next boundary installs. It is known from the start of this epoch.
    pub fn next_enacted(&self) -> Enacted {
        let (mut enacted, gov) = (self.enacted(), self.gov());
        gov.ratified.enacted.iter().filter_map(|id| gov.action(id)).for_each(|open| enacted.enact(open));
        enacted
    }

    /// Each action is judged under the parameters that those before it leave.
    pub(super) fn ratify(&self, stake: &VotingStake) -> Ratified {
        let mut queue: Vec<_> = self.gov().actions.iter().collect();
        queue.sort_by_key(|open| priority(&open.proposal.action));
        let (mut enacted, mut ratified) = (self.enacted(), Ratified::default());
        for open in queue {
            let action = &open.proposal.action;
            if !ratified.delayed
                && enacted.has_room_for(action, self.epoch())
                && (Count { state: self, stake, enacted: &enacted, open }).tally().accepted()
            {
                enacted.enact(open);
                ratified.enacted.push(open.id);
                (_, ratified.delayed) = priority(action);
            } else if open.expires_after < self.epoch() {
                ratified.expired.push(open.id);
            }
        }
        ratified
    }
}
