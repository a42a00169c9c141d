use reparo_primitives::Epoch;

use super::*;
use crate::HeaderError::*;

/// Why the header that `edit` makes in `slot` is refused after blocks in `earlier` slots, if it is.
fn refusal(earlier: &[u64], slot: u64, edit: impl FnOnce(&Pool, &mut HeaderBody)) -> Option<HeaderError> {
    let pool = Pool::new(1);
    let state = pool.chain(earlier);
    let header = pool.forge_with(&state, slot, |body| edit(&pool, body));
    judge(&params(), &state, &header, Some(pool.stake())).err()
}

#[test]
fn a_header_follows_its_parent() {
    assert_eq!(refusal(&[], 0, |_, _| ()), None);
    assert_eq!(refusal(&[], 0, |_, body| body.height = 1), Some(WrongHeight { expected: 0, found: 1 }));
    assert_eq!(refusal(&[5], 6, |_, body| body.height = 0), Some(WrongHeight { expected: 1, found: 0 }));
    assert_eq!(refusal(&[5], 6, |_, _| ()), None);
    assert_eq!(refusal(&[5], 5, |_, _| ()), Some(SlotNotAfterParent { parent: Slot(5), found: Slot(5) }));
    let found = Some(INITIAL);
    assert_eq!(refusal(&[], 0, |_, body| body.previous = found), Some(WrongParent { expected: None, found }));
    assert!(matches!(refusal(&[5], 6, |_, body| body.previous = None), Some(WrongParent { .. })));
}

#[test]
fn sizes_may_reach_their_limits() {
    assert_eq!(refusal(&[], 0, |_, body| body.body_size = 90_112), None);
    let too_large = BodyTooLarge { size: 90_113, limit: 90_112 };
    assert_eq!(refusal(&[], 0, |_, body| body.body_size = 90_113), Some(too_large));

    let state = PraosState::genesis(INITIAL);
    let header = Pool::new(1).forge(&state, 0);
    let size = header.bytes().len() as u64;
    let under = |max_header_size| state.check_envelope(&Params { max_header_size, ..params() }, &header);
    assert_eq!((under(size), under(size - 1)), (Ok(()), Err(HeaderTooLarge { size, limit: size - 1 })));
}

#[test]
fn a_certificate_covers_exactly_its_periods() {
    let from_period_2 = |slot| refusal(&[], slot, |pool, body| body.certificate = pool.certificate(0, 2));
    assert_eq!(from_period_2(1_999), Some(CertificateNotYetValid { period: 1, start: 2 }));
    assert_eq!((from_period_2(2_000), from_period_2(5_999)), (None, None));
    assert_eq!(from_period_2(6_000), Some(CertificateExpired { period: 6, start: 2, lifetime: 4 }));

    let (generous, certificate) =
        (Params { max_kes_evolutions: 99, ..params() }, Pool::new(1).certificate(0, 0));
    assert_eq!(certificate.evolution_in(&generous, 63), Ok(63));
    assert!(certificate.evolution_in(&generous, 64).is_err());
}

#[test]
fn a_counter_stays_or_rises_by_one() {
    let pool = Pool::new(1);
    let extend = |state: &PraosState, counter| {
        let header =
            pool.forge_with(state, state.next_height(), |b| b.certificate = pool.certificate(counter, 0));
        judge(&params(), state, &header, Some(pool.stake()))
    };
    let genesis = PraosState::genesis(INITIAL);
    assert_eq!(extend(&genesis, 2), Err(CounterSkipped { last: 0, found: 2 }));
    let at_one = extend(&genesis, 1).unwrap();
    assert_eq!(extend(&at_one, 0), Err(CounterStale { last: 1, found: 0 }));
    assert_eq!(extend(&at_one, 3), Err(CounterSkipped { last: 1, found: 3 }));
    for counter in [1, 2] {
        assert_eq!(extend(&at_one, counter).unwrap().counter(&pool.cold.public().hash()), Some(counter));
    }
}

#[test]
fn a_remembered_certificate_vouches_for_nothing_else() {
    let (pool, other, state) = (Pool::new(1), Pool::new(2), PraosState::genesis(INITIAL));
    let verifier = Verifier::new(params());
    let edits: [&dyn Fn(&mut HeaderBody); 5] = [
        &|body| body.issuer = other.cold.public(),
        &|body| body.certificate.kes_key = other.kes.public(),
        &|body| body.certificate.counter = 1,
        &|body| body.certificate.start_period = 1,
        &|body| body.certificate.signature.0[0] ^= 1,
    ];
    for edit in edits.iter().chain(&edits) {
        assert_eq!(verifier.check_signatures(&pool.forge(&state, 1_000)), Ok(()));
        let verdict = verifier.check_signatures(&pool.forge_with(&state, 1_000, edit));
        assert!(matches!(verdict, Err(BadCertificateSignature { .. })), "{verdict:?}");
    }
    let unevolved = Header::sign(pool.forge(&state, 1_000).body().clone(), &pool.kes);
    assert_eq!(verifier.check_signatures(&unevolved), Err(BadKesSignature { evolution: 1 }));
}

