//! A policy bound to one chain's calendar and network.

use reparo_ledger::{Address, Credential, Globals, LedgerState, Output};
use reparo_primitives::{Epoch, EpochLength, Hash, Lovelace, Ratio, Slot};

use crate::{Policy, PolicyError, repair_address};

#[derive(Debug, Clone)]
pub struct Rules {
    pub policy: Policy,
    pub repair_address: Address,
    epoch_length: EpochLength,
    /// `close(e) - first(e)`
    poll_slots: u64,
    pub(crate) active_slots: Ratio,
}

impl Rules {
    /// `window` is the nonce window, `ceil(4k/f)`: the poll closes when the next epoch's nonce freezes.
    pub fn new(policy: Policy, ledger: &LedgerState, window: u64) -> Result<Self, PolicyError> {
        let Globals { network, epoch_length, active_slot_coeff, .. } = *ledger.globals();
        let credential = Credential::Key(Hash([0; 28]));
        let longest_return_address = Address::new(network, credential, Some(credential));
        policy
            .check(ledger.params().min_lovelace(&Output::new(&longest_return_address, Lovelace(u64::MAX))))?;
        Ok(Self {
            policy,
            repair_address: repair_address(network),
            epoch_length,
            poll_slots: epoch_length.slots().saturating_sub(window),
            active_slots: active_slot_coeff,
        })
    }

    pub fn is_active(&self, epoch: Epoch) -> bool {
        epoch >= self.policy.activation_epoch
    }

    /// Whether it goes to the repair address, which makes its transaction a proposal.
    pub fn is_deposit(&self, output: &Output) -> bool {
        output.address_bytes() == self.repair_address.as_bytes()
    }

    /// How many slots a poll lasts.
    pub fn poll_slots(&self) -> u64 {
        self.poll_slots
    }

    /// The first slot of `epoch` whose votes do not count.
    pub fn close(&self, epoch: Epoch) -> Slot {
        self.epoch_length.first_slot(epoch).plus(self.poll_slots)
    }
}
