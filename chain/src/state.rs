//! All that a chain's blocks determine. A clone shares nearly everything, so it is how we fork and undo.

use std::{collections::BTreeMap, sync::Arc};

use reparo_consensus::{PoolStake, PraosState};
use reparo_governance::RepairState;
use reparo_ledger::{LedgerState, StakeDistribution};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId};

use super::{BlockRefusal, block_bytes, credit::Debts};

#[derive(Clone)]
pub struct ChainState {
    pub(super) ledger: LedgerState,
    pub(super) praos: PraosState,
    pub(super) repairs: RepairState,
    /// Whether this epoch's poll has closed, which fixes the next epoch's stake.
    pub(super) poll_closed: bool,
    /// The next epoch's stake as it was before approved repairs changed it.
    pub(super) unrepaired: Option<Arc<BTreeMap<PoolId, Lovelace>>>,
    pub(super) debts: Debts,
}

impl ChainState {
    pub(super) fn genesis(ledger: LedgerState, initial_nonce: Hash32) -> Self {
        let (praos, repairs) = (PraosState::genesis(initial_nonce), RepairState::default());
        Self { ledger, praos, repairs, poll_closed: false, unrepaired: None, debts: Debts::default() }
    }

    pub fn ledger(&self) -> &LedgerState {
        &self.ledger
    }

    pub fn praos(&self) -> &PraosState {
        &self.praos
    }

    pub fn repairs(&self) -> &RepairState {
        &self.repairs
    }

    /// How many blocks led here.
    #[expect(clippy::len_without_is_empty, reason = "the length of a chain is a block number")]
    pub fn len(&self) -> u64 {
        self.praos.next_height()
    }

    pub fn tip_hash(&self) -> Option<Hash32> {
        self.praos.tip().map(|tip| tip.hash)
    }

    pub fn epoch(&self) -> Epoch {
        self.ledger.epoch()
    }

    pub fn is_poll_closed(&self) -> bool {
        self.poll_closed
    }

    /// The height of the first block that we hold redacted without a stable approval.
    pub fn oldest_debt(&self) -> Option<u64> {
        self.debts.oldest()
    }

    /// Fails if a redacted block cites a repair that the chain has not enacted.
    pub fn check_redactions_enacted(&self) -> Result<(), BlockRefusal> {
        self.debts.check_all_enacted()
    }

    /// The stake that elects `epoch`, if no later block can change it.
    pub fn electing(&self, epoch: Epoch) -> Option<&StakeDistribution> {
        match epoch.0.checked_sub(self.epoch().0) {
            Some(0) => Some(self.ledger.distribution()),
            Some(1) if self.poll_closed => Some(self.ledger.next_distribution()),
            _ => None,
        }
    }

    /// What would elect the next epoch if this one's approved repairs were not made.
    pub fn unrepaired_next_stake(&self) -> Option<&BTreeMap<PoolId, Lovelace>> {
        self.unrepaired.as_deref()
    }

    pub fn pool_stake(&self, epoch: Epoch, pool: &PoolId) -> Option<PoolStake> {
        let distribution = self.electing(epoch)?;
        let share = distribution.get(pool)?;
        Some(PoolStake { stake: share.stake, total: distribution.total(), vrf_key_hash: share.vrf })
    }

    /// The most bytes that a block of this epoch takes on the wire.
    pub fn max_block_bytes(&self) -> usize {
        block_bytes(self.ledger.params().max_block_header_size, self.ledger.params().max_block_body_size)
    }
}

pub fn stake_by_pool(distribution: &StakeDistribution) -> BTreeMap<PoolId, Lovelace> {
    distribution.pools().iter().map(|(pool, share)| (*pool, share.stake)).collect()
}
