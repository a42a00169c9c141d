//! What a cascade refuses, and how a node judges a claim to undo one.

use std::{collections::BTreeMap, convert::Infallible};

use reparo_governance::{Cascade, CascadeError, History, Spender, Status, settlement_id};
use reparo_ledger::{
    AssetName, Aux, Certificate, Credential, DRep, Delegatee, NativeScript, RewardAddress, Tx,
};
use reparo_primitives::Hash;
use reparo_query::repairs::{Verdict, superseded_by};

use super::*;

/// A line of unsigned transactions, each of which spends the last output of the one before.
struct Line {
    bench: Workbench,
    txs: BTreeMap<TxId, Tx>,
    outputs: BTreeMap<OutputRef, Output>,
    spenders: BTreeMap<OutputRef, Spender>,
    end: OutputRef,
}

impl History for Line {
    type Error = Infallible;

    fn tx(&self, id: TxId) -> Result<Option<Tx>, Infallible> {
        Ok(self.txs.get(&id).cloned())
    }

    fn output(&self, reference: &OutputRef) -> Result<Option<Output>, Infallible> {
        Ok(self.outputs.get(reference).cloned())
    }

    fn spender(&self, reference: &OutputRef) -> Result<Option<Spender>, Infallible> {
        Ok(self.spenders.get(reference).copied())
    }

    fn is_proposal(&self, _: TxId) -> Result<bool, Infallible> {
        Ok(false)
    }
}

impl Line {
    fn new(bench: &Workbench, ada: u64) -> Self {
        let end = output(Hash([1; 32]), 0);
        let outputs = [(end, Output::new(&bench.wallet("user1").address, Lovelace::ada(ada)))].into();
        Self { bench: bench.clone(), txs: BTreeMap::new(), outputs, spenders: BTreeMap::new(), end }
    }

    fn next(&self, build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>) -> Tx {
        let tx = TxBuilder::new(&self.bench.testnet.genesis.params, &self.bench.wallet("user2").address);
        build(tx.input(self.end, self.outputs[&self.end].clone())).sign(&[]).unwrap()
    }

    fn push(&mut self, tx: Tx) -> TxId {
        let id = tx.id();
        self.spenders.insert(self.end, Spender::Tx(id));
        for (reference, output) in tx.produced() {
            self.outputs.insert(reference, output.clone());
            self.end = reference;
        }
        self.txs.insert(id, tx);
        id
    }

    fn extend(&mut self, build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>) -> TxId {
        self.push(self.next(build))
    }

    fn derive(&self, tx: TxId) -> Result<Cascade, CascadeError> {
        Cascade::derive(self, tx).unwrap()
    }
}

#[test]
fn a_descendant_that_did_more_than_pay_is_named_with_what_it_did() {
    let bench = Workbench::new(&blueprint(51));
    let start = || {
        let mut line = Line::new(&bench, 100);
        (line.extend(|tx| tx), line)
    };
    let (line, credential) = (start().1, Credential::Key(Hash([2; 28])));
    let rewards = RewardAddress { network: bench.wallet("user1").address.network(), credential };
    let delegation = Certificate::Delegate { credential, to: Delegatee::Vote(DRep::AlwaysAbstain) };
    let plain = line.next(|tx| tx);
    let cases = [
        (
            line.next(|tx| tx.mint(NativeScript::All(vec![]), AssetName::default(), 1)),
            "mints or burns tokens",
        ),
        (line.next(|tx| tx.withdraw(rewards, Lovelace(1))), "withdraws rewards"),
        (line.next(|tx| tx.edit(|body| body.donation = Lovelace(1))), "donates to the treasury"),
        (line.next(|tx| tx.certificate(delegation)), "has certificates"),
        (
            Tx::from_parts(plain.body_cbor(), plain.witnesses_cbor(), false, Aux::Absent).unwrap(),
            "lost its collateral",
        ),
    ];
    for (tx, did) in cases {
        let (root, mut line) = start();
        let tx = line.push(tx);
        assert_eq!(line.derive(root), Err(CascadeError::Irreversible { tx, did }));
    }
    assert_eq!(line.derive(Hash([3; 32])), Err(CascadeError::UnknownTx(Hash([3; 32]))));
}

#[test]
fn fees_may_take_the_replaced_inputs_down_to_their_minimum_and_no_further() {
    let bench = Workbench::new(&blueprint(52));
    let params = &bench.testnet.genesis.params;
    let with_fees = |fees: u64| {
        let mut line = Line::new(&bench, 10);
        let root = line.extend(|tx| tx.fee(Lovelace(1)));
        let outside =
            (output(Hash([4; 32]), 0), Output::new(&bench.wallet("user3").address, Lovelace::ada(50)));
        line.outputs.extend([outside.clone()]);
        line.extend(|tx| tx.input(outside.0, outside.1).fee(Lovelace(fees - 1)));
        line.derive(root)?.returned(params).map(|returned| returned[0].2.lovelace)
    };
    let inputs = Lovelace::ada(10);
    let least = params.min_lovelace(&Output::new(&bench.wallet("user1").address, inputs));
    assert_eq!(with_fees(inputs.0 - least.0), Ok(least));
    for fees in [inputs.0 - least.0 + 1, inputs.0 + 1] {
        assert_eq!(with_fees(fees), Err(CascadeError::FeesTooHigh { fees: Lovelace(fees), inputs }));
    }
}

