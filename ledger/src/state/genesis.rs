//! The state before the first block (`Shelley/Transition.hs`, `Conway/Transition.hs`).

use reparo_primitives::{Lovelace, PoolId};

use super::{Bounded, LedgerParts, LedgerState, Pool, Snapshot, StateError};
use crate::{
    Address, Credential, Globals, GovGenesis, GovState, Output, OutputRef, PoolParams, ProtocolParams,
};

/// The `initialFunds` and `staking` of a Shelley genesis. Its accounts and pools hold a deposit from protocol
/// version 11 on, which the reserves pay.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Genesis {
    pub funds: Vec<(Address, Lovelace)>,
    pub pools: Vec<PoolParams>,
    pub delegations: Vec<(Credential, PoolId)>,
}

impl LedgerState {
    /// [`LedgerState::genesis_with`] mainnet's governance parameters, no committee and no further outputs.
    pub fn genesis(globals: Globals, params: ProtocolParams, genesis: Genesis) -> Result<Self, StateError> {
        Self::genesis_with(globals, params, genesis, GovGenesis::default(), &[])
    }

    /// The state before the first block. Its stake elects epochs 0 and 1. `outputs` exist beside the funds.
    pub fn genesis_with(
        globals: Globals,
        params: ProtocolParams,
        genesis: Genesis,
        gov: GovGenesis,
        outputs: &[(OutputRef, Output)],
    ) -> Result<Self, StateError> {
        let mut parts = LedgerParts::new(params);
        parts.dreps = gov.dreps.iter().map(|(credential, drep)| (*credential, drep.deposit)).collect();
        let funds = genesis.funds.iter().map(|(_, amount)| *amount);
        let funds = funds.chain(outputs.iter().map(|(_, output)| output.lovelace()));
        parts.pots.reserves = Lovelace::checked_sum(funds.chain(parts.dreps.values().copied()))
            .and_then(|funds| globals.max_supply.checked_sub(funds))
            .ok_or(StateError::FundsOverSupply { max: globals.max_supply })?;
        parts.pots.deposits = super::pots::total(parts.dreps.values().copied());
        parts.pools = genesis.pools.into_iter().map(|pool| Pool::new(pool, Lovelace::ZERO)).collect();
        for (credential, pool) in genesis.delegations {
            parts.accounts.entry(credential).or_default().pool = Some(pool);
        }
        for (credential, to) in gov.delegations {
            let account = parts.accounts.entry(credential).or_default();
            (account.pool, account.drep) = (to.pool().or(account.pool), to.drep().or(account.drep));
        }
        let funds =
            genesis.funds.iter().map(|(to, amount)| (OutputRef::genesis(to), Output::new(to, *amount)));
        let mut state = Self::from_parts(globals, parts, funds.chain(outputs.iter().cloned()))?;
        let GovGenesis { params, committee, constitution, horizon, dreps, .. } = gov;
        state.set_gov(GovState { params, committee, constitution, horizon, ..GovState::default() }, dreps);
        if state.params.has_version_11() {
            state.fund_missing_deposits();
        }
        state.mark = Snapshot::take(&state.staking);
        state.set = state.mark.clone();
        state.start_ratification();
        Ok(state)
    }

    /// Gives each account and pool that holds no deposit the current one, for as long as the reserves last.
    pub(super) fn fund_missing_deposits(&mut self) {
        let pots = &mut self.pots;
        self.staking.set_missing_deposits(&self.params, |deposit| {
            let Some(left) = pots.reserves.checked_sub(deposit) else { return false };
            (pots.reserves, pots.deposits) = (left, pots.deposits.plus(deposit));
            true
        });
        self.restart_rewards(self.rewards.inputs().params.clone());
    }
}
