use super::{uplc::*, *};
use crate::Language::{PlutusV1, PlutusV2, PlutusV3};

const MINT: RedeemerPointer = RedeemerPointer { tag: RedeemerTag::Mint, index: 0 };
const SPEND: RedeemerPointer = RedeemerPointer { tag: RedeemerTag::Spend, index: 0 };
pub(super) const PLENTY: ExUnits = ExUnits { memory: 14_000_000, steps: 10_000_000_000 };

/// A minting policy whose body sees the context as variable 1.
pub(super) fn policy(language: Language, body: &str) -> Script {
    match language {
        PlutusV3 => assemble(language, 1, &lambda(body)),
        _ => assemble(language, 0, &lambda(&lambda(body))),
    }
}

pub(super) fn minting<'s>(state: &'s LedgerState, policy: &Script, budget: ExUnits) -> TxBuilder<'s> {
    let builder = from(state, 0).mint(policy.clone(), AssetName::default(), 1);
    builder.redeemer(MINT, PlutusData::integer(42), budget).collateral(OutputRef::genesis(&address(0)))
}

fn mint(policy: &Script, budget: ExUnits) -> Result<(), TxError> {
    apply(&mut chain(), signed(minting(&chain(), policy, budget), &[0])).map(drop)
}

fn evaluate(policy: &Script) -> Result<ExUnits, ScriptFailure> {
    let draft = signed(minting(&chain(), policy, ExUnits::default()), &[]);
    chain().evaluate(&draft, &|_| None).unwrap().remove(&MINT).unwrap()
}

fn marked_invalid(tx: &Tx) -> Tx {
    Tx::from_parts(tx.body_cbor(), tx.witnesses_cbor(), false, Aux::Absent).unwrap()
}

#[test]
fn the_evaluated_budget_is_exact_in_every_language() {
    let body = apply_to(&lambda(UNIT), &[&call(ADD_INTEGER, &[&integer(1), &integer(2)])]);
    // The body takes eight steps and each argument three. Then there are the start and the addition.
    for (language, steps) in [(PlutusV1, 14), (PlutusV2, 14), (PlutusV3, 11)] {
        let script = policy(language, &body);
        let needed = ExUnits { memory: steps * 100 + 100 + 2, steps: steps * 16_000 + 100 + 101_208 };
        assert_eq!((evaluate(&script), mint(&script, needed)), (Ok(needed), Ok(())));
        for short in
            [ExUnits { memory: needed.memory - 1, ..needed }, ExUnits { steps: needed.steps - 1, ..needed }]
        {
            assert!(mint(&script, short).unwrap_err().to_string().contains("ran out of its budget"));
        }
    }
}

#[test]
fn only_v3_must_return_unit_and_only_v3_has_core_1_1() {
    assert_eq!(
        Language::ALL.map(|language| evaluate(&policy(language, &var(1))).is_ok()),
        [true, true, false]
    );
    let newer = assemble(PlutusV2, 1, &lambda(&lambda(UNIT)));
    assert!(evaluate(&newer).unwrap_err().reason.contains("version of Plutus Core"));
}

/// The term for field `index` of the constructor `data`.
pub(super) fn field(data: &str, index: usize) -> String {
    let fields = call(SND_PAIR, &[&call(UN_CONSTR_DATA, &[data])]);
    call(HEAD_LIST, &[&(0..index).fold(fields, |list, _| call(TAIL_LIST, &[&list]))])
}

#[test]
fn a_script_sees_time_in_milliseconds_of_this_chains_slots() {
    for (language, range) in [(PlutusV1, 6), (PlutusV2, 7), (PlutusV3, 7)] {
        let lower = field(&field(&field(&field(&field(&var(1), 0), range), 0), 0), 0);
        let test = call(EQUALS_INTEGER, &[&integer(1_005_000), &call(UN_I_DATA, &[&lower])]);
        let script = policy(language, &force(&call(IF_THEN_ELSE, &[&test, &delay(UNIT), &delay(ERROR)])));
        let passes = |slot| {
            apply(&mut chain(), signed(minting(&chain(), &script, PLENTY).valid_from(slot), &[0])).is_ok()
        };
        assert_eq!([NOW, Slot(49)].map(passes), [true, false], "{language}");
    }
}

