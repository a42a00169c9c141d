//! What the official suite cannot show: V1 and V2, and what changed after protocol version 10. Expected
//! budgets are worked out from upstream's cost model files.

use super::*;

/// What a builtin alone spends on constant arguments, in CPU and memory.
pub fn price(evaluator: &Evaluator, builtin: &str, arguments: &[&str]) -> [u64; 2] {
    let constants: String = arguments.iter().map(|argument| format!(" (con {argument})")).collect();
    let spent = evaluator.spends(&format!("[(builtin {builtin}){constants}]")).unwrap();
    let steps = 1 + 2 * arguments.len() as u64;
    [spent.steps - 100 - 16_000 * steps, spent.memory - 100 - 100 * steps]
}

#[test]
fn strings_are_priced_by_the_character() {
    let (five, two) = ("string \"añ€😀z\"", "string \"ab\"");
    for evaluator in [V1, V2, V3].map(|language| Evaluator::new(language, LIMIT)) {
        assert_eq!(price(&evaluator, "appendString", &[five, two]), [1000 + 59_957 * 7, 4 + 7]);
        assert_eq!(price(&evaluator, "equalsString", &[five, five]), [1000 + 60_594 * 5, 1]);
        assert_eq!(price(&evaluator, "equalsString", &[five, two]), [39_184, 1]);
        assert_eq!(price(&evaluator, "encodeUtf8", &[five]), [1000 + 42_921 * 5, 4 + 2 * 5]);
        assert_eq!(price(&evaluator, "encodeUtf8", &["string \"\""]), [1000, 4]);
    }
}

#[test]
fn division_is_priced_differently_before_v3() {
    let [five, two] =
        [5u32, 2].map(|words| format!("integer {}", num_bigint::BigInt::from(1) << (64 * words - 1)));
    let (early, late) = (228_465 + 122 * 10, 123_203 + 1716 * 5 + 7305 * 2 + 57 * 25 + 549 * 10 - 900 * 4);
    for (language, cpu, remainder, short_remainder) in
        [(V1, early, 3, 1), (V2, early, 3, 1), (V3, late, 2, 5)]
    {
        let evaluator = Evaluator::new(language, LIMIT);
        let both_ways =
            |builtin| [[&*five, &*two], [&*two, &*five]].map(|pair| price(&evaluator, builtin, &pair));
        assert_eq!(["divideInteger", "quotientInteger"].map(both_ways), [[[cpu, 3], [85_848, 1]]; 2]);
        assert_eq!(
            ["modInteger", "remainderInteger"].map(both_ways),
            [[[cpu, remainder], [85_848, short_remainder]]; 2]
        );
    }
}

#[test]
fn cons_byte_string_wraps_before_v3() {
    for (number, byte) in [("256", "00"), ("-1", "ff"), ("-256", "00"), ("-18446744073709551618", "fe")] {
        let term = format!("[(builtin consByteString) (con integer {number}) (con bytestring #aa)]");
        for language in [V1, V2] {
            Evaluator::new(language, LIMIT).assert_returns(&term, &format!("(con bytestring #{byte}aa)"));
        }
        assert!(matches!(
            Evaluator::new(V3, LIMIT).spends(&term),
            Err(Fault::Failed(Failure::Builtin { .. }))
        ));
    }
}

#[test]
fn case_takes_no_built_in_value() {
    for constant in
        ["bool False", "integer 0", "unit ()", "(list integer) []", "(pair bool bool) (True, True)"]
    {
        let outcome =
            Evaluator::new(V3, LIMIT).spends(&format!("(case (con {constant}) (lam x x) (lam x x))"));
        assert_eq!(outcome, Err(Fault::Failed(Failure::NotAConstructor)));
    }
}

#[test]
fn a_builtin_without_parameters_is_unaffordable_and_spare_parameters_are_ignored() {
    let convert = "[(builtin byteStringToInteger) (con bool True) (con bytestring #01)]";
    assert_eq!(Evaluator::new(V2, LIMIT).spends(convert), OUT_OF_BUDGET);
    let extended = [parameters(V2), (1..=12).collect()].concat();
    let evaluator = Evaluator::priced(V2, &extended, LIMIT);
    assert_eq!(
        price(&evaluator, "byteStringToInteger", &["bool True", "bytestring #01"]),
        [6 + 7 + 8, 9 + 10]
    );

    let hash = "[(builtin ripemd_160) (con bytestring #)]";
    let with = |length| Evaluator::priced(V3, &parameters(V3)[..length], LIMIT);
    assert!(with(297).spends(hash).is_ok() && with(251).spends(convert).is_ok());
    assert_eq!([with(296).spends(hash), with(0).spends("(con unit ())")], [OUT_OF_BUDGET; 2]);
}

