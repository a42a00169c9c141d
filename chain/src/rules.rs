//! The constants of one chain, ready to judge blocks with.

use reparo_consensus::{Params, ParamsError, Verifier};
use reparo_governance::{PolicyError, Rules};
use reparo_ledger::{LedgerState, StateError, Tx};
use reparo_primitives::{Epoch, Hash32, Slot, SlotClock, Timestamp};

use super::{ChainState, MAX_BODY_BYTES, MAX_HEADER_BYTES, block_bytes};
use crate::{Genesis, Protocol, Steps};

/// `InFutureCheck.hs`: a header this early waits for its slot, and an earlier one is refused.
pub const MAX_CLOCK_SKEW_MILLIS: u64 = 2_000;

#[derive(Debug, thiserror::Error)]
pub enum GenesisError {
    #[error("the Shelley genesis cannot run: {0}")]
    Praos(#[from] ParamsError),
    #[error("the Shelley genesis cannot run: {0}")]
    Ledger(#[from] StateError),
    #[error("the repair policy cannot run: {0}")]
    Policy(#[from] PolicyError),
}

pub struct ChainRules {
    /// Names the network: it covers the Shelley genesis file, the parameters and who governs, but not the policy.
    pub genesis_hash: Hash32,
    pub genesis: ChainState,
    pub clock: SlotClock,
    /// Its size limits are the most that any chain may have. Those in force are the ledger's parameters.
    pub praos: Params,
    pub verifier: Verifier,
    /// `None` if the chain has no repair layer.
    pub repairs: Option<Rules>,
    pub steps: Box<dyn Steps>,
}

impl ChainRules {
    pub fn new(genesis: &Genesis) -> Result<Self, GenesisError> {
        let Genesis { globals, params, .. } = genesis;
        let praos = Params {
            max_header_size: MAX_HEADER_BYTES,
            max_body_size: MAX_BODY_BYTES,
            ..Params::new(
                globals.security_param,
                globals.active_slot_coeff,
                globals.epoch_length.slots(),
                genesis.slots_per_kes_period,
                genesis.max_kes_evolutions,
            )?
        };
        let Genesis { funds, pools, delegations, .. } = genesis.clone();
        let ledger = LedgerState::genesis_with(
            *globals,
            params.clone(),
            reparo_ledger::Genesis { funds, pools, delegations },
            genesis.gov.clone(),
            &genesis.outputs,
        )?;
        let repairs = genesis
            .policy
            .clone()
            .map(|schedule| Rules::scheduled(schedule, &ledger, praos.nonce_window))
            .transpose()?;
        Ok(Self {
            genesis_hash: genesis.network_hash(),
            genesis: ChainState::genesis(ledger, genesis.hash),
            clock: globals.clock,
            verifier: Verifier::new(praos.clone()),
            praos,
            repairs,
            steps: Box::new(Protocol),
        })
    }

    pub fn epoch_of(&self, slot: Slot) -> Epoch {
        self.praos.epoch_length.epoch_of(slot)
    }

    pub fn first_slot(&self, epoch: Epoch) -> Slot {
        self.praos.epoch_length.first_slot(epoch)
    }

    /// Where the poll of `epoch` closes and the next epoch's nonce freezes.
    pub fn close(&self, epoch: Epoch) -> Slot {
        self.praos.nonce_fixed_from(epoch.next())
    }

    /// The slot by the clock; 0 until the chain starts.
    pub fn slot_at(&self, now: Timestamp) -> Slot {
        self.clock.slot_at(now).unwrap_or_default()
    }

    pub fn epoch_at(&self, now: Timestamp) -> Epoch {
        self.epoch_of(self.slot_at(now))
    }

    /// The hash and activation of each policy, which peers and the store compare.
    pub fn policy_marks(&self) -> Vec<(Hash32, Epoch)> {
        self.repairs.iter().flat_map(|rules| rules.schedule().marks()).collect()
    }

    /// Whether it pays the repair address, be it a valid proposal or not.
    pub fn is_proposal(&self, tx: &Tx) -> bool {
        self.repairs
            .as_ref()
            .is_some_and(|rules| tx.body().outputs.iter().any(|output| rules.is_deposit(output)))
    }

    /// The most bytes that any block takes in an export.
    pub fn max_block_bytes(&self) -> usize {
        block_bytes(self.praos.max_header_size, self.praos.max_body_size)
    }
}
