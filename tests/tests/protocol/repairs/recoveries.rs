//! Recoveries: where a plan finds stolen value, what it cannot reach, and what it tells the victim and the voters.

use reparo_governance::{Debit, Schedule, Status, settlement_id};
use reparo_ledger::{AssetId, AssetName, Certificate, Credential, NativeScript, PlutusData, Value};
use reparo_primitives::{Epoch, Hash};
use reparo_query::repairs::{Preview, Verdict, Votes, trace};
use reparo_testnet::devnet::Blueprint;
use reparo_tests::flight;

use super::*;

fn story(seed: u8) -> Story {
    Story::on(Workbench::new(&Blueprint { policy: Some(Schedule::recovery()), ..blueprint(seed) }))
}

fn recover(stolen: OutputRef) -> Request {
    Request { recover: vec![stolen.to_string()], hold: true, ..Request::default() }
}

fn debits(preview: &Preview) -> Vec<Debit> {
    let datums =
        preview.recovery.iter().flat_map(|recovery| &recovery.proposals).flat_map(|part| &part.datum);
    let read = |datum| Debit::from_datum(&PlutusData::decode(&hex::decode(datum).unwrap()).unwrap());
    datums.map(|datum| read(datum).unwrap().unwrap()).collect()
}

fn lost(preview: &Preview) -> Vec<(&str, u64)> {
    let losses = preview.recovery.iter().flat_map(|recovery| &recovery.losses);
    losses.map(|loss| (loss.cause.as_str(), loss.amount.lovelace.0)).collect()
}

impl Story {
    /// It checks that the plan accounts for every stolen lovelace.
    fn accounted(&mut self, request: Request) -> Preview {
        let plan = self.plan(Request { return_address: Some(self.address("faucet")), ..request });
        let view = self.view();
        let preview = repairs::preview(&self.bench.rules, &view, view.state(), plan).unwrap();
        if let Some(recovery) = &preview.recovery {
            let claimed = recovery.claimed.iter().map(|claim| claim.amount.lovelace.0);
            let rest: u64 = lost(&preview).iter().map(|(_, amount)| *amount).chain(claimed).sum();
            assert_eq!(
                preview.effect.moved.0 + recovery.repaid.lovelace.0 + rest,
                recovery.stolen.lovelace.0
            );
        }
        preview
    }

    fn recover(&mut self, request: Request) -> Vec<ProposalId> {
        debits(&self.accounted(request)).iter().map(|debit| self.bench.propose_debit(debit)).collect()
    }

    fn steal(&mut self, victim: &str, ada: u64) -> OutputRef {
        output(self.pay(victim, "user2", ada).id(), 0)
    }

    /// The thief spends exactly these outputs.
    fn spend(
        &mut self,
        loot: &[OutputRef],
        build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
    ) -> VerifiedTx {
        let loot: Vec<_> = loot.iter().map(|reference| (*reference, self.unspent(*reference))).collect();
        self.send("user2", |tx| {
            build(loot.into_iter().fold(tx, |tx, (reference, held)| tx.input(reference, held)))
        })
    }

    fn paid_by(&self, id: ProposalId) -> Value {
        self.unspent(output(settlement_id(id), 0)).value()
    }
}

#[test]
fn mints_certificates_and_donations_cost_only_what_they_spend() {
    let mut story = story(61);
    let stolen = story.steal("user1", 1_000);
    let (policy, name) = (NativeScript::All(Vec::new()), AssetName::new(b"junk").unwrap());
    let minted = story.spend(&[stolen], |tx| tx.mint(policy, name, 5));
    let registered = story.spend(&[output(minted.id(), 0)], |tx| {
        tx.certificate(Certificate::Register { credential: Credential::Key(Hash([9; 28])), deposit: None })
    });
    let donated =
        story.spend(&[output(registered.id(), 0)], |tx| tx.edit(|body| body.donation = Lovelace::ada(7)));
    let fees: u64 = [&minted, &registered, &donated].map(|tx| tx.body().fee.0).iter().sum();
    let junk = story.unspent(output(donated.id(), 0));
    let dust = story
        .bench
        .testnet
        .genesis
        .params
        .min_lovelace(
            &junk.with_value(&Value::checked_sub(&junk.value(), &Lovelace::ada(980).into()).unwrap()),
        )
        .0;

    let preview = story.accounted(recover(stolen));
    assert_eq!(
        lost(&preview),
        [("fees", fees), ("donated", 7_000_000), ("deposits", 2_000_000), ("dust", dust)]
    );
    let (before, id) = (story.balance("user1"), story.recover(recover(stolen))[0]);
    assert_eq!(story.report(id).recovery.unwrap().verdict, Verdict::Verified);
    assert!(story.refusal(recover(stolen)).contains(&format!("open proposal {id} recovers this already")));
    story.pass();
    assert_eq!(story.balance("user1").0 - before.0, 991_000_000 - fees - dust);
    assert_eq!(story.report(id).effect.moved, preview.effect.moved);
    assert!(story.refusal(recover(stolen)).contains("already repaid"));
    assert_eq!(trace(&story.view(), &stolen.to_string()).unwrap().repaid.lovelace, preview.effect.moved);
}

