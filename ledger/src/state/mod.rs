//! The ledger state and the questions it answers.
//!
//! Every collection is persistent, so a clone shares all that it does not change. The state is always at
//! one epoch, and knows no slot within it.

mod checkpoint;
mod digest;
mod epoch;
mod genesis;
mod parts;
mod pots;
mod rewards;
mod snapshot;
mod staking;
mod swap;
mod utxo;

use std::sync::Arc;

pub use digest::DigestInput;
pub use epoch::{PoolRefund, RewardsPaid};
pub use genesis::Genesis;
use imbl::OrdMap;
pub use parts::LedgerParts;
pub(crate) use pots::Bounded;
pub use pots::{Pots, Supply};
use reparo_primitives::{Epoch, Lovelace, PoolId, Ratio, Slot};
pub use rewards::{Reward, RewardJob, RewardKind, RewardUpdate};
use snapshot::Snapshot;
pub use snapshot::{PoolStake, SnapshotParts, StakeDistribution};
pub(crate) use staking::Staking;
pub use staking::{Account, Pool};
pub use swap::Swap;
use utxo::Utxo;

use crate::{
    Credential, DRepState, Globals, GovState, Output, OutputRef, ProtocolParams, TimeHorizon, Value,
};

/// Why a state could not be built or changed. The state is then as it was.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum StateError {
    #[error("output {0} is not in the UTxO set, or is named twice")]
    UnknownOutput(OutputRef),
    #[error("output {0} would exist twice; at genesis, give each address one fund")]
    DuplicateOutput(OutputRef),
    #[error("the swap takes {removed} but gives {added}")]
    NotConserved { removed: Value, added: Value },
    #[error("an amount passes 64 bits")]
    Overflow,
    #[error("the initial funds pass the maximum supply of {max} lovelace; lower them or raise it")]
    FundsOverSupply { max: Lovelace },
    #[error("{name} is {value}, but must be between 0 and 1")]
    NotAShare { name: &'static str, value: Ratio },
    #[error("{credential} delegates to pool {pool}, which is not registered")]
    UnknownPool { credential: Credential, pool: PoolId },
    #[error("{0} had less stake in the snapshot than the correction removes")]
    StakeNotInSnapshot(Credential),
    #[error("the ledger checkpoint cannot be read: {0}")]
    Checkpoint(String),
    #[error("the stored outputs are not those of the ledger checkpoint")]
    UtxoMismatch,
}

#[derive(Clone)]
pub struct LedgerState {
    globals: Globals,
    pub(crate) params: Arc<ProtocolParams>,
    pub(crate) gov: Arc<GovState>,
    epoch: Epoch,
    utxo: Utxo,
    pub(crate) staking: Staking,
    pub(crate) pots: Pots,
    /// Elects the next epoch.
    mark: Snapshot,
    /// Elects this epoch.
    set: Snapshot,
    blocks: OrdMap<PoolId, u64>,
    /// Holds the `go` snapshot, with the previous epoch's fees and blocks.
    rewards: RewardJob,
}

impl LedgerState {
    pub fn globals(&self) -> &Globals {
        &self.globals
    }

    pub fn params(&self) -> &ProtocolParams {
        &self.params
    }

    /// Those of the last epoch, by which its rewards are calculated.
    pub fn previous_params(&self) -> &ProtocolParams {
        &self.rewards.inputs().params
    }

    pub fn gov(&self) -> &GovState {
        &self.gov
    }

    /// A chain whose genesis names no horizon has none before protocol version 11, and then mainnet's.
    pub fn horizon_setting(&self) -> Option<TimeHorizon> {
        self.gov.horizon.or(self.params.has_version_11().then_some(TimeHorizon::Mainnet))
    }

    /// The first slot whose time a script that runs in `slot` cannot be shown.
    pub fn time_horizon(&self, slot: Slot) -> Option<Slot> {
        self.horizon_setting().map(|horizon| horizon.end(&self.globals, slot))
    }

    pub fn epoch(&self) -> Epoch {
        self.epoch
    }

    pub fn pots(&self) -> Pots {
        self.pots
    }

    pub fn output(&self, reference: &OutputRef) -> Option<&Output> {
        self.utxo.outputs().get(reference)
    }

