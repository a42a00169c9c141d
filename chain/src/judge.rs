//! How a state judges one header or one transaction.

use reparo_consensus::{AuthenticHeader, Header, HeaderError, PraosState};
use reparo_ledger::{Plutus, TxEffect, VerifiedTx};
use reparo_primitives::Slot;

use super::{BlockRefusal, ChainRules, ChainState, LATEST_PROTOCOL, TxRefusal, limits::check_sizes};

impl ChainState {
    /// The state must be in the header's epoch.
    pub(super) fn check_limits(&self, header: &Header) -> Result<(), BlockRefusal> {
        match self.ledger.params() {
            params if params.protocol_major > LATEST_PROTOCOL => {
                Err(BlockRefusal::ObsoleteNode { protocol: params.protocol_major })
            }
            params => Ok(check_sizes(params, header)?),
        }
    }

    /// Checks the sizes and the issuer of a header that descends from this state and follows `parent`, as far
    /// as the parameters and the stake of its epoch are fixed already.
    pub fn foresee_issuer(
        &self,
        rules: &ChainRules,
        parent: &PraosState,
        header: &AuthenticHeader,
    ) -> Result<(), HeaderError> {
        let epoch = rules.epoch_of(header.header().slot());
        match epoch.0.checked_sub(self.epoch().0) {
            Some(0) => check_sizes(self.ledger.params(), header.header())?,
            Some(1) => check_sizes(&self.ledger.next_enacted().params, header.header())?,
            _ => {}
        }
        match self.electing(epoch) {
            Some(_) => parent.check_issuer(&rules.praos, header, |pool| self.pool_stake(epoch, pool)),
            None => Ok(()),
        }
    }

    /// Applies the ledger's rules and the repair layer's. An error changes nothing.
    pub fn apply_tx(
        &mut self,
        rules: &ChainRules,
        tx: &VerifiedTx,
        slot: Slot,
        plutus: Plutus,
    ) -> Result<TxEffect, TxRefusal> {
        let docket = match &rules.repairs {
            Some(repair_rules) => rules.steps.admit(&self.repairs, repair_rules, &self.ledger, tx)?,
            None => None,
        };
        let effect = self.ledger.apply_tx(tx, slot, plutus)?;
        if let Some(docket) = docket {
            self.debts.proposed(docket.case());
            self.repairs.file(docket);
        }
        Ok(effect)
    }
}
