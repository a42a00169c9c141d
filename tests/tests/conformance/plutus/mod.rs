//! The Plutus evaluator. `amaru-uplc`, the peer, serves as its assembler and as a second opinion, and that
//! package also carries the official conformance suite.

mod decoding;
mod differential;
mod hostile;
mod protocol_11;
mod semantics;
mod speed;
mod suite;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
    thread,
};

use amaru_uplc::{arena::Arena as PeerArena, flat, machine::PlutusVersion, syn::parse_program};
use reparo_ledger::ProtocolParams;
use reparo_plutus::{
    Arena, Budget, CostModel, DecodeError, Failure,
    Language::{self, V1, V2, V3},
    Program,
};
use reparo_primitives::cbor;
use serde_json::Value as Json;

/// One transaction's limit on the public networks.
const LIMIT: Budget = Budget { memory: 14_000_000, steps: 10_000_000_000 };
const VAST: Budget = Budget { memory: 1 << 50, steps: 1 << 50 };

/// Where cargo unpacked the peer.
static PEER: LazyLock<PathBuf> = LazyLock::new(|| {
    // Other platforms' dependencies may not have been downloaded.
    let arguments = ["metadata", "--offline", "--format-version=1", "--filter-platform=host-tuple"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Json = serde_json::from_slice(&output.stdout).unwrap();
    let peer =
        metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == "amaru-uplc");
    Path::new(peer.unwrap()["manifest_path"].as_str().unwrap()).parent().unwrap().into()
});

/// The peer's files below `folder` that have `extension`, in order.
fn peer_files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let (mut pending, mut found) = (vec![PEER.join(folder)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|found| found == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// The public networks' cost parameters at protocol version 10.
fn parameters(language: Language) -> Vec<i64> {
    let language = reparo_ledger::Language::ALL[language as usize];
    ProtocolParams::public_network().cost_models[&language].to_vec()
}

/// The same at protocol version 11.
fn later_parameters(language: Language) -> Vec<i64> {
    ProtocolParams::public_cost_models(11).into_values().nth(language as usize).unwrap()
}

fn peer_language(language: Language) -> PlutusVersion {
    match language {
        V1 => PlutusVersion::V1,
        V2 => PlutusVersion::V2,
        V3 => PlutusVersion::V3,
    }
}

/// The flat form of a program's text, if it parses.
fn assemble(source: &str) -> Option<Vec<u8>> {
    let arena = PeerArena::new();
    let program = parse_program(&arena, source).into_result().ok()?;
    Some(flat::encode(program).unwrap_or_else(|error| panic!("{source}: {error}")))
}

fn program(language: Language, term: &str) -> Vec<u8> {
    let minor = u8::from(language == V3);
    assemble(&format!("(program 1.{minor}.0 {term})")).unwrap_or_else(|| panic!("{term} does not parse"))
}

/// A flat program in Plutus Core 1.1.0 from its term's bits. `|` pads to the next byte.
fn from_bits(term: &str) -> Vec<u8> {
    let mut bits = Vec::new();
    for symbol in term.bytes().chain(*b"|").filter(|symbol| *symbol != b' ') {
        if symbol == b'|' {
            bits.resize(bits.len() | 7, 0);
        }
        bits.push(u8::from(symbol != b'0'));
    }
    let bytes = bits.chunks(8).map(|byte| byte.iter().fold(0, |sum, bit| sum * 2 + bit));
    [1, 1, 0].into_iter().chain(bytes).collect()
}

/// The bits of a `Data` constant with this CBOR.
fn data_bits(cbor: &[u8]) -> String {
    let chunks = cbor.chunks(255).flat_map(|chunk| [&[chunk.len() as u8], chunk].concat());
    chunks.chain([0]).fold("0100 1 1000 0|".into(), |bits, byte| bits + &format!("{byte:08b}"))
}

fn on_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

fn wrap(flat: &[u8]) -> Vec<u8> {
    cbor::encode(|w| _ = w.bytes(flat))
}

#[derive(Debug, Clone, PartialEq)]
enum Fault {
    Malformed(DecodeError),
    Failed(Failure),
    WrongResult,
}

/// A language at a protocol version, with its prices and a budget.
struct Evaluator {
    protocol: u64,
    language: Language,
    costs: CostModel,
    budget: Budget,
}

impl Evaluator {
    fn new(language: Language, budget: Budget) -> Self {
        Self::priced(language, &parameters(language), budget)
    }

    fn priced(language: Language, parameters: &[i64], budget: Budget) -> Self {
        Self { protocol: 10, language, costs: CostModel::new(language, parameters), budget }
    }

    fn later(language: Language, budget: Budget) -> Self {
        Self::later_priced(language, &later_parameters(language), budget)
    }

    fn later_priced(language: Language, parameters: &[i64], budget: Budget) -> Self {
        Self { protocol: 11, language, costs: CostModel::for_protocol(language, 11, parameters), budget }
    }

    /// What a flat program spends, if it succeeds and returns the term of `expected`, where that is given.
    fn run(&self, flat: &[u8], expected: Option<&[u8]>) -> Result<Budget, Fault> {
        let arena = Arena::default();
        let program =
            Program::decode(&arena, &wrap(flat), self.language, self.protocol).map_err(Fault::Malformed)?;
        let outcome = program.evaluate(&[], &self.costs, self.budget);
        let returned = outcome.result.map_err(Fault::Failed)?;
        let matches = |flat| returned.is(&Program::decode(&arena, &wrap(flat), V3, self.protocol).unwrap());
        if expected.is_none_or(matches) { Ok(outcome.spent) } else { Err(Fault::WrongResult) }
    }

    fn spends(&self, term: &str) -> Result<Budget, Fault> {
        self.run(&program(self.language, term), None)
    }

    #[track_caller]
    fn assert_returns(&self, term: &str, expected: &str) {
        let outcome = self.run(&program(self.language, term), Some(&program(V3, expected)));
        assert_eq!(outcome.map(drop), Ok(()), "{term} should give {expected}");
    }
}

const OUT_OF_BUDGET: Result<Budget, Fault> = Err(Fault::Failed(Failure::OutOfBudget));
