//! A state as plain data, from which genesis and a checkpoint both build one.
//!
//! The indices of the derives, here and in every type below [`LedgerParts`], are a stored format.

use std::{collections::BTreeMap, sync::Arc};

use minicbor::{Decode, Decoder, Encode, Encoder, decode, encode};
use reparo_primitives::{Epoch, Lovelace, PoolId, Ratio};

use super::{
    Account, LedgerState, Pool, Pots, RewardJob, Snapshot, SnapshotParts, Staking, StateError, Utxo,
    rewards::RewardInputs,
};
use crate::{Credential, DRepState, Globals, GovState, Output, OutputRef, PoolParams, ProtocolParams};

/// Everything in a state but its constants, its UTxO set and its [`GovState`].
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct LedgerParts {
    #[n(0)]
    pub params: ProtocolParams,
    #[n(1)]
    pub epoch: Epoch,
    #[n(2)]
    pub pots: Pots,
    #[n(3)]
    pub accounts: BTreeMap<Credential, Account>,
    #[n(4)]
    pub pools: Vec<Pool>,
    /// Each DRep's deposit.
    #[n(5)]
    pub dreps: BTreeMap<Credential, Lovelace>,
    #[n(6)]
    pub mark: SnapshotParts,
    #[n(7)]
    pub set: SnapshotParts,
    #[n(8)]
    pub go: SnapshotParts,
    #[n(9)]
    pub blocks: BTreeMap<PoolId, u64>,
    #[n(10)]
    pub previous_blocks: BTreeMap<PoolId, u64>,
    /// The share of the fee pot that the next boundary pays out.
    #[n(11)]
    pub previous_fees: Lovelace,
}

impl LedgerParts {
    /// An empty state in epoch 0.
    pub fn new(params: ProtocolParams) -> Self {
        Self {
            params,
            epoch: Epoch(0),
            pots: Pots::default(),
            accounts: BTreeMap::new(),
            pools: Vec::new(),
            dreps: BTreeMap::new(),
            mark: SnapshotParts::default(),
            set: SnapshotParts::default(),
            go: SnapshotParts::default(),
            blocks: BTreeMap::new(),
            previous_blocks: BTreeMap::new(),
            previous_fees: Lovelace::ZERO,
        }
    }

    /// A share above one would pay out ada that does not exist.
    fn check_shares(&self) -> Result<(), StateError> {
        let margins = self.pools.iter().map(|pool| ("a pool's margin", pool.params.margin));
        let mut shares =
            margins.chain([("rho", self.params.monetary_expansion), ("tau", self.params.treasury_cut)]);
        shares
            .find(|(_, value)| *value > Ratio::ONE)
            .map_or(Ok(()), |(name, value)| Err(StateError::NotAShare { name, value }))
    }
}

impl<C> Encode<C> for Pool {
    fn encode<W: encode::Write>(&self, e: &mut Encoder<W>, _: &mut C) -> Result<(), encode::Error<W::Error>> {
        e.encode((self.params.as_ref(), self.next_params.as_deref(), self.deposit, self.retiring))?.ok()
    }
}

impl<'b, C> Decode<'b, C> for Pool {
    fn decode(d: &mut Decoder<'b>, _: &mut C) -> Result<Self, decode::Error> {
        let (params, next, deposit, retiring): (PoolParams, Option<PoolParams>, _, _) = d.decode()?;
        Ok(Self { params: params.into(), next_params: next.map(Arc::new), deposit, retiring })
    }
}

impl LedgerState {
    /// Any state at all, on a chain that has had no proposal. It does not check that the ada adds up to the
    /// maximum supply.
    pub fn from_parts(
        globals: Globals,
        parts: LedgerParts,
        outputs: impl IntoIterator<Item = (OutputRef, Output)>,
    ) -> Result<Self, StateError> {
        Self::assemble(globals, parts, GovState::default(), outputs)
    }

    /// This state with other governance. `dreps` replaces the records of those that are registered.
    #[must_use]
    pub fn with_gov(mut self, gov: GovState, dreps: BTreeMap<Credential, DRepState>) -> Self {
        self.set_gov(GovState { in_use: true, ..gov }, dreps);
        self
    }

    pub(super) fn set_gov(&mut self, gov: GovState, dreps: BTreeMap<Credential, DRepState>) {
        self.gov = gov.into();
        for (credential, drep) in dreps {
            if let Some(known) = self.staking.drep_mut(&credential) {
                *known = drep;
            }
        }
    }

