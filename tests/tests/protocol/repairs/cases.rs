//! The incidents of the Reparo paper in UTxO form, thieves who run, and repairs of repairs.

use reparo_chain::TxRefusal;
use reparo_governance::{Repair, RepairError, Status, settlement_id};
use reparo_ledger::{
    AssetId, AssetName, Aux, AuxData, Credential, Datum, ExUnits, Language, NativeScript, PlutusData,
    RedeemerPointer, RedeemerTag, Script, TxError, Value,
};
use reparo_primitives::{Epoch, Hash, Hash32};
use reparo_query::repairs::{Verdict, superseded_by, trace};
use reparo_testnet::devnet::WalletPlan;

use super::*;

fn script_address(story: &Story, script: &Script) -> Address {
    Address::new(story.address("user1").network(), Credential::Script(script.hash()), None)
}

fn signed_by(story: &Story, wallet: &str) -> Script {
    NativeScript::Signature(story.bench.wallet(wallet).payment.public().hash()).into()
}

#[test]
fn the_dao_a_theft_through_several_hands_is_undone_to_a_new_address() {
    let mut plan = blueprint(41);
    let wallets =
        [("victim", 8_000_000, Some(0)), ("thief", 0, Some(2)), ("mule", 0, Some(2)), ("safe", 0, Some(1))];
    plan.wallets.extend(wallets.map(|(name, ada, pool)| WalletPlan {
        name: name.into(),
        funds: Lovelace::ada(ada),
        pool,
    }));
    let mut story = Story::on(Workbench::new(&plan));
    let savings = story.bench.outputs_at(&story.address("user2")).remove(0);
    let undone = [
        story.pay("victim", "thief", 7_999_000),
        story.pay("thief", "mule", 7_000_000),
        story.pay("mule", "user2", 500_000),
        // An innocent merchant, who pays on with the stolen coins and its own together.
        story.pay("user2", "mule", 10_200_000),
    ];
    let bystander = story.pay("user3", "user1", 5);
    let fees = Lovelace::checked_sum(undone.iter().map(|tx| tx.body().fee)).unwrap();
    let recovered = Lovelace::ada(8_000_000).checked_sub(fees).unwrap();

    let id =
        story.propose(Request { to: all_to(&story.address("safe")), hold: true, ..replace(undone[0].id()) });
    story.bench.enter(1);
    let voting = story.report(id);
    let cascade = voting.cascade.unwrap();
    assert_eq!(cascade.verdict, Verdict::Verified);
    assert!(cascade.transactions.iter().map(|tx| tx.id).eq(undone.iter().map(|tx| tx.id())));
    assert_eq!(superseded_by(&story.view(), undone[0].id()).unwrap(), None);

    story.bench.poll(1, Vote::Yes);
    story.bench.enter(2);
    assert_eq!(story.balance("safe"), recovered);
    assert_eq!(["victim", "thief", "mule"].map(|wallet| story.balance(wallet)), [Lovelace::ZERO; 3]);
    let restored = output(settlement_id(id), 1);
    assert_eq!(story.bench.outputs_at(&story.address("user2")), [(restored, savings.1)]);
    for tx in &undone {
        assert_eq!(superseded_by(&story.view(), tx.id()).unwrap(), Some(id));
        assert!(story.view().tx(tx.id()).unwrap().is_some());
        let replayed = story.bench.judge(tx).unwrap_err().to_string();
        assert!(replayed.starts_with("BadInputsUTxO"), "{replayed}");
    }
    story.pay("user1", "user3", 10_000_002);
    assert_eq!(superseded_by(&story.view(), bystander.id()).unwrap(), None);

    // What voters were shown is what elected epoch 2, and it is still shown once the stake has moved on.
    let elected = story.bench.tip().summarise().stake;
    story.pay("safe", "user1", 7_000_000);
    story.bench.enter(5);
    let (forecast, settled) = (voting.effect.stake, story.report(id).effect.stake);
    assert_eq!((forecast.forecast, settled.forecast, settled.epoch), (true, false, Epoch(2)));
    assert_eq!(serde_json::json!(forecast.pools), serde_json::json!(settled.pools));
    assert!(
        settled.pools.iter().all(|pool| elected[&pool.pool_id] == pool.after && pool.before != pool.after)
    );
    let second = story.bench.credentials[1].pool_id();
    assert_eq!(Some(elected[&second]), Lovelace::ada(30_000_000).checked_add(recovered));
}

