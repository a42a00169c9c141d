//! GOV (`Conway/Rules/Gov.hs`): a transaction's proposals and votes, after its certificates.

use std::{collections::BTreeMap, sync::Arc};

use reparo_primitives::{Hash28, Lovelace};

use super::{GovAction, GovActionId, GovError, GovProposal, GovState, GovVote, Lineage, OpenAction, Voter};
use crate::{
    Certificate, Credential, RewardAddress, Tx,
    rules::{Draft, forbid, require},
};

type Checked = Result<(), GovError>;

impl GovAction {
    /// `isBootstrapAction`: what protocol version 9 allows.
    fn suits_bootstrap(&self) -> bool {
        matches!(self, Self::ParameterChange { .. } | Self::HardFork { .. } | Self::Info)
    }

    /// Whether the body that `voter` belongs to has a say in this.
    pub fn is_open_to(&self, voter: Voter) -> bool {
        match (voter, self) {
            (Voter::Committee(_), _) => self.lineage() != Some(Lineage::Committee),
            (Voter::Pool(_), Self::ParameterChange { update, .. }) => update.touches_security(),
            (Voter::Pool(_), Self::TreasuryWithdrawals { .. } | Self::NewConstitution { .. }) => false,
            (Voter::Pool(_) | Voter::DRep(_), _) => true,
        }
    }
}

impl GovState {
    /// `unelectedCommitteeVoters`: the first hot credential that votes in `tx` and is no member's.
    pub(crate) fn unelected_voter(&self, tx: &Tx) -> Option<Credential> {
        tx.votes().keys().find_map(|voter| match *voter {
            Voter::Committee(hot) if !self.authorisers(hot).any(|cold| self.is_member(cold)) => Some(hot),
            _ => None,
        })
    }
}