#[test]
fn the_work_is_bounded_in_length_and_in_width() {
    let bench = Workbench::new(&blueprint(53));
    let mut line = Line::new(&bench, 1_000);
    let txs: Vec<TxId> = (0..501).map(|_| line.extend(|tx| tx)).collect();
    assert_eq!(line.derive(txs[1]).unwrap().steps().count(), 500);
    assert_eq!(line.derive(txs[0]), Err(CascadeError::TooLarge));

    let fan_out = |payments| {
        let (mut line, payee) = (Line::new(&bench, 10_000), &bench.wallet("user3").address);
        let root = line.extend(|tx| (0..payments).fold(tx, |tx, _| tx.pay(payee, Lovelace::ada(1))));
        line.derive(root).map(|cascade| cascade.targets().count())
    };
    assert_eq!([fan_out(3_998), fan_out(3_999)], [Ok(3_999), Err(CascadeError::TooLarge)]);
}

#[test]
fn a_claim_is_judged_by_the_history_before_its_proposal() {
    let mut story = Story::new(54);
    let theft = story.pay("user1", "user2", 1_000).id();
    let onward = story.pay("user2", "user3", 10_000_500).id();
    let unrelated = output(story.pay("faucet", "user3", 1_000).id(), 0);
    let honest = story.plan(replace(theft));
    let savings = honest.restore[0];

    let (mut greedy, mut partial, mut unfair) = (honest.clone(), honest.clone(), honest.clone());
    greedy.targets.push(unrelated);
    greedy.outputs[0].amount.0.0 += Lovelace::ada(1_000).0;
    partial.targets.retain(|target| *target != output(onward, 1));
    partial.outputs[0].amount.0.0 -= story.unspent(output(onward, 1)).lovelace().0;
    unfair.restore.clear();
    unfair.outputs[0].amount.0.0 += Lovelace::ada(10_000_000).0;
    let problems = [
        (unfair, Some(format!("it does not restore {savings}"))),
        (greedy, Some(format!("it takes {unrelated}"))),
        (partial, Some(format!("it leaves {}", output(onward, 1)))),
        (honest, None),
    ];
    let ids = problems.each_ref().map(|(plan, _)| story.propose_plan(plan));
    story.pass();

    // The first to be enacted has since taken the others' targets, which changes no verdict.
    for (id, (_, problem)) in ids.into_iter().zip(problems) {
        let cascade = story.report(id).cascade.unwrap();
        assert_eq!(cascade.verdict, if problem.is_some() { Verdict::Mismatch } else { Verdict::Verified });
        assert_eq!(cascade.problem.map(|found| found.split(',').next().unwrap().to_owned()), problem);
    }
    assert_eq!(
        ids.map(|id| story.bench.case(id).status),
        [Status::Enacted, Status::Stale, Status::Stale, Status::Stale]
    );
    assert_eq!(superseded_by(&story.view(), theft).unwrap(), None);
}

#[test]
fn a_claim_stays_verified_when_the_thief_moves_after_it() {
    let mut story = Story::new(55);
    let theft = story.pay("user1", "user2", 1_000).id();
    let id = story.propose(replace(theft));
    story.pay("user2", "user3", 10_000_500);
    let cascade = story.report(id).cascade.unwrap();
    assert_eq!((cascade.verdict, cascade.transactions.len()), (Verdict::Verified, 1));
    assert!(story.refusal(replace(id)).contains("is itself a repair proposal"));
}

#[test]
fn by_default_the_inputs_go_back_where_they_came_from() {
    let mut story = Story::new(56);
    let mistake = story.pay("user1", "user2", 1_000);
    let id = story.propose(replace(mistake.id()));
    story.pass();
    let back = Output::new(
        &story.address("user1"),
        Lovelace::ada(10_000_000).checked_sub(mistake.body().fee).unwrap(),
    );
    assert_eq!(story.bench.outputs_at(&story.address("user1")), [(output(settlement_id(id), 0), back)]);
    assert_eq!(story.balance("user2"), Lovelace::ada(10_000_000));
}

#[test]
fn a_cascade_too_large_for_one_transaction_is_refused_with_the_way_to_a_trace() {
    let mut story = Story::new(57);
    let (payee, mut spread) = (story.address("user2"), Vec::new());
    for _ in 0..3 {
        spread
            .push(story.send("user1", |tx| (0..200).fold(tx, |tx, _| tx.pay(&payee, Lovelace::ada(2)))).id());
    }
    let refusal = story.refusal(replace(spread[0]));
    assert!(
        refusal.contains("a transaction may have 16384") && refusal.contains("repair trace"),
        "{refusal}"
    );
}
