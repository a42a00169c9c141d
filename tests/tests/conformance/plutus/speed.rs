//! The real contracts that the peer benchmarks itself on, and our benchmarks.

use std::{hint::black_box, time::Instant};

use amaru_uplc::{binder::DeBruijn, bumpalo::Bump};

use super::*;

pub const REAL_SCRIPTS: &str = "benches/use_cases/plutus_use_cases";

/// The peer recurses over a script.
const PEER_STACK: usize = 256 << 20;

fn scripts() -> Vec<Vec<u8>> {
    peer_files(REAL_SCRIPTS, "flat").iter().map(|path| fs::read(path).unwrap()).collect()
}

#[test]
fn real_scripts_spend_what_they_do_on_the_peer() {
    let (scripts, evaluator, prices) = (scripts(), Evaluator::new(V3, LIMIT), parameters(V3));
    let compare = |script: &Vec<u8>| {
        let arena = PeerArena::new();
        let program = flat::decode::<DeBruijn>(&arena, script, PlutusVersion::V3, 10).unwrap();
        let (result, spent) = differential::ask_peer(&arena, program, V3, &prices).unwrap();
        assert_eq!(evaluator.run(script, result.as_deref()), Ok(spent));
    };
    on_stack(PEER_STACK, || scripts.iter().for_each(compare));
    assert_eq!(scripts.len(), 78);
}

/// Decodes and runs each script, and takes the best of 30 turns. As in its own benchmark, the peer has
/// built-in prices and reuses a warm arena. We read our prices and allocate afresh each time.
/// Use `--release`, because the peer is generic and so is compiled with this crate.
#[test]
#[ignore = "a benchmark"]
fn time_against_the_peer() {
    on_stack(PEER_STACK, race);
}

fn race() {
    let (prices, mut arena) = (parameters(V3), PeerArena::from_bump(Bump::with_capacity(1 << 20)));
    let seconds = |run: &mut dyn FnMut()| {
        let start = Instant::now();
        run();
        start.elapsed().as_secs_f64()
    };
    let times = scripts().into_iter().map(|script| {
        let mut ours = || _ = black_box(Evaluator::priced(V3, &prices, LIMIT).run(&script, None).unwrap());
        let mut theirs = || {
            let program = flat::decode::<DeBruijn>(&arena, &script, PlutusVersion::V3, 10).unwrap();
            black_box(program.eval(&arena).term.unwrap());
            arena.reset();
        };
        (0..30).fold((f64::MAX, f64::MAX), |best, _| {
            (best.0.min(seconds(&mut ours)), best.1.min(seconds(&mut theirs)))
        })
    });
    let (ours, theirs): (Vec<_>, Vec<_>) = times.unzip();
    let worst = ours.iter().zip(&theirs).map(|(ours, theirs)| ours / theirs).fold(0.0, f64::max);
    let (ours, theirs) = (ours.iter().sum::<f64>(), theirs.iter().sum::<f64>());
    println!("{ours:.4} s against {theirs:.4} s: a ratio of {:.2}, and {worst:.2} at worst", ours / theirs);
}

/// Version 10's price for division falls to its minimum when both numbers are long and of similar length.
#[test]
#[ignore = "a benchmark"]
fn time_the_slowest_known_script() {
    let bytes = "[(builtin replicateByte) (con integer 8192) (con integer 171)]";
    let (n, times) =
        (format!("[(builtin byteStringToInteger) (con bool True) {bytes}]"), "(builtin multiplyInteger)");
    let forever = "[(lam f [f f x]) (lam f (lam unused [f f [(builtin quotientInteger) x y]]))]";
    let long = format!("[(lam x (lam y {forever})) [{times} m m] [(builtin addInteger) [{times} m n] m]]");
    let term = format!("[(lam n [(lam m {long}) [{times} n n]]) {n}]");
    for evaluator in [Evaluator::new(V3, LIMIT), Evaluator::later(V3, LIMIT)] {
        let start = Instant::now();
        assert_eq!(evaluator.spends(&term), OUT_OF_BUDGET);
        println!("{:.2?} at version {}", start.elapsed(), evaluator.protocol);
    }
}
