//! Debits: what they take and leave, how they share a target, and that nothing stops their enactment.

use reparo_chain::ChainState;
use reparo_governance::{
    Debit,
    PolicyVersion::{V1, V2},
    ProposalId, RepairError,
    Status::*,
    Vote, settlement_id,
};
use reparo_ledger::{AssetId, AssetName, LedgerState, NativeScript, Output, OutputRef, Value};
use reparo_primitives::{Epoch, Lovelace, Ratio};
use reparo_tests::workbench::Workbench;

use super::{Utxo, bench_at, funds, propose_seizure};

fn bench() -> Workbench {
    bench_at(V2, |_| {})
}

fn ada(amount: u64) -> Value {
    Lovelace::ada(amount).into()
}

/// A held debit that pays `winner`.
fn debit(bench: &Workbench, takes: &[(OutputRef, Value)]) -> Debit {
    let total = Value::checked_sum(takes.iter().map(|(_, amount)| amount.clone())).unwrap();
    let payouts = vec![Output::new(&bench.wallet("winner").address, total)];
    let mut debit = Debit::new(bench.wallet("faucet").address.clone(), takes.to_vec(), payouts);
    debit.hold = true;
    debit
}

fn propose(bench: &mut Workbench, takes: &[(OutputRef, Value)]) -> ProposalId {
    bench.propose_debit(&debit(bench, takes))
}

/// Has `loser` make this output.
fn make(bench: &mut Workbench, output: Output) -> Utxo {
    let tx = bench.tx("loser", |tx| tx.output(output.clone()));
    bench.include(&tx);
    (OutputRef { tx: tx.id(), index: 0 }, output)
}

fn coins(bench: &mut Workbench, amount: u64) -> OutputRef {
    make(bench, Output::new(&bench.wallet("user3").address, ada(amount))).0
}

fn tokens(bench: &mut Workbench, quantity: i64) -> (OutputRef, AssetId) {
    let (policy, name) = (NativeScript::All(Vec::new()), AssetName::new(b"loot").unwrap());
    let asset = AssetId { policy: policy.hash(), name: name.clone() };
    let value = ada(10).with_asset(asset.clone(), quantity as u64);
    let tx =
        bench.tx("faucet", |tx| tx.mint(policy, name, quantity).pay(&bench.wallet("user3").address, value));
    bench.include(&tx);
    (OutputRef { tx: tx.id(), index: 0 }, asset)
}

fn pass(bench: &mut Workbench, epoch: u64) {
    bench.poll(epoch, Vote::Yes);
    bench.enter(epoch + 1);
}

fn made(id: ProposalId, index: u16) -> OutputRef {
    OutputRef { tx: settlement_id(id), index }
}

fn value_at(bench: &Workbench, reference: OutputRef) -> Option<Value> {
    bench.now().ledger().output(&reference).map(Output::value)
}

#[test]
fn a_debit_needs_version_2_and_takes_that_add_up() {
    let refusal = |bench: &Workbench, debit: &Debit| {
        let deposit = debit.deposit_output(bench.repair_rules(), Lovelace::ada(250)).unwrap();
        bench.judge(&bench.tx("faucet", |tx| tx.output(deposit))).err().map(|cause| cause.to_string())
    };
    let mut old = bench_at(V1, |_| {});
    let target = coins(&mut old, 10);
    assert!(
        refusal(&old, &debit(&old, &[(target, ada(5))])).unwrap().contains("needs a policy of version 2")
    );

    let mut bench = bench();
    let target = coins(&mut bench, 10);
    let taking =
        |amounts: &[u64]| debit(&bench, &amounts.iter().map(|a| (target, ada(*a))).collect::<Vec<_>>());
    assert_eq!(refusal(&bench, &taking(&[10])), None);
    let mut greedy = taking(&[5]);
    greedy.payouts = taking(&[6]).payouts;
    for (debit, cause) in [
        (taking(&[11]), "no more than its target holds"),
        (taking(&[0]), "more than nothing"),
        (taking(&[2, 3]), "DuplicateTarget"),
        (greedy, "RepairValueNotConserved"),
    ] {
        assert!(refusal(&bench, &debit).unwrap().contains(cause), "{cause}");
    }
}

