//! A state as plain data: built at genesis, stored in a checkpoint, and hashed into a digest.
//!
//! The indices of the derives, here and in every type below [`LedgerParts`], are a stored format.

use std::{collections::BTreeMap, sync::Arc};

use minicbor::{Decode, Decoder, Encode, Encoder, decode, encode};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Ratio, cbor};

use super::{
    Account, LedgerState, Pool, Pots, RewardJob, Snapshot, SnapshotParts, Staking, StateError, Utxo,
    rewards::RewardInputs,
};
use crate::{Address, Credential, Globals, Output, OutputRef, PoolParams, ProtocolParams};

const CHECKPOINT_VERSION: u32 = 1;

/// The `initialFunds` and `staking` of a Shelley genesis. As upstream, nothing here pays a deposit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Genesis {
    pub funds: Vec<(Address, Lovelace)>,
    pub pools: Vec<PoolParams>,
    pub delegations: Vec<(Credential, PoolId)>,
}

/// Everything in a state but its constants and its UTxO set.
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
    /// The state before the first block (`Shelley/Transition.hs`). Its stake elects epochs 0 and 1.
    pub fn genesis(globals: Globals, params: ProtocolParams, genesis: Genesis) -> Result<Self, StateError> {
        let mut parts = LedgerParts::new(params);
        parts.pots.reserves = Lovelace::checked_sum(genesis.funds.iter().map(|(_, amount)| *amount))
            .and_then(|funds| globals.max_supply.checked_sub(funds))
            .ok_or(StateError::FundsOverSupply { max: globals.max_supply })?;
        parts.pools = genesis.pools.into_iter().map(|pool| Pool::new(pool, Lovelace::ZERO)).collect();
        for (credential, pool) in genesis.delegations {
            parts.accounts.insert(credential, Account { pool: Some(pool), ..Account::default() });
        }
        let outputs =
            genesis.funds.iter().map(|(to, amount)| (OutputRef::genesis(to), Output::new(to, *amount)));
        let mut state = Self::from_parts(globals, parts, outputs)?;
        state.mark = Snapshot::take(&state.staking);
        state.set = state.mark.clone();
        Ok(state)
    }

    /// Any state at all. It does not check that the ada adds up to the maximum supply.
    pub fn from_parts(
        globals: Globals,
        parts: LedgerParts,
        outputs: impl IntoIterator<Item = (OutputRef, Output)>,
    ) -> Result<Self, StateError> {
        parts.check_shares()?;
        let balances = Lovelace::checked_sum(parts.accounts.values().map(|account| account.rewards));
        let balances = balances.ok_or(StateError::Overflow)?;
        let params = Arc::new(parts.params);
        let mut state = Self {
            globals,
            params: params.clone(),
            epoch: parts.epoch,
            utxo: Utxo::default(),
            staking: staking(parts.accounts, parts.pools, parts.dreps)?,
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
        state.load_outputs(outputs, balances).map(|()| state)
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
    fn small_parts(&self) -> LedgerParts {
        let previous = self.rewards.inputs();
        LedgerParts {
            epoch: self.epoch,
            pots: self.pots,
            pools: self.pools().cloned().collect(),
            dreps: self.staking.dreps.iter().map(|(credential, drep)| (*credential, drep.deposit)).collect(),
            blocks: self.block_counts().collect(),
            previous_blocks: previous.blocks.iter().map(|(pool, count)| (*pool, *count)).collect(),
            previous_fees: previous.fees,
            ..LedgerParts::new(self.params().clone())
        }
    }

    /// All but the UTxO set, which the caller stores apart.
    /// Do not take one between the two steps of a boundary.
    pub fn checkpoint(&self) -> Vec<u8> {
        cbor::encode(|w| _ = w.uint(CHECKPOINT_VERSION).bytes(self.utxo.hash()).item(&self.to_parts()))
    }

    /// The state that [`LedgerState::checkpoint`] was taken from, if `outputs` is its UTxO set.
    pub fn restore(
        globals: Globals,
        checkpoint: &[u8],
        outputs: impl IntoIterator<Item = (OutputRef, Output)>,
    ) -> Result<Self, StateError> {
        let read = |d: &mut Decoder<'_>| match d.u32()? {
            CHECKPOINT_VERSION => Ok((d.decode::<Hash32>()?, d.decode::<LedgerParts>()?)),
            version => {
                Err(decode::Error::message(format!("its version is {version}, not {CHECKPOINT_VERSION}")))
            }
        };
        let (hash, parts) =
            read(&mut Decoder::new(checkpoint)).map_err(|e| StateError::Checkpoint(e.to_string()))?;
        let state = Self::from_parts(globals, parts, outputs)?;
        if state.utxo.hash() == hash { Ok(state) } else { Err(StateError::UtxoMismatch) }
    }

    /// A hash of the whole state, however it was reached. It reads the accounts, but no output, and a
    /// clone can be hashed on another thread.
    pub fn digest(&self) -> Hash32 {
        Hash32::of(&cbor::encode(|w| {
            w.bytes(self.utxo.hash()).item(&self.small_parts());
            for snapshot in [&self.mark, &self.set, &self.rewards.inputs().go] {
                w.bytes(snapshot.digest());
            }
            self.accounts().fold(w, |w, (credential, account)| credential.write(w).item(account));
        }))
    }
}

fn staking(
    accounts: BTreeMap<Credential, Account>,
    pools: Vec<Pool>,
    dreps: BTreeMap<Credential, Lovelace>,
) -> Result<Staking, StateError> {
    let mut staking = Staking::default();
    pools.into_iter().for_each(|pool| staking.add_pool(pool));
    dreps.into_iter().for_each(|(credential, deposit)| staking.add_drep(credential, deposit));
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