#[test]
fn parity_a_dead_scripts_outputs_move_to_a_fixed_one_with_their_datums() {
    let mut story = Story::new(42);
    let (dead, fixed) = (Script::from(NativeScript::Any(vec![])), signed_by(&story, "user2"));
    let (from, to) = (script_address(&story, &dead), script_address(&story, &fixed));
    let datums = [Datum::Inline(PlutusData::bytes("owners")), Datum::Hash(Hash32::of(b"terms"))];
    let locked = |address, datum| {
        Output::from_parts(address, &Lovelace::ada(500).into(), Some(datum), Some(&dead)).unwrap()
    };
    let tx =
        story.send("user1", |tx| tx.output(locked(&from, &datums[0])).output(locked(&from, &datums[1]))).id();
    let attempt = story.bench.tx("user2", |spend| spend.input(output(tx, 0), story.unspent(output(tx, 0))));
    assert!(story.bench.judge(&attempt).unwrap_err().to_string().starts_with("ScriptWitnessNotValidating"));

    let id = story.propose(reassign(&[output(tx, 0), output(tx, 1)], &to));
    story.pass();
    let moved = [0, 1].map(|index| output(settlement_id(id), index));
    assert_eq!(story.bench.outputs_at(&to), [0, 1].map(|index| (moved[index], locked(&to, &datums[index]))));
    assert_eq!(story.bench.outputs_at(&from), []);
    story.send("user2", |tx| tx.input(moved[0], locked(&to, &datums[0])).script(fixed));
}

#[test]
fn quadriga_coins_and_tokens_at_an_address_that_nobody_owns_go_to_their_creditors() {
    let mut story = Story::new(43);
    let nowhere = Address::new(story.address("user1").network(), Credential::Key(Hash([0xde; 28])), None);
    let (policy, name) = (signed_by(&story, "user1"), AssetName::new(b"REX").unwrap());
    let token = AssetId { policy: policy.hash(), name: name.clone() };
    let with_tokens = |ada| Value::from(Lovelace::ada(ada)).with_asset(token.clone(), 7);
    let lost = story.send("user1", |tx| tx.mint(policy, name, 7).pay(&nowhere, with_tokens(1_000))).id();

    let mut request = reassign(&[output(lost, 0)], &story.address("user2"));
    request.to.push(Payee { address: story.address("user3"), amount: Some("400ada".parse().unwrap()) });
    let id = story.propose(request);
    story.pass();
    let paid = [0, 1].map(|index| story.unspent(output(settlement_id(id), index)));
    assert_eq!(paid[0], Output::new(&story.address("user2"), with_tokens(600)));
    assert_eq!(paid[1], Output::new(&story.address("user3"), Lovelace::ada(400)));
    let balances = story.report(id).effect.balances;
    let nets: Vec<_> =
        balances.iter().map(|net| (net.loses.lovelace, net.gets.lovelace, net.gets.assets.len())).collect();
    assert_eq!(
        nets,
        [(1_000, 0, 0), (0, 400, 0), (0, 600, 1)].map(|(loses, gets, assets)| (
            Lovelace::ada(loses),
            Lovelace::ada(gets),
            assets
        ))
    );
    story.pay("user3", "user1", 10_000_300);
}

