//! Governance's part of EPOCH (`Conway/Rules/Epoch.hs`), after the snapshot is taken and pools have retired.

use std::{
    collections::{BTreeMap, BTreeSet},
    mem,
    sync::Arc,
};

use super::{Concluded, Enacted, GovAction, GovOutcome, GovState, OpenAction};
use crate::{LedgerState, state::Bounded};

impl GovState {
    /// `proposalsApplyEnactment`, once the roots have moved. An action comes after the one that it follows.
    fn remove_finished(&mut self) -> Vec<(Arc<OpenAction>, GovOutcome)> {
        let (mut kept, mut finished) = (BTreeSet::new(), Vec::new());
        let expired: BTreeSet<_> = self.ratified.expired.iter().collect();
        for open in mem::take(&mut self.actions) {
            let previous = open.proposal.action.previous();
            let root = open.proposal.action.lineage().and_then(|lineage| self.roots.get(&lineage).copied());
            if self.ratified.enacted.contains(&open.id) {
                finished.push((open, GovOutcome::Enacted));
            } else if expired.contains(&open.id) {
                finished.push((open, GovOutcome::Expired));
            } else if previous == root || previous.is_some_and(|id| kept.contains(&id)) {
                kept.insert(open.id);
                self.actions.push(open);
            } else {
                finished.push((open, GovOutcome::Dropped));
            }
        }
        finished
    }
}

impl LedgerState {
    /// Enacts what the last boundary ratified, and removes the actions that are done with.
    pub(crate) fn enact_ratified(&mut self) {
        let Enacted { params, gov_params, committee, constitution, roots, .. } = self.next_enacted();
        if params != *self.params {
            self.params = params.into();
        }
        let mut gov = GovState { params: gov_params, committee, constitution, roots, ..self.gov().clone() };
        let finished = gov.remove_finished().into_iter();
        gov.concluded = finished.map(|(open, outcome)| self.conclude(open, outcome).into()).collect();
        if gov.actions.iter().all(|open| open.expires_after < self.epoch()) {
            gov.dormant_epochs = gov.dormant_epochs.saturating_add(1);
        }
        let keys = mem::take(&mut gov.committee_keys).into_iter();
        gov.committee_keys = keys.filter(|(cold, _)| gov.is_member(cold)).collect();
        if !self.params.is_bootstrap() {
            gov.former_delegators.clear();
        }
        self.gov = gov.into();
    }

    /// `applyEnactedWithdrawals` and `returnProposalDeposits`. The treasury keeps what no account can take.
    fn conclude(&mut self, open: Arc<OpenAction>, outcome: GovOutcome) -> Concluded {
        let (proposal, mut paid) = (&open.proposal, BTreeMap::new());
        if let (GovAction::TreasuryWithdrawals { withdrawals, .. }, GovOutcome::Enacted) =
            (&proposal.action, outcome)
        {
            for (to, amount) in withdrawals {
                if self.staking.credit(&to.credential, *amount) {
                    self.pots.treasury = self.pots.treasury.minus(*amount);
                    paid.insert(to.credential, *amount);
                }
            }
        }
        let refunded = self.refund_deposit(&proposal.return_address.credential, proposal.deposit);
        Concluded { action: Arc::unwrap_or_clone(open), outcome, refunded, paid }
    }

    /// `setFreshDRepPulsingState`. Upstream spreads this over the epoch, but from the state of this moment.
    pub(crate) fn start_ratification(&mut self) {
        let pools = self.next_distribution().pools().iter().map(|(id, pool)| (*id, pool.stake));
        let stake = self.voting_stake(pools.collect());
        let ratified = self.ratify(&stake);
        let gov = Arc::make_mut(&mut self.gov);
        (gov.ratified, gov.voting_stake) = (ratified, stake.into());
    }
}