#[test]
fn two_thefts_that_are_merged_and_half_paid_away_are_both_repaid() {
    let mut story = story(62);
    let thefts = [story.steal("user1", 1_000), story.steal("user3", 1_000)];
    let fence = story.address("pool1-owner");
    let fee = story.spend(&thefts, |tx| tx.pay(&fence, Lovelace::ada(990))).body().fee;
    let first = story.recover(recover(thefts[0]))[0];
    let overlaps = story.accounted(recover(thefts[1])).overlaps;
    assert_eq!(
        overlaps.iter().map(|other| (other.proposal, other.conflicts)).collect::<Vec<_>>(),
        [(first, false)]
    );
    let overlaps = story.accounted(replace(thefts[1].tx)).overlaps;
    assert_eq!(
        overlaps.iter().map(|other| (other.proposal, other.conflicts)).collect::<Vec<_>>(),
        [(first, true)]
    );
    let second = story.recover(recover(thefts[1]))[0];
    story.pass();
    let paid = [first, second].map(|id| story.paid_by(id).lovelace.0);
    assert_eq!(paid, [1_000_000_000, 1_000_000_000 - fee.0]);
}

#[test]
fn stolen_tokens_come_back_but_for_those_burnt() {
    let mut story = story(63);
    let (policy, name) = (NativeScript::All(Vec::new()), AssetName::new(b"gem").unwrap());
    let gem = AssetId { policy: policy.hash(), name: name.clone() };
    let gems = |ada, count| Value::from(Lovelace::ada(ada)).with_asset(gem.clone(), count);
    let (thief, fence) = (story.address("user2"), story.address("user3"));
    let theft = story.send("user1", |tx| tx.mint(policy.clone(), name.clone(), 10).pay(&thief, gems(50, 10)));
    let stolen = output(theft.id(), 0);
    story.spend(&[stolen], |tx| tx.mint(policy, name, -3).pay(&fence, gems(20, 4)));
    let burnt = story.accounted(recover(stolen)).recovery.unwrap().losses.pop().unwrap();
    assert_eq!(
        (burnt.cause.as_str(), burnt.amount.assets.into_values().collect()),
        ("burnt", vec!["3".to_owned()])
    );
    let id = story.recover(recover(stolen))[0];
    story.pass();
    assert_eq!(story.paid_by(id).quantity(&gem), 7);
}

#[test]
fn a_script_is_flagged_and_can_be_spared() {
    let mut story = story(64);
    let stolen = story.steal("user1", 1_000);
    let contract = Address::new(story.address("user1").network(), Credential::Script(Hash([5; 28])), None);
    let locked = story.spend(&[stolen], |tx| tx.pay(&contract, Lovelace::ada(600)));
    let flags =
        |preview: &Preview| preview.effect.debits.iter().map(|debit| debit.script).collect::<Vec<_>>();
    assert_eq!(flags(&story.accounted(recover(stolen))), [true, false]);
    let sparing = story.accounted(Request { spare: vec![contract], ..recover(stolen) });
    assert_eq!(flags(&sparing), [false]);
    assert_eq!(lost(&sparing), [("fees", locked.body().fee.0), ("spared", 600_000_000)]);
}

#[test]
fn a_sham_is_a_mismatch_or_pays_another_and_blocks_no_plan() {
    let mut story = story(65);
    let stolen = story.steal("user1", 1_000);
    let to_fence = story.recover(Request { to: all_to(&story.address("user3")), ..recover(stolen) })[0];
    let mut greedy = debits(&story.accounted(recover(stolen))).remove(0);
    let clean = story.bench.outputs_at(&story.address("user3"))[0].0;
    greedy.takes.push((clean, Lovelace::ada(5).into()));
    greedy.payouts = vec![Output::new(&story.address("user1"), Lovelace::ada(1_005))];
    let greedy = story.bench.propose_debit(&greedy);
    let problem = story.report(greedy).recovery.unwrap().problem.unwrap();
    assert_eq!(problem, format!("it takes 5000000 lovelace from {clean}, whose traced share is 0 lovelace"));
    let preview = story.accounted(recover(stolen));
    assert_eq!(preview.effect.moved, Lovelace::ada(1_000));
    assert_eq!(preview.overlaps.iter().map(|other| other.proposal).collect::<Vec<_>>(), [to_fence, greedy]);

    // The amount is what it takes, and not the ten million of its targets.
    let rule = toml::from_str("vote = 'no'\nverified_recovery = false\nmax_amount = '1005ada'").unwrap();
    let votes = Votes::load(story.folder.path(), &[rule]).unwrap().current(&story.view()).unwrap();
    assert_eq!(
        [to_fence, greedy].map(|id| votes.get(&id).copied().unwrap_or_default()),
        [Vote::Abstain, Vote::No]
    );
}

