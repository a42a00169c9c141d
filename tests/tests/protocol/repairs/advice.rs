//! What a node tells proposers and voters: refusals, the state of a poll, standing votes and odds.

use reparo_chain::ChainRules;
use reparo_files::{config::VoteRule, policy};
use reparo_governance::{HeaderVotes, OddsError, PollRule, Status};
use reparo_ledger::AuxData;
use reparo_primitives::{Epoch, Ratio, Slot};
use reparo_query::repairs::{Audit, VoteSource, Votes};
use reparo_testnet::devnet::Profile;

use super::*;

#[test]
fn a_bad_request_is_refused_with_its_cause() {
    let mut story = Story::new(61);
    let (paid, user3) = (story.pay("user1", "user2", 1_000).id(), story.address("user3"));
    let spent = OutputRef::genesis(&story.address("user1"));
    let asking = |text: &str| Request { targets: vec![text.into()], ..reassign(&[], &user3) };
    let sharing = |amounts: &[Option<&str>]| {
        let payee = |amount: &Option<&str>| Payee {
            address: user3.clone(),
            amount: amount.map(|amount| amount.parse().unwrap()),
        };
        Request { to: amounts.iter().map(payee).collect(), ..reassign(&[output(paid, 0)], &user3) }
    };
    let cases = [
        (Request::default(), "ask for one thing"),
        (Request { redact: vec![paid.to_string()], ..replace(paid) }, "ask for one thing"),
        (asking(&paid.to_string()), "is not an output"),
        (asking("xyz#0"), "is not a transaction id"),
        (asking("ab#0"), "at least 4 digits"),
        (asking("0123456789#0"), "no transaction has an id that starts with 0123456789"),
        (reassign(&[output(paid, 9)], &user3), "no block has output"),
        (reassign(&[spent], &user3), "TargetNotUnspent"),
        (reassign(&[output(paid, 0); 2], &user3), "DuplicateTarget"),
        (reassign(&[OutputRef::genesis(&story.address("faucet"))], &user3), "RepairTooLarge"),
        (sharing(&[]), "say who gets"),
        (sharing(&[Some("1001ada")]), "exceed the 1,000 ada"),
        (sharing(&[Some("999ada")]), "nobody gets the remaining 1000000 lovelace"),
        (sharing(&[None, None]), "only one payee"),
        (sharing(&[Some("5"), None]), "BadRepairOutput: output 0"),
        (Request { datum: Some("ff".into()), ..sharing(&[None]) }, "a datum is Plutus data"),
        (Request { bounty: "10001ada".parse().unwrap(), ..sharing(&[None]) }, "BountyTooLarge"),
        (Request { reason: Some("long ".repeat(4_000)), ..sharing(&[None]) }, "shorten the reason"),
        (Request { hold: true, ..redact(paid) }, "a redaction has no targets"),
        (redact(paid), "NothingToRedact"),
        (redact(spent.tx), "UnknownRedactionTarget"),
    ];
    for (request, cause) in cases {
        let refusal = story.refusal(request);
        assert!(refusal.contains(cause), "expected {cause:?} in: {refusal}");
    }
}

#[test]
fn a_report_and_an_audit_follow_a_proposal_through_two_rounds() {
    let mut plan = blueprint(62);
    plan.policy = Some(policy::named("strict").unwrap());
    let mut story = Story::on(Workbench::new(&plan));
    let paid = story.pay("user1", "user2", 1_000).id();
    // The first place of the ballot is another's, and gets the opposite vote.
    let other = story.propose(reassign(&[output(paid, 1)], &story.address("user3")));
    let id = story.propose(reassign(&[output(paid, 0)], &story.address("user3")));
    let standing = |story: &mut Story| {
        let ProposalJson { status, poll, rounds, .. } = story.report(id);
        let running: Vec<bool> = rounds.iter().map(|round| round.running).collect();
        (status, running, poll.still_needed, poll.closes.slot.0, poll.applies.slot.0)
    };
    // 2/3 of 4/5 of 60 blocks is 32.
    assert_eq!(standing(&mut story), (Status::Pending, vec![], 33, 320, 600));
    story.bench.slot = Slot(200);
    (0..40).for_each(|_| story.bench.forge_with(HeaderVotes::cast([Vote::No, Vote::Yes]), &[]));
    assert_eq!(standing(&mut story), (Status::Voting, vec![true], 0, 320, 600));
    story.bench.slot = Slot(320);
    story.bench.forge(Vote::Yes, &[]);
    assert_eq!(standing(&mut story), (Status::Voting, vec![false], 33, 520, 600));
    story.bench.slot = Slot(400);
    (0..5).for_each(|_| story.bench.forge(Vote::Yes, &[]));
    assert_eq!(standing(&mut story), (Status::Voting, vec![false, true], 28, 520, 600));
    story.bench.enter(3);
    assert_eq!(standing(&mut story), (Status::Lapsed, vec![false, false], 0, 520, 600));
    let lapsed = story.report(id);
    assert_eq!(lapsed.refund, Some(Lovelace(lapsed.cost.price.0 / 2)));
    assert_eq!(lapsed.poll.closes.time, reparo_tests::workbench::START.0 + 52_000);

    let (rules, prefix) = (story.bench.rules.clone(), format!("{:.8}", id.to_string()));
    let mut audit = Audit::new(&rules, Some(&prefix));
    story.bench.links.iter().for_each(|link| audit.follow(link));
    let (proposals, voters) = audit.finish();
    assert_eq!((proposals[0].id, proposals[0].status), (other, Status::Vetoed));
    assert_eq!(proposals[1].rounds, lapsed.rounds);
    let voters: Vec<_> = voters.unwrap().unwrap().pools.into_values().flatten().collect();
    let said_yes =
        |epoch| voters.iter().filter(|voter| (voter.epoch, voter.vote) == (Epoch(epoch), Vote::Yes)).count();
    assert_eq!((voters.len(), said_yes(1), said_yes(2)), (45, 40, 5));
}