#[test]
fn a_failure_is_refused_with_its_traces_or_pays_its_collateral() {
    let script = policy(PlutusV3, &force(&call(TRACE, &[&string("no\n"), &delay(ERROR)])));
    let (mut state, back) = (chain(), Output::new(&address(2), Lovelace(FUNDS.0 - 9_000_000)));
    let tx = signed(
        minting(&state, &script, PLENTY).edit(|body| body.collateral_return = Some(back.clone())),
        &[0],
    );
    assert!(
        apply(&mut state, tx.clone()).unwrap_err().to_string().ends_with(r#"called error; traces: ["no\n"]"#)
    );
    assert!(state.clone().apply_tx(&tx.clone().verify().unwrap(), NOW, Plutus::AlreadyRun).is_ok());
    let effect = apply(&mut state, marked_invalid(&tx)).unwrap();
    assert_eq!(
        (effect.fee, effect.created),
        (Lovelace::ada(9), vec![(OutputRef { tx: tx.id(), index: 1 }, back)])
    );

    let passing = signed(minting(&chain(), &policy(PlutusV3, UNIT), PLENTY), &[0]);
    assert_eq!(apply(&mut chain(), marked_invalid(&passing)), Err(TxError::ScriptsPass));
}

#[test]
fn collateral_is_one_and_a_half_fees_rounded_up() {
    let (state, script) = (chain(), policy(PlutusV2, UNIT));
    let offering = |amount: u64, declared: u64| {
        let builder = minting(&state, &script, PLENTY).fee(Lovelace(2_000_001)).edit(|body| {
            body.collateral_return = Some(Output::new(&address(0), Lovelace(FUNDS.0 - amount)));
            body.total_collateral = Some(Lovelace(declared));
        });
        apply(&mut chain(), signed(builder, &[0])).map(drop)
    };
    assert_eq!(offering(3_000_002, 3_000_002), Ok(()));
    assert_eq!(
        offering(3_000_001, 3_000_001),
        Err(TxError::InsufficientCollateral { found: 3_000_001, required: 3_000_002 })
    );
    assert_eq!(offering(3_000_002, 3_000_003).unwrap_err().predicate(), "IncorrectTotalCollateralField");
    let none = signed(minting(&state, &script, PLENTY).edit(|body| body.collateral.clear()), &[0]);
    assert_eq!(apply(&mut chain(), none), Err(TxError::NoCollateral));
    assert_eq!(
        mint(&script, PLENTY.plus(ExUnits { memory: 1, steps: 0 })).unwrap_err().predicate(),
        "ExUnitsTooBigUTxO"
    );
}

#[test]
fn a_pending_output_is_evaluated_and_then_spent_by_a_reference_script() {
    let script = assemble(PlutusV2, 0, &lambda(&lambda(&lambda(&call(UN_I_DATA, &[&var(3)])))));
    let (mut state, value, datum) = (chain(), Lovelace::ada(10).into(), PlutusData::integer(1));
    let hashed = Datum::Hash(Hash32::of(&datum.to_cbor()));
    let locked = Output::from_parts(&script_address(&script), &value, Some(&hashed), None).unwrap();
    let holder = Output::from_parts(&address(3), &value, None, Some(&script)).unwrap();
    let lock = signed(from(&state, 1).output(locked.clone()).output(holder.clone()), &[1]);
    let at = |index| OutputRef { tx: lock.id(), index };
    let builder =
        TxBuilder::new(state.params(), &address(0)).input(at(0), locked).reference_input(at(1), holder);
    let builder = builder.datum(datum.clone()).redeemer(SPEND, datum, PLENTY);
    let spend = signed(builder.collateral(OutputRef::genesis(&address(0))), &[0]);

    assert_eq!(state.evaluate(&spend, &|_| None), Err(TxError::UnknownInput(at(0))));
    let pending =
        |wanted: &OutputRef| lock.produced().find(|(at, _)| at == wanted).map(|(_, output)| output.clone());
    assert!(state.evaluate(&spend, &pending).unwrap()[&SPEND].is_ok());
    apply(&mut state, lock.clone()).unwrap();
    apply(&mut state, spend).unwrap();
}

#[test]
fn the_deepest_script_that_fits_a_transaction_does_not_overflow_the_stack() {
    let deep = policy(PlutusV3, &(delay("").repeat(31_000) + UNIT));
    assert!(matches!(mint(&deep, PLENTY), Err(TxError::ScriptFails { .. })));
    let endless = policy(PlutusV3, &apply_to("", &[""; 31_000]));
    assert_eq!(mint(&endless, PLENTY), Err(TxError::MalformedScript(endless.hash())));
}

#[test]
fn a_builtin_is_malformed_before_its_language_and_protocol_version() {
    let body = apply_to(&lambda(UNIT), &[&call(COUNT_SET_BITS, &[])]);
    for (language, protocol, known) in [(PlutusV3, 10, true), (PlutusV3, 9, false), (PlutusV2, 10, false)] {
        let (mut state, script) =
            (chain_with(|params| params.protocol_major = protocol), policy(language, &body));
        let tx = signed(minting(&state, &script, PLENTY), &[0]);
        assert_eq!(apply(&mut state, tx).err(), (!known).then(|| TxError::MalformedScript(script.hash())));
    }
}

#[test]
fn a_script_that_never_ends_or_keeps_doubling_its_context_only_spends_its_budget() {
    let (x, nil) = (var(1), call(MK_NIL_DATA, &[UNIT]));
    let itself = lambda(&apply_to(&x, &[&x]));
    let double = lambda(&call(LIST_DATA, &[&call(MK_CONS, &[&x, &call(MK_CONS, &[&x, &nil])])]));
    let doubled = (0..80).fold(var(1), |data, _| apply_to(&double, &[&data]));
    let finishing = |last: &str| policy(PlutusV2, &apply_to(&lambda(last), &[&doubled]));
    assert_eq!(mint(&finishing(&x), PLENTY), Ok(()));
    for last in [call(EQUALS_DATA, &[&x, &x]), apply_to(&itself, &[&itself])] {
        assert_eq!(
            evaluate(&finishing(&last)).unwrap_err().reason,
            format!("ran out of its budget of {PLENTY}")
        );
    }
}

#[test]
fn a_failure_keeps_its_last_64_traces() {
    let traced = (0..70).fold(UNIT.to_string(), |term, n| call(TRACE, &[&string(&n.to_string()), &term]));
    let traces = evaluate(&policy(PlutusV3, &apply_to(&lambda(ERROR), &[&traced]))).unwrap_err().traces;
    assert_eq!(traces, (6..70).map(|n| n.to_string()).collect::<Vec<_>>());
}
