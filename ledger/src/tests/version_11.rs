//! What protocol version 11 changes, each beside what a block of version 10 gets.

use reparo_primitives::cbor;

use super::{
    plutus::{PLENTY, minting, policy},
    uplc::UNIT,
    *,
};

fn at(major: u64) -> LedgerState {
    chain_with(|params| (params.protocol_major, params.max_tx_size) = (major, 65_536))
}

/// The predicate that refuses it at 10 and at 11, or "ok".
fn verdicts(build: impl Fn(&LedgerState) -> Tx) -> [String; 2] {
    [10, 11].map(|major| {
        let tx = build(&at(major));
        apply(&mut at(major), tx).map_or_else(|error| error.predicate(), |_| "ok".into())
    })
}

/// `tx` with `from` replaced in its body, signed again by wallet 0.
fn respelled(tx: &Tx, from: &str, to: &str) -> Tx {
    let body = hex::encode(tx.body_cbor());
    assert!(body.contains(from), "{body} lacks {from}");
    let body = hex::decode(body.replacen(from, to, 1)).unwrap();
    let signature = key(0).sign(&Hash32::of(&body).0);
    let witnesses = cbor::encode(|w| {
        _ = w.map(1).uint(0u8).array(1).array(2).bytes(key(0).public().0).bytes(signature.0)
    });
    Tx::from_parts(&body, &witnesses, true, Aux::Absent).unwrap()
}

fn generous(state: &LedgerState) -> TxBuilder<'_> {
    from(state, 0).fee(Lovelace::ada(5))
}

fn byron(payload: &str) -> String {
    let payload =
        hex::decode(payload.replace(' ', "").replace('R', &format!("581c{}", key_hash(0)))).unwrap();
    let address = cbor::encode(|w| _ = w.array(2).tag(24).bytes(&payload).uint(crc32fast::hash(&payload)));
    hex::encode(cbor::encode(|w| _ = w.bytes(address)))
}

#[test]
fn an_output_that_cardano_cannot_decode_is_refused_by_any_mempool_and_in_blocks_from_11() {
    let (to, coin) = (format!("5839{}", hex::encode(address(1).as_bytes())), "1a00989680");
    let plain = signed(generous(&at(10)).pay(&address(1), Lovelace::ada(10)), &[0]);
    let paying = |payload| format!("82{}{coin}", byron(payload));
    for (output, problem) in [
        (format!("ba0000000200{to}01{coin}"), None),
        (format!("9f{to}82{coin}a0ff"), None),
        (paying("83 R a2 01 424100 02 4101 00"), None),
        (format!("bb000000000000000200{to}01{coin}"), Some("in eight bytes")),
        (format!("82{to}9f{coin}a0ff"), Some("a value must be an array of definite length")),
        (format!("a2019f{coin}a0ff00{to}"), Some("a value must be an array of definite length")),
        (paying("9f R a1 02 4101 00 ff"), Some("definite length")),
        (paying("83 R bf 02 4101 ff 00"), Some("definite length")),
        (paying("83 R a2 02 4101 01 424100 00"), Some("in order")),
        (paying("83 R a1 02 4101 1800"), Some("shortest form")),
        (paying("83 R a1 02 421801 00"), Some("shortest form")),
        (paying("83 R a2 01 43580100 02 4101 00"), Some("shortest form")),
    ] {
        let tx = respelled(&plain, &format!("82{to}{coin}"), &output);
        let refusal = at(10).check_submission(&tx).err().map(|error| error.to_string());
        assert_eq!(
            refusal.as_ref().map(|text| text.contains(problem.unwrap())),
            problem.map(|_| true),
            "{output}"
        );
        assert_eq!(
            verdicts(|_| tx.clone()),
            ["ok", problem.map_or("ok", |_| "DeserialiseFailure")],
            "{output}"
        );
    }
}

#[test]
fn redeemers_anchors_and_auxiliary_data_need_their_definite_forms() {
    let anchored = |anchor: &str| format!("0481831282 00581c{} {anchor}", key_hash(0));
    let fields = format!("60 5820{}", "00".repeat(32));
    for (certificates, redeemers, aux, takes) in [
        (anchored(&format!("82{fields}")), "bf 9f0000ff 82 00 820000 ff", "82a080", true),
        (anchored("f6"), "9f 9f 000000 820000 ff ff", "f6", true),
        (anchored(&format!("9f{fields}ff")), "a1 820000 82 00 820000", "f6", false),
        (anchored("f6"), "a1 820000 9f 00 820000 ff", "f6", false),
        (anchored("f6"), "a1 820000 82 00 9f0000ff", "f6", false),
        (anchored("f6"), "81 84 000000 9f0000ff", "f6", false),
        (anchored("f6"), "bb0000000000000001 820000 82 00 820000", "f6", false),
        (anchored("f6"), "a1 820000 82 00 820000", "9fa080ff", false),
    ] {
        let text = format!("84 a4008001800200{certificates} a105{redeemers} f5 {aux}").replace(' ', "");
        assert_eq!(
            Tx::decode(&hex::decode(&text).unwrap()).unwrap().check_encoding().is_ok(),
            takes,
            "{text}"
        );
    }
}

