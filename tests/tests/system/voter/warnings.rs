//! Each proposal that could mislead a voter, in the terminal and in JSON.

use reparo_files::ids::short;
use reparo_governance::{HeaderVotes, ProposalId, Vote};
use reparo_ledger::{
    Address, AssetId, AssetName, Credential, Datum, NativeScript, Output, OutputRef, PlutusData, Script,
};
use reparo_primitives::{Hash, Lovelace, TxId};
use reparo_query::repairs::{Payee, Request};
use reparo_tests::{devnet::edit_config, stored::Stored, workbench::blueprint};
use serde_json::json;

use super::*;

/// A chain 25 blocks into a poll, with a proposal for each case.
struct Ballot {
    bench: Workbench,
    payment: TxId,
    to_a_stranger: ProposalId,
    datum: ProposalId,
    tokens: ProposalId,
    early_lead: ProposalId,
    opposed: ProposalId,
    spent: ProposalId,
    rivals: [ProposalId; 2],
}

/// 40 bytes, of which only the last is `end`.
fn datum(end: u8) -> String {
    format!("5828{}{end:02x}", "ab".repeat(39))
}

impl Ballot {
    fn new() -> Self {
        let mut bench = Workbench::new(&blueprint(150));
        let [user1, user2, user3] =
            ["user1", "user2", "user3"].map(|name| bench.wallet(name).address.clone());
        let contract = Address::new(user1.network(), Credential::Script(Hash([5; 28])), None);
        let inline = Datum::Inline(PlutusData::decode(&hex::decode(datum(1)).unwrap()).unwrap());
        let locked = Output::from_parts(&contract, &Lovelace::ada(900).into(), Some(&inline), None).unwrap();
        let policy = Script::from(NativeScript::All(vec![]));
        let [gold, rex] = [&b"GOLD"[..], b"Rex #1"].map(|name| AssetName::new(name).unwrap());
        let asset = |name: &AssetName| AssetId { policy: policy.hash(), name: name.clone() };
        let hoard = reparo_ledger::Value::from(Lovelace::ada(3));
        let hoard = hoard.with_asset(asset(&gold), 5_000_000).with_asset(asset(&rex), 1);

        let payment = bench.tx("user1", |tx| tx.pay(&user2, Lovelace::ada(2)));
        let many = bench.tx("user3", |tx| {
            let tx = tx.mint(policy.clone(), gold, 5_000_000).mint(policy.clone(), rex, 1);
            (0..4).fold(tx.output(locked).pay(&user2, hoard), |tx, _| tx.pay(&user2, Lovelace::ada(50)))
        });
        bench.forge(Vote::Abstain, &[payment.clone(), many.clone()]);

        let to = |address: &Address| vec![Payee { address: address.clone(), amount: None }];
        let take = |index: u16, address: &Address| Request {
            targets: vec![format!("{}#{index}", many.id())],
            to: to(address),
            ..Request::default()
        };
        let requests = [
            Request { replace: Some(payment.id().to_string()), to: to(&user3), ..Request::default() },
            Request { datum: Some(datum(2)), ..take(0, &contract) },
            take(1, &user1),
            take(2, &user1),
            take(3, &user1),
            take(4, &user1),
            take(5, &user1),
            take(5, &user3),
        ];
        let folder = tempfile::tempdir().unwrap();
        let mut stored = Stored::open(&bench, folder.path());
        let view = stored.view(&bench);
        let [to_a_stranger, datum, tokens, early_lead, opposed, spent, first, second] =
            requests.map(|request| {
                bench.propose(&bench.proposal(request.draft(&view).unwrap().repair(&view).unwrap()))
            });
        let gone = OutputRef { tx: many.id(), index: 4 };
        let held = bench.tip().ledger().output(&gone).unwrap().clone();
        bench.include(&bench.tx("user2", |tx| tx.input(gone, held)));

        bench.slot = Slot(200);
        let votes = [Vote::Abstain, Vote::Abstain, Vote::Yes, Vote::Yes, Vote::No, Vote::Yes];
        (0..25).for_each(|_| bench.forge_with(HeaderVotes::cast(votes), &[]));
        let (payment, rivals) = (payment.id(), [first, second]);
        Self { bench, payment, to_a_stranger, datum, tokens, early_lead, opposed, spent, rivals }
    }
}

