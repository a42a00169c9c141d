//! Whether this pool leads a slot.

use std::sync::{Arc, OnceLock};

use reparo_consensus::{Election, Nonce, PoolStake, vrf};
use reparo_primitives::{Hash32, Slot};

use crate::{
    chain::{ChainRules, ChainState},
    keys::Credentials,
};

/// Slots tested at a time: a few milliseconds of work.
const LOOKAHEAD_SLOTS: u64 = 100;

/// Why a pool can lead no slot of an epoch.
pub(super) enum Ineligible {
    NoStake,
    /// The epoch elects it by the key with this hash.
    OtherVrfKey(Hash32),
}

pub(super) fn election<'a>(
    rules: &'a ChainRules,
    state: &ChainState,
    credentials: &'a Credentials,
) -> Result<Election<'a>, Ineligible> {
    let pool = state.pool_stake(state.epoch(), &credentials.pool_id()).ok_or(Ineligible::NoStake)?;
    let key = credentials.vrf_key();
    if pool.vrf_key_hash != key.public().hash() {
        return Err(Ineligible::OtherVrfKey(pool.vrf_key_hash));
    }
    Ok(Election { params: &rules.praos, key, nonce: state.praos().nonces().epoch, pool })
}

/// The pool's proof that it leads `slot`, if it does. `state` has been ticked to that slot.
pub fn lead(
    rules: &ChainRules,
    state: &ChainState,
    credentials: &Credentials,
    slot: Slot,
) -> Option<vrf::Certified> {
    election(rules, state, credentials).ok()?.claim(slot)
}

/// [`lead`] for a pool that asks in every slot. The thread pool tests the coming slots while the engine works.
#[derive(Default)]
pub(super) struct Lookahead(Option<Arc<Window>>);

/// Consecutive slots, each tested by whoever gets to it first.
struct Window {
    /// What the tests assume. A rollback can change either.
    assuming: (Nonce, PoolStake),
    first: Slot,
    leads: Vec<OnceLock<bool>>,
}

impl Lookahead {
    pub fn lead(
        &mut self,
        rules: &Arc<ChainRules>,
        election: &Election<'_>,
        slot: Slot,
    ) -> Option<vrf::Certified> {
        self.0.take_if(|window| {
            window.assuming != (election.nonce, election.pool) || window.at(slot).is_none()
        });
        let window = self.0.get_or_insert_with(|| Window::open(rules, election, slot));
        let leads = *window.at(slot)?.get_or_init(|| election.leads(slot));
        leads.then(|| election.key.prove(&election.nonce.vrf_input(slot).0))
    }
}

impl Window {
    fn open(rules: &Arc<ChainRules>, election: &Election<'_>, first: Slot) -> Arc<Self> {
        let end = first.plus(LOOKAHEAD_SLOTS).min(rules.first_slot(rules.epoch_of(first).next()));
        let (nonce, pool) = (election.nonce, election.pool);
        let leads = (first.0..end.0).map(|_| OnceLock::new()).collect();
        let window = Arc::new(Self { assuming: (nonce, pool), first, leads });
        let (wanted, rules, key) = (Arc::downgrade(&window), rules.clone(), election.key.clone());
        rayon::spawn(move || {
            let Some(window) = wanted.upgrade() else { return };
            let election = Election { params: &rules.praos, key: &key, nonce, pool };
            // From the far end, so that the engine does not wait for a slot that is being tested.
            for (slot, leads) in (first.0..end.0).rev().zip(window.leads.iter().rev()) {
                leads.get_or_init(|| election.leads(Slot(slot)));
            }
        });
        window
    }

    fn at(&self, slot: Slot) -> Option<&OnceLock<bool>> {
        self.leads.get(usize::try_from(slot.0.checked_sub(self.first.0)?).ok()?)
    }
}
