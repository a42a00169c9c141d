//! Whether this pool leads a slot.

use rayon::prelude::*;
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

/// [`lead`] for a pool that asks in every slot. It tests the coming slots together, on the thread pool.
#[derive(Default)]
pub(super) struct Lookahead {
    /// What the tests assumed. A rollback can change either.
    assuming: Option<(Nonce, PoolStake)>,
    tested: std::ops::Range<u64>,
    led: Vec<u64>,
}

impl Lookahead {
    pub fn lead(
        &mut self,
        rules: &ChainRules,
        election: &Election<'_>,
        slot: Slot,
    ) -> Option<vrf::Certified> {
        let assuming = Some((election.nonce, election.pool));
        if self.assuming != assuming || !self.tested.contains(&slot.0) {
            let tested =
                slot.0..slot.plus(LOOKAHEAD_SLOTS).min(rules.first_slot(rules.epoch_of(slot).next())).0;
            let led = tested.clone().into_par_iter().filter(|slot| election.leads(Slot(*slot))).collect();
            *self = Self { assuming, tested, led };
        }
        self.led.contains(&slot.0).then(|| election.key.prove(&election.nonce.vrf_input(slot).0))
    }
}