impl Still {
    /// Asserts that `show`, `list` and their JSON all give the warning. Returns the briefing and what `show` prints.
    #[track_caller]
    fn warns(&self, id: ProposalId, node: &str, code: &str, words: &str) -> (Value, String) {
        let briefing = self.cli(&format!("repair show {id} --node {node} --json")).json()["briefing"].take();
        let warning = list(&briefing["warnings"]).iter().find(|warning| warning["code"] == code);
        let warning = text(&warning.unwrap_or_else(|| panic!("no {code} in {briefing}"))["text"]);
        assert_has(warning, words);

        let shown = self.cli(&format!("repair show {id} --node {node}")).success();
        let (first, _) = shown.split_once("\nIt is voting").unwrap();
        assert_has(first, &format!("Warning: {warning}"));
        let listed = self.cli(&format!("repair list --node {node}")).success();
        let ours = listed.split("\n\n").find(|part| part.starts_with(&format!("{}: ", short(&id)))).unwrap();
        assert_has(ours, text(&briefing["summary"]));
        assert_has(ours, warning);
        let listed = self.cli(&format!("repair list --node {node} --json")).json();
        assert!(list(&listed).iter().any(|proposal| proposal["briefing"] == briefing));
        (briefing, shown)
    }

    /// The same on the first pool, and for `vote` too.
    #[track_caller]
    fn warns_a_voter(&self, id: ProposalId, code: &str, words: &str) -> (Value, String) {
        let (briefing, shown) = self.warns(id, "pool1", code, words);
        assert_eq!(self.cli(&format!("vote {id} yes --json")).json()["briefing"], briefing);
        let voted = self.cli(&format!("vote {id} yes")).success();
        assert_has(&shown, voted.split_once("pool1 now votes yes").unwrap().0);
        assert_has(&voted, words);
        (briefing, shown)
    }
}

fn codes(briefing: &Value) -> Vec<&str> {
    list(&briefing["warnings"]).iter().map(|warning| text(&warning["code"])).collect()
}

#[test]
fn no_view_misleads_a_voter() {
    let ballot = Ballot::new();
    let still = Still::new(&ballot.bench);
    let node = still.run(0);
    the_payee_is_a_stranger(&still, &ballot);
    only_the_end_of_a_datum_changes(&still, &ballot);
    tokens_move(&still, &ballot);
    an_early_lead_is_not_a_win(&still, &ballot);
    a_no_is_a_veto(&still, &ballot);
    a_target_is_spent(&still, &ballot);
    two_proposals_claim_one_output(&still, &ballot);
    the_pool_is_not_registered(&still, &ballot);
    the_poll_has_closed_on_a_stalled_chain(&still, &ballot, &node.api);
}

fn the_payee_is_a_stranger(still: &Still, ballot: &Ballot) {
    let words = "The payee is not who was robbed: user3 gets 9,999,999.8";
    let (briefing, shown) = still.warns_a_voter(ballot.to_a_stranger, "payee_not_robbed", words);
    assert_eq!(briefing["payee_robbed"], false);
    assert_eq!([&briefing["losers"][0]["name"], &briefing["gainers"][0]["name"]], ["user1", "user3"]);
    assert!(
        shown.lines().nth(2) == Some("Loses  user1") && shown.contains("The coins came from user1."),
        "{shown}"
    );

    let plan = format!("repair plan --replace {}", ballot.payment);
    assert_has(
        &still.cli(&format!("{plan} --to pool2-owner")).success(),
        "Warning: The payee is not who was robbed",
    );
    let home = still.cli(&format!("{plan} --json")).json()["briefing"].take();
    assert_eq!((&home["payee_robbed"], codes(&home)), (&json!(true), vec!["rival"]));

    let vote_under = |conditions: &str| {
        let rule = toml::from_str(&format!("vote = 'yes'\n{conditions}")).unwrap();
        edit_config(&still.stage.config(2), |config| config.vote_rules = vec![rule]);
        still.run(2).api.get(&format!("/reparo/v1/proposals/{}", ballot.to_a_stranger))["own"]["vote"].take()
    };
    assert_eq!(vote_under("verified_cascade = true"), "yes");
    assert_eq!(vote_under("verified_cascade = true\npayee_robbed = true"), "abstain");
}

fn only_the_end_of_a_datum_changes(still: &Still, ballot: &Ballot) {
    let (briefing, shown) = still.warns_a_voter(ballot.datum, "datum_changed", "It changes a datum");
    let change = &briefing["changes"][0];
    assert_eq!([&change["before"], &change["after"]], ["…abababab01", "…abababab02"]);
    assert_has(&shown, "No address loses or gets anything.\nThe datum of 900 ada at addr_test1w");
    assert_has(&shown, "changes from byte 42 of 42.\n  before …abababab01\n  after  …abababab02");
}

