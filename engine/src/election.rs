//! Whether this pool leads a slot.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use reparo_chain::Signer;
use reparo_chain::{ChainRules, ChainState};
use reparo_consensus::{Election, Nonce, PoolStake, vrf};
use reparo_primitives::{Hash32, Slot};

/// Slots tested at a time: some 15 ms of work.
const LOOKAHEAD_SLOTS: u64 = 100;

/// Why a pool can lead no slot of an epoch.
pub(super) enum Ineligible {
    NoStake,
    /// The epoch elects it by the key with this hash.
    OtherVrfKey(Hash32),
}

/// The pool's part in the election of `slot`. It has no stake in one that is not fixed yet.
fn election<'a>(
    rules: &'a ChainRules,
    state: &ChainState,
    signer: &'a dyn Signer,
    slot: Slot,
) -> Result<Election<'a>, Ineligible> {
    let pool = state.pool_stake(rules.epoch_of(slot), &signer.pool_id());
    let (pool, nonce) = pool.zip(state.praos().nonce_at(&rules.praos, slot)).ok_or(Ineligible::NoStake)?;
    let key = signer.vrf_key();
    if pool.vrf_key_hash != key.public().hash() {
        return Err(Ineligible::OtherVrfKey(pool.vrf_key_hash));
    }
    Ok(Election { params: &rules.praos, key, nonce, pool })
}

/// The pool's proof that it leads `slot`, if it does. `state` has been ticked to that slot.
pub fn lead(
    rules: &ChainRules,
    state: &ChainState,
    signer: &dyn Signer,
    slot: Slot,
) -> Option<vrf::Certified> {
    claim(rules, state, signer, slot).ok()?
}

pub(super) fn claim(
    rules: &ChainRules,
    state: &ChainState,
    signer: &dyn Signer,
    slot: Slot,
) -> Result<Option<vrf::Certified>, Ineligible> {
    Ok(election(rules, state, signer, slot)?.claim(slot))
}

/// [`lead`] for a pool that asks in every slot. The thread pool tests the coming slots while the engine works.
#[derive(Default)]
pub(super) struct Lookahead {
    /// The current one and the next.
    windows: Vec<Arc<Window>>,
}

/// Consecutive slots of one epoch, each tested by whoever gets to it first.
struct Window {
    /// What the tests assume. A rollback can change either.
    assuming: (Nonce, PoolStake),
    slots: Range<u64>,
    claims: Vec<OnceLock<Option<vrf::Certified>>>,
}

impl Lookahead {
    pub fn lead(
        &mut self,
        rules: &Arc<ChainRules>,
        state: &ChainState,
        signer: &dyn Signer,
        slot: Slot,
    ) -> Result<Option<vrf::Certified>, Ineligible> {
        self.windows.retain(|window| slot.0 < window.slots.end);
        let current = election(rules, state, signer, slot)?;
        let window = self.window(rules, &current, slot);
        let later = Slot(window.slots.end);
        if let Ok(next) = election(rules, state, signer, later) {
            self.window(rules, &next, later);
        }
        Ok(window.claim(&current, slot))
    }

    /// The window that holds `slot`. One is opened there if none does.
    fn window(&mut self, rules: &Arc<ChainRules>, election: &Election<'_>, slot: Slot) -> Arc<Window> {
        let assuming = (election.nonce, election.pool);
        self.windows.retain(|window| !window.slots.contains(&slot.0) || window.assuming == assuming);
        let found = self.windows.iter().find(|window| window.slots.contains(&slot.0)).cloned();
        found.unwrap_or_else(|| self.windows.push_mut(Window::open(rules, election, slot)).clone())
    }
}

impl Window {
    fn open(rules: &Arc<ChainRules>, election: &Election<'_>, first: Slot) -> Arc<Self> {
        let slots =
            first.0..first.plus(LOOKAHEAD_SLOTS).min(rules.first_slot(rules.epoch_of(first).next())).0;
        let (nonce, pool) = (election.nonce, election.pool);
        let claims = slots.clone().map(|_| OnceLock::new()).collect();
        let window = Arc::new(Self { assuming: (nonce, pool), slots, claims });
        let (wanted, rules, key) = (Arc::downgrade(&window), rules.clone(), election.key.clone());
        rayon::spawn(move || {
            let Some(window) = wanted.upgrade() else { return };
            let election = Election { params: &rules.praos, key: &key, nonce, pool };
            // From the far end, so that the engine does not wait for a slot that is being tested.
            window.slots.clone().rev().for_each(|slot| _ = window.claim(&election, Slot(slot)));
        });
        window
    }

    fn claim(&self, election: &Election<'_>, slot: Slot) -> Option<vrf::Certified> {
        *self.claims[(slot.0 - self.slots.start) as usize].get_or_init(|| election.claim(slot))
    }
}
