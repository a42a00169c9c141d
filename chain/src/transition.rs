//! `tick` and `apply`: the order in which time and blocks act on the three parts of the state.

use std::sync::{Arc, OnceLock};

use reparo_ledger::BlockUsage;
use reparo_primitives::{Epoch, Slot};

use super::{
    Applied, AppliedTx, BlockRefusal, ChainRules, ChainState, CheckedBlock, EpochEntry, Link,
    state::stake_by_pool,
};

/// After this many quiet boundaries the chain rests. Six would do; a short stop is simply walked.
const QUIET_BEFORE_REST: u64 = 32;

/// A state that time has moved past its last block. It is never stored as the chain's: a block for an
/// earlier slot may yet arrive and change a verdict.
#[derive(Clone)]
pub struct Ticked {
    state: ChainState,
    entered: Vec<Arc<EpochEntry>>,
    /// How many of the last entries had no business, and left the repair state as it was.
    quiet: u64,
}

impl From<ChainState> for Ticked {
    fn from(state: ChainState) -> Self {
        Self { state, entered: Vec::new(), quiet: 0 }
    }
}

impl Ticked {
    pub fn state(&self) -> &ChainState {
        &self.state
    }

    /// Whether it has passed a close or a boundary that lies after `slot`.
    pub fn is_past(&self, rules: &ChainRules, slot: Slot) -> bool {
        let epoch = self.state.epoch();
        slot < if self.state.poll_closed { rules.close(epoch) } else { rules.first_slot(epoch) }
    }

    /// Passes the closes and boundaries up to `slot`. One long tick equals many short ones.
    pub fn tick(&mut self, rules: &ChainRules, slot: Slot) -> Result<(), BlockRefusal> {
        loop {
            let epoch = self.state.epoch();
            if !self.state.poll_closed && slot >= rules.close(epoch) {
                self.close_poll(rules)?;
            }
            if epoch >= rules.epoch_of(slot) {
                return Ok(());
            }
            let rested = self.rest_until(rules.epoch_of(slot));
            self.enter_next_epoch(rules, rested)?;
        }
    }

    /// If the chain is at rest, goes to the eve of `epoch`. Returns how many epochs that leaves without an entry.
    fn rest_until(&mut self, epoch: Epoch) -> u64 {
        if self.quiet < QUIET_BEFORE_REST {
            return 0;
        }
        let skipped = epoch.0.saturating_sub(self.state.epoch().next().0);
        self.state.ledger.rest(skipped);
        // The entry that ended this rest at an earlier tick now lies within it.
        let within = self.entered.pop_if(|_| self.quiet > QUIET_BEFORE_REST);
        within.map_or(0, |entry| entry.rested.saturating_add(1)).saturating_add(skipped)
    }

    fn close_poll(&mut self, rules: &ChainRules) -> Result<(), BlockRefusal> {
        let ChainState { ledger, repairs, poll_closed, unrepaired, .. } = &mut self.state;
        *poll_closed = true;
        let Some(repair_rules) = rules.repairs.as_ref().filter(|_| repairs.ballot().next().is_some()) else {
            return Ok(());
        };
        let before = stake_by_pool(ledger.next_distribution());
        rules.steps.close_poll(repairs, repair_rules, ledger);
        rules.steps.correct_snapshot(repairs, ledger)?;
        *unrepaired = (before != stake_by_pool(ledger.next_distribution())).then(|| before.into());
        Ok(())
    }

    /// Rewards, then repairs, then the snapshot: it must see the repaired outputs.
    fn enter_next_epoch(&mut self, rules: &ChainRules, rested: u64) -> Result<(), BlockRefusal> {
        let state = &mut self.state;
        let had_business = state.ledger.has_business();
        let blocks_made = state.ledger.block_counts().collect();
        let rewards = state.ledger.pay_rewards();
        let settlements = match &rules.repairs {
            Some(repair_rules) => state.repairs.settle(repair_rules, &mut state.ledger)?,
            None => Vec::new(),
        };
        let pool_refunds = rules.steps.enter_next_epoch(&mut state.ledger)?;
        state.praos.tick(&rules.praos, rules.first_slot(state.epoch()));
        state.poll_closed = false;
        let unrepaired_stake = state.unrepaired.take();
        let same_repairs = self.entered.last().is_some_and(|last| last.state.repairs == state.repairs);
        self.quiet = if same_repairs && !had_business { self.quiet.saturating_add(1) } else { 0 };
        self.entered.push(Arc::new(EpochEntry {
            rested,
            unrepaired_stake,
            summary: OnceLock::new(),
            settlements,
            rewards,
            pool_refunds,
            blocks_made,
            state: state.clone(),
        }));
        Ok(())
    }

    /// Ticks to the block's slot, then applies its header, its votes and its transactions.
    pub fn apply(mut self, rules: &ChainRules, checked: CheckedBlock) -> Result<Link, BlockRefusal> {
        let CheckedBlock { block, authentic, txs, plutus } = checked;
        let (header, slot) = (block.header(), block.header().slot());
        self.state.praos.check_envelope(&rules.praos, header)?;
        assert!(!self.is_past(rules, slot), "a state is ticked no further than its next block");
        self.tick(rules, slot)?;
        let Self { mut state, entered, .. } = self;
        state.check_limits(header)?;

        if let Some(authentic) = &authentic {
            state
                .praos
                .check_issuer(&rules.praos, authentic, |pool| state.pool_stake(state.epoch(), pool))?;
        }
        state.praos.reapply(&rules.praos, header);
        state.ledger.record_block(header.pool_id());
        let enacted =
            |entry: &Arc<EpochEntry>| (entry.state.epoch(), entry.enacted().map(|case| case.id).collect());
        state.debts.advance(header.height(), entered.iter().map(enacted), rules.praos.k)?;
        if !state.poll_closed {
            rules.steps.count_votes(&mut state.repairs, header.pool_id(), block.votes());
        }

        let (before_block, mut usage) = (state.ledger.clone(), BlockUsage::default());
        let mut applied = Vec::with_capacity(txs.len());
        for (index, tx) in txs.into_iter().enumerate() {
            usage = usage.plus(BlockUsage::counted_in(&before_block, &state.ledger), &tx)?;
            let effect = (state.apply_tx(rules, &tx, slot, plutus)).map_err(|cause| BlockRefusal::Tx {
                index,
                id: tx.id(),
                cause: cause.into(),
            })?;
            if let Some(warrant) = block.warrant(index) {
                state.debts.incur(header.height(), tx.id(), warrant);
            }
            applied.push(AppliedTx { tx, effect });
        }
        Ok(Link { applied: Arc::new(Applied { block, entered, txs: applied }), state })
    }
}