fn tokens_move(still: &Still, ballot: &Ballot) {
    let (briefing, shown) = still.warns_a_voter(ballot.tokens, "tokens_move", "It moves 2 tokens");
    let policy = short(&Script::from(NativeScript::All(vec![])).hash());
    let moved = [
        "3 ada".into(),
        format!("5,000,000 \"GOLD\" (policy {policy})"),
        format!("1 \"Rex #1\" (policy {policy})"),
    ];
    assert_eq!([&briefing["losers"][0]["amounts"], &briefing["gainers"][0]["amounts"]], [&json!(moved); 2]);
    moved.iter().for_each(|amount| assert_has(&shown, amount));
    let mut rows = shown.lines().filter(|line| line.starts_with(' ') || line.contains("  "));
    assert!(rows.all(|row| row.chars().count() <= 120), "{shown}");
    assert_has(&still.cli("repair list").success(), "3 ada + 2 tokens");
}

fn an_early_lead_is_not_a_win(still: &Still, ballot: &Ballot) {
    let (briefing, shown) = still.warns_a_voter(ballot.early_lead, "lead_not_safe", "It has not won yet");
    assert_eq!(
        [&briefing["outlook"]["result"], &briefing["outlook"]["certain"]],
        [&json!("win"), &json!(false)]
    );
    assert_has(&shown, "but that is not certain. It has 25 yes and 0 no in 25 blocks");

    // The rest of the poll abstains on it, and backs the one before it.
    let mut bench = ballot.bench.clone();
    while bench.slot < Slot(314) {
        bench.forge_with(HeaderVotes::cast([Vote::Abstain, Vote::Abstain, Vote::Yes]), &[]);
    }
    let late = Still::new(&bench);
    let node = late.run(0);
    for (id, result, words) in
        [(ballot.early_lead, "lapse", "certain to lapse"), (ballot.tokens, "win", "certain to win")]
    {
        let briefing = node.api.get(&format!("/reparo/v1/proposals/{id}"))["briefing"].take();
        assert_eq!(
            [&briefing["outlook"]["result"], &briefing["outlook"]["certain"]],
            [&json!(result), &json!(true)],
            "{briefing}"
        );
        assert!(!codes(&briefing).contains(&"lead_not_safe"), "{briefing}");
        assert_has(&late.cli(&format!("repair show {id}")).success(), words);
    }
}

fn a_no_is_a_veto(still: &Still, ballot: &Ballot) {
    let words = "costs the proposer the whole deposit of 1,600 ada. It has 25";
    let (briefing, _) = still.warns_a_voter(ballot.opposed, "veto", words);
    assert_eq!(briefing["outlook"]["result"], "veto");
    // Even the first no is told what it does.
    assert_has(
        &still.cli(&format!("vote {} no", ballot.datum)).success(),
        "Warning: A no counts toward a veto",
    );
}

fn a_target_is_spent(still: &Still, ballot: &Ballot) {
    let (briefing, _) = still.warns_a_voter(ballot.spent, "target_spent", "so it cannot apply");
    assert_eq!((&briefing["outlook"]["result"], codes(&briefing)), (&json!("stale"), vec!["target_spent"]));
}

fn two_proposals_claim_one_output(still: &Still, ballot: &Ballot) {
    let [first, second] = ballot.rivals;
    for (id, other) in [(first, second), (second, first)] {
        let (briefing, _) =
            still.warns_a_voter(id, "rival", &format!("Open proposal {} claims 1", short(&other)));
        assert_eq!(briefing["warnings"][0]["proposal"], json!(other));
    }
}

fn the_pool_is_not_registered(still: &Still, ballot: &Ballot) {
    still.make_a_stranger_of(1);
    let (node, id) = (still.run(1), ballot.tokens);
    still.warns(id, "pool2", "pool_cannot_vote", "This pool is not registered");
    still.cli(&format!("vote {id} no --node pool2")).refused("its vote cannot count");
    let own = node.api.get(&format!("/reparo/v1/proposals/{id}"))["own"].take();
    assert_eq!([&own["counts"], &own["vote"]], [&json!(false), &json!("abstain")]);
}

fn the_poll_has_closed_on_a_stalled_chain(still: &Still, ballot: &Ballot, api: &Api) {
    let id = ballot.tokens;
    let counts = || api.get(&format!("/reparo/v1/proposals/{id}"))["own"]["counts"].take();
    still.stop_at(Slot(319), api);
    assert_eq!(counts(), true);
    still.stop_at(Slot(320), api);
    assert_eq!(counts(), false);
    still.warns(id, "pool1", "poll_closed", "A vote can no longer count");
    still.cli(&format!("vote {id} no")).refused("has closed, though no block has come since");
}
