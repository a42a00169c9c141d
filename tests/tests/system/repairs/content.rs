//! No command or route that tells of a redaction prints what it names.

use reparo_tests::devnet::Devnet;

use super::send;

const CONTENT: &str = "12-Elm-Street";

#[test]
fn a_plan_lists_copies_and_no_report_prints_a_quoting_reason() {
    let devnet = &Devnet::up(&["--stake", "1"]);
    let [post, copy] = [(); 2].map(|()| send(devnet, &format!("wallet pay user2 5ada --message {CONTENT}")));
    let plan = devnet.cli(&format!("repair plan --redact {post} --reason says-{CONTENT}")).success();
    assert!(
        plan.contains(&copy) && plan.contains("--with-copies") && plan.contains("reason quotes"),
        "{plan}"
    );

    let id = send(devnet, &format!("repair propose --redact {post} --with-copies --reason says-{CONTENT}"));
    let [shown, listed] =
        [&format!("repair show {id}"), "repair list"].map(|args| devnet.cli(args).success());
    assert!(
        shown.contains(&copy) && !shown.contains("--with-copies") && shown.contains("withheld"),
        "{shown}"
    );
    let routes = ["proposals".into(), format!("search?q={id}"), format!("mentions/{id}")];
    let answers = routes.map(|route| devnet.api(0).get(&format!("/reparo/v1/{route}")).to_string());
    for report in [plan, shown, listed, devnet.cli("verify").success()].iter().chain(&answers) {
        assert!(!report.contains("Elm"), "{report}");
    }
    assert!(devnet.api(0).get(&format!("/api/v0/txs/{id}/metadata")).to_string().contains(CONTENT));
}
