//! How the three bodies stand on an action (`Conway/Rules/Ratify.hs`, `Conway/Governance/Internal.hs`).

use std::collections::BTreeMap;

use reparo_primitives::{Lovelace, PoolId, Ratio};

use super::{Enacted, GovAction, GovVote, Lineage, OpenAction, Voter, VotingStake};
use crate::{DRep, LedgerState, state::Bounded};

/// Members for the committee, and lovelace for the others. Who could vote and did not is under its default.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoteCount {
    pub yes: u64,
    pub no: u64,
    pub abstain: u64,
    /// The share of `yes + no` that must be yes. `None` if none would do: the action is only information,
    /// or the committee is absent or too small.
    pub threshold: Option<Ratio>,
}

impl VoteCount {
    fn new(threshold: Option<Ratio>, votes: impl Iterator<Item = (GovVote, u64)>) -> Self {
        let mut count = Self { yes: 0, no: 0, abstain: 0, threshold };
        for (vote, weight) in votes {
            let sum = match vote {
                GovVote::Yes => &mut count.yes,
                GovVote::No => &mut count.no,
                GovVote::Abstain => &mut count.abstain,
            };
            *sum = sum.saturating_add(weight);
        }
        count
    }

    /// Zero if all abstain.
    pub fn share(&self) -> Ratio {
        Ratio::new(self.yes, self.yes.saturating_add(self.no)).unwrap_or(Ratio::ZERO)
    }

    pub fn accepted(&self) -> bool {
        self.threshold.is_some_and(|threshold| self.share() >= threshold)
    }
}

/// `None` for a body that has no say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct GovTally {
    pub committee: Option<VoteCount>,
    pub dreps: Option<VoteCount>,
    pub pools: Option<VoteCount>,
}

impl GovTally {
    /// The action may still have to wait: for the one that it follows, for funds, or after a delaying one.
    pub fn accepted(&self) -> bool {
        [self.committee, self.dreps, self.pools].iter().flatten().all(VoteCount::accepted)
    }
}

/// How a pool that casts no vote is counted, which its reward account's vote delegation decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DefaultVote {
    No,
    Abstain,
    NoConfidence,
}

/// An action, with the stake and the parameters that it is judged by.
pub(super) struct Count<'a> {
    pub state: &'a LedgerState,
    pub stake: &'a VotingStake,
    pub enacted: &'a Enacted,
    pub open: &'a OpenAction,
}

