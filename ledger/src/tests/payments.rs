use super::*;

#[test]
fn a_payment_moves_ada_and_stake_once() {
    let mut state = chain();
    let tx = signed(from(&state, 0).pay(&address(1), Lovelace::ada(5)), &[0]);
    let effect = apply(&mut state, tx.clone()).unwrap();
    let spent = OutputRef::genesis(&address(0));
    assert_eq!(effect.spent, [(spent, Output::new(&address(0), FUNDS))]);
    assert_eq!(
        effect.created[0],
        (OutputRef { tx: tx.id(), index: 0 }, Output::new(&address(1), Lovelace::ada(5)))
    );
    assert_eq!(effect.fee.0, 155_381 + 44 * (tx.to_cbor().len() as u64 - 1));
    assert_eq!(state.live_stake(&pool_id(0)).0, FUNDS.0 - 5_000_000 - effect.fee.0);
    assert_eq!(state.live_stake(&pool_id(1)).0, FUNDS.0 + 5_000_000);
    assert_eq!(apply(&mut state, tx), Err(TxError::UnknownInput(spent)));
}

#[test]
fn the_fee_and_the_size_have_exact_limits() {
    let tx = signed(from(&chain(), 0), &[0]);
    let (min, size) = (tx.body().fee, tx.size());
    let fee = Lovelace(min.0 - 1);
    assert_eq!(verdict(&chain(), 0, |b| b.fee(min)), Ok(()));
    assert_eq!(verdict(&chain(), 0, |b| b.fee(fee)), Err(TxError::FeeTooSmall { fee, min }));
    let within = |max| verdict(&chain_with(|params| params.max_tx_size = max), 0, |b| b);
    assert_eq!((within(size), within(size - 1)), (Ok(()), Err(TxError::TooLarge { size, max: size - 1 })));
}

#[test]
fn reference_scripts_cost_a_fifth_more_in_each_tier() {
    let params = ProtocolParams::public_network();
    let fee = |bytes| params.min_fee(0, ExUnits::default(), bytes).0 - 155_381;
    assert_eq!([1, 25_600, 25_601, 51_200, 51_201].map(fee), [15, 384_000, 384_018, 844_800, 844_821]);
    assert_eq!(params.script_fee(ExUnits { memory: 10_000, steps: 1 }), Lovelace(578));
}

#[test]
fn the_validity_interval_is_closed_below_and_open_above() {
    let (state, later) = (chain(), NOW.plus(1));
    assert_eq!(verdict(&state, 0, |b| b.valid_from(NOW).valid_until(later)), Ok(()));
    assert_eq!(
        verdict(&state, 0, |b| b.valid_from(later)),
        Err(TxError::NotYetValid { from: later, slot: NOW })
    );
    assert_eq!(verdict(&state, 0, |b| b.valid_until(NOW)), Err(TxError::Expired { until: NOW, slot: NOW }));
}

#[test]
fn an_output_has_a_minimum_a_largest_value_and_a_network() {
    let (state, min) = (chain(), Lovelace((160 + 65) * 4_310));
    let found = Lovelace(min.0 - 1);
    assert_eq!(state.check_output(&Output::new(&address(0), min)), Ok(()));
    assert_eq!(
        verdict(&state, 0, |b| b.pay(&address(0), found)),
        Err(TxError::OutputTooSmall { found, min })
    );
    let within =
        |max| chain_with(|params| params.max_value_size = max).check_output(&Output::new(&address(0), min));
    assert_eq!((within(5), within(4)), (Ok(()), Err(TxError::ValueTooBig { size: 5, max: 4 })));
    let mainnet = Output::new(&Address::new(Network::Mainnet, credential(0), None), FUNDS);
    assert_eq!(state.check_output(&mainnet).unwrap_err().predicate(), "WrongNetwork");
}

