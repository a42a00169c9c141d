//! The official conformance suite, in text and in flat form.
//!
//! It was written for protocol version 11. A case is set aside only for a reason that is checked here.

use std::collections::BTreeMap;

use reparo_tests::vectors;

use super::*;

/// The builtins of protocol version 11, and its types.
const LATER: [&str; 16] = [
    "expModInteger",
    "dropList",
    "lengthOfArray",
    "listToArray",
    "indexArray",
    "G1_multiScalarMul",
    "G2_multiScalarMul",
    "insertCoin",
    "lookupCoin",
    "unionValue",
    "valueContains",
    "valueData",
    "unValueData",
    "scaleValue",
    "(array",
    "con value",
];

/// Parameters that version 11 changed: division's `c11` four times, and `equalsByteString`'s three.
const REPRICED: [(usize, i64); 7] =
    [(54, 960), (119, 960), (135, 960), (146, 960), (64, 30_623), (65, 28_755), (66, 75)];

/// Version 11 counts a string's bytes in fours, not its characters. For each case that this affects: the
/// CPU and memory slopes of its builtin, its arguments' characters, and their fours of bytes.
const STRINGS: [(&str, [u64; 2], u64, u64); 3] = [
    ("appendString", [59_957, 1], 10, 1),
    ("encodeUtf8", [42_921, 2], 3, 0),
    ("equalsString-02", [60_594, 0], 3, 0),
];

pub fn later_parameters() -> Vec<i64> {
    let mut later = parameters(V3);
    REPRICED.iter().for_each(|(index, value)| later[*index] = *value);
    later
}

struct Case {
    name: String,
    /// The text of the official case with this name, if there is one.
    source: String,
    flat: Vec<u8>,
    /// The result and the budget, unless it must fail.
    expected: Option<(Vec<u8>, Budget)>,
}

struct Judge {
    current: Evaluator,
    repriced: Evaluator,
    counts: BTreeMap<&'static str, usize>,
    wrong: Vec<String>,
}

impl Judge {
    fn new() -> Self {
        let (current, repriced) =
            (Evaluator::new(V3, VAST), Evaluator::priced(V3, &later_parameters(), VAST));
        Self { current, repriced, counts: BTreeMap::new(), wrong: Vec::new() }
    }

    fn count(&mut self, class: &'static str) {
        *self.counts.entry(class).or_default() += 1;
    }

    fn judge(&mut self, case: &Case) {
        let (result, budget) = case.expected.clone().unzip();
        let found = self.current.run(&case.flat, result.as_deref());
        let is_later = LATER.iter().any(|word| case.source.contains(word));
        let class = match (&found, budget) {
            (Err(Fault::Malformed(DecodeError::UnknownBuiltin(87..) | DecodeError::UnknownType)), _)
                if is_later =>
            {
                "refused: later builtin or type"
            }
            (Err(Fault::Failed(Failure::NotAConstructor)), Some(_))
                if case.name.contains("constant-case") =>
            {
                "refused: case on a constant"
            }
            (Err(Fault::Failed(Failure::OutOfBudget)), _) => return self.wrong.push(case.name.clone()),
            (Ok(_), None) if moves_bits_beyond_64(&case.source) => {
                "accepted: a distance that version 11 refuses"
            }
            (Err(_), None) => "fails as expected",
            (Ok(spent), Some(budget)) if *spent == budget => "exact",
            (Ok(_), Some(budget)) if self.repriced.run(&case.flat, None) == Ok(budget) => {
                "exact at later prices"
            }
            (Ok(spent), Some(budget)) if Some(*spent) == by_characters(&case.name, budget) => {
                "exact at the earlier size of strings"
            }
            _ => return self.wrong.push(format!("{}: {found:?}, not {budget:?}", case.name)),
        };
        self.count(class);
    }

    fn conclude(self, what: &str, expected: &[(&str, usize)]) {
        vectors::report(&format!("{what}: {:?}", self.counts));
        assert!(self.wrong.is_empty(), "{:#?}", self.wrong);
        assert_eq!(self.counts, expected.iter().copied().collect());
    }
}