impl Draft<'_> {
    pub(crate) fn apply_procedures(&mut self, tx: &Tx) -> Checked {
        for (index, proposal) in (0..=u16::MAX).zip(tx.proposals()) {
            self.propose(GovActionId { tx: tx.id(), index }, proposal)?;
        }
        forbid(tx.votes().keys().copied().find(|voter| !self.knows(*voter)), GovError::UnknownVoter)?;
        if self.state.params().has_version_11() {
            forbid(self.gov.unelected_voter(tx), GovError::UnelectedVoter)?;
        }
        for (voter, cast) in tx.votes() {
            cast.iter().try_for_each(|(id, procedure)| self.vote(*voter, *id, procedure.vote))?;
        }
        for certificate in &tx.body().certificates {
            if let Certificate::UnregisterDRep { credential, .. } = certificate {
                self.forget_votes(Voter::DRep(*credential));
            }
        }
        Ok(())
    }

    fn propose(&mut self, id: GovActionId, proposal: &GovProposal) -> Checked {
        let (params, now, index) = (self.state.params(), self.state.epoch(), id.index);
        let GovProposal { deposit: found, return_address: address, ref action, .. } = *proposal;
        require(!params.is_bootstrap() || action.suits_bootstrap(), || GovError::ProposalInBootstrap {
            index,
        })?;
        self.check_lineage(index, action)?;
        require(params.is_bootstrap() || self.is_registered(&address), || {
            GovError::UnknownReturnAccount(address)
        })?;
        let expected = params.gov_action_deposit;
        require(found == expected, || GovError::WrongDeposit { found, expected })?;
        let expected = self.state.globals().network;
        require(address.network == expected, || GovError::WrongNetworkInReturn { address, expected })?;
        self.check_action(index, action)?;

        let expires_after = now.plus(self.gov.params.action_lifetime);
        let votes = BTreeMap::new();
        let open = OpenAction { id, proposal: proposal.clone(), proposed_in: now, expires_after, votes };
        self.gov_mut().actions.push(open.into());
        Ok(())
    }

    fn is_registered(&self, address: &RewardAddress) -> bool {
        self.staking.account(&address.credential).is_some()
    }

    fn check_action(&self, index: u16, action: &GovAction) -> Checked {
        match action {
            GovAction::ParameterChange { update, guardrail, .. } => {
                require(update.iter().len() > 0, || GovError::EmptyUpdate { index })?;
                let zero = update.forbidden_zero(self.state.params().protocol_major);
                forbid(zero, |param| GovError::ZeroParameter { index, param })?;
                self.check_guardrail(*guardrail)
            }
            GovAction::HardFork { previous, major, minor } => self.check_version(*previous, (*major, *minor)),
            GovAction::TreasuryWithdrawals { withdrawals, guardrail } => {
                let expected = self.state.globals().network;
                forbid(
                    withdrawals.keys().copied().find(|to| !self.is_registered(to)),
                    GovError::UnknownPayee,
                )?;
                forbid(withdrawals.keys().copied().find(|to| to.network != expected), |address| {
                    GovError::WrongNetworkInPayee { address, expected }
                })?;
                self.check_guardrail(*guardrail)?;
                let pays = withdrawals.values().any(|amount| *amount != Lovelace::ZERO);
                require(pays, || GovError::NothingWithdrawn { index })
            }
            GovAction::UpdateCommittee { remove, add, .. } => {
                forbid(
                    add.keys().copied().find(|member| remove.contains(member)),
                    GovError::AddedAndRemoved,
                )?;
                let over = add.iter().find(|(_, term)| **term <= self.state.epoch());
                forbid(over, |(member, term)| GovError::TermOver { member: *member, term: *term })
            }
            GovAction::NoConfidence { .. } | GovAction::NewConstitution { .. } | GovAction::Info => Ok(()),
        }
    }

    fn check_guardrail(&self, found: Option<Hash28>) -> Checked {
        let expected = self.gov.constitution.guardrail;
        require(found == expected, || GovError::WrongGuardrail { found, expected })
    }

    /// `preceedingHardFork` and `pvCanFollow`. Open forks may not add up to more than one major version.
    fn check_version(&self, previous: Option<GovActionId>, version: (u64, u64)) -> Checked {
        let current = (self.state.params().protocol_major, self.state.params().protocol_minor);
        let follows_root = previous.as_ref() == self.gov.roots.get(&Lineage::HardFork);
        let after = match previous.and_then(|id| self.gov.action(&id)).map(|open| &open.proposal.action) {
            _ if follows_root || version.0 > current.0.saturating_add(1) => current,
            Some(GovAction::HardFork { major, minor, .. }) => (*major, *minor),
            // `check_lineage` has refused it.
            _ => return Ok(()),
        };
        let next = [(after.0.saturating_add(1), 0), (after.0, after.1.saturating_add(1))];
        require(next.contains(&version), || GovError::VersionCannotFollow { previous, version, after })
    }

    /// `proposalsAddAction` (`Conway/Governance/Proposals.hs`)
    fn check_lineage(&self, index: u16, action: &GovAction) -> Checked {
        let Some(lineage) = action.lineage() else { return Ok(()) };
        let (previous, enacted) = (action.previous(), self.gov.roots.get(&lineage).copied());
        let open = previous.and_then(|id| self.gov.action(&id)?.proposal.action.lineage());
        require(previous == enacted || open == Some(lineage), || GovError::WrongPrevious {
            index,
            previous,
            enacted,
        })
    }

    fn knows(&self, voter: Voter) -> bool {
        match voter {
            Voter::Committee(hot) => self.gov.authorisers(hot).next().is_some(),
            Voter::DRep(credential) => self.staking.drep(&credential).is_some(),
            Voter::Pool(id) => self.staking.has_pool(&id),
        }
    }

    fn vote(&mut self, voter: Voter, action: GovActionId, vote: GovVote) -> Checked {
        let (bootstrap, now) = (self.state.params().is_bootstrap(), self.state.epoch());
        let open = self.gov_mut().actions.iter_mut().find(|open| open.id == action);
        let open = open.ok_or(GovError::UnknownAction(action))?;
        let suits_bootstrap = match voter {
            Voter::DRep(_) => open.proposal.action == GovAction::Info,
            Voter::Committee(_) | Voter::Pool(_) => open.proposal.action.suits_bootstrap(),
        };
        require(!bootstrap || suits_bootstrap, || GovError::VoteInBootstrap { voter, action })?;
        require(now <= open.expires_after, || GovError::Expired { voter, action })?;
        require(open.proposal.action.is_open_to(voter), || GovError::DisallowedVoter { voter, action })?;
        Arc::make_mut(open).votes.insert(voter, vote);
        Ok(())
    }

    fn forget_votes(&mut self, voter: Voter) {
        if self.gov.actions.iter().any(|open| open.votes.contains_key(&voter)) {
            let voted = self.gov_mut().actions.iter_mut().filter(|open| open.votes.contains_key(&voter));
            voted.for_each(|open| _ = Arc::make_mut(open).votes.remove(&voter));
        }
    }
}
