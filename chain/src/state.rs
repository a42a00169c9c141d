//! All that a chain's blocks determine. A clone shares nearly everything, so it is how we fork and undo.

use std::{collections::BTreeMap, sync::Arc};

use reparo_consensus::{AuthenticHeader, HeaderError, PoolStake, PraosState};
use reparo_governance::RepairState;
use reparo_ledger::{LedgerState, Output, OutputRef, Plutus, StakeDistribution, TxEffect, VerifiedTx};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Slot, cbor};

use super::{BlockRefusal, ChainRules, EpochSummary, TxRefusal, credit::Debts, limits::check_sizes};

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

    /// Describes the epoch that this state has just entered.
    pub fn summarise(&self) -> EpochSummary {
        EpochSummary {
            epoch: self.epoch(),
            nonce: self.praos.nonces().epoch.0.unwrap_or(reparo_primitives::Hash([0; 32])),
            stake: stake_by_pool(self.ledger.distribution()),
            digest: Hash32::of_parts(&[&self.ledger.digest().0, &self.repairs.digest().0]),
            enacted: Vec::new(),
            unrepaired_stake: None,
        }
    }

    /// Everything but the UTxO set, which the store keeps output by output. A stored format.
    pub fn to_checkpoint(&self) -> Vec<u8> {
        cbor::encode(|w| {
            w.array(6).bytes(self.ledger.checkpoint()).item(&self.praos).item(&self.repairs);
            w.bool(self.poll_closed).item(&self.unrepaired.as_deref()).item(&*self.debts.0);
        })
    }

    pub fn from_checkpoint(
        rules: &ChainRules,
        bytes: &[u8],
        utxo: impl Iterator<Item = (OutputRef, Output)>,
    ) -> anyhow::Result<Self> {
        let (ledger, praos, repairs, poll_closed, unrepaired, debts): (
            &minicbor::bytes::ByteSlice,
            _,
            _,
            _,
            Option<_>,
            _,
        ) = minicbor::decode(bytes)?;
        let ledger = LedgerState::restore_from(&rules.genesis.ledger, ledger, utxo)?;
        Ok(Self {
            ledger,
            praos,
            repairs,
            poll_closed,
            unrepaired: unrepaired.map(Arc::new),
            debts: Debts(Arc::new(debts)),
        })
    }
}

pub fn stake_by_pool(distribution: &StakeDistribution) -> BTreeMap<PoolId, Lovelace> {
    distribution.pools().iter().map(|(pool, share)| (*pool, share.stake)).collect()
}