#[test]
fn the_first_standing_rule_that_fits_applies_unless_the_operator_has_voted() {
    let mut story = Story::new(64);
    let user3 = story.address("user3");
    let amounts = [99, 100, 500, 501].map(Lovelace::ada);
    let paid = story.send("user1", |tx| {
        amounts.into_iter().fold(tx, |tx, amount| tx.pay(&user3, amount)).metadata(AuxData::message("spam"))
    });
    let mut requests: Vec<_> =
        (0..4).map(|index| reassign(&[output(paid.id(), index)], &story.address("user2"))).collect();
    requests.extend([redact(paid.id()), replace(paid.id())]);
    let ids: Vec<_> = requests.into_iter().map(|request| story.propose(request)).collect();
    let rules = [
        "vote = 'no'\nkind = 'redact'",
        "vote = 'yes'\nmin_amount = '100ada'\nmax_amount = '500ada'",
        "vote = 'no'\nverified_cascade = false\nmin_amount = '100ada'",
        "vote = 'yes'\nverified_cascade = true",
    ];
    let rules = rules.map(|rule| toml::from_str::<VoteRule>(rule).unwrap());
    let (view, pool) = (story.view(), story.bench.credentials[0].pool_id());
    let mut votes = Votes::load(story.folder.path(), &rules).unwrap();
    votes.set(ids[2], Vote::Abstain).unwrap();

    let expected = [
        (Vote::Abstain, VoteSource::Default, None),
        (Vote::Yes, VoteSource::Rule, Some(2)),
        (Vote::Abstain, VoteSource::Operator, None),
        (Vote::No, VoteSource::Rule, Some(3)),
        (Vote::No, VoteSource::Rule, Some(1)),
        (Vote::Yes, VoteSource::Rule, Some(4)),
    ];
    for (id, expected) in ids.into_iter().zip(expected) {
        let own = votes.own(&view, &story.bench.case(id), pool, &story.report(id).effect.stake).unwrap();
        assert_eq!((own.vote, own.source, own.rule), expected);
        assert_eq!(votes.current(&view).unwrap().get(&id).copied().unwrap_or_default(), expected.0);
    }
}

#[test]
fn the_odds_of_two_fifths_of_the_stake_on_each_profile() {
    let odds = |profile: &str, threshold: &str, rounds, share: &str| {
        let mut plan = blueprint(65);
        plan.profile = Profile::named(profile).unwrap();
        let rules = ChainRules::new(&plan.build().unwrap().genesis).unwrap().repairs.unwrap();
        let odds =
            rules.odds(PollRule { threshold: threshold.parse().unwrap(), rounds }, share.parse().unwrap())?;
        Ok(format!("{} {}", odds.plain, odds.withholding))
    };
    // Only the quorum then stands in the way of one that withholds: 25 of 60 slots at 1/2, and 33 at 2/3.
    assert_eq!(odds("fast", "1/2", 1, "2/5").unwrap(), "4.4e-2 4.4e-1");
    assert_eq!(odds("fast", "2/3", 1, "2/5").unwrap(), "8.5e-6 1.3e-2");
    assert!(odds("default", "1/2", 1, "2/5").unwrap().starts_with("2.6e-3 "));
    assert_eq!(odds("fast", "1/2", 2, "2/5").unwrap(), "2.0e-3 2.0e-1");
    assert_eq!(odds("fast", "1/2", 1, "1"), Err(OddsError::Share(Ratio::ONE)));
    assert_eq!(
        odds("fast", "1/2", u32::MAX, "2/5"),
        Err(OddsError::TooLarge { blocks: 60, rounds: u32::MAX })
    );
}
