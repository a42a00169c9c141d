use reparo_primitives::Epoch;

use super::*;

fn restored(state: &LedgerState, skip: usize) -> Result<LedgerState, StateError> {
    let outputs = state.outputs().skip(skip).map(|(reference, output)| (*reference, output.clone()));
    LedgerState::restore(globals(), &state.checkpoint(), outputs)
}

#[test]
fn stake_that_moves_in_one_epoch_elects_the_one_after_next() {
    let mut state = chain();
    send(&mut state, 2, |b| b.pay(&address(0), Lovelace::ada(7))).unwrap();
    for extra in [0, 0, 7_000_000] {
        assert_eq!(state.distribution().get(&pool_id(0)).unwrap().stake.0, FUNDS.0 + extra);
        assert_eq!(state.distribution().total().0, 2 * FUNDS.0 + extra);
        next_epoch(&mut state);
    }
}

#[test]
fn the_first_rewards_are_for_epoch_1_and_arrive_on_entering_epoch_3() {
    let mut state = chain();
    let payments = [(); 3].map(|()| busy_epoch(&mut state));
    assert_eq!(payments.each_ref().map(|payment| payment.paid().count()), [0, 0, 2]);
    assert_eq!((payments[2].earned_in, state.epoch()), (Epoch(1), Epoch(3)));
}

#[test]
fn forcing_the_rewards_on_another_thread_changes_nothing() {
    let mut state = chain();
    (0..2).for_each(|_| _ = busy_epoch(&mut state));
    let (mut lazy, job) = (restored(&state, 0).unwrap(), state.reward_job());
    std::thread::spawn(move || job.force()).join().unwrap();
    assert_eq!((state.reward_job().is_done(), lazy.reward_job().is_done()), (true, false));
    assert_eq!(next_epoch(&mut state), next_epoch(&mut lazy));
    assert_eq!(state.digest(), lazy.digest());
}

#[test]
fn a_donation_reaches_the_treasury_at_the_boundary() {
    let mut state = chain();
    send(&mut state, 0, |b| b.edit(|body| body.donation = Lovelace(9))).unwrap();
    assert_eq!((state.pots().donations, state.pots().treasury), (Lovelace(9), Lovelace(0)));
    next_epoch(&mut state);
    assert_eq!((state.pots().donations, state.pots().treasury), (Lovelace(0), Lovelace(9)));
}

#[test]
fn a_correction_that_takes_the_pledge_takes_the_rewards() {
    let earners = |kept: Lovelace| {
        let mut state = chain();
        let added = [Output::new(&address(0), kept), Output::new(&address(2), Lovelace(FUNDS.0 - kept.0))];
        state.correct_snapshot(&[Output::new(&address(0), FUNDS)], &added).unwrap();
        assert_eq!(
            (state.distribution().total().0, state.next_distribution().total().0),
            (2 * FUNDS.0, FUNDS.0 + kept.0)
        );
        [(); 3].map(|()| busy_epoch(&mut state))[2].paid().count()
    };
    assert_eq!([pool(0).pledge, Lovelace(pool(0).pledge.0 - 1)].map(earners), [2, 1]);
}

#[test]
fn a_swap_conserves_value_or_changes_nothing() {
    let (mut state, old, new) = (chain(), OutputRef::genesis(&address(0)), OutputRef::genesis(&address(9)));
    let add = vec![(new, Output::new(&address(1), Lovelace(FUNDS.0 - 3)))];
    let swap = Swap { remove: vec![old], add, to_treasury: Lovelace(1), to_fees: Lovelace(2) };
    let taken = OutputRef::genesis(&address(1));
    let mut refusal = |swap| state.swap_outputs(&swap).unwrap_err();
    assert!(matches!(
        refusal(Swap { to_fees: Lovelace(3), ..swap.clone() }),
        StateError::NotConserved { .. }
    ));
    assert_eq!(refusal(Swap { remove: vec![old, old], ..swap.clone() }), StateError::UnknownOutput(old));
    assert_eq!(
        refusal(Swap { add: vec![(taken, swap.add[0].1.clone())], ..swap.clone() }),
        StateError::DuplicateOutput(taken)
    );
    assert_eq!(state.digest(), chain().digest());

    assert_eq!(state.swap_outputs(&swap), Ok(vec![(old, Output::new(&address(0), FUNDS))]));
    assert_eq!([0, 1].map(|n| state.live_stake(&pool_id(n)).0), [0, 2 * FUNDS.0 - 3]);
    assert_eq!((state.pots().treasury, state.pots().fees), (Lovelace(1), Lovelace(2)));
}

#[test]
fn genesis_refuses_what_does_not_add_up() {
    let build =
        |genesis| LedgerState::genesis(globals(), ProtocolParams::public_network(), genesis).map(drop);
    let funds = |funds| build(Genesis { funds, ..Genesis::default() });
    let max = globals().max_supply;
    assert_eq!(funds(vec![(address(0), max)]), Ok(()));
    assert_eq!(funds(vec![(address(0), Lovelace(max.0 + 1))]), Err(StateError::FundsOverSupply { max }));
    assert_eq!(
        funds(vec![(address(0), FUNDS); 2]),
        Err(StateError::DuplicateOutput(OutputRef::genesis(&address(0))))
    );
    let margin =
        |margin| build(Genesis { pools: vec![PoolParams { margin, ..pool(0) }], ..Genesis::default() });
    assert_eq!([Ratio::ONE, Ratio::new(101, 100).unwrap()].map(|share| margin(share).is_ok()), [true, false]);
    let (credential, pool) = (credential(0), pool_id(0));
    let orphan = Genesis { delegations: vec![(credential, pool)], ..Genesis::default() };
    assert_eq!(build(orphan), Err(StateError::UnknownPool { credential, pool }));
}

#[test]
fn a_checkpoint_needs_its_own_outputs_and_version() {
    let state = chain();
    assert_eq!(restored(&state, 1).unwrap_err(), StateError::UtxoMismatch);
    let mut future = state.checkpoint();
    future[0] = 3;
    assert!(
        LedgerState::restore(globals(), &future, [])
            .unwrap_err()
            .to_string()
            .contains("version is 3, not 1 or 2")
    );
}

/// If this fails, stores and peers of earlier releases no longer agree with this one.
#[test]
fn the_checkpoint_and_the_digest_are_pinned() {
    let mut state = chain();
    let relays = vec![
        Relay::Address { port: Some(1), ipv4: Some([127, 0, 0, 1]), ipv6: None },
        Relay::Host { port: None, name: "localhost".into() },
        Relay::Service { name: "localhost".into() },
    ];
    let metadata = Some(PoolMetadata { url: "u".into(), hash: vec![1] });
    let vote = Certificate::Delegate { credential: credential(0), to: Delegatee::Vote(DRep::AlwaysAbstain) };
    (0..3).for_each(|_| _ = busy_epoch(&mut state));
    send(&mut state, 0, |b| b.certificate(vote).reregister_pool(PoolParams { relays, metadata, ..pool(0) }))
        .unwrap();
    assert_eq!(
        [Hash32::of(&first_version_checkpoint(&state)), state.digest()].map(|hash| hash.to_string()),
        [
            "65a7a87fc81efdff04f3369fa1b31d62de1853122d383d51d00c8d54234f2c7c",
            "fee93df5e538d5afa2058eb11540968c2105ea03a8290e9e318917c19b0564ef"
        ]
    );
}
