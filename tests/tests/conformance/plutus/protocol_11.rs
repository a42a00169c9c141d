//! What the official suite cannot show of protocol version 11: V1 and V2, limits, and large values. Expected
//! budgets are worked out from upstream's cost model files.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{semantics::price, *};

fn power_of_two(exponent: u32) -> BigInt {
    BigInt::from(1) << exponent
}

#[test]
fn every_language_has_every_builtin_and_both_versions() {
    for language in [V1, V2, V3] {
        let evaluator = Evaluator::later(language, LIMIT);
        let known =
            (0..128).filter(|tag| evaluator.run(&from_bits(&format!("0111 {tag:07b}")), None).is_ok());
        assert_eq!(Vec::from_iter(known), Vec::from_iter(0..=100));
        let flat = program(V3, "(case (constr 0 (con bool True)) (lam x (case x (error) (con unit ()))))");
        assert_eq!(evaluator.run(&flat, None), Ok(Budget { memory: 800, steps: 112_100 }));
    }
}

/// V1 and V2 list their new parameters in other orders than V3, whose order the official suite checks.
#[test]
fn a_program_costs_the_same_in_every_language_unless_it_divides() {
    let evaluators = [V1, V2, V3].map(|language| Evaluator::later(language, VAST));
    let mut compared = 0;
    for (source, flat) in suite::official_programs() {
        if !["divide", "quotient", "remainder", "modInteger", "consByteString"]
            .iter()
            .any(|word| source.contains(word))
        {
            let [v1, v2, v3] = evaluators.each_ref().map(|evaluator| evaluator.run(&flat, None));
            assert_eq!([&v1, &v2], [&v3; 2], "{source}");
            compared += 1;
        }
    }
    assert!(compared > 800, "{compared}");
}

#[test]
fn a_long_divisor_is_paid_for_when_it_rounds_down() {
    let [five, two] = [5, 2].map(|words| format!("integer {}", power_of_two(64 * words - 1)));
    let (early, late) = (228_465 + 122 * 10, 123_203 + 1716 * 5 + 7305 * 2 + 57 * 25 + 960 * 10 - 900 * 4);
    for (language, cpu) in [(V1, early), (V2, early), (V3, late)] {
        let evaluator = Evaluator::later(language, LIMIT);
        let both_ways =
            |builtin| [[&*five, &*two], [&*two, &*five]].map(|pair| price(&evaluator, builtin, &pair));
        assert_eq!(both_ways("divideInteger"), [[cpu, 3], [cpu, 1]]);
        assert_eq!(both_ways("quotientInteger"), [[cpu, 3], [85_848, 1]]);
        assert_eq!(both_ways("modInteger"), [[cpu, 2], [cpu, 5]]);
        assert_eq!(both_ways("remainderInteger"), [[cpu, 2], [85_848, 5]]);
    }
}

#[test]
fn strings_are_priced_by_every_four_bytes() {
    let (eleven, evaluator) = ("string \"añ€😀z\"", Evaluator::later(V2, LIMIT));
    assert_eq!(price(&evaluator, "appendString", &[eleven, eleven]), [1000 + 59_957 * 4, 4 + 4]);
    assert_eq!(price(&evaluator, "equalsString", &[eleven, "string \"abcdefgh\""]), [1000 + 60_594 * 2, 1]);
}

#[test]
fn a_cost_model_may_be_shorter_or_longer_than_its_protocol_version_knows() {
    let (old, new) =
        ("[(builtin sha2_256) (con bytestring #)]", "[(builtin scaleValue) (con integer 1) (con value [])]");
    for language in [V1, V2, V3] {
        let short = Evaluator::later_priced(language, &parameters(language), LIMIT);
        assert_eq!((short.spends(old).is_ok(), short.spends(new)), (true, OUT_OF_BUDGET));
        let long = [later_parameters(language), vec![7; 20]].concat();
        let spent = Evaluator::later_priced(language, &long, LIMIT).spends(new);
        assert_eq!(spent, Ok(Budget { memory: 600 + 12, steps: 80_100 + 1000 }));
        let early = Evaluator::priced(language, &long, LIMIT);
        assert_eq!(early.spends(old), short.spends(old));
        assert_eq!(early.spends(new), Err(Fault::Malformed(DecodeError::UnknownBuiltin(100))));
    }
}