#[test]
fn a_replaced_theft_is_repaid_and_its_trace_shows_to_whom() {
    let mut story = story(70);
    let (stolen, safe) = (story.steal("user1", 1_000), story.address("user3"));
    story.propose(Request { to: all_to(&safe), ..replace(stolen.tx) });
    story.pass();
    assert!(story.refusal(recover(stolen)).contains("already repaid"));
    let holdings = trace(&story.view(), &stolen.to_string()).unwrap().holdings;
    let found: Vec<_> =
        holdings.into_iter().map(|holding| (holding.output.address, holding.traced)).collect();
    assert_eq!(found, [(safe, Lovelace::ada(1_000))]);
}

#[test]
fn a_long_flight_is_followed_to_its_end() {
    let mut story = story(66);
    let stolen = flight::hops(&mut story.bench, 1_200);
    let preview = story.accounted(recover(stolen));
    assert_eq!(
        (preview.effect.debits.len(), lost(&preview).len(), preview.recovery.unwrap().hops),
        (1, 1, 1_200)
    );
}

#[test]
fn a_wide_flight_fills_the_ballot_largest_first_and_the_rest_follows() {
    let mut story = story(67);
    let stolen = flight::outputs(&mut story.bench, 4_000);
    let preview = story.accounted(recover(stolen));
    let parts = &preview.recovery.as_ref().unwrap().proposals;
    assert_eq!(parts.iter().map(|part| part.targets).collect::<Vec<_>>(), [300; 12]);
    assert!(preview.effect.debits[0].taken.lovelace > Lovelace::ada(900_000));
    assert_eq!(lost(&preview)[1], ("ballot", 401 * 5_000_000));
    let ids = story.recover(recover(stolen));
    assert!(ids.iter().zip(parts).all(|(id, part)| story.bench.case(*id).deposit == part.cost.deposit));
    assert!(story.refusal(recover(stolen)).contains("plan again in the next epoch"));
    story.pass();
    assert!(ids.iter().all(|id| story.bench.case(*id).status == Status::Enacted));
    assert_eq!(story.accounted(recover(stolen)).effect.moved, Lovelace::ada(401 * 5));
}

#[test]
fn the_victim_sees_the_deadline_and_the_voters_see_the_weight() {
    let mut story = story(68);
    let stolen = output(story.pay("user1", "pool3-owner", 9_000_000).id(), 0);
    let deadline = story.accounted(recover(stolen)).deadline.unwrap();
    assert_eq!(
        (deadline.propose_before.epoch, deadline.weighs_from, deadline.passed),
        (Epoch(1), Epoch(2), false)
    );
    story.bench.enter(1);
    assert!(story.accounted(recover(stolen)).deadline.unwrap().passed);
    let id = story.recover(recover(stolen))[0];
    story.bench.enter(2);
    let (weight, ledger) = (story.report(id).weight.unwrap(), story.bench.now().ledger().clone());
    let pool = ledger.active_delegation(&story.address("pool3-owner").stake().unwrap()).unwrap().0;
    assert_eq!((weight.epoch, weight.total), (Epoch(2), ledger.distribution().total()));
    let pools: Vec<_> = weight.pools.iter().map(|pool| (pool.pool_id, pool.targeted)).collect();
    assert_eq!(pools, [(pool, Lovelace::ada(9_000_000))]);

    story.bench.enter(3);
    let report = story.report(id);
    assert_eq!(
        (report.rounds[0].void, report.poll.opens.epoch, report.poll.applies.epoch),
        (true, Epoch(3), Epoch(4))
    );
}

#[test]
fn bad_requests_name_their_cause() {
    let mut old = Story::new(69);
    let stolen = old.steal("user1", 1_000);
    assert!(old.refusal(recover(stolen)).contains("needs a policy of version 2"));

    let mut story = story(69);
    let stolen = story.steal("user1", 1_000);
    let (payee, genesis) = (story.address("user3"), OutputRef::genesis(&story.address("user3")));
    let split = vec![Payee { address: payee.clone(), amount: Some("5ada".parse().unwrap()) }];
    for (request, cause) in [
        (recover(output(stolen.tx, 9)), "no block has output"),
        (recover(genesis), "say who gets it"),
        (recover(output(stolen.tx, 1)), "back with its payee"),
        (Request { to: split, ..recover(stolen) }, "to one address"),
        (Request { replace: Some(stolen.tx.to_string()), ..recover(stolen) }, "ask for it alone"),
        (Request { spare: vec![payee], ..replace(stolen.tx) }, "only a recovery can spare"),
        (
            Request { spare: vec![story.address("user2")], ..recover(stolen) },
            "1,000 ada with a holder that is spared",
        ),
    ] {
        let refusal = story.refusal(request);
        assert!(refusal.contains(cause), "{refusal}");
    }
}