#[test]
fn a_script_output_with_no_datum_gets_one_and_can_then_be_spent() {
    let mut story = Story::new(44);
    // (program 1.0.0 (lam _ (lam _ (lam _ (con unit ())))))
    let script = Script::plutus(Language::PlutusV2, &hex::decode("46010000222499").unwrap());
    let contract = script_address(&story, &script);
    let stuck = output(story.send("user1", |tx| tx.pay(&contract, Lovelace::ada(900))).id(), 0);
    let spend = |story: &Story, reference| {
        let collateral = story.bench.outputs_at(&story.address("user2"))[0].0;
        let (pointer, budget) = (
            RedeemerPointer { tag: RedeemerTag::Spend, index: 0 },
            ExUnits { memory: 10_000, steps: 1_000_000 },
        );
        story.bench.judge(&story.bench.tx("user2", |tx| {
            let tx =
                tx.input(reference, story.unspent(reference)).script(script.clone()).collateral(collateral);
            tx.redeemer(pointer, PlutusData::integer(0), budget)
        }))
    };
    assert!(spend(&story, stuck).unwrap_err().to_string().starts_with("UnspendableUTxONoDatumHash"));

    let id = story.propose(Request { datum: Some("d87980".into()), ..reassign(&[stuck], &contract) });
    story.pass();
    assert_eq!(spend(&story, output(settlement_id(id), 0)), Ok(()));
}

#[test]
fn unlawful_metadata_is_erased_and_the_same_block_and_transaction_are_repaired_again() {
    let mut story = Story::new(45);
    let (user2, user3) = (story.address("user2"), story.address("user3"));
    let posts =
        [("user1", "first unlawful text"), ("user3", "second unlawful text")].map(|(wallet, text)| {
            story.bench.tx(wallet, |tx| tx.pay(&user2, Lovelace::ada(5)).metadata(AuxData::message(text)))
        });
    story.bench.forge(Vote::Abstain, &posts);
    let (header, [first, second]) = (story.bench.links[0].header().clone(), posts.map(|tx| tx.id()));
    let erased = |story: &mut Story| {
        [first, second].map(|tx| *story.view().tx(tx).unwrap().unwrap().tx.aux() == Aux::Erased)
    };

    for (index, tx, expected) in [(0, first, [true, false]), (1, second, [true, true])] {
        let redaction = story.propose(redact(tx));
        let reassignment = story.propose(reassign(&[output(first, index)], &user3));
        story.pass();
        let enacted = story.report(redaction);
        assert_eq!(
            (enacted.status, enacted.stable, enacted.effect.redacts[0].erased),
            (Status::Enacted, false, false)
        );
        (0..story.bench.rules.praos.k).for_each(|_| story.bench.forge(Vote::Abstain, &[]));
        let stable = story.report(redaction);
        assert!(stable.stable && stable.effect.redacts[0].erased);
        assert!(!serde_json::to_string(&enacted).unwrap().contains("unlawful"));
        assert_eq!(erased(&mut story), expected);
        assert_eq!(story.unspent(output(settlement_id(reassignment), 0)).address(), user3);
    }
    assert_eq!(*story.view().block(0).unwrap().unwrap().header(), header);
    assert!(story.refusal(redact(first)).starts_with("NothingToRedact"));
}

#[test]
fn overlapping_redactions_of_many_blocks_are_carried_out_together() {
    let mut story = Story::new(52);
    let to = story.address("user2");
    let [[a, b], [c, d]] = [(); 2].map(|()| {
        let posts = ["user1", "user3"].map(|wallet| {
            story.bench.tx(wallet, |tx| tx.pay(&to, Lovelace::ada(5)).metadata(AuxData::message("unlawful")))
        });
        story.bench.forge(Vote::Abstain, &posts);
        posts.map(|tx| tx.id())
    });
    let [first, second] =
        [vec![d, b], vec![a, d]].map(|txs| story.bench.propose(&story.bench.proposal(Repair::Redact(txs))));
    story.pass();
    (0..story.bench.rules.praos.k).for_each(|_| story.bench.forge(Vote::Abstain, &[]));

    let view = story.view();
    let erased_by = [a, b, c, d].map(|tx| {
        let found = view.tx(tx).unwrap().unwrap();
        let warrant = found.block.warrant(found.place.index.into());
        assert_eq!(found.block.has_auxiliary_data(found.place.index), warrant.is_none());
        warrant.map(|warrant| warrant.proposal)
    });
    assert_eq!(erased_by, [Some(second), Some(first), None, Some(first)]);
}