#[test]
fn types_and_constructors_have_limits() {
    let nested = |lists| from_bits(&format!("0100 {} 10011 0 0", "10111 10101".repeat(lists)));
    let wide = |fields| program(V3, &format!("(constr 0{})", " (con unit ())".repeat(fields)));
    let (earlier, later) = (Evaluator::new(V3, LIMIT), Evaluator::later(V3, LIMIT));
    for (most, over, problem) in
        [(nested(15), nested(16), "over 32 nodes"), (wide(1024), wide(1025), "over 1,024 fields")]
    {
        assert!(later.run(&most, None).is_ok() && earlier.run(&over, None).is_ok());
        let Err(Fault::Malformed(error)) = later.run(&over, None) else { panic!("{problem}") };
        assert!(error.to_string().ends_with(problem), "{error}");
    }
}

#[test]
fn arguments_have_limits() {
    let (earlier, later) = (Evaluator::new(V3, VAST), Evaluator::later(V3, VAST));
    let check = |call: &str, most: &str, over: &str| {
        let [most, over] =
            [most, over].map(|argument| program(V3, &format!("[(builtin {}]", call.replace('?', argument))));
        assert!(later.run(&most, None).is_ok() && earlier.run(&over, None).is_ok(), "{call}");
        assert!(matches!(later.run(&over, None), Err(Fault::Failed(Failure::Builtin { .. }))), "{call}");
    };
    // The peer's parser is slow on long numerals, so these are computed: 2^(8n) - 1 is n bytes of 255.
    let from_bytes = |first: u8, rest: &str, bytes: usize| {
        format!(
            "[(builtin byteStringToInteger) (con bool True) (con bytestring #{first:02x}{})]",
            rest.repeat(bytes - 1)
        )
    };
    let g1 = "[(builtin bls12_381_G1_hashToGroup) (con bytestring #) (con bytestring #)]";
    for (call, bytes) in [
        ("addInteger) ? (con integer 0)", 32_768),
        ("modInteger) (con integer 1) ?", 32_768),
        ("lessThanInteger) (con integer 1) ?", 32_768),
        (&format!("bls12_381_G1_scalarMul) ? {g1}"), 512),
        ("shiftByteString) (con bytestring #) ?", 8),
    ] {
        let most = from_bytes(0x7f, "ff", bytes);
        check(call, &most, &from_bytes(0x80, "00", bytes));
        let below = |offset| format!("[(builtin subtractInteger) (con integer {offset}) {most}]");
        check(call, &below(-1), &below(-2));
    }
    let tag = |tag: BigInt| format!("(con integer {tag})");
    check("constrData) ? (con (list data) [])", &tag(power_of_two(64) - 1), &tag(power_of_two(64)));
    check("constrData) ? (con (list data) [])", "(con integer 0)", "(con integer -1)");
    let bytes = |length: usize| format!("(con bytestring #{})", "00".repeat(length));
    for (call, most) in [
        ("appendByteString) (con bytestring #) ?", 65_536),
        ("sha2_256) ?", 65_536),
        ("xorByteString) (con bool True) ? (con bytestring #)", 65_536),
        ("writeBits) ? (con (list integer) []) (con bool True)", 4096),
    ] {
        check(call, &bytes(most), &bytes(most + 1));
    }
    let huge = from_bytes(0xff, "ff", 32_768);
    later.assert_returns(&format!("[(builtin equalsInteger) {huge} {huge}]"), "(con bool True)");
    later.assert_returns(&format!("[(builtin lengthOfByteString) {}]", bytes(65_537)), "(con integer 65537)");

    let power = |base: BigInt| {
        later.spends(&format!(
            "[(builtin expModInteger) {} {three} {three}]",
            tag(base),
            three = tag(3.into())
        ))
    };
    assert!(power(power_of_two(8191) - 1).is_ok() && power(power_of_two(8191)).is_err());
}

