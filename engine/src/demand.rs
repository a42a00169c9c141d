//! When a pool that leads every slot, and forges only on demand, makes a block.

use reparo_chain::{ChainRules, ChainState};
use reparo_primitives::Slot;

/// Until the last transaction or boundary is final, empty blocks follow this closely.
const FOLLOW_UP_MILLIS: u64 = 100;
/// SDKs count a transaction's lifetime from the last block, so an idle chain still makes a few.
const HEARTBEAT_MILLIS: u64 = 10_000;

#[derive(Debug, Clone, Copy, Default)]
pub struct Demand {
    /// The length at which the last block of note is `k` deep.
    busy_until: u64,
}

impl Demand {
    /// The first slot in which a block is due with no transaction waiting. `state` has been ticked to now.
    pub fn next_due(self, rules: &ChainRules, state: &ChainState) -> Slot {
        let Some(tip) = state.praos().tip() else { return Slot(0) };
        let has_cases = state.repairs().cases().next().is_some();
        if !state.is_poll_closed() && state.repairs().ballot().next().is_some() {
            // Only blocks carry votes, and a poll needs its quorum of them.
            tip.slot.plus(1)
        } else if has_cases || state.len() < self.busy_until {
            tip.slot.plus(FOLLOW_UP_MILLIS.div_ceil(rules.clock.slot_millis.get()))
        } else {
            tip.slot.plus(Self::idle_gap(rules))
        }
    }

    /// In slots.
    pub fn idle_gap(rules: &ChainRules) -> u64 {
        HEARTBEAT_MILLIS.div_ceil(rules.clock.slot_millis.get())
    }

    /// Notes a block that is made on `parent`.
    pub fn forged(&mut self, rules: &ChainRules, parent: &ChainState, txs: usize) {
        if txs > 0 || parent.repairs().cases().next().is_some() {
            // One more, for the block that settles the last case.
            self.busy_until = parent.len() + rules.praos.k + 2;
        }
    }
}
