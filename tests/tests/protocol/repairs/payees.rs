//! Whether a repair pays who was robbed, however the thief dresses it up.

use reparo_files::policy;
use reparo_governance::Debit;
use reparo_ledger::PlutusData;
use reparo_query::{Names, repairs::Votes};

use super::*;

#[test]
fn a_thief_who_adds_an_input_of_his_own_is_not_the_one_robbed() {
    let mut plan = blueprint(65);
    plan.policy = Some(policy::named("recovery").unwrap());
    let mut story = Story::on(Workbench::new(&plan));
    let [victim, thief, mule] = ["user1", "user2", "user3"].map(|wallet| story.address(wallet));
    // All of the victim's 10,000,000 ada go to the mule, and the thief's own come back as change.
    let (input, held) = story.bench.outputs_at(&victim).remove(0);
    let keys = ["user1", "user2"].map(|wallet| story.bench.wallet(wallet).payment.secret());
    let (own, owned) = story.bench.outputs_at(&thief).remove(0);
    let theft = TxBuilder::new(&story.bench.testnet.genesis.params, &thief).pay(&mule, held.value());
    let theft = theft.input(input, held).input(own, owned).sign(&keys).unwrap().verify().unwrap();
    story.bench.include(&theft);

    let recover =
        |to| Request { recover: vec![format!("{}#0", theft.id())], to: all_to(to), ..Request::default() };
    let undo = |to| Request { to: all_to(to), ..replace(theft.id()) };
    let rule = toml::from_str("vote = 'yes'\npayee_robbed = true").unwrap();
    let votes = Votes::load(story.folder.path(), &[rule]).unwrap();
    for (request, expected) in [
        (recover(&victim), Some(true)),
        (recover(&thief), Some(false)),
        (replace(theft.id()), Some(true)),
        (undo(&thief), Some(false)),
        (undo(&victim), Some(false)),
        (reassign(&[output(theft.id(), 0)], &victim), None),
    ] {
        let mut story = Story::on(story.bench.clone());
        let plan = story.plan(Request { return_address: Some(story.address("faucet")), ..request });
        let view = story.view();
        let preview = repairs::preview(&story.bench.rules, &view, view.state(), plan.clone()).unwrap();
        let preview = preview.briefed(&Names::default());
        assert_eq!(preview.briefing.payee_robbed, expected, "{plan:?}");

        let datum = PlutusData::decode(&hex::decode(preview.datum.unwrap()).unwrap()).unwrap();
        let id = match plan.recover.is_empty() {
            true => story.propose_plan(&plan),
            false => story.bench.propose_debit(&Debit::from_datum(&datum).unwrap().unwrap()),
        };
        let voted = votes.current(&story.view()).unwrap().contains_key(&id);
        assert_eq!(voted, expected == Some(true), "{plan:?}");
    }
}
