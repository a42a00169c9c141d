//! Scripts that aim at the evaluator's stack, memory or time. Each would crash the test or never finish.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const MILLION: usize = 1_000_000;
const UNIT: &str = "0100 1 0011 0";

/// Runs a flat program on a stack of 256 kB, an eighth of the default, and drops it there.
fn on_a_small_stack(flat: &[u8], expected: &[u8]) -> Result<(), Fault> {
    let evaluator = Evaluator::new(V3, VAST);
    on_stack(256 << 10, || evaluator.run(flat, Some(expected)).map(drop))
}

#[test]
fn terms_may_be_a_million_deep() {
    // Each half of a byte opens a term: 1 is `delay`, 2 `lam`, 3 an application and 5 `force`.
    let forced = [&[1, 1, 0][..], &[0x55; MILLION / 2], &[0x11; MILLION / 2], &[0x49, 0x81]].concat();
    assert_eq!(on_a_small_stack(&forced, &from_bits(UNIT)), Ok(()));
    let delayed = [&[1, 1, 0][..], &[0x12; MILLION / 2], &[0x61]].concat();
    assert_eq!(on_a_small_stack(&delayed, &delayed), Ok(()));
    let nested = from_bits(&["1000000000001".repeat(MILLION), UNIT.into(), "0".repeat(MILLION)].concat());
    assert_eq!(on_a_small_stack(&nested, &nested), Ok(()));
    let unfinished = [&[1, 1, 0][..], &[0x33; MILLION]].concat();
    assert_eq!(on_a_small_stack(&unfinished, &[]), Err(Fault::Malformed(DecodeError::Truncated)));
}

#[test]
fn a_distant_variable_is_found_without_a_walk() {
    // Under 2^18 binders, each argument is the outermost variable, which is 2^35 links in a plain list.
    let depth = 1 << 18;
    let outermost =
        |index: usize| format!("00001{:07b}1{:07b}0{:07b}", index % 128, index / 128 % 128, index >> 14);
    let arguments: String = (1..depth).rev().map(outermost).collect();
    let term = ["00110010".repeat(depth), outermost(1), arguments, UNIT.into()].concat();
    assert_eq!(on_a_small_stack(&from_bits(&term), &from_bits(UNIT)), Ok(()));
}

#[test]
fn data_may_be_a_million_deep() {
    let cbor = [&[0x9f; MILLION][..], &[0], &[0xff; MILLION]].concat();
    let chunks = cbor.chunks(255).flat_map(|chunk| [&[chunk.len() as u8], chunk].concat());
    let chunks: Vec<_> = chunks.chain([0]).collect();
    let starting = |bits| [from_bits(bits), chunks.clone()].concat();
    let bytes = [starting("0100 1 0001 0"), vec![1]].concat();
    let serialise = [starting("0011 0111 0110011 0100 1 1000 0"), vec![1]].concat();
    assert_eq!(on_a_small_stack(&serialise, &bytes), Ok(()));
    let second = &starting("0100 1 1000 0")[3..];
    let compare = [&starting("0011 0011 0111 0101111 0100 1 1000 0")[..], second, &[1]].concat();
    assert_eq!(on_a_small_stack(&compare, &program(V3, "(con bool True)")), Ok(()));
}

#[test]
fn constants_and_their_types_may_be_deep_and_nearly_all_units() {
    let (list, pair_with_unit) = ("1011110101", "10111101111011010011");
    let lists =
        ["0100", &list.repeat(MILLION), "10011 0", &"1".repeat(MILLION), &"0".repeat(MILLION)].concat();
    let lists = from_bits(&lists);
    assert_eq!(on_a_small_stack(&lists, &lists), Ok(()));
    // Spelled out, these 100,000 items would be ten billion pairs.
    let items = "11".repeat(100_000);
    let pairs = from_bits(&["0100", list, &pair_with_unit.repeat(100_000), "10100 0", &items, "0"].concat());
    assert_eq!(on_a_small_stack(&pairs, &pairs), Ok(()));
}