#[test]
fn value_must_balance_in_ada_and_in_each_asset() {
    let (state, at) = (chain(), OutputRef::genesis(&address(0)));
    let claim = |value: Value| verdict(&state, 0, |b| b.input(at, Output::new(&address(0), value)));
    let consumed = FUNDS.0.into();
    let error = TxError::ValueNotConserved { unit: "lovelace".into(), consumed, produced: consumed + 1 };
    assert_eq!(claim(Lovelace(FUNDS.0 + 1).into()), Err(error));
    let forged = claim(Value::from(FUNDS).with_asset(token(&NativeScript::All(vec![])), 1));
    assert!(matches!(forged, Err(TxError::ValueNotConserved { consumed: 0, produced: 1, .. })));
}

#[test]
fn every_spender_and_required_signer_signs_this_very_transaction() {
    let mut state = chain();
    let (stranger, owner) = (signed(from(&state, 0), &[1]), signed(from(&state, 0).valid_from(NOW), &[0]));
    let borrowed = Tx::from_parts(stranger.body_cbor(), owner.witnesses_cbor(), true, Aux::Absent).unwrap();
    assert_eq!(apply(&mut state, stranger), Err(TxError::MissingSignature(key_hash(0))));
    assert_eq!(apply(&mut state, borrowed), Err(TxError::InvalidSignature { signer: key_hash(0) }));
    let required = verdict(&state, 0, |b| b.edit(|body| body.required_signers = [key_hash(2)].into()));
    assert_eq!(required, Err(TxError::MissingSignature(key_hash(2))));
}

#[test]
fn a_native_policy_is_judged_on_signers_and_the_interval() {
    use NativeScript::*;
    let (state, until) = (chain(), NOW.plus(5));
    let mints = |policy: NativeScript| {
        let build = |b: TxBuilder<'_>| signed(b.valid_from(NOW).valid_until(until), &[0]);
        let tx = build(from(&state, 0).mint(policy.clone(), token(&policy).name, 7));
        apply(&mut state.clone(), tx)
            .inspect_err(|e| assert_eq!(*e, TxError::NativeScriptFails(policy.hash())))
            .is_ok()
    };
    let keys = || vec![Signature(key_hash(0)), Signature(key_hash(1))];
    for policy in
        [Any(keys()), AtLeast(1, keys()), AtLeast(-1, vec![]), InvalidBefore(NOW), InvalidHereafter(until)]
    {
        assert!(mints(policy));
    }
    let (late, early) = (InvalidBefore(NOW.plus(1)), InvalidHereafter(NOW.plus(4)));
    for policy in [All(keys()), AtLeast(2, keys()), Any(vec![]), late, early] {
        assert!(!mints(policy));
    }
}

#[test]
fn metadata_strings_hold_64_bytes() {
    let with = |size| {
        verdict(&chain(), 0, |b| b.metadata(AuxData::new([(1, Metadatum::Bytes(vec![0; size]))].into())))
    };
    assert_eq!((with(64), with(65)), (Ok(()), Err(TxError::MetadataTooLong { label: 1, size: 65 })));
    assert_eq!(verdict(&chain(), 0, |b| b.metadata(AuxData::message(&"€".repeat(100)))), Ok(()));
}

#[test]
fn erased_metadata_leaves_the_same_state_but_missing_metadata_is_refused() {
    let whole = signed(from(&chain(), 0).metadata(AuxData::message("regret")), &[0]);
    let digest = |tx: &Tx, aux| {
        let mut state = chain();
        apply(&mut state, Tx::from_parts(tx.body_cbor(), tx.witnesses_cbor(), true, aux)?)
            .map(|_| state.digest())
    };
    assert_eq!(digest(&whole, Aux::Erased).unwrap(), digest(&whole, whole.aux().clone()).unwrap());
    assert_eq!(digest(&whole, Aux::Absent), Err(TxError::MissingAux(whole.body().aux_hash.unwrap())));
    assert_eq!(digest(&signed(from(&chain(), 0), &[0]), Aux::Erased), Err(TxError::NothingErased));
}

#[test]
fn a_long_map_of_assets_is_measured_as_indefinite() {
    let size = |count: u16| {
        let asset = |n: u16| AssetId { policy: key_hash(0), name: AssetName::new(&n.to_be_bytes()).unwrap() };
        (0..count).fold(Value::default(), |value, n| value.with_asset(asset(n), 1)).measured_size()
    };
    assert_eq!([255, 256].map(size), [35 + 4 * 255, 35 + 4 * 256]);
}
