use proptest::prelude::*;
use reparo_primitives::Epoch;

use super::*;

#[test]
fn the_last_block_to_shape_a_nonce_is_the_one_before_the_window() {
    let pool = Pool::new(1);
    let next_nonce = |slots: &[u64]| pool.chain(slots).nonce_at(&params(), Slot(100));
    assert_eq!(params().nonce_fixed_from(Epoch(1)), Slot(92));
    assert_ne!(next_nonce(&[10, 91]), next_nonce(&[10]));
    assert_eq!(next_nonce(&[10, 92]), next_nonce(&[10]));
}

#[test]
fn an_empty_epoch_counts_like_any_other() {
    let state = Pool::new(1).chain(&[10, 20]);
    let Nonces { candidate, last_parent, .. } = *state.nonces();
    let mixed = Hash32::of_parts(&[&candidate.0.unwrap().0, &last_parent.0.unwrap().0]).into();
    let nonces = [99, 100, 200, u64::MAX].map(|slot| state.nonce_at(&params(), Slot(slot)).unwrap());
    assert_eq!(nonces, [INITIAL.into(), candidate, mixed, mixed]);
}

#[test]
fn one_long_tick_equals_many_short_ones() {
    let start = Pool::new(1).chain(&[10, 20, 110, 120, 195]);
    proptest!(|(steps in prop::collection::vec(0..150u64, 1..12))| {
        let (mut short, mut long, mut slot) = (start.clone(), start.clone(), Slot(195));
        for step in steps {
            slot = slot.plus(step);
            short.tick(&params(), slot);
        }
        long.tick(&params(), slot);
        prop_assert_eq!(start.nonce_at(&params(), slot), Some(short.nonces().epoch));
        prop_assert_eq!(short, long);
    });
}

#[test]
fn the_stored_form_is_pinned() {
    let nonce = |byte| Nonce(Some(Hash([byte; 32])));
    let nonces = Nonces {
        epoch: nonce(0xa1),
        evolving: nonce(0xa2),
        candidate: nonce(0xa3),
        last_parent: nonce(0xa4),
        last_epoch_parent: Nonce::NEUTRAL,
    };
    let tip = Tip { height: 1, slot: Slot(2), hash: Hash([0xb1; 32]) };
    let state = PraosState::from_parts(Some(tip), Epoch(3), nonces, [(Hash([0xc1; 28]), 4)].into());
    let [tip, a1, a2, a3, a4] = ["b1", "a1", "a2", "a3", "a4"].map(|byte| format!("5820{}", byte.repeat(32)));
    let pinned = format!("84830102{tip}0385{a1}{a2}{a3}{a4}f6a1581c{}04", "c1".repeat(28));
    assert_eq!(hex::encode(minicbor::to_vec(&state).unwrap()), pinned);
    for state in [state, PraosState::genesis(INITIAL)] {
        assert_eq!(minicbor::decode::<PraosState>(&minicbor::to_vec(&state).unwrap()).unwrap(), state);
    }
}
