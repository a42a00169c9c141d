//! Times header validation on one thread: Reparo against `amaru-ouroboros`, on real preview headers.
//!
//! Both start from each header's bytes and must accept all of them. Reparo also checks the envelope and
//! derives the nonces, which the peer is handed. Its caches are empty at the start of every round.

#[path = "../../tests/tests/conformance/praos/data.rs"]
mod data;
mod peer;

use std::{env, path::PathBuf, process::ExitCode, time::Instant};

use data::Preview;
use reparo_consensus::{Header, Verifier};
use reparo_primitives::cbor::Reader;

const ROUNDS: usize = 9;
const USAGE: &str = "\
Times Reparo's header validation against amaru-ouroboros.

Usage: REPARO_VECTORS=<folder that holds chain-preview/> reparo-bench [--json]

Example: REPARO_VECTORS=vectors cargo run --release --manifest-path bench/Cargo.toml";

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let json = match arguments.as_slice() {
        [] => false,
        [flag] if flag == "--json" => true,
        [flag] if flag == "--help" || flag == "-h" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    let folder = env::var_os("REPARO_VECTORS").map(|root| PathBuf::from(root).join("chain-preview"));
    let Some(folder) = folder.filter(|folder| folder.join("context.json").is_file()) else {
        eprintln!(
            "error: no headers to validate; set REPARO_VECTORS to the folder that holds chain-preview/"
        );
        return ExitCode::FAILURE;
    };
    compare(&Preview::load(&folder), json);
    ExitCode::SUCCESS
}

fn compare(preview: &Preview, json: bool) {
    let headers: Vec<&[u8]> = preview.blocks.iter().map(|block| first_item(block)).collect();
    let peer = peer::Peer::new(preview, &headers);
    let micros_per_header = |validate: &dyn Fn()| {
        let start = Instant::now();
        validate();
        start.elapsed().as_secs_f64() * 1e6 / headers.len() as f64
    };
    // The two take turns, so that other load on the machine falls on both.
    let rounds: [_; ROUNDS] = std::array::from_fn(|_| {
        (micros_per_header(&|| validate(preview, &headers)), micros_per_header(&|| peer.validate(&headers)))
    });
    let ours = spread(rounds.map(|(ours, _)| ours));
    let theirs = spread(rounds.map(|(_, theirs)| theirs));
    let ratio = spread(rounds.map(|(ours, theirs)| theirs / ours));

    if json {
        let figure =
            |[min, median, max]: [f64; 3]| serde_json::json!({"min": min, "median": median, "max": max});
        let report = serde_json::json!({
            "headers": headers.len(),
            "rounds": ROUNDS,
            "reparo_micros": figure(ours),
            "amaru_micros": figure(theirs),
            "ratio": figure(ratio),
        });
        println!("{report}");
    } else {
        println!("{} headers, one thread, median (range) of {ROUNDS} rounds", headers.len());
        for (name, [min, median, max]) in [("reparo", ours), ("amaru-ouroboros", theirs)] {
            println!("{name:<16}{median:>7.1} µs per header ({min:.1} to {max:.1})");
        }
        let [min, median, max] = ratio;
        println!("{:<16}{median:>7.2} times as fast ({min:.2} to {max:.2})", "ratio");
    }
}

fn validate(preview: &Preview, headers: &[&[u8]]) {
    let params = &preview.params;
    let (verifier, mut state) = (Verifier::new(params.clone()), preview.start.clone());
    for bytes in headers {
        let header = Header::decode(bytes).expect("a real header decodes");
        let nonce = state.nonce_at(params, header.slot()).expect("slots ascend");
        let (_, stake) = &preview.epochs[&params.epoch_length.epoch_of(header.slot())];
        let authentic = verifier.authenticate(&header, nonce).expect("a real header is authentic");
        state.apply(params, &authentic, |pool| stake.get(pool).copied()).expect("a real header is valid");
    }
    assert_eq!(state.nonces().evolving, data::nonce(&preview.end["evolvingNonce"]));
}

/// A block's header, or a header's body.
fn first_item(array: &[u8]) -> &[u8] {
    let mut reader = Reader::new(array);
    reader.array().and_then(|_| reader.raw()).expect("an array with an item")
}

/// The least, the median and the greatest.
fn spread(mut values: [f64; ROUNDS]) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    [values[0], values[ROUNDS / 2], values[ROUNDS - 1]]
}