#[test]
fn the_vrf_output_is_the_proven_one_for_this_slot() {
    let bad = |slot| Some(BadVrfProof { slot: Slot(slot), nonce: INITIAL.into() });
    assert_eq!(refusal(&[], 3, |_, body| body.vrf.output.0[63] ^= 1), bad(3));
    assert_eq!(refusal(&[], 3, |_, body| body.slot = Slot(4)), bad(4));
}

#[test]
fn the_issuer_is_a_known_pool_with_its_registered_key() {
    let (pool, state) = (Pool::new(1), PraosState::genesis(INITIAL));
    let header = pool.forge(&state, 0);
    assert_eq!(judge(&params(), &state, &header, None), Err(UnknownPool { pool: header.pool_id() }));
    assert!(matches!(judge(&params(), &state, &header, Some(Pool::new(2).stake())), Err(WrongVrfKey { .. })));
}

#[test]
fn exactly_the_scheduled_slots_are_accepted() {
    let params = Params::new(2, "1/2".parse().unwrap(), 100, 1_000, 4).unwrap();
    let (pool, state) = (Pool::new(1), PraosState::genesis(INITIAL));
    let election = Election { params: &params, key: &pool.vrf, nonce: INITIAL.into(), pool: pool.stake() };
    let schedule = election.schedule(Epoch(1));
    assert!((15..45).contains(&schedule.len()), "{schedule:?}");
    for header in (100..200).map(|slot| pool.forge(&state, slot)) {
        let scheduled = schedule.contains(&header.slot());
        assert_eq!(election.claim(header.slot()), scheduled.then_some(header.body().vrf));
        match judge(&params, &state, &header, Some(pool.stake())) {
            Ok(_) => assert!(scheduled),
            Err(error) => assert!(matches!(error, NotLeader { .. }) && !scheduled),
        }
    }
}

#[test]
fn a_header_authenticated_for_another_chain_or_epoch_is_not_applied() {
    let (pool, params) = (Pool::new(1), params());
    let header = pool.forge(&PraosState::genesis(INITIAL), 0);
    let authentic = Verifier::new(params.clone()).authenticate(&header, INITIAL.into()).unwrap();
    let mut other = PraosState::genesis(Hash([1; 32]));
    let error = other.apply(&params, &authentic, |_| Some(pool.stake())).unwrap_err();
    assert!(matches!(error, WrongNonce { .. }) && error.is_local());
    other.tick(&params, Slot(100));
    let verdict = other.apply(&params, &authentic, |_| Some(pool.stake()));
    assert_eq!(verdict, Err(EpochPassed { slot: Slot(0), epoch: Epoch(1) }));
}

#[test]
fn decoding_is_strict_and_keeps_the_bytes() {
    let (pool, state) = (Pool::new(1), PraosState::genesis(INITIAL));
    let header = pool.forge(&state, 0);
    let bytes = header.bytes().to_vec();
    assert_eq!(Header::decode(&bytes).unwrap().body(), header.body());
    assert!((0..bytes.len()).all(|len| Header::decode(&bytes[..len]).unwrap_err().truncated));
    assert!(Header::decode(&[&bytes[..], &[0]].concat()).is_err());
    let eleven_fields = Header::decode(&[&[0x82, 0x8b], &bytes[2..]].concat());
    assert_eq!(eleven_fields.unwrap_err().problem, "a header's body has 11 fields, not 10");
    let with_major = |major| Header::decode(pool.forge_with(&state, 0, |b| b.version.major = major).bytes());
    assert!(with_major(13).is_ok() && with_major(14).is_err());

    // Block number 0 in two bytes: another hash, under the same signature.
    let padded = Header::decode(&[&[0x82, 0x8a, 0x18], &bytes[2..]].concat()).unwrap();
    assert!(padded.hash() != header.hash() && padded.is_signed_at(0));
}

#[test]
fn parameters_are_in_range_and_windows_round_up() {
    let new = |k, f: &str| Params::new(k, f.parse().unwrap(), 100, 10, 4);
    let params = new(1, "7/10").unwrap();
    assert_eq!((params.stability_window, params.nonce_window), (5, 6));
    assert!(["0", "1.01"].iter().all(|f| matches!(new(1, f), Err(ParamsError::ActiveSlots { .. }))));
    assert_eq!(new(0, "1").unwrap_err(), ParamsError::Zero { name: "securityParam" });
    assert!(matches!(new(u64::MAX / 4, "1/2"), Err(ParamsError::WindowTooLong { .. })));
}