#[test]
fn steps_are_paid_for_two_hundred_at_a_time() {
    let forcing = |count| format!("{}(error){}", "(force ".repeat(count), ")".repeat(count));
    let evaluator = Evaluator::new(V3, Budget { memory: 100, steps: 100 });
    assert_eq!(evaluator.spends(&forcing(199)), Err(Fault::Failed(Failure::Error)));
    assert_eq!(evaluator.spends(&forcing(200)), OUT_OF_BUDGET);
    assert_eq!(evaluator.spends("(con unit ())"), OUT_OF_BUDGET);
}

#[test]
fn serialise_data_writes_upstreams_encoding() {
    let evaluator = Evaluator::new(V2, LIMIT);
    let check = |data: &str, cbor: &str| {
        evaluator.assert_returns(
            &format!("[(builtin serialiseData) {data}]"),
            &format!("(con bytestring #{cbor})"),
        );
    };
    let (chunk, long) = ("00".repeat(64), num_bigint::BigInt::from(1) << 512u32);
    for (tag, cbor) in [
        ("6", "d87f"),
        ("7", "d90500"),
        ("127", "d90578"),
        ("128", "d866821880"),
        ("-1", "d8668220"),
        (&long.to_string(), &format!("d86682c2584101{chunk}")),
    ] {
        check(
            &format!("[(builtin constrData) (con integer {tag}) (con (list data) [])]"),
            &format!("{cbor}80"),
        );
    }
    for (data, cbor) in [
        ("Map [(List [I 1], I -18446744073709551616)]", "a19f01ff3bffffffffffffffff"),
        ("I -18446744073709551617", "c349010000000000000000"),
        (&format!("I {long}"), &format!("c25f584001{}4100ff", &chunk[2..])),
        (&format!("B #{chunk}"), &format!("5840{chunk}")),
        (&format!("B #{chunk}01"), &format!("5f5840{chunk}4101ff")),
    ] {
        check(&format!("(con data ({data}))"), cbor);
    }
}

#[test]
fn pairs_with_units_survive_lists_and_projections() {
    let (evaluator, inner) = (Evaluator::new(V3, LIMIT), "(pair (pair bool integer) (pair unit unit))");
    let (of, value) = (format!("(pair unit {inner})"), "((), ((True, 7), ((), ())))");
    let list = format!("[(force (builtin mkCons)) (con {of} {value}) (con (list {of}) [])]");
    evaluator.assert_returns(&list, &format!("(con (list {of}) [{value}])"));
    let part = |path: &[&str]| {
        let head = format!("[(force (builtin headList)) {list}]");
        path.iter().fold(head, |pair, half| format!("[(force (force (builtin {half}Pair))) {pair}]"))
    };
    evaluator.assert_returns(&part(&[]), &format!("(con {of} {value})"));
    evaluator.assert_returns(&part(&["fst"]), "(con unit ())");
    evaluator.assert_returns(&part(&["snd", "snd"]), "(con (pair unit unit) ((), ()))");
    evaluator.assert_returns(&part(&["snd", "snd", "snd"]), "(con unit ())");
    evaluator.assert_returns(&part(&["snd", "fst", "snd"]), "(con integer 7)");
}

#[test]
fn bits_move_by_any_distance() {
    let whole = "[(builtin shiftByteString) (con bytestring #123456) (con integer 8)]";
    Evaluator::new(V3, LIMIT).assert_returns(whole, "(con bytestring #345600)");
    // These are 2^64 + 4 and its negative.
    for (sign, rotated) in [("", "2341"), ("-", "4123")] {
        for (builtin, bytes) in [("shiftByteString", "0000"), ("rotateByteString", rotated)] {
            let term = format!(
                "[(builtin {builtin}) (con bytestring #1234) (con integer {sign}18446744073709551620)]"
            );
            Evaluator::new(V3, LIMIT).assert_returns(&term, &format!("(con bytestring #{bytes})"));
        }
    }
}
