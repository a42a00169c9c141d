//! GOVCERT (`Conway/Rules/GovCert.hs`): DReps and the committee's keys, and what keeps a DRep active.

use std::sync::Arc;

use reparo_primitives::{Epoch, Lovelace};

use super::{CommitteeKey, DRepState, GovAction, GovError, GovState, Voter};
use crate::{
    Anchor, Credential, DRep, Tx, TxError,
    rules::{Checked, Draft, require},
};

impl Draft<'_> {
    pub(super) fn gov_mut(&mut self) -> &mut GovState {
        let gov = Arc::make_mut(&mut self.gov);
        gov.in_use = true;
        gov
    }

    /// Version 9 leaves dormant epochs out of a new DRep's expiry, and keeps an account on the list of the DRep
    /// that it left. A checkpoint of version 1 could hold neither, so both wait for governance's first use.
    fn has_bootstrap_slips(&self) -> bool {
        self.state.params().is_bootstrap() && self.gov.in_use
    }

    /// `computeDRepExpiry`. The dormant epochs are added back by the next proposal.
    fn fresh_expiry(&self) -> Epoch {
        Epoch(
            self.state.epoch().plus(self.gov.params.drep_activity).0.saturating_sub(self.gov.dormant_epochs),
        )
    }

    /// `updateDormantDRepExpiries` and `updateVotingDRepExpiries` (`Conway/Rules/Certs.hs`).
    pub(crate) fn extend_drep_activity(&mut self, tx: &Tx) {
        let (state, dormant) = (self.state, self.gov.dormant_epochs);
        if !tx.proposals().is_empty() && dormant > 0 {
            self.gov_mut().dormant_epochs = 0;
            for (credential, drep) in
                state.dreps().filter(|(_, drep)| drep.expiry.plus(dormant) >= state.epoch())
            {
                self.staking.set_drep_expiry(credential, drep.expiry.plus(dormant));
            }
        }
        let expiry = self.fresh_expiry();
        for voter in tx.votes().keys() {
            if let Voter::DRep(credential) = voter {
                self.staking.set_drep_expiry(credential, expiry);
            }
        }
    }

    pub(crate) fn register_drep(
        &mut self,
        credential: Credential,
        found: Lovelace,
        anchor: Option<Anchor>,
    ) -> Checked {
        require(self.staking.drep(&credential).is_none(), || TxError::DRepAlreadyRegistered(credential))?;
        let expected = self.state.params().drep_deposit;
        require(found == expected, || TxError::WrongDRepDeposit { found, expected })?;
        let expiry = match self.has_bootstrap_slips() {
            true => self.state.epoch().plus(self.gov.params.drep_activity),
            false => self.fresh_expiry(),
        };
        self.staking.add_drep(credential, DRepState { deposit: found, expiry, anchor });
        Ok(())
    }

    pub(crate) fn update_drep(&mut self, credential: Credential, anchor: Option<Anchor>) -> Checked {
        let expiry = self.fresh_expiry();
        let drep = self.staking.drep_mut(&credential).ok_or(TxError::DRepNotRegistered(credential))?;
        (drep.expiry, drep.anchor) = (expiry, anchor);
        Ok(())
    }

    pub(crate) fn unregister_drep(&mut self, credential: Credential, found: Lovelace) -> Checked {
        let expected = self.staking.drep(&credential).ok_or(TxError::DRepNotRegistered(credential))?.deposit;
        require(found == expected, || TxError::WrongDRepRefund { found, expected })?;
        self.staking.remove_drep(&credential);
        let former = self.gov.former_delegators.iter().filter(|(drep, _)| *drep == credential);
        for pair in former.copied().collect::<Vec<_>>() {
            self.staking.delegate_vote(pair.1, None);
            self.gov_mut().former_delegators.remove(&pair);
        }
        Ok(())
    }

    /// The vote half of DELEG (`Conway/Rules/Deleg.hs`).
    pub(crate) fn delegate_vote(&mut self, credential: Credential, to: DRep) -> Checked {
        if let DRep::Credential(drep) = to {
            let known = self.staking.drep(&drep).is_some();
            require(known || self.state.params().is_bootstrap(), || TxError::DelegateToUnknownDRep(drep))?;
            if known && self.has_bootstrap_slips() {
                if let Some(DRep::Credential(old)) =
                    self.staking.account(&credential).and_then(|held| held.drep)
                    && self.staking.drep(&old).is_some()
                {
                    self.gov_mut().former_delegators.insert((old, credential));
                }
                self.gov_mut().former_delegators.remove(&(drep, credential));
            }
        }
        self.staking.delegate_vote(credential, Some(to));
        Ok(())
    }

    /// `checkAndOverwriteCommitteeMemberState`
    pub(crate) fn declare_committee_key(&mut self, cold: Credential, key: CommitteeKey) -> Checked {
        let resigned = matches!(self.gov.committee_keys.get(&cold), Some(CommitteeKey::Resigned(_)));
        require(!resigned, || GovError::Resigned(cold))?;
        let proposed = self.gov.actions.iter().any(
            |open| matches!(&open.proposal.action, GovAction::UpdateCommittee { add, .. } if add.contains_key(&cold)),
        );
        require(proposed || self.gov.is_member(&cold), || GovError::UnknownMember(cold))?;
        self.gov_mut().committee_keys.insert(cold, key);
        Ok(())
    }
}