    /// The UTxO set in key order.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = (&OutputRef, &Output)> {
        self.utxo.outputs().iter()
    }

    /// The ada in outputs that scripts guard.
    pub fn lovelace_at_scripts(&self) -> Lovelace {
        self.utxo.at_scripts()
    }

    /// `None` unless registered.
    pub fn account(&self, credential: &Credential) -> Option<&Account> {
        self.staking.account(credential)
    }

    pub fn accounts(&self) -> impl ExactSizeIterator<Item = (&Credential, &Account)> {
        self.staking.accounts.iter().map(|(credential, holder)| (credential, &holder.account))
    }

    /// The ada in a credential's outputs and reward balance now, whether it is registered or not.
    pub fn stake_of(&self, credential: &Credential) -> Lovelace {
        self.staking.stake_of(credential)
    }

    pub fn pool(&self, id: &PoolId) -> Option<&Pool> {
        self.staking.pools.get(id).map(|entry| &entry.pool)
    }

    pub fn pools(&self) -> impl ExactSizeIterator<Item = &Pool> {
        self.staking.pools.values().map(|entry| &entry.pool)
    }

    /// The stake delegated to a pool now, which no snapshot may hold yet.
    pub fn live_stake(&self, id: &PoolId) -> Lovelace {
        self.staking.pools.get(id).map_or(Lovelace::ZERO, |entry| entry.stake)
    }

    pub fn delegators(&self, id: &PoolId) -> impl Iterator<Item = &Credential> {
        self.staking.pools.get(id).into_iter().flat_map(|entry| &entry.delegators)
    }

    /// `None` unless registered.
    pub fn drep_deposit(&self, credential: &Credential) -> Option<Lovelace> {
        self.drep(credential).map(|drep| drep.deposit)
    }

    /// `None` unless registered.
    pub fn drep(&self, credential: &Credential) -> Option<&DRepState> {
        self.staking.drep(credential)
    }

    pub fn dreps(&self) -> impl ExactSizeIterator<Item = (&Credential, &DRepState)> {
        self.staking.dreps.iter().map(|(credential, entry)| (credential, &entry.drep))
    }

    pub fn drep_delegators(&self, credential: &Credential) -> impl Iterator<Item = &Credential> {
        self.staking.dreps.get(credential).into_iter().flat_map(|entry| &entry.delegators)
    }

    /// The stake that elects this epoch.
    pub fn distribution(&self) -> &StakeDistribution {
        self.set.distribution()
    }

    /// The stake that elects the next epoch, unless it is corrected first.
    pub fn next_distribution(&self) -> &StakeDistribution {
        self.mark.distribution()
    }

    /// A credential's pool and stake in the snapshot that elects this epoch.
    pub fn active_delegation(&self, credential: &Credential) -> Option<(PoolId, Lovelace)> {
        self.set.delegation(credential)
    }

    /// Each credential's pool and stake in the snapshot that elects this epoch.
    pub fn active_delegations(&self) -> impl Iterator<Item = (Credential, PoolId, Lovelace)> {
        self.set.delegations()
    }

    /// A credential's pool and stake in the snapshot that elects the next epoch.
    pub fn next_delegation(&self, credential: &Credential) -> Option<(PoolId, Lovelace)> {
        self.mark.delegation(credential)
    }

    /// How many blocks each pool has made in this epoch.
    pub fn block_counts(&self) -> impl Iterator<Item = (PoolId, u64)> {
        self.blocks.iter().map(|(pool, count)| (*pool, *count))
    }

    /// Counts a block toward its issuer's rewards.
    pub fn record_block(&mut self, issuer: PoolId) {
        let count = self.blocks.entry(issuer).or_default();
        *count = count.saturating_add(1);
    }

    /// Once a state is built, its UTxO set changes only here and in `remove_output`, so stake follows it.
    pub(crate) fn add_output(&mut self, reference: OutputRef, output: Output) {
        if let Some((credential, amount)) = output.stake() {
            self.staking.adjust_held(credential, |held| held.plus(amount));
        }
        if let Some((credential, amount)) = self.utxo.insert(reference, output).and_then(|old| old.stake()) {
            self.staking.adjust_held(credential, |held| held.minus(amount));
        }
    }

    pub(crate) fn remove_output(&mut self, reference: &OutputRef) -> Option<Output> {
        let output = self.utxo.remove(reference)?;
        if let Some((credential, amount)) = output.stake() {
            self.staking.adjust_held(credential, |held| held.minus(amount));
        }
        Some(output)
    }
}

impl std::fmt::Debug for LedgerState {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut summary = f.debug_struct("LedgerState");
        summary.field("epoch", &self.epoch).field("outputs", &self.outputs().len()).field("pots", &self.pots);
        summary.finish_non_exhaustive()
    }
}