#[test]
fn one_policy_mints_at_most_1488_assets() {
    let minted = |count: u16| {
        verdicts(|state| {
            let policy = NativeScript::All(Vec::new());
            let asset =
                |n: u16| AssetId { policy: policy.hash(), name: AssetName::new(&n.to_be_bytes()).unwrap() };
            let half =
                (0..700).fold(Value::from(Lovelace::ada(100)), |value, n| value.with_asset(asset(n), 1));
            let builder = generous(state).script(policy.clone()).pay(&address(1), half);
            signed(builder.edit(|body| body.mint = (0..count).map(|n| (asset(n), 1)).collect()), &[0])
        })
    };
    assert_eq!([1488, 1489].map(minted), [["ok", "ok"], ["ok", "DeserialiseFailure"]]);
}

#[test]
fn a_margin_is_reduced_before_its_range_is_checked() {
    let tx = signed(generous(&at(10)).reregister_pool(pool(0)), &[0]);
    for margin in ["2029", "c24101c2410a", "c249010000000000000000c2490a0000000000000000"] {
        let tx = respelled(&tx, "d81e82010a", &format!("d81e82{margin}"));
        assert_eq!(tx.body().certificates, [Certificate::RegisterPool(pool(0).into())]);
        assert_eq!(verdicts(|_| tx.clone()), ["DeserialiseFailure", "ok"]);
    }
    for margin in ["200a", "2120", "0100", "01c249010000000000000000"] {
        let certificate = hex::encode(Certificate::RegisterPool(pool(0).into()).to_cbor());
        let bytes = hex::decode(certificate.replace("d81e82010a", &format!("d81e82{margin}"))).unwrap();
        assert!(Certificate::decode(&bytes).is_err(), "{margin}");
    }
}

#[test]
fn the_last_of_two_bootstrap_witnesses_counts() {
    let tx = signed(generous(&at(10)), &[0]);
    let with = |messages: [&[u8]; 2]| {
        let witnesses = cbor::encode(|w| {
            w.map(2).raw(&tx.witnesses_cbor()[1..]).uint(2u8).array(2);
            for message in messages {
                w.array(4)
                    .bytes(key(1).public().0)
                    .bytes(key(1).sign(message).0)
                    .bytes([0; 32])
                    .bytes([0xa0]);
            }
        });
        verdicts(|_| Tx::from_parts(tx.body_cbor(), &witnesses, true, Aux::Absent).unwrap())
    };
    assert_eq!(with([b"bad", &tx.id().0]), ["InvalidWitnessesUTXOW", "ok"]);
    assert_eq!(with([&tx.id().0, b"bad"]), ["InvalidWitnessesUTXOW"; 2]);
}

#[test]
fn a_transaction_without_its_flag_is_valid() {
    let tx = signed(from(&at(10), 0), &[0]);
    for (head, tail) in [(0x83, &[0xf6][..]), (0x9f, &[0xf6, 0xff]), (0x9f, &[0xf5, 0xf6, 0xff])] {
        assert_eq!(
            Tx::decode(&[&[head], tx.body_cbor(), tx.witnesses_cbor(), tail].concat()),
            Ok(tx.clone())
        );
    }
    assert!(Tx::decode(&[&[0x83], tx.body_cbor(), tx.witnesses_cbor(), &[0xf5]].concat()).is_err());
}