fn by_characters(name: &str, later: Budget) -> Option<Budget> {
    let (_, [cpu, memory], characters, fours) = STRINGS.iter().find(|(case, ..)| name.ends_with(case))?;
    let more = characters - fours;
    Some(Budget { memory: later.memory + memory * more, steps: later.steps + cpu * more })
}

/// Version 11 limits the distance of a shift or rotation to 64 signed bits. Version 10 takes any integer.
fn moves_bits_beyond_64(source: &str) -> bool {
    let distance = source.split_once("(con integer ").and_then(|(_, rest)| rest.split_once(')'));
    let distance = distance.and_then(|(digits, _)| digits.trim().parse::<i128>().ok());
    ["shiftByteString", "rotateByteString"].iter().any(|builtin| source.contains(builtin))
        && distance.is_some_and(|distance| i64::try_from(distance).is_err())
}

fn without_comments(text: &str) -> String {
    text.lines().filter(|line| !line.trim_start().starts_with("--")).collect::<Vec<_>>().join("\n")
}

/// A case's path within its suite, without extensions.
fn name(path: &Path, suite: &str) -> String {
    let inside = path.strip_prefix(PEER.join(suite)).unwrap();
    inside.to_str().unwrap().split('.').next().unwrap().into()
}

/// No script can hold a curve point, so the suite's points become calls of `uncompress`, and a point that
/// is a result is compressed. Returns the new program and result, and what the additions cost.
fn without_points(source: &str, result: &str) -> (String, String, Budget) {
    let (mut source, mut result, mut added) = (source.to_string(), result.to_string(), Budget::default());
    let mut charge = |[steps, memory]: [u64; 2]| {
        added = Budget { memory: added.memory + memory + 2 * 100, steps: added.steps + steps + 2 * 16_000 };
    };
    for (group, uncompress, compress) in
        [("G1", [52_948_122, 18], [2_780_678, 6]), ("G2", [74_698_472, 36], [3_227_919, 12])]
    {
        let kind = format!("bls12_381_{group}_element");
        let as_bytes = |text: &str, before: &str, after: &str| {
            let (start, rest) = text.split_once(&kind)?;
            let (point, end) = rest.split_once(')')?;
            let (start, digits) = (start.rsplit_once('(')?.0, point.trim().strip_prefix("0x")?);
            Some(format!("{start}{before}(con bytestring #{digits}){after}{end}"))
        };
        while let Some(next) = as_bytes(&source, &format!("[(builtin bls12_381_{group}_uncompress) "), "]") {
            source = next;
            charge(uncompress);
        }
        if let Some(bytes) = as_bytes(&result, "", "") {
            let term = source.split_once("1.0.0").unwrap().1.rsplit_once(')').unwrap().0;
            (source, result) =
                (format!("(program 1.0.0 [(builtin bls12_381_{group}_compress) {term}])"), bytes);
            charge(compress);
        }
    }
    (source, result, added)
}

fn judge_texts(suite: &str) -> Judge {
    let mut judge = Judge::new();
    for path in peer_files(suite, "uplc") {
        let read = |extension| without_comments(&fs::read_to_string(path.with_extension(extension)).unwrap());
        let (name, original) = (name(&path, suite), read("uplc"));
        if original.contains("(list bls12_381") {
            assert!(original.contains("multiScalarMul"), "{name}");
            judge.count("not run: later builtin on a list of points");
            continue;
        }
        let (source, result, added) = without_points(&original, &read("uplc.expected"));
        let Some(flat) = assemble(&source) else {
            assert_eq!(result, "parse error", "{name}");
            judge.count("not run: text that must not parse");
            continue;
        };
        let budget = read("uplc.budget.expected");
        let mut numbers =
            budget.split(|c: char| !c.is_ascii_digit()).filter_map(|word| word.parse::<u64>().ok());
        let expected = numbers.next().zip(numbers.next()).map(|(steps, memory)| {
            (assemble(&result).unwrap(), Budget { memory: memory + added.memory, steps: steps + added.steps })
        });
        judge.judge(&Case { name, source, flat, expected });
    }
    judge
}

