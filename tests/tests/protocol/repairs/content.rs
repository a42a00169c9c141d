//! What a redaction names stays out of sight: its copies, and reasons that repeat it.

use reparo_ledger::{AuxData, Metadatum};

use super::*;

const CONTENT: &str = "Alice lives at 12 Elm Street";

impl Story {
    fn post(&mut self, text: &str) -> TxId {
        self.send("user1", |tx| tx.metadata(AuxData::message(text))).id()
    }

    fn propose_because(&mut self, request: Request, reason: &str) -> ProposalId {
        let preview = self.preview(request);
        let repair = preview.plan.repair(&self.view()).unwrap();
        let deposit = self.bench.deposit(&self.bench.proposal(repair), preview.cost.deposit);
        self.send("faucet", |tx| tx.output(deposit).metadata(AuxData::message(reason))).id()
    }

    fn preview(&mut self, request: Request) -> reparo_query::repairs::Preview {
        let (plan, view) = (self.plan(request), self.view());
        reparo_query::repairs::preview(&self.bench.rules, &view, view.state(), plan).unwrap()
    }

    fn pass_and_erase(&mut self) {
        self.pass();
        (0..self.bench.rules.praos.k).for_each(|_| self.bench.forge(Vote::Abstain, &[]));
    }

    /// Whether the dashboard is told not to fetch the transaction's metadata for this reason.
    fn repeats(&mut self, tx: TxId) -> bool {
        let mentions = reparo_query::dashboard::mentions(&self.view(), &tx.to_string()).unwrap();
        mentions.iter().any(|mention| serde_json::json!(mention)["role"] == "repeats")
    }

    fn reason(&mut self, id: ProposalId) -> (Option<String>, Option<ProposalId>) {
        let report = self.report(id);
        (report.reason, report.reason_withheld_by)
    }
}

#[test]
fn copies_are_listed_until_they_are_erased_and_can_be_included() {
    let mut story = Story::new(71);
    let [first, other, second, third] = [CONTENT, "another", CONTENT, CONTENT].map(|text| story.post(text));
    assert_eq!(story.preview(redact(second)).effect.copies, [first, third]);
    let all = story.preview(Request { with_copies: true, ..redact(second) });
    assert_eq!((all.plan.redact, all.effect.copies), (vec![second, first, third], vec![]));
    assert!(story.refusal(Request { with_copies: true, ..replace(first) }).contains("only a redaction"));

    let redaction = story.propose(redact(second));
    story.pass_and_erase();
    assert_eq!(story.report(redaction).effect.copies, [first, third]);
    assert_eq!([first, other, second].map(|tx| story.repeats(tx)), [true, false, false]);
    assert_eq!(story.preview(redact(first)).effect.copies, [third]);
}

#[test]
fn a_reason_stays_withheld_after_a_redaction_of_it_lapses() {
    let mut story = Story::new(63);
    let paid = story.pay("user1", "user2", 1_000).id();
    let [named, copy] = ["user1", "user3"]
        .map(|to| story.propose_because(reassign(&[output(paid, 0)], &story.address(to)), "slander"));
    assert_eq!(story.reason(named), (Some("slander".into()), None));
    let redaction = story.propose(redact(named));
    assert_eq!(story.reason(named), (None, Some(redaction)));
    story.bench.enter(2);
    assert_eq!(story.report(redaction).status, reparo_governance::Status::Lapsed);
    assert_eq!([story.reason(named), story.reason(copy)], [(None, Some(redaction)), (None, Some(redaction))]);
}

#[test]
fn a_redactions_reason_is_withheld_if_it_may_quote_the_content() {
    let mut story = Story::new(72);
    let [first, second] = [CONTENT, "Bob lives at 3 Oak Lane"].map(|text| story.post(text));
    let quoting = story.propose_because(redact(first), "It says \"12 ELM street\"");
    let discreet = story.propose_because(redact(second), "A home address");
    assert_eq!(story.reason(quoting), (None, Some(quoting)));
    assert_eq!(story.reason(discreet), (Some("A home address".into()), None));
    assert_eq!([quoting, discreet].map(|tx| story.repeats(tx)), [true, false]);
    story.pass_and_erase();
    assert_eq!(
        [story.reason(quoting), story.reason(discreet)],
        [(None, Some(quoting)), (None, Some(discreet))]
    );
}

#[test]
fn a_plan_warns_of_a_quotation_from_any_part_of_the_metadata() {
    let mut story = Story::new(73);
    let text = |text: &str| Metadatum::Text(text.into());
    let fields = vec![
        (text("msg"), Metadatum::List(vec![text("Bob"), text("no"), text("abcdefgh")])),
        (text("passport"), Metadatum::Int(5_550_134.into())),
        (text("k"), Metadatum::Bytes(b"hunter22".to_vec())),
    ];
    let posted =
        story.send("user1", |tx| tx.metadata(AuxData::new([(7, Metadatum::Map(fields))].into()))).id();
    let mut warns = |reason: &str| {
        story.preview(Request { reason: Some(reason.into()), ..redact(posted) }).reason_quotes_content
    };
    for quoting in ["about bob", "x cdefgh", "a Passport", "555-0134", "hunter22", "68756e74"] {
        assert!(warns(quoting), "{quoting}");
    }
    for discreet in ["", "no such msg", "abcde"] {
        assert!(!warns(discreet), "{discreet}");
    }
}