#[test]
fn a_remainder_keeps_the_bytes_of_its_datum_and_stays_valid() {
    let mut bench = bench();
    // The datum is the integer 1 in two bytes, which encoding it again would shorten.
    let address = hex::encode(bench.wallet("user3").address.as_bytes());
    let laden = |coin: &str| {
        Output::decode(&hex::decode(format!("a3005839{address}011a{coin}028201d818421801")).unwrap()).unwrap()
    };
    let (target, _) = make(&mut bench, laden("00989681"));
    let id = propose(&mut bench, &[(target, ada(10))]);
    pass(&mut bench, 1);
    let minimum = bench.now().ledger().params().min_lovelace(&laden("00989681")).0;
    assert_eq!(bench.now().ledger().output(&made(id, 1)), Some(&laden(&format!("{minimum:08x}"))));
    assert_eq!(value_at(&bench, made(id, 0)), Some(Lovelace(10_000_001 - minimum).into()));
}

#[test]
fn debits_share_a_target_at_one_boundary_and_the_snapshot_gets_their_net() {
    let mut bench = bench();
    let target = funds(&bench, "loser")[0].0;
    let ids = [12_000_000, 5_000_000, 4_000_000, 1_000_000]
        .map(|amount| propose(&mut bench, &[(target, ada(amount))]));
    bench.enter(1);
    let stake = |bench: &Workbench, wallet: &str| {
        let credential = bench.wallet(wallet).address.stake().unwrap();
        bench.now().ledger().next_delegation(&credential).unwrap().1
    };
    bench.poll(1, Vote::Yes);
    assert_eq!(ids.map(|id| bench.case(id).status), [Approved, Approved, Approved, Stale]);
    assert_eq!(["loser", "winner"].map(|wallet| stake(&bench, wallet)), [0, 20_000_002].map(Lovelace::ada));
    bench.enter(2);
    let paid = [0, 1, 2].map(|nth| value_at(&bench, made(ids[nth], 0)).unwrap());
    assert_eq!(paid, [12_000_000, 5_000_000, 3_000_000].map(ada));
    assert_eq!(funds(&bench, "loser"), []);
}

#[test]
fn a_hold_moves_to_the_remainder_and_survives_a_checkpoint() {
    let mut bench = bench();
    let target = coins(&mut bench, 100);
    let first = propose(&mut bench, &[(target, ada(30))]);
    bench.poll(1, Vote::Yes);
    let second = propose(&mut bench, &[(target, ada(50))]);
    bench.enter(2);
    let state = bench.now();
    assert_eq!([0, 1].map(|index| state.repairs().locked_by(&made(first, index))), [None, Some(second)]);
    let utxo = state.ledger().outputs().map(|(reference, output)| (*reference, output.clone()));
    let restored = ChainState::from_checkpoint(&bench.rules, &state.to_checkpoint(), utxo).unwrap();
    assert_eq!(restored.repairs(), state.repairs());
    pass(&mut bench, 2);
    assert_eq!([0, 1].map(|index| value_at(&bench, made(second, index))), [Some(ada(50)), Some(ada(20))]);
}

#[test]
fn a_reassignment_of_a_debited_target_holds_the_remainder_and_goes_stale() {
    let mut bench = bench();
    let target = funds(&bench, "loser")[0].0;
    let first = propose(&mut bench, &[(target, ada(30))]);
    bench.enter(1);
    let whole = propose_seizure(&mut bench, "loser", true);
    bench.poll(1, Vote::Yes);
    let (state, mut again) = (bench.now(), bench.case(whole).proposal);
    again.bounty = Lovelace(1);
    let refusal = state.repairs().quote(bench.repair_rules(), state.ledger(), &again);
    assert_eq!(refusal, Err(RepairError::TargetReserved { target, proposal: first }));
    bench.enter(2);
    assert_eq!(bench.now().repairs().locked_by(&made(first, 1)), Some(whole));
    pass(&mut bench, 2);
    assert_eq!(bench.case(whole).status, Stale);
}