#[test]
fn a_value_follows_a_model_through_random_changes() {
    let (evaluator, mut rng) = (Evaluator::later(V3, VAST), ChaCha8Rng::seed_from_u64(11));
    for (policies, names) in [(1, 60), (60, 1), (8, 8)].repeat(8) {
        let (mut model, mut term) = (BTreeMap::<u8, BTreeMap<u8, i8>>::new(), "(con value [])".to_string());
        for _ in 0..150 {
            let (policy, name) = (rng.random_range(0..policies), rng.random_range(0..names));
            let quantity = rng.random_range(-1..=1);
            model.entry(policy).or_default().insert(name, quantity);
            term = format!(
                "[(builtin insertCoin) (con bytestring #{policy:02x}) (con bytestring #{name:02x}) (con integer {quantity}) {term}]"
            );
        }
        model.values_mut().for_each(|names| names.retain(|_, quantity| *quantity != 0));
        model.retain(|_, names| !names.is_empty());
        let policies = Vec::from_iter(model.iter().map(|(policy, names)| {
            let names =
                Vec::from_iter(names.iter().map(|(name, quantity)| format!("(#{name:02x}, {quantity})")));
            format!("(#{policy:02x}, [{}])", names.join(", "))
        }));
        let expected = format!("(con value [{}])", policies.join(", "));
        // The peer's parser recurses.
        on_stack(256 << 20, || evaluator.assert_returns(&term, &expected));

        let digits = |count: usize| u64::from(usize::BITS - count.leading_zeros());
        let depth = digits(model.len()) + digits(model.values().map(BTreeMap::len).max().unwrap());
        let spends = |term: &str| on_stack(256 << 20, || evaluator.spends(term).unwrap().steps);
        let lookup = format!("[(builtin lookupCoin) (con bytestring #) (con bytestring #) {term}]");
        assert_eq!(spends(&lookup) - spends(&term), 6 * 16_000 + 219_951 + 9444 * depth);
    }
}

/// Ascending keys are the worst order for a tree that is not rebalanced, which would overflow this stack.
#[test]
fn a_value_may_grow_until_the_budget_ends() {
    let key = "[(builtin integerToByteString) (con bool True) (con integer 4) n]";
    let ten_budgets = Budget { memory: 10 * LIMIT.memory, steps: 10 * LIMIT.steps };
    for keys in [format!("{key} (con bytestring #)"), format!("(con bytestring #) {key}")] {
        let next = format!("[(builtin addInteger) n (con integer 1)] [(builtin insertCoin) {keys} n v]");
        let term =
            format!("[(lam f [f f (con integer 1) (con value [])]) (lam f (lam n (lam v [f f {next}])))]");
        let (flat, evaluator) = (program(V3, &term), Evaluator::later(V3, ten_budgets));
        assert_eq!(on_stack(256 << 10, || evaluator.run(&flat, None)), OUT_OF_BUDGET);
    }
}

#[test]
fn the_built_in_cost_models_are_the_published_ones() {
    let Some(folder) = reparo_tests::vectors::set("pv11-parameters") else { return };
    let published: Json =
        serde_json::from_slice(&fs::read(folder.join("mainnet-pv11.json")).unwrap()).unwrap();
    for language in [V1, V2, V3] {
        let list = &published["cost_models_raw"][format!("Plutus{language:?}")];
        assert_eq!(&Json::from(later_parameters(language)), list, "{language:?}");
    }
}
