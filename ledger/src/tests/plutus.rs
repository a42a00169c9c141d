use amaru_uplc::{
    arena::Arena,
    data::PlutusData as MachineData,
    flat,
    machine::{ExBudget, PlutusVersion},
    syn::parse_program,
    term::Term,
};
use reparo_primitives::cbor;

use super::*;
use crate::Language::{PlutusV1, PlutusV2, PlutusV3};

const MINT: RedeemerPointer = RedeemerPointer { tag: RedeemerTag::Mint, index: 0 };
const SPEND: RedeemerPointer = RedeemerPointer { tag: RedeemerTag::Spend, index: 0 };
const PLENTY: ExUnits = ExUnits { memory: 14_000_000, steps: 10_000_000_000 };
const UNIT: &str = "(con unit ())";

/// A minting policy whose body sees the context as `ctx`.
fn source(language: Language, body: &str) -> String {
    match language {
        PlutusV3 => format!("(program 1.1.0 (lam ctx {body}))"),
        _ => format!("(program 1.0.0 (lam redeemer (lam ctx {body})))"),
    }
}

fn from_flat(language: Language, flat: &[u8]) -> Script {
    Script::plutus(language, &cbor::encode(|w| _ = w.bytes(flat)))
}

fn compile(language: Language, source: &str) -> Script {
    let arena = Arena::new();
    from_flat(language, &flat::encode(parse_program(&arena, source).into_result().unwrap()).unwrap())
}

fn policy(language: Language, body: &str) -> Script {
    compile(language, &source(language, body))
}

fn minting<'s>(state: &'s LedgerState, policy: &Script, budget: ExUnits) -> TxBuilder<'s> {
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

/// The cost of the bare program, without the wrapper that discards its result.
fn bare_cost(language: Language, version: PlutusVersion, body: &str) -> ExUnits {
    let (arena, source) = (Arena::new(), source(language, body));
    let argument = Term::data(&arena, MachineData::integer_from(&arena, 0));
    let mut program = parse_program(&arena, &source).into_result().unwrap().apply(&arena, argument);
    if language != PlutusV3 {
        program = program.apply(&arena, argument);
    }
    let costs = &ProtocolParams::public_network().cost_models[&language];
    let used = program.eval_with_params(&arena, version, costs, ExBudget::default()).info.consumed_budget;
    ExUnits { memory: used.mem.unsigned_abs(), steps: used.cpu.unsigned_abs() }
}

#[test]
fn the_evaluated_budget_is_exact_in_every_language() {
    let body = "[(lam x (con unit ())) [(builtin addInteger) (con integer 1) (con integer 2)]]";
    for (language, version) in
        Language::ALL.into_iter().zip([PlutusVersion::V1, PlutusVersion::V2, PlutusVersion::V3])
    {
        let script = policy(language, body);
        let needed = evaluate(&script).unwrap();
        assert_eq!((needed, mint(&script, needed)), (bare_cost(language, version, body), Ok(())));
        for short in
            [ExUnits { memory: needed.memory - 1, ..needed }, ExUnits { steps: needed.steps - 1, ..needed }]
        {
            assert!(mint(&script, short).unwrap_err().to_string().contains("ran out of its budget"));
        }
    }
}

#[test]
fn only_v3_must_return_unit_and_only_v3_has_core_1_1() {
    assert_eq!(Language::ALL.map(|language| evaluate(&policy(language, "ctx")).is_ok()), [true, true, false]);
    let newer = compile(PlutusV2, "(program 1.1.0 (lam a (lam b a)))");
    assert!(evaluate(&newer).unwrap_err().reason.contains("version of Plutus Core"));
}

/// The term for field `index` of the constructor `data`.
fn field(data: &str, index: usize) -> String {
    let fields = format!("[(force (force (builtin sndPair))) [(builtin unConstrData) {data}]]");
    let rest = (0..index).fold(fields, |list, _| format!("[(force (builtin tailList)) {list}]"));
    format!("[(force (builtin headList)) {rest}]")
}

#[test]
fn a_script_sees_time_in_milliseconds_of_this_chains_slots() {
    for (language, range) in [(PlutusV1, 6), (PlutusV2, 7), (PlutusV3, 7)] {
        let lower = field(&field(&field(&field(&field("ctx", 0), range), 0), 0), 0);
        let test = format!("[(builtin equalsInteger) (con integer 1005000) [(builtin unIData) {lower}]]");
        let script = policy(
            language,
            &format!("(force [(force (builtin ifThenElse)) {test} (delay {UNIT}) (delay (error))])"),
        );
        let passes = |slot| {
            apply(&mut chain(), signed(minting(&chain(), &script, PLENTY).valid_from(slot), &[0])).is_ok()
        };
        assert_eq!([NOW, Slot(49)].map(passes), [true, false], "{language}");
    }
}

#[test]
fn a_failure_is_refused_with_its_traces_or_pays_its_collateral() {
    let script = policy(PlutusV3, r#"(force [(force (builtin trace)) (con string "no\n") (delay (error))])"#);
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
    let script =
        compile(PlutusV2, "(program 1.0.0 (lam datum (lam redeemer (lam ctx [(builtin unIData) datum]))))");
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
    // Version 1.1.0, then 31,000 delays around unit.
    let deep = from_flat(PlutusV3, &[&[1, 1, 0][..], &[0x11; 15_500], &[0x49, 0x81]].concat());
    assert!(matches!(mint(&deep, PLENTY), Err(TxError::ScriptFails { .. })));
    let endless = from_flat(PlutusV3, &[&[1, 1, 0][..], &[0x33; 15_500]].concat());
    assert_eq!(mint(&endless, PLENTY), Err(TxError::MalformedScript(endless.hash())));
}

#[test]
fn a_hostile_script_only_fails() {
    let huge = format!("[(builtin indexByteString) (con bytestring #00) (con integer {})]", "9".repeat(60));
    assert!(evaluate(&policy(PlutusV2, &huge)).unwrap_err().reason.contains("out of range"));
    let endless = "[(lam x [x x]) (lam x [x x])]";
    assert!(evaluate(&policy(PlutusV2, endless)).unwrap_err().reason.contains("ran out"));
    let array = policy(PlutusV3, "(con (array integer) [1])");
    assert_eq!(mint(&array, PLENTY), Err(TxError::MalformedScript(array.hash())));
}

#[test]
fn a_result_of_exponential_size_is_never_written_out() {
    let doubled = (0..64).fold(UNIT.to_string(), |term, _| format!("[(lam x (delay [x x])) {term}]"));
    assert_eq!(
        [PlutusV2, PlutusV3].map(|language| evaluate(&policy(language, &doubled)).is_ok()),
        [true, false]
    );
}
