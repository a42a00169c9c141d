//! A long run of empty epochs, passed in one step, against the same epochs passed one by one.

use reparo_chain::{ChainState, EpochSummary, Ticked};
use reparo_governance::{Schedule, Status, Vote};
use reparo_ledger::{Certificate, TxBuilder};
use reparo_primitives::{Epoch, Lovelace};
use reparo_testnet::devnet::{Blueprint, WalletPlan};
use reparo_tests::{
    stored::Stored,
    workbench::{Workbench, blueprint},
};

use super::{propose_seizure, verification::verify_whole};

const WAKES_IN: u64 = 150;

/// It stops with fees and rewards unpaid, a pool that retires later, and a proposal that no empty poll decides.
fn about_to_stop(protocol: Option<u64>) -> Workbench {
    let mut plan = Blueprint { protocol, policy: Some(Schedule::recovery()), ..blueprint(3) };
    plan.wallets.push(WalletPlan { name: "winner".into(), funds: Lovelace::ada(2), pool: Some(1) });
    let mut bench = Workbench::new(&plan);
    bench.enter(3);
    let cold = bench.testnet.pools[2].keys.clone();
    let retirement = Certificate::RetirePool { pool: cold.pool_id(), epoch: Epoch(20) };
    let (payer, state) = (bench.wallet("user2"), bench.now());
    let tx =
        TxBuilder::new(state.ledger().params(), &payer.address).select_from(bench.outputs_at(&payer.address));
    let tx = tx.certificate(retirement).sign(&[payer.payment.secret(), cold.cold.secret()]).unwrap();
    bench.include(&tx.verify().unwrap());
    propose_seizure(&mut bench, "user1", true);
    bench
}

/// A state that is ticked afresh for each boundary has no quiet ones behind it, and so never rests.
fn walk(bench: &Workbench) -> (ChainState, Vec<EpochSummary>) {
    let (mut state, mut summaries) = (bench.tip().clone(), Vec::new());
    while state.epoch().0 < WAKES_IN {
        let mut ticked = Ticked::from(state.clone());
        ticked.tick(&bench.rules, bench.rules.first_slot(state.epoch().next())).unwrap();
        state = ticked.state().clone();
        summaries.push(state.summarise());
    }
    (state, summaries)
}

#[test]
fn a_rest_gives_every_epoch_the_digest_that_a_walk_gives() {
    for protocol in [None, Some(11)] {
        let mut bench = about_to_stop(protocol);
        let (walked, summaries) = walk(&bench);
        bench.slot = bench.rules.first_slot(Epoch(WAKES_IN));
        assert_eq!(bench.now().to_checkpoint(), walked.to_checkpoint());
        assert_eq!(
            (walked.ledger().pools().len(), walked.repairs().cases().next().unwrap().status),
            (2, Status::Voting)
        );

        bench.forge(Vote::Abstain, &[]);
        assert!(bench.links.last().unwrap().applied.entered.len() < 60);
        assert_eq!(verify_whole(&bench).epochs[4..], summaries);
        let folder = tempfile::tempdir().unwrap();
        let mut stored = Stored::open(&bench, folder.path());
        let view = stored.view(&bench);
        summaries
            .iter()
            .for_each(|summary| assert_eq!(view.epoch(summary.epoch).unwrap().unwrap().summary, *summary));
        assert_eq!(view.epoch(Epoch(WAKES_IN + 1)).unwrap(), None);
    }
}

#[test]
fn a_rest_is_the_same_however_often_it_was_ticked() {
    let mut bench = about_to_stop(Some(11));
    let mut ticked = Ticked::from(bench.tip().clone());
    for epoch in [10, 52, 53, 54, 55, 56, 90, 91, WAKES_IN] {
        ticked.tick(&bench.rules, bench.rules.close(Epoch(epoch - 1))).unwrap();
    }
    bench.slot = bench.rules.first_slot(Epoch(WAKES_IN));
    bench.forge(Vote::Abstain, &[]);
    let whole = bench.links.last().unwrap();
    let header = whole.header();
    let nonce = whole.state.praos().nonce_at(&bench.rules.praos, header.slot()).unwrap();
    let authentic = bench.rules.verifier.authenticate(header, nonce).unwrap();
    let checked =
        reparo_chain::CheckedBlock::verify(whole.applied.block.clone(), authentic, |_| None).unwrap();
    let stepped = ticked.apply(&bench.rules, checked).unwrap();
    let [stepped, whole] = [&stepped, whole].map(|link| {
        let entries = link.applied.entered.iter();
        Vec::from_iter(entries.map(|entry| (entry.summary(), entry.rest().map(|rest| rest.epochs))))
    });
    assert_eq!(stepped, whole);
}
