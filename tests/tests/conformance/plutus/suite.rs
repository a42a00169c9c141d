//! The official conformance suite, in text and in flat form.
//!
//! It was written for protocol version 11, where every case must be exact. At version 10, a case is set aside
//! only for a reason that is checked here.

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

/// Version 11 counts a string's bytes in fours, not its characters. For each case that this affects: the
/// CPU and memory slopes of its builtin, its arguments' characters, and their fours of bytes.
const STRINGS: [(&str, [u64; 2], u64, u64); 3] = [
    ("appendString", [59_957, 1], 10, 1),
    ("encodeUtf8", [42_921, 2], 3, 0),
    ("equalsString-02", [60_594, 0], 3, 0),
];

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
    fn new(protocol: u64) -> Self {
        let current = if protocol == 10 { Evaluator::new(V3, VAST) } else { Evaluator::later(V3, VAST) };
        let repriced = Evaluator::priced(V3, &later_parameters(V3), VAST);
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
            (Ok(spent), Some(budget)) if *spent == budget => "exact",
            (Err(Fault::Failed(Failure::OutOfBudget)), Some(budget))
                if budget.steps == i64::MAX as u64
                    && dropping_freely().run(&case.flat, result.as_deref()).map(|spent| spent.memory)
                        == Ok(budget.memory) =>
            {
                "over every budget, as expected"
            }
            (Ok(_), _) | (_, Some(_)) if self.current.protocol == 11 => {
                return self.wrong.push(format!("{}: {found:?}, not {budget:?}", case.name));
            }
            (Err(Fault::Malformed(DecodeError::UnknownBuiltin(87..) | DecodeError::UnknownType)), _)
                if is_later && self.current.protocol == 10 =>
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

/// Some counts for `dropList` are priced at the largest number there is. Only this shows their results.
fn dropping_freely() -> Evaluator {
    let mut parameters = later_parameters(V3);
    parameters[303] = 0;
    Evaluator::later_priced(V3, &parameters, VAST)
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
    let mut charge = |[cpu, memory]: [u64; 2], steps: u64| {
        added =
            Budget { memory: added.memory + memory + steps * 100, steps: added.steps + cpu + steps * 16_000 };
    };
    let has_lists = source.contains("(list bls12_381");
    for (group, uncompress, compress) in
        [("G1", [52_948_122, 18], [2_780_678, 6]), ("G2", [74_698_472, 36], [3_227_919, 12])]
    {
        let kind = format!("bls12_381_{group}_element");
        while let Some((start, rest)) = source.split_once(&format!("(con (list {kind})")) {
            let (points, end) = rest.split_once(')').unwrap();
            let points = points.split(|c: char| !c.is_alphanumeric()).filter(|point| !point.is_empty());
            let list = points.rev().fold(format!("nil{group}"), |list, point| {
                charge([72_362, 32], 5);
                format!("[(force (builtin mkCons)) (con {kind} {point}) {list}]")
            });
            source = format!("{start}{list}{end}");
        }
        let as_bytes = |text: &str, before: &str, after: &str| {
            let (start, rest) = text.split_once(&kind)?;
            let (point, end) = rest.split_once(')')?;
            let (start, digits) = (start.rsplit_once('(')?.0, point.trim().strip_prefix("0x")?);
            Some(format!("{start}{before}(con bytestring #{digits}){after}{end}"))
        };
        while let Some(next) = as_bytes(&source, &format!("[(builtin bls12_381_{group}_uncompress) "), "]") {
            source = next;
            charge(uncompress, 2);
        }
        if let Some(bytes) = as_bytes(&result, "", "") {
            let term = source.split_once("1.0.0").unwrap().1.rsplit_once(')').unwrap().0;
            (source, result) =
                (format!("(program 1.0.0 [(builtin bls12_381_{group}_compress) {term}])"), bytes);
            charge(compress, 2);
        }
    }
    if has_lists {
        let term = source.split_once("1.0.0").unwrap().1.rsplit_once(')').unwrap().0;
        source = format!(
            "(program 1.0.0 [(lam nilG1 (lam nilG2 {term})) {nil} {nil}])",
            nil = "(con (list unit) [])"
        );
        charge([0, 0], 6);
    }
    (source, result, added)
}

/// The peer cannot write an empty list of points, so two lists of units stand in at the program's end.
fn retype_empty_lists(flat: &[u8]) -> Vec<u8> {
    let empty = |item: u8| format!("010010111101011{item:04b}00");
    let mut bits: String = flat.iter().map(|byte| format!("{byte:08b}")).collect();
    let (stand_ins, points) = (empty(3).repeat(2), empty(9) + &empty(10));
    let start = bits.rfind(&stand_ins).unwrap();
    bits.replace_range(start..start + points.len(), &points);
    (0..flat.len()).map(|index| u8::from_str_radix(&bits[8 * index..][..8], 2).unwrap()).collect()
}

/// The cases of a suite in text. Those whose text must not parse are `None`.
fn text_cases(suite: &str) -> Vec<Option<Case>> {
    let case = |path: &PathBuf| {
        let read = |extension| without_comments(&fs::read_to_string(path.with_extension(extension)).unwrap());
        let (name, (source, result, added)) =
            (name(path, suite), without_points(&read("uplc"), &read("uplc.expected")));
        let Some(flat) = assemble(&source) else {
            assert_eq!(result, "parse error", "{name}");
            return None;
        };
        let flat = if source.contains("nilG1") { retype_empty_lists(&flat) } else { flat };
        let budget = read("uplc.budget.expected");
        let mut numbers =
            budget.split(|c: char| !c.is_ascii_digit()).filter_map(|word| word.parse::<u64>().ok());
        let expected = numbers.next().zip(numbers.next()).map(|(steps, memory)| {
            (assemble(&result).unwrap(), Budget { memory: memory + added.memory, steps: steps + added.steps })
        });
        Some(Case { name, source, flat, expected })
    };
    peer_files(suite, "uplc").iter().map(case).collect()
}

/// Each one's text and flat form.
pub fn official_programs() -> impl Iterator<Item = (String, Vec<u8>)> {
    text_cases("tests/conformance/textual").into_iter().flatten().map(|case| (case.source, case.flat))
}

fn judge_texts(suite: &str, protocol: u64) -> Judge {
    let mut judge = Judge::new(protocol);
    for case in text_cases(suite) {
        match case {
            Some(case) => judge.judge(&case),
            None => judge.count("not run: text that must not parse"),
        }
    }
    judge
}

#[test]
fn the_official_programs_give_their_results_and_budgets_at_version_11() {
    judge_texts("tests/conformance/textual", 11).conclude(
        "Plutus conformance at version 11",
        &[
            ("exact", 719),
            ("over every budget, as expected", 5),
            ("fails as expected", 235),
            ("not run: text that must not parse", 40),
        ],
    );
    judge_flat(11).conclude(
        "The same in flat form",
        &[("exact", 600), ("over every budget, as expected", 5), ("fails as expected", 230)],
    );
}

#[test]
fn the_official_programs_give_their_results_and_budgets() {
    judge_texts("tests/conformance/textual", 10).conclude(
        "Plutus conformance at version 10",
        &[
            ("exact", 488),
            ("exact at later prices", 37),
            ("exact at the earlier size of strings", 3),
            ("fails as expected", 168),
            ("accepted: a distance that version 11 refuses", 4),
            ("refused: case on a constant", 10),
            ("refused: later builtin or type", 249),
            ("not run: text that must not parse", 40),
        ],
    );
}

#[test]
fn the_peers_programs_for_version_10_prices_give_their_results_and_budgets() {
    judge_texts("tests/conformance_extra", 10).conclude("Plutus at version 10 prices", &[("exact", 5)]);
}

fn judge_flat(protocol: u64) -> Judge {
    let (suite, mut judge) = ("tests/conformance/flat", Judge::new(protocol));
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
    judge
}

#[test]
fn the_flat_programs_give_their_results_and_budgets() {
    judge_flat(10).conclude(
        "Plutus conformance in flat form at version 10",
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
        "(con (array bool) [])",
        "(con (array integer) [])",
        "(con (array bool) [True])",
        "(con (array bool) [False])",
        "(con value [])",
        "(con value [(#, [(#, 1)])])",
        "(con value [(#, [(#, 2)])])",
        "(con value [(#, [(#01, 1)])])",
        "(con value [(#01, [(#, 1)])])",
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
    let (evaluator, programs) = (Evaluator::later(V3, LIMIT), results.map(|term| program(V3, term)));
    for (term, flat) in results.iter().zip(&programs) {
        let same = programs.iter().filter(|other| evaluator.run(flat, Some(other)).is_ok());
        assert_eq!(same.collect::<Vec<_>>(), [flat], "{term}");
    }
}