#[test]
fn data_that_doubles_is_measured_without_being_visited() {
    let cons = "(force (builtin mkCons))";
    let double = format!("(lam x [(builtin listData) [{cons} x [{cons} x (con (list data) [])]]])");
    let doubled = (0..100).fold("(con data (I 0))".to_string(), |data, _| format!("[double {data}]"));
    let then = |last: &str| format!("[(lam double [(lam huge {last}) {doubled}]) {double}]");
    let evaluator = Evaluator::new(V3, LIMIT);
    evaluator.assert_returns(&then("[(builtin equalsData) huge (con data (I 0))]"), "(con bool False)");
    for last in ["[(builtin equalsData) huge huge]", "[(builtin serialiseData) huge]"] {
        assert_eq!(evaluator.spends(&then(last)), OUT_OF_BUDGET);
    }
    let Err(Fault::Failed(failure)) = evaluator.spends(&then("[(builtin unIData) huge]")) else { panic!() };
    assert_eq!(failure.to_string(), "gave UnIData data of another form");
}

#[test]
fn a_closure_that_doubles_is_never_written_out() {
    let doubled =
        (0..64).fold("(con unit ())".to_string(), |term, _| format!("[(lam x (delay [x x])) {term}]"));
    let outcome = Evaluator::new(V3, LIMIT).run(&program(V3, &doubled), Some(&from_bits(UNIT)));
    assert_eq!(outcome, Err(Fault::WrongResult));
}

#[test]
fn endless_growth_runs_out_of_budget() {
    let wide = format!("(constr 0{})", " (con unit ())".repeat(10_000));
    for (seed, next) in [
        ("(con bytestring #00)", "[(builtin appendByteString) x x]"),
        ("(con string \"a\")", "[(builtin appendString) x x]"),
        ("(con integer 3)", "[(builtin multiplyInteger) x x]"),
        ("(con unit ())", "[self self x]"),
        (&wide, "(case x [self self x])"),
    ] {
        let term = format!("[(lam f [f f {seed}]) (lam self (lam x [self self {next}]))]");
        assert_eq!(Evaluator::new(V3, LIMIT).spends(&term), OUT_OF_BUDGET, "{next}");
    }
}

#[test]
fn every_builtin_survives_every_awkward_argument() {
    let integers = ["0", "-1", "8193", "-9223372036854775808", "9223372036854775807", &"9".repeat(60)];
    let mut constants = integers.map(|n| format!("integer {n}")).to_vec();
    constants.push(format!("(list integer) [{}]", integers[3..].join(",")));
    constants.extend(["bool True", "bytestring #", "bytestring #ff", "data (I 0)"].map(String::from));
    let (evaluator, mut passed) = (Evaluator::new(V3, LIMIT), 0);
    let arena = &PeerArena::new();
    let texts: Vec<_> =
        constants.iter().map(|constant| format!("(program 1.1.0 (con {constant}))")).collect();
    let terms: Vec<_> = texts.iter().map(|text| parse_program(arena, text).into_result().unwrap()).collect();
    for (builtin, forces, _) in differential::signatures() {
        let text =
            format!("(program 1.1.0 {}(builtin {builtin}){})", "(force ".repeat(forces), ")".repeat(forces));
        let mut calls = vec![parse_program(arena, String::leak(text)).into_result().unwrap()];
        for _ in 0..3 {
            calls = calls
                .iter()
                .flat_map(|call| terms.iter().map(move |term| call.apply(arena, term.term)))
                .collect();
            calls.retain(|call| match evaluator.run(&flat::encode(call).unwrap(), None) {
                Ok(_) => true,
                Err(Fault::Failed(
                    Failure::Builtin { .. } | Failure::OutOfBudget | Failure::NotAFunction,
                )) => false,
                Err(other) => panic!("{builtin}: {other:?}"),
            });
            passed += calls.len();
        }
    }
    assert_eq!(passed, 4096, "calls that succeed, unfinished ones included");
}

#[test]
fn corrupted_real_scripts_are_refused_or_run() {
    let (evaluator, mut rng, mut ran) = (Evaluator::new(V3, LIMIT), ChaCha8Rng::seed_from_u64(1), 0);
    for path in peer_files(speed::REAL_SCRIPTS, "flat") {
        let original = fs::read(path).unwrap();
        for _ in 0..40 {
            let mut flat = original.clone();
            flat[rng.random_range(0..original.len())] ^= 1 << rng.random_range(0..8);
            ran += usize::from(!matches!(evaluator.run(&flat, None), Err(Fault::Malformed(_))));
        }
    }
    assert!((500..3000).contains(&ran), "{ran} of 3,120 ran");
}
