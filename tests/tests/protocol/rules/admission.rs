//! What makes a proposal, or a spend, invalid.

use reparo_chain::TxRefusal;
use reparo_governance::{
    BALLOT_PLACES, PollRule, Proposal, Reassignment, Repair, RepairError, RepairKind, Vote, repair_address,
};
use reparo_ledger::{Address, Datum, Network, Output, OutputRef, PlutusData};
use reparo_primitives::{Epoch, Hash32, Lovelace, cbor};
use reparo_tests::workbench::Workbench;

use super::{bench, bench_with, funds, propose_seizure};

const PRICE: Lovelace = Lovelace::ada(100);

fn refusal(bench: &Workbench, outputs: &[Output]) -> Option<RepairError> {
    let tx = bench.tx("faucet", |tx| outputs.iter().cloned().fold(tx, |tx, output| tx.output(output)));
    match bench.judge(&tx) {
        Ok(()) => None,
        Err(TxRefusal::Repair(cause)) => Some(cause),
        Err(cause) => panic!("the ledger refused: {cause}"),
    }
}

fn offer(bench: &Workbench, proposal: &Proposal, deposit: Lovelace) -> Option<RepairError> {
    refusal(bench, &[bench.deposit(proposal, deposit)])
}

fn seizure(bench: &Workbench, change: impl FnOnce(&mut Reassignment)) -> Proposal {
    let mut proposal = bench.reassignment(&funds(bench, "loser"), &bench.wallet("winner").address, false);
    let Repair::Reassign(reassignment) = &mut proposal.repair else { unreachable!() };
    change(reassignment);
    proposal
}

fn redaction(bench: &Workbench, label: u8) -> Proposal {
    bench.proposal(Repair::Redact(vec![Hash32::of(&[label])]))
}

#[test]
fn the_repair_address_is_the_published_one() {
    let published = "addr_test1wr9dzf7rkf90649y09yq6qtzaap85pufpfjyenkgxhxnfagd3phq6";
    assert_eq!(repair_address(Network::Testnet).to_string(), published);
}

#[test]
fn every_encoding_of_a_datum_is_the_same_proposal() {
    let bench = bench();
    let proposal = Proposal { bounty: Lovelace(5), ..redaction(&bench, 0) };
    let (address, tx) = (proposal.return_address.as_bytes(), proposal.repair.redacted()[0]);
    let unusual = cbor::encode(|w| {
        w.tag(102).array(2).uint(0u8).begin_array();
        w.begin_bytes().bytes(&address[..9]).bytes(&address[9..]).end().tag(2).bytes([0, 5]);
        w.tag(122).array(1).array(1).bytes(tx).end();
    });
    for encoded in [unusual, proposal.to_datum().to_cbor()] {
        assert_eq!(Proposal::from_datum(&PlutusData::decode(&encoded).unwrap()).as_ref(), Ok(&proposal));
    }
}

#[test]
fn paying_the_repair_address_in_any_other_way_is_invalid() {
    let bench = bench();
    let address = &bench.repair_rules().repair_address;
    let with_datum = |datum| Output::from_parts(address, &PRICE.into(), Some(&datum), None).unwrap();
    let good = bench.deposit(&redaction(&bench, 0), PRICE);
    let hashed = with_datum(Datum::Hash(Hash32::of(&redaction(&bench, 0).to_datum().to_cbor())));
    assert_eq!(refusal(&bench, std::slice::from_ref(&good)), None);
    for outputs in [vec![Output::new(address, PRICE)], vec![hashed], vec![good.clone(), good.clone()]] {
        assert!(matches!(refusal(&bench, &outputs), Some(RepairError::Deposit(_))));
    }
    let empty = bench.proposal(Repair::Redact(Vec::new())).to_datum();
    for datum in [PlutusData::integer(1), empty] {
        assert!(matches!(refusal(&bench, &[with_datum(Datum::Inline(datum))]), Some(RepairError::Datum(_))));
    }
    let returning = bench.tx("faucet", |tx| tx.edit(|body| body.collateral_return = Some(good.clone())));
    assert!(matches!(bench.judge(&returning), Err(TxRefusal::Repair(RepairError::Deposit(_)))));
}

#[test]
fn the_layer_is_absent_before_its_activation() {
    let mut bench = bench_with(|policy| policy.activation_epoch = Epoch(1));
    let stray = [Output::new(&bench.repair_rules().repair_address, PRICE)];
    assert_eq!(refusal(&bench, &stray), None);
    bench.enter(1);
    assert!(refusal(&bench, &stray).is_some());
}

#[test]
fn a_reassignment_must_be_sound() {
    let bench = bench();
    let ((target, _), to) = (funds(&bench, "loser").remove(0), &bench.wallet("winner").address);
    let (own_input, missing) = (funds(&bench, "faucet").remove(0), OutputRef { index: 1, ..target });
    let judge = |change: &dyn Fn(&mut Reassignment)| offer(&bench, &seizure(&bench, change), PRICE);
    let whole = Lovelace::ada(20_000_000);

    assert_eq!(judge(&|_| {}), None);
    assert_eq!(judge(&|r| r.targets.push(target)), Some(RepairError::DuplicateTarget(target)));
    assert_eq!(judge(&|r| r.targets.push(missing)), Some(RepairError::TargetNotUnspent(missing)));
    assert_eq!(
        offer(&bench, &bench.reassignment(std::slice::from_ref(&own_input), to, false), PRICE),
        Some(RepairError::TargetNotUnspent(own_input.0))
    );
    for amount in [whole.0 - 1, whole.0 + 1] {
        assert!(matches!(
            judge(&|r| r.outputs = vec![Output::new(to, Lovelace(amount))]),
            Some(RepairError::NotConserved { .. })
        ));
    }
    let dust = vec![Output::new(to, Lovelace(whole.0 - 1)), Output::new(to, Lovelace(1))];
    assert!(matches!(judge(&|r| r.outputs = dust.clone()), Some(RepairError::Output { index: 1, .. })));
    let burnt = Output::new(&bench.repair_rules().repair_address, whole);
    assert_eq!(
        judge(&|r| r.outputs = vec![burnt.clone()]),
        Some(RepairError::OutputToRepairAddress { index: 0 })
    );

    let mainnet = Address::new(Network::Mainnet, to.payment().unwrap(), None);
    for return_address in [mainnet, bench.repair_rules().repair_address.clone()] {
        let proposal = Proposal { return_address, ..redaction(&bench, 0) };
        assert!(matches!(offer(&bench, &proposal, PRICE), Some(RepairError::ReturnAddress(_))));
    }
}

