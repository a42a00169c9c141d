//! A schedule of policies bound to one chain's calendar and network.

use reparo_ledger::{Address, Credential, Globals, LedgerState, Output};
use reparo_primitives::{Epoch, EpochLength, Hash, Lovelace, Ratio, Slot};

use crate::{Edition, Policy, PolicyError, PolicyVersion, Schedule, repair_address};

/// The rules under one policy, which lead to those under the later ones: see [`Rules::at`].
#[derive(Debug, Clone)]
pub struct Rules {
    pub policy: Policy,
    pub repair_address: Address,
    version: PolicyVersion,
    next: Option<Box<Rules>>,
    epoch_length: EpochLength,
    /// `close(e) - first(e)`
    poll_slots: u64,
    pub(crate) active_slots: Ratio,
}

impl Rules {
    /// `window` is the nonce window, `ceil(4k/f)`: the poll closes when the next epoch's nonce freezes.
    pub fn new(policy: Policy, ledger: &LedgerState, window: u64) -> Result<Self, PolicyError> {
        Self::scheduled(policy.into(), ledger, window)
    }

    /// The rules under the first policy of a schedule.
    pub fn scheduled(schedule: Schedule, ledger: &LedgerState, window: u64) -> Result<Self, PolicyError> {
        let bind = |edition, next| Self::bind(edition, next, ledger, window);
        let later = schedule
            .later
            .into_iter()
            .try_rfold(None, |next, edition| Ok(Some(bind(edition, next)?.into())))?;
        bind(schedule.first, later)
    }

    fn bind(
        edition: Edition,
        next: Option<Box<Self>>,
        ledger: &LedgerState,
        window: u64,
    ) -> Result<Self, PolicyError> {
        let Edition { version, policy } = edition;
        let Globals { network, epoch_length, active_slot_coeff, .. } = *ledger.globals();
        let credential = Credential::Key(Hash([0; 28]));
        let longest_return_address = Address::new(network, credential, Some(credential));
        policy
            .check(ledger.params().min_lovelace(&Output::new(&longest_return_address, Lovelace(u64::MAX))))?;
        Ok(Self {
            policy,
            repair_address: repair_address(network),
            version,
            next,
            epoch_length,
            poll_slots: epoch_length.slots().saturating_sub(window),
            active_slots: active_slot_coeff,
        })
    }

    /// The rules in force in `epoch`, or the first ones if none are yet. They judge that epoch's proposals for good.
    pub fn at(&self, epoch: Epoch) -> &Self {
        self.onward().take_while(|rules| rules.is_active(epoch)).last().unwrap_or(self)
    }

    /// These rules, and those that follow them.
    pub fn onward(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |rules| rules.next.as_deref())
    }

    /// This policy and the later ones.
    pub fn schedule(&self) -> Schedule {
        let edition = |rules: &Self| Edition { version: rules.version, policy: rules.policy.clone() };
        Schedule { first: edition(self), later: self.onward().skip(1).map(edition).collect() }
    }

    pub fn version(&self) -> PolicyVersion {
        self.version
    }

    /// The most that a deposit adds to payouts that are under the minimum ada. The other half is a valid refund.
    pub(crate) fn most_top_up(&self) -> Lovelace {
        Lovelace(self.policy.min_deposit.0 / 2)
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