#[test]
fn a_thief_who_runs_makes_a_plain_repair_stale_and_cannot_run_from_a_held_one() {
    let mut story = Story::new(46);
    let (victim, hideout) = (story.address("user1"), story.address("user3"));
    let run = |story: &Story, loot| {
        story.bench.tx("user2", |tx| {
            tx.input(loot, story.unspent(loot)).pay(&story.address("user2"), Lovelace::ada(900))
        })
    };
    let loot = output(story.pay("user1", "user2", 1_000).id(), 0);

    let plain = story.propose(reassign(&[loot], &victim));
    let escape = run(&story, loot);
    story.bench.include(&escape);
    story.pass();
    let stale = story.report(plain);
    assert_eq!((stale.status, stale.effect.before[0].spent_by), (Status::Stale, Some(escape.id())));
    assert_eq!(stale.refund, Some(stale.cost.deposit));

    let loot = trace(&story.view(), &loot.to_string()).unwrap().holdings[0].output.id.unwrap();
    assert_eq!(loot, output(escape.id(), 0));
    let escape =
        story.bench.tx("user2", |tx| tx.input(loot, story.unspent(loot)).pay(&hideout, Lovelace::ada(800)));
    assert_eq!(story.bench.judge(&escape), Ok(()));
    let held = story.propose(Request { hold: true, ..reassign(&[loot], &victim) });
    let locked = Err(TxRefusal::from(RepairError::Locked { output: loot, proposal: held }));
    assert_eq!(story.bench.judge(&escape), locked);
    story.bench.poll(3, Vote::Yes);
    assert_eq!(story.bench.judge(&escape), locked);
    story.bench.enter(4);
    assert_eq!(story.bench.judge(&escape), Err(TxError::UnknownInput(loot).into()));
    assert_eq!(story.unspent(output(settlement_id(held), 0)), Output::new(&victim, Lovelace::ada(900)));
}

#[test]
fn a_repairs_output_is_repaired_and_a_trace_follows_it_all_the_way() {
    let mut story = Story::new(47);
    let paid = story.pay("user1", "user2", 1_000).id();
    let first = story.propose(reassign(&[output(paid, 0)], &story.address("user1")));
    story.pass();
    let second = story.propose(reassign(&[output(settlement_id(first), 0)], &story.address("user3")));
    story.pass();
    // 1,000 traced ada mix with 10,000,000 older ones. The change is the older coins, and the rest is paid on.
    let mixed = story.pay("user3", "user2", 10_000_500);

    let trace = trace(&story.view(), &format!("{:.9}#0", paid.to_string())).unwrap();
    let hops: Vec<_> = trace.hops.iter().map(|hop| (hop.repair, hop.traced)).collect();
    assert_eq!(hops, [Some(first), Some(second), None].map(|repair| (repair, Lovelace::ada(1_000))));
    let largest = &trace.holdings[0];
    let share = 1_000_000_000 * 10_000_500_000_000 / (10_000_500_000_000 + u128::from(mixed.body().fee.0));
    assert_eq!((largest.output.id, largest.traced), (Some(output(mixed.id(), 0)), Lovelace(share as u64)));
    assert!(trace.complete && trace.holdings.len() == 1);
    assert!(story.refusal(replace(paid)).contains(&format!("repair {first} has already taken")));
}