#[test]
fn a_policy_can_forbid_a_kind_and_holds() {
    let bench = bench_with(|policy| (policy.redact, policy.hold_bond) = (None, None));
    assert_eq!(
        offer(&bench, &redaction(&bench, 0), PRICE),
        Some(RepairError::KindForbidden(RepairKind::Redact))
    );
    assert_eq!(offer(&bench, &seizure(&bench, |r| r.hold = true), PRICE), Some(RepairError::HoldForbidden));
}

#[test]
fn the_deposit_and_the_bounty_have_exact_bounds() {
    let bench = bench();
    let with_bounty = |bounty| Proposal { bounty, ..seizure(&bench, |r| r.hold = true) };
    let most = Lovelace::ada(10_000);
    let least = Lovelace::ada(100 + (100 + 2_000_000) + 10_000).0;
    let accepted = [least - 1, least, least + PRICE.0, least + PRICE.0 + 1]
        .map(|deposit| offer(&bench, &with_bounty(most), Lovelace(deposit)).is_none());
    assert_eq!(accepted, [false, true, true, false]);
    assert!(matches!(
        offer(&bench, &with_bounty(Lovelace(most.0 + 1)), Lovelace(least + 1)),
        Some(RepairError::Bounty { .. })
    ));
}

#[test]
fn the_price_doubles_until_the_ballot_is_full() {
    let mut bench = bench();
    for place in 0..BALLOT_PLACES as u8 {
        let id = bench.propose(&redaction(&bench, place));
        assert_eq!(bench.case(id).price, Lovelace(PRICE.0 << place));
    }
    assert_eq!(offer(&bench, &redaction(&bench, 99), Lovelace(PRICE.0 << 12)), Some(RepairError::BallotFull));
    bench.enter(1);
    assert_eq!(offer(&bench, &redaction(&bench, 99), PRICE), None);
}

#[test]
fn a_proposal_with_rounds_to_go_keeps_its_place() {
    let mut bench = bench_with(|policy| policy.redact = Some(PollRule { rounds: 2, ..PollRule::default() }));
    bench.propose(&redaction(&bench, 0));
    for (epoch, price) in [(1, 200), (2, 100)] {
        bench.poll(epoch, Vote::Yes);
        let state = bench.now();
        let quote = state.repairs().quote(bench.repair_rules(), state.ledger(), &redaction(&bench, 1));
        assert_eq!(quote.unwrap().price, Lovelace::ada(price));
    }
}

#[test]
fn proposals_may_overlap_but_not_repeat_or_take_what_is_reserved() {
    let mut bench = bench();
    let id = bench.propose(&seizure(&bench, |_| {}));
    let overlapping = seizure(&bench, |r| r.replaces = Some(id));
    assert_eq!(offer(&bench, &seizure(&bench, |_| {}), Lovelace::ada(200)), Some(RepairError::Duplicate(id)));
    assert_eq!(offer(&bench, &overlapping, Lovelace::ada(200)), None);

    let deposit = bench.outputs_at(&bench.repair_rules().repair_address);
    let theft = bench.reassignment(&deposit, &bench.wallet("winner").address, false);
    assert!(matches!(offer(&bench, &theft, Lovelace::ada(200)), Some(RepairError::TargetReserved { .. })));
    bench.poll(1, Vote::Yes);
    assert!(matches!(offer(&bench, &overlapping, PRICE), Some(RepairError::TargetReserved { .. })));
}

#[test]
fn an_approved_target_is_locked_from_the_close_even_as_collateral() {
    let mut bench = bench();
    let (output, _) = funds(&bench, "loser").remove(0);
    let (spend, pledge) = (bench.tx("loser", |tx| tx), bench.tx("user1", |tx| tx.collateral(output)));
    let proposal = propose_seizure(&mut bench, "loser", false);
    bench.slot = bench.rules.first_slot(Epoch(1));
    bench.forge_until(reparo_primitives::Slot(bench.rules.close(Epoch(1)).0 - 1), Vote::Yes);
    assert_eq!(bench.judge(&spend), Ok(()));
    bench.slot = bench.slot.plus(1);
    for tx in [spend, pledge] {
        assert_eq!(bench.judge(&tx), Err(RepairError::Locked { output, proposal }.into()));
    }
}

#[test]
fn a_hold_lasts_until_the_last_proposal_that_holds_it_is_decided() {
    let mut bench = bench();
    let spend = bench.tx("loser", |tx| tx);
    propose_seizure(&mut bench, "loser", true);
    assert!(bench.judge(&spend).is_err());
    bench.enter(1);
    bench.propose(&bench.reassignment(&funds(&bench, "loser"), &bench.wallet("user1").address, true));
    bench.enter(2);
    assert!(bench.judge(&spend).is_err(), "the first has lapsed, but the second still holds it");
    bench.slot = bench.rules.close(Epoch(2));
    assert_eq!(bench.judge(&spend), Ok(()));
}