#[test]
fn some_failures_are_new_and_some_have_new_names() {
    let sent = |n, certificate: Certificate| {
        verdicts(|state| signed(from(state, n).certificate(certificate.clone()), &[n]))
    };
    let leave = |ada| Certificate::Unregister { credential: credential(0), refund: Some(Lovelace::ada(ada)) };
    assert_eq!(sent(0, leave(2)), ["IncorrectDepositDELEG", "ok"]);
    assert_eq!(sent(0, leave(0)), ["ok", "RefundIncorrectDELEG"]);
    let join = Certificate::Register { credential: credential(2), deposit: Some(Lovelace(1)) };
    assert_eq!(sent(2, join), ["IncorrectDepositDELEG", "DepositIncorrectDELEG"]);
    let copy = Certificate::RegisterPool(PoolParams { vrf: pool(0).vrf, ..pool(2) }.into());
    assert_eq!(sent(2, copy), ["ok", "VRFKeyHashAlreadyRegistered"]);
    let rekeyed =
        |vrf| verdicts(|state| signed(from(state, 0).reregister_pool(PoolParams { vrf, ..pool(0) }), &[0]));
    assert_eq!([0, 1].map(|n| rekeyed(pool(n).vrf)), [["ok", "ok"], ["ok", "VRFKeyHashAlreadyRegistered"]]);

    let vote = Certificate::Delegate { credential: credential(0), to: Delegatee::Vote(DRep::AlwaysAbstain) };
    let names = [10, 11].map(|major| {
        let mut state = at(major);
        send(&mut state, 0, |b| b.certificate(vote.clone())).unwrap();
        [2, 0].map(|n| {
            verdict(&state, n, |b| b.withdraw(reward_address(n), Lovelace(1))).unwrap_err().predicate()
        })
    });
    let from_11 = ["ConwayWithdrawalsMissingAccounts", "ConwayIncompleteWithdrawals"];
    assert_eq!(names, [["WithdrawalsNotInRewardsCERTS"; 2], from_11]);
    let stale = verdicts(|state| {
        let other = ProtocolParams { cost_models: [].into(), ..state.params().clone() };
        let priced_otherwise = chain_with(|params| *params = other);
        signed(minting(&priced_otherwise, &policy(Language::PlutusV3, UNIT), PLENTY), &[0])
    });
    assert_eq!(stale, ["PPViewHashesDontMatch", "ScriptIntegrityHashMismatch"]);
}

#[test]
fn an_input_may_be_referenced_too_unless_v3_runs() {
    let shared = |language| {
        verdicts(|state| {
            let (at, output) = owned(state, &address(0)).remove(0);
            signed(minting(state, &policy(language, UNIT), PLENTY).reference_input(at, output), &[0])
        })
    };
    assert_eq!(shared(Language::PlutusV2), ["BabbageNonDisjointRefInputs", "ok"]);
    assert_eq!(shared(Language::PlutusV3), ["BabbageNonDisjointRefInputs", "CollectErrors"]);
}

#[test]
fn a_script_counts_once_in_a_transaction_and_in_the_block_that_made_it() {
    let script = Script::from(NativeScript::All(vec![NativeScript::Signature(key_hash(0)); 1_500]));
    let holder = Output::from_parts(&address(0), &Lovelace::ada(500).into(), None, Some(&script)).unwrap();
    let counted = [10, 11].map(|major| {
        let (before_block, mut state) = (at(major), at(major));
        let made = send(&mut state, 1, |b| b.output(holder.clone())).unwrap().created[0].0;
        let user = || TxBuilder::new(state.params(), &address(0)).reference_input(made, holder.clone());
        let tx = signed(user().input(made, holder.clone()), &[0]);
        assert_eq!(apply(&mut state.clone(), tx.clone()).is_ok(), major == 11);
        let scripts = BlockUsage::counted_in(&before_block, &state);
        // 22 uses of 48,005 bytes pass a mebibyte.
        [21, 22].map(|uses| {
            (0..uses).try_fold(BlockUsage::default(), |usage, _| usage.plus(scripts, &tx)).is_ok()
        })
    });
    assert_eq!(counted, [[true, true], [true, false]]);
}

#[test]
fn a_script_is_shown_no_time_beyond_the_horizon_that_the_chain_records() {
    let ending = |major, horizon, until| {
        let mut state = gov::governed_with(major, |gov| gov.horizon = horizon);
        assert!(verdict(&state, 0, |b| b.valid_until(Slot(until))).is_ok());
        let tx =
            signed(minting(&state, &policy(Language::PlutusV3, UNIT), PLENTY).valid_until(Slot(until)), &[0]);
        apply(&mut state, tx).map(drop).map_err(|error| error.to_string())
    };
    // From slot 50, 3k/f is 60 slots and 36 hours are 1,296,000. Each horizon is the next multiple of 200.
    let settings = [
        (10, Some(TimeHorizon::Cardano), 200),
        (11, Some(TimeHorizon::Mainnet), 1_296_200),
        (11, None, 1_296_200),
    ];
    for (major, horizon, end) in settings {
        assert_eq!(ending(major, horizon, end - 1), Ok(()));
        let refusal = ending(major, horizon, end).unwrap_err();
        assert!(refusal.starts_with("OutsideForecast") && refusal.contains("timeHorizon"), "{refusal}");
    }
    assert_eq!(ending(10, None, u64::MAX), Ok(()));
}