impl Count<'_> {
    pub fn tally(&self) -> GovTally {
        GovTally { committee: self.committee(), dreps: Some(self.dreps()), pools: self.pools() }
    }

    fn cast(&self, voter: Voter) -> Option<GovVote> {
        self.open.votes.get(&voter).copied()
    }

    /// The vote of those who always have no confidence.
    fn distrust(&self) -> GovVote {
        if matches!(self.open.proposal.action, GovAction::NoConfidence { .. }) {
            GovVote::Yes
        } else {
            GovVote::No
        }
    }

    /// `committeeAcceptedRatio`. A member that has expired, resigned or authorised no key is left out.
    fn committee(&self) -> Option<VoteCount> {
        let (action, Enacted { committee, params, gov_params, .. }) =
            (&self.open.proposal.action, self.enacted);
        if action.lineage() == Some(Lineage::Committee) {
            return None;
        }
        let members = committee.iter().flat_map(|committee| &committee.members);
        let active: Vec<_> = (members.filter(|(_, term)| self.state.epoch() <= **term))
            .filter_map(|(cold, _)| self.state.gov().hot_credential(cold))
            .collect();
        let sits = params.is_bootstrap() || active.len() as u64 >= gov_params.committee_min_size;
        let threshold = committee.as_ref().filter(|_| sits && *action != GovAction::Info);
        let votes =
            active.into_iter().map(|hot| (self.cast(Voter::Committee(hot)).unwrap_or(GovVote::No), 1));
        Some(VoteCount::new(threshold.map(|committee| committee.threshold), votes))
    }

    /// `dRepAcceptedRatio`. A DRep that has expired is left out.
    fn dreps(&self) -> VoteCount {
        let thresholds = &self.enacted.gov_params.drep_thresholds;
        let threshold = match &self.open.proposal.action {
            GovAction::Info => None,
            _ if self.enacted.params.is_bootstrap() => Some(Ratio::ZERO),
            GovAction::ParameterChange { update, .. } => Some(update.drep_threshold(thresholds)),
            GovAction::HardFork { .. } => Some(thresholds.hard_fork),
            GovAction::TreasuryWithdrawals { .. } => Some(thresholds.treasury),
            GovAction::NoConfidence { .. } => Some(thresholds.no_confidence),
            GovAction::UpdateCommittee { .. } if self.enacted.committee.is_some() => {
                Some(thresholds.committee_normal)
            }
            GovAction::UpdateCommittee { .. } => Some(thresholds.committee_no_confidence),
            GovAction::NewConstitution { .. } => Some(thresholds.constitution),
        };
        let votes = self.stake.dreps.iter().filter_map(|(drep, stake)| {
            let vote = match *drep {
                DRep::AlwaysAbstain => GovVote::Abstain,
                DRep::AlwaysNoConfidence => self.distrust(),
                DRep::Credential(drep) if self.state.drep(&drep)?.expiry < self.state.epoch() => return None,
                DRep::Credential(drep) => self.cast(Voter::DRep(drep)).unwrap_or(GovVote::No),
            };
            Some((vote, stake.0))
        });
        VoteCount::new(threshold, votes)
    }

    /// `spoAcceptedRatio`
    fn pools(&self) -> Option<VoteCount> {
        let (action, thresholds) = (&self.open.proposal.action, &self.enacted.gov_params.pool_thresholds);
        let threshold = match action {
            GovAction::Info => None,
            GovAction::ParameterChange { update, .. } if update.touches_security() => {
                Some(thresholds.security)
            }
            GovAction::HardFork { .. } => Some(thresholds.hard_fork),
            GovAction::NoConfidence { .. } => Some(thresholds.no_confidence),
            GovAction::UpdateCommittee { .. } if self.enacted.committee.is_some() => {
                Some(thresholds.committee_normal)
            }
            GovAction::UpdateCommittee { .. } => Some(thresholds.committee_no_confidence),
            GovAction::ParameterChange { .. }
            | GovAction::TreasuryWithdrawals { .. }
            | GovAction::NewConstitution { .. } => return None,
        };
        let silent = |id| match self.state.default_vote(id) {
            _ if matches!(action, GovAction::HardFork { .. }) => GovVote::No,
            _ if self.enacted.params.is_bootstrap() => GovVote::Abstain,
            DefaultVote::No => GovVote::No,
            DefaultVote::Abstain => GovVote::Abstain,
            DefaultVote::NoConfidence => self.distrust(),
        };
        let votes = (self.stake.pools.iter())
            .map(|(id, stake)| (self.cast(Voter::Pool(*id)).unwrap_or_else(|| silent(id)), stake.0));
        Some(VoteCount::new(threshold, votes))
    }
}

impl LedgerState {
    /// The votes cast so far, weighed by the stake and the parameters of this moment.
    pub fn tally(&self, open: &OpenAction) -> GovTally {
        Count { state: self, stake: &self.live_voting_stake(), enacted: &self.enacted(), open }.tally()
    }

    /// `defaultStakePoolVote`
    pub fn default_vote(&self, pool: &PoolId) -> DefaultVote {
        match self.pool(pool).and_then(|pool| self.account(&pool.params.reward_address.credential)?.drep) {
            Some(DRep::AlwaysAbstain) => DefaultVote::Abstain,
            Some(DRep::AlwaysNoConfidence) => DefaultVote::NoConfidence,
            Some(DRep::Credential(_)) | None => DefaultVote::No,
        }
    }

    /// The stake behind each voter now. [`super::GovState::voting_stake`] has that of the last boundary.
    pub fn live_voting_stake(&self) -> VotingStake {
        let ids = self.pools().map(|pool| pool.params.id).filter(|id| self.delegators(id).next().is_some());
        self.voting_stake(ids.map(|id| (id, self.live_stake(&id))).collect())
    }

    /// `computeDRepDistr` (`Conway/Governance/DRepPulser.hs`): a deposit votes with its return account.
    pub(super) fn voting_stake(&self, mut pools: BTreeMap<PoolId, Lovelace>) -> VotingStake {
        let mut dreps: BTreeMap<_, _> = self.staking.vote_stakes().collect();
        for proposal in self.gov().actions.iter().map(|open| &open.proposal) {
            let Some(account) = self.account(&proposal.return_address.credential) else { continue };
            let stakes = [
                account.drep.map(|drep| dreps.entry(drep).or_default()),
                account.pool.and_then(|id| pools.get_mut(&id)),
            ];
            stakes.into_iter().flatten().for_each(|stake| *stake = stake.plus(proposal.deposit));
        }
        dreps.retain(|drep, _| !matches!(drep, DRep::Credential(drep) if self.drep(drep).is_none()));
        VotingStake { dreps, pools }
    }
}