#[test]
fn the_official_programs_give_their_results_and_budgets() {
    judge_texts("tests/conformance/textual").conclude(
        "Plutus conformance",
        &[
            ("exact", 488),
            ("exact at later prices", 37),
            ("exact at the earlier size of strings", 3),
            ("fails as expected", 168),
            ("accepted: a distance that version 11 refuses", 4),
            ("refused: case on a constant", 10),
            ("refused: later builtin or type", 201),
            ("not run: later builtin on a list of points", 48),
            ("not run: text that must not parse", 40),
        ],
    );
}

#[test]
fn the_peers_programs_for_version_10_prices_give_their_results_and_budgets() {
    judge_texts("tests/conformance_extra").conclude("Plutus at version 10 prices", &[("exact", 5)]);
}

#[test]
fn the_flat_programs_give_their_results_and_budgets() {
    let (suite, mut judge) = ("tests/conformance/flat", Judge::new());
    for path in peer_files(suite, "json") {
        let fixture: Json = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        let (name, wanted) = (name(&path, suite), &fixture["expected"]);
        let bytes = |field: &Json| hex::decode(field.as_str().unwrap()).unwrap();
        let flat = bytes(&fixture["input"]);
        if let Some(layer) = wanted["layer"].as_str() {
            let malformed = matches!(judge.current.run(&flat, None), Err(Fault::Malformed(_)));
            assert_eq!(malformed, layer == "decode", "{name}");
        }
        let budget = wanted["budget"]["mem"].as_u64().zip(wanted["budget"]["cpu"].as_u64());
        let expected = budget.map(|(memory, steps)| (bytes(&wanted["output"]), Budget { memory, steps }));
        let text = PEER.join(format!("tests/conformance/textual/{name}.uplc"));
        judge.judge(&Case { name, source: fs::read_to_string(text).unwrap_or_default(), flat, expected });
    }
    judge.conclude(
        "Plutus conformance in flat form",
        &[
            ("exact", 413),
            ("exact at later prices", 37),
            ("exact at the earlier size of strings", 3),
            ("fails as expected", 163),
            ("accepted: a distance that version 11 refuses", 4),
            ("refused: case on a constant", 10),
            ("refused: later builtin or type", 205),
        ],
    );
}

/// The suite's results count only if a wrong one would be noticed.
#[test]
fn a_result_is_only_itself() {
    let results = [
        "(con unit ())",
        "(con bool True)",
        "(con bool False)",
        "(con integer 1)",
        "(con integer 2)",
        "(con integer 18446744073709551617)",
        "(con integer -18446744073709551617)",
        "(con bytestring #61)",
        "(con bytestring #62)",
        "(con string \"a\")",
        "(con string \"b\")",
        "(con (list integer) [])",
        "(con (list bool) [])",
        "(con (list bool) [True])",
        "(con (list bool) [False])",
        "(con (pair unit bool) ((), True))",
        "(con (pair unit bool) ((), False))",
        "(con (pair bool unit) (True, ()))",
        "(con data (I 1))",
        "(con data (List [I 1]))",
        "(con data (Constr 0 [I 1]))",
        "(con data (Constr 1 [I 1]))",
        "(con data (Map [(I 1, B #01)]))",
        "(con data (Map [(I 1, B #02)]))",
        "(lam x (lam y x))",
        "(lam x (lam y y))",
        "(lam x [x (force x)])",
        "(lam x [x (delay x)])",
        "(lam x (case x (constr 0)))",
        "(lam x (case x (constr 1)))",
        "(lam x (case x))",
        "(delay (error))",
        "(constr 0)",
        "(constr 1)",
        "(constr 1 (constr 0))",
        "(builtin trace)",
        "(force (builtin trace))",
        "(force (builtin mkCons))",
        "[(force (builtin trace)) (constr 0)]",
        "[(force (builtin trace)) (constr 1)]",
    ];
    let (evaluator, programs) = (Evaluator::new(V3, LIMIT), results.map(|term| program(V3, term)));
    for (term, flat) in results.iter().zip(&programs) {
        let same = programs.iter().filter(|other| evaluator.run(flat, Some(other)).is_ok());
        assert_eq!(same.collect::<Vec<_>>(), [flat], "{term}");
    }
}