    /// With no proposal since genesis every epoch was dormant, so all DReps have the same expiry.
    pub(super) fn assemble(
        globals: Globals,
        parts: LedgerParts,
        at_genesis: GovState,
        outputs: impl IntoIterator<Item = (OutputRef, Output)>,
    ) -> Result<Self, StateError> {
        parts.check_shares()?;
        let balances = Lovelace::checked_sum(parts.accounts.values().map(|account| account.rewards));
        let balances = balances.ok_or(StateError::Overflow)?;
        let (params, expiry) = (Arc::new(parts.params), Epoch(at_genesis.params.drep_activity));
        let mut state = Self {
            globals,
            params: params.clone(),
            gov: GovState { dormant_epochs: parts.epoch.0, ..at_genesis }.into(),
            epoch: parts.epoch,
            utxo: Utxo::default(),
            staking: staking(parts.accounts, parts.pools, parts.dreps, expiry)?,
            pots: parts.pots,
            mark: Snapshot::from_parts(parts.mark)?,
            set: Snapshot::from_parts(parts.set)?,
            blocks: parts.blocks.into_iter().collect(),
            rewards: RewardJob::new(RewardInputs {
                globals,
                params,
                go: Snapshot::from_parts(parts.go)?,
                blocks: parts.previous_blocks.into_iter().collect(),
                fees: parts.previous_fees,
                reserves: parts.pots.reserves,
            }),
        };
        state.load_outputs(outputs, balances)?;
        state.start_ratification();
        Ok(state)
    }

    /// Fills an empty UTxO set. `held` is the rest of the stake, with which the outputs must fit 64 bits.
    fn load_outputs(
        &mut self,
        outputs: impl IntoIterator<Item = (OutputRef, Output)>,
        mut held: Lovelace,
    ) -> Result<(), StateError> {
        let mut stakes = Vec::new();
        for (reference, output) in outputs {
            let stake = output.stake();
            let amount = stake.map_or_else(|| output.lovelace(), |(_, amount)| amount);
            held = held.checked_add(amount).ok_or(StateError::Overflow)?;
            stakes.extend(stake);
            if self.utxo.insert(reference, output).is_some() {
                return Err(StateError::DuplicateOutput(reference));
            }
        }
        self.staking.add_held(stakes);
        Ok(())
    }

    pub fn to_parts(&self) -> LedgerParts {
        let previous = self.rewards.inputs();
        LedgerParts {
            accounts: self.accounts().map(|(credential, account)| (*credential, *account)).collect(),
            mark: self.mark.to_parts(),
            set: self.set.to_parts(),
            go: previous.go.to_parts(),
            ..self.small_parts()
        }
    }

    /// Leaves out the accounts and the snapshots, which grow with the number of delegators.
    pub(super) fn small_parts(&self) -> LedgerParts {
        let previous = self.rewards.inputs();
        LedgerParts {
            epoch: self.epoch,
            pots: self.pots,
            pools: self.pools().cloned().collect(),
            dreps: self.dreps().map(|(credential, drep)| (*credential, drep.deposit)).collect(),
            blocks: self.block_counts().collect(),
            previous_blocks: previous.blocks.iter().map(|(pool, count)| (*pool, *count)).collect(),
            previous_fees: previous.fees,
            ..LedgerParts::new(self.params().clone())
        }
    }
}

fn staking(
    accounts: BTreeMap<Credential, Account>,
    pools: Vec<Pool>,
    dreps: BTreeMap<Credential, Lovelace>,
    expiry: Epoch,
) -> Result<Staking, StateError> {
    let mut staking = Staking::default();
    pools.into_iter().for_each(|pool| staking.add_pool(pool));
    for (credential, deposit) in dreps {
        staking.add_drep(credential, DRepState { deposit, expiry, anchor: None });
    }
    for (credential, account) in accounts {
        if let Some(pool) = account.pool.filter(|pool| !staking.has_pool(pool)) {
            return Err(StateError::UnknownPool { credential, pool });
        }
        staking.register(credential, account.deposit);
        staking.credit(&credential, account.rewards);
        staking.delegate_stake(credential, account.pool);
        staking.delegate_vote(credential, account.drep);
    }
    Ok(staking)
}
