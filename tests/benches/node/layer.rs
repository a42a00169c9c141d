//! What the repair layer costs.

use std::{fs, process::Command};

use reparo_chain::{ChainState, Ticked};
use reparo_governance::{Status, Vote};
use reparo_ledger::{Output, Plutus, Tx, TxBuilder, VerifiedTx};
use reparo_primitives::{Lovelace, Slot};
use reparo_testnet::{devnet::Profile, generator::Load};
use reparo_tests::{
    process::{Finished, binary},
    workbench::{self, Workbench},
};

use crate::measure::{Fixture, blueprint, compare, interleaved, seconds};

/// Counting slows a run some thirtyfold, hence the shorter chain. Its short epochs only add ballots per payment.
pub fn instructions() {
    if Command::new("valgrind").arg("--version").output().is_err() {
        return println!("  skipped: install valgrind to count instructions");
    }
    let fixture = Fixture::new(
        Load { payments: 100_000, ballots: true, ..Load::default() },
        blueprint(Profile::fast(), 3),
    );
    let count = |repairs: usize| {
        let mut command = Command::new("valgrind");
        command.args(["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=counts"]).arg(binary());
        command
            .args(["verify", "--chain", "chain.cbor", "--json"])
            .current_dir(fixture.home())
            .env("RAYON_NUM_THREADS", "1");
        let epochs = Finished::run(command).json()["epochs"].take();
        assert_eq!(epochs[2]["enacted"].as_array().unwrap().len(), repairs);
        let counts = fs::read_to_string(fixture.home().join("counts")).unwrap();
        counts.lines().find_map(|line| line.strip_prefix("summary: ")).unwrap().parse::<f64>().unwrap() / 1e6
    };
    let with_policy = count(12);
    fs::remove_file(fixture.home().join("devnet/genesis/reparo-genesis.json")).unwrap();
    compare(
        "verify of 100,000 payments with full ballots",
        with_policy,
        "with no policy",
        count(0),
        "M instructions",
    );
}

/// From bytes to the state after: decoding, the signature, and every rule.
pub fn proposal() {
    let bench = Workbench::new(&workbench::blueprint(1));
    let (payee, amount) = (&bench.wallet("user2").address, Lovelace::ada(100));
    let proposal = bench.reassignment(&bench.outputs_at(&bench.wallet("user1").address), payee, false);
    let faucet = bench.wallet("faucet");
    let validation = |output: Output| {
        // Signatures differ in cost by a few percent, so each side gets many.
        let variant = |nth: u64| {
            let builder =
                TxBuilder::new(&bench.testnet.genesis.params, &faucet.address).output(output.clone());
            let builder =
                builder.valid_until(Slot(1_000 + nth)).select_from(bench.outputs_at(&faucet.address));
            builder.sign(&[faucet.payment.secret()]).unwrap().to_cbor()
        };
        let (bench, txs) = (&bench, Vec::from_iter((0..100).map(variant)));
        move || {
            let validate = |cbor: &Vec<u8>| {
                let tx: VerifiedTx = Tx::decode(cbor).unwrap().verify().unwrap();
                bench.tip().clone().apply_tx(&bench.rules, &tx, bench.slot, Plutus::Run).unwrap();
            };
            seconds(|| txs.iter().for_each(validate)) * 1e4
        }
    };
    let (proposing, paying) = interleaved(
        301,
        validation(bench.deposit(&proposal, amount)),
        validation(Output::new(payee, amount)),
    );
    compare("validating a one-target proposal", proposing, "a payment", paying, "µs");
}

/// The close and the boundary that enact a repair of an old output, and of a new one, on the same chain.
pub fn enactment() {
    let mut bench = Workbench::new(&workbench::blueprint(1));
    let lose = |bench: &mut Workbench| {
        let tx = bench.tx("user1", |tx| tx.pay(&bench.wallet("pool3-owner").address, Lovelace::ada(1_000)));
        bench.include(&tx);
        tx.produced().next().map(|(reference, output)| (reference, output.clone())).unwrap()
    };
    let forge = |bench: &mut Workbench, blocks| {
        for _ in 0..blocks {
            bench.forge(Vote::Abstain, &[]);
            bench.links.drain(..bench.links.len() - 1);
        }
    };
    let old = lose(&mut bench);
    forge(&mut bench, 99_989);
    let recent = lose(&mut bench);
    forge(&mut bench, 10);

    let [old, recent] = [old, recent].map(|target| {
        let mut bench = bench.clone();
        let id = bench.propose(&bench.reassignment(&[target], &bench.wallet("pool2-owner").address, false));
        let poll = bench.case(id).proposed_in.next();
        bench.poll(poll.0, Vote::Yes);
        assert_eq!(bench.case(id).status, Status::Approved);
        let (before, boundary): (ChainState, _) = (bench.tip().clone(), bench.rules.first_slot(poll.next()));
        move || {
            seconds(|| {
                (0..100).for_each(|_| Ticked::from(before.clone()).tick(&bench.rules, boundary).unwrap())
            }) * 1e4
        }
    });
    let (old, recent) = interleaved(51, old, recent);
    compare("enacting a repair of an output 100,000 blocks old", old, "10 blocks old", recent, "µs");
}