#[test]
fn one_theft_is_not_taken_twice_from_an_output() {
    let mut bench = bench();
    let target = coins(&mut bench, 100);
    let ids = [10, 30, 20].map(|amount| {
        let mut debit = debit(&bench, &[(target, ada(amount))]);
        debit.recovers = vec![target];
        bench.propose_debit(&debit)
    });
    pass(&mut bench, 1);
    assert_eq!(ids.map(|id| bench.case(id).status), [Enacted, Enacted, Stale]);
    assert_eq!([0, 1].map(|index| value_at(&bench, made(ids[1], index))), [Some(ada(20)), Some(ada(70))]);
}

#[test]
fn the_limit_counts_what_is_taken_and_cuts_a_debit_to_fit() {
    let mut bench = bench_at(V2, |policy| policy.max_moved = Ratio::new(1, 100).unwrap());
    let target = funds(&bench, "loser")[0].0;
    let [small, large] = [1_000, 15_000_000].map(|amount| propose(&mut bench, &[(target, ada(amount))]));
    bench.poll(1, Vote::Yes);
    assert_eq!([small, large].map(|id| bench.case(id).status), [Approved, Voting]);
    bench.enter(2);
    let limit = bench.repair_rules().movable(bench.now().ledger());
    pass(&mut bench, 2);
    assert_eq!(value_at(&bench, made(large, 0)), Some(limit.into()));
}

#[test]
fn tokens_come_back_with_ada_from_the_deposit() {
    let mut bench = bench();
    let (target, asset) = tokens(&mut bench, 9);
    let id = propose(&mut bench, &[(target, Value::default().with_asset(asset.clone(), 7))]);
    pass(&mut bench, 1);
    let state = bench.now();
    let payout = state.ledger().output(&made(id, 0)).unwrap();
    let minimum = state.ledger().params().min_lovelace(payout);
    assert_eq!(payout.value(), Value::from(minimum).with_asset(asset.clone(), 7));
    assert_eq!(value_at(&bench, made(id, 1)), Some(ada(10).with_asset(asset, 2)));
    assert_eq!(value_at(&bench, made(id, 2)), bench.case(id).deposit.checked_sub(minimum).map(Value::from));
}

#[test]
fn junk_tokens_that_add_up_past_64_bits_do_not_stop_a_debit() {
    let mut bench = bench();
    let takes = [(); 3].map(|()| (tokens(&mut bench, i64::MAX).0, ada(5)));
    let id = propose(&mut bench, &takes);
    pass(&mut bench, 1);
    assert_eq!(value_at(&bench, made(id, 0)), Some(ada(15)));
}

#[test]
fn a_repair_is_enacted_under_the_limits_that_admitted_it() {
    let mut bench = bench();
    let ((target, asset), plain) = (tokens(&mut bench, 9), propose_seizure(&mut bench, "winner", false));
    let id = propose(&mut bench, &[(target, ada(8).with_asset(asset.clone(), 7))]);
    bench.enter(1);
    while bench.slot < bench.rules.first_slot(Epoch(1)).plus(100) {
        bench.forge(Vote::Yes, &[]);
    }
    let (state, rules) = (bench.tip(), bench.repair_rules());
    let mut parts = state.ledger().to_parts();
    (parts.params.coins_per_utxo_byte, parts.params.max_value_size) = (4_310_000, 1);
    let utxo = state.ledger().outputs().map(|(reference, output)| (*reference, output.clone()));
    let mut ledger = LedgerState::from_parts(*state.ledger().globals(), parts, utxo).unwrap();
    let mut repairs = state.repairs().clone();
    repairs.close_poll(rules, &ledger);
    repairs.correct_snapshot(&mut ledger).unwrap();
    repairs.settle(rules, &mut ledger).unwrap();
    let values = [made(plain, 0), made(id, 0), made(id, 1)].map(|made| ledger.output(&made).unwrap().value());
    assert_eq!(values, [ada(2), ada(8).with_asset(asset.clone(), 7), ada(2).with_asset(asset, 2)]);
}
