use super::*;

fn tip(pool: u8, height: u64, slot: u64, counter: u64, vrf_output: u8) -> Header {
    Pool::new(pool).forge_with(&PraosState::genesis(INITIAL), slot, |body| {
        (body.height, body.certificate.counter) = (height, counter);
        body.vrf.output = vrf::Output([vrf_output; 64]);
    })
}

fn beats(winner: &Header, loser: &Header) -> bool {
    prefers(winner, Some(loser)) && !prefers(loser, Some(winner))
}

#[test]
fn length_comes_first() {
    assert!(prefers(&tip(1, 0, 0, 0, 0), None));
    assert!(beats(&tip(1, 8, 10, 0, 9), &tip(1, 7, 10, 1, 0)));
}

#[test]
fn the_counter_decides_only_within_one_pool_and_slot() {
    assert!(beats(&tip(1, 7, 10, 1, 9), &tip(1, 7, 10, 0, 0)));
    assert!(beats(&tip(2, 7, 10, 0, 0), &tip(1, 7, 10, 1, 9)));
    assert!(beats(&tip(1, 7, 11, 0, 0), &tip(1, 7, 10, 1, 9)));
}

#[test]
fn the_lower_vrf_output_wins_up_to_five_slots_apart() {
    let high = tip(1, 7, 10, 0, 9);
    assert!(beats(&tip(2, 7, 15, 0, 0), &high) && beats(&tip(2, 7, 5, 0, 0), &high));
    for undecided in [tip(2, 7, 16, 0, 0), tip(2, 7, 4, 0, 0), high.clone()] {
        assert!(!prefers(&undecided, Some(&high)) && !prefers(&high, Some(&undecided)));
    }
}

#[test]
fn at_most_k_blocks_are_undone() {
    let allowed = |tip, fork| may_roll_back(&params(), tip, fork);
    assert!(allowed(Some(9), Some(7)) && !allowed(Some(9), Some(6)));
    assert!(allowed(None, None) && allowed(Some(1), None) && !allowed(Some(2), None));
}
