//! The checks and the expectations can fail.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{POOLS, QUICK, failure, list, simulate};

/// A repair that moves 10 million ada to pool3, approved by all.
fn repair(first_line: &str) -> String {
    format!(
        r#"{first_line}
        epochs = 2
        {QUICK}
        {POOLS}
        [[propose]]
        at = "0+5"
        label = "move"
        reassign = ["user1"]
        to = "pool3-owner"
        yes = ["pool1", "pool2", "pool3"]
        "#
    )
}

fn broken(report: &Value) -> Vec<&str> {
    let checks = list(&report["violations"]).iter().map(|violation| violation["check"].as_str().unwrap());
    BTreeSet::from_iter(checks).into_iter().collect()
}

/// Every node has the bug, so they agree and converge, and only the audit can tell.
#[test]
fn each_planted_bug_is_caught_by_its_check_alone() {
    assert_eq!(simulate(repair(""), "s.toml --json").json()["epochs"][1]["polls"][0]["verdict"], "approved");
    for (bug, checks) in [
        ("skip-correction", &["schedule"][..]),
        ("double-count", &["tally"]),
        ("lose-lovelace", &["supply"]),
        ("ignore-votes", &["enactment", "schedule", "tally", "verdict"]),
    ] {
        let report = failure(&repair(&format!("plant = \"{bug}\"")));
        assert_eq!((&report["outcome"], broken(&report)), (&"failed".into(), checks.to_vec()), "{bug}");
    }
}

#[test]
fn a_node_that_is_never_reached_fails_convergence() {
    let report =
        failure(&format!("epochs = 1\n{QUICK}\n{POOLS}\nrelays = [{{ name = \"alone\", peers = [] }}]"));
    assert_eq!(broken(&report), ["convergence"]);
}

#[test]
fn a_deep_fork_is_neither_a_bug_nor_a_pass() {
    let report = failure(&format!(
        "epochs = 1\n{QUICK}\n{POOLS}\n[[partition]]\nat = 0\nuntil = 1\nnodes = [\"pool1\"]"
    ));
    assert_eq!((&report["outcome"], broken(&report)), (&"deep_fork".into(), vec![]));
    assert_eq!(report["deep_fork"]["shared_blocks"], 0);
}

#[test]
fn every_kind_of_expectation_can_fail() {
    let wrong = r#"
        [[pay]]
        at = "0+1"
        label = "note"
        from = "user2"
        to = "user3"
        amount = "5ada"
        mint = { gold = 1 }
        message = "hello"
        refused = "OutputLocked"
        [[pay]]
        at = "0+2"
        from = "user3"
        to = "user2"
        amount = "99_000_000ada"
        [expect]
        status = { move = "vetoed" }
        erased = ["note"]
        apart = ["pool2"]
        deep_fork = true
        balance = [{ of = "user2", at_least = "11_000_000ada", at_most = 1, tokens = { gold = 2 }, datums = [1] }]
        stake = [{ pool = "pool3", epoch = 2, at_most = "20_000_000ada" }]
    "#;
    let report = failure(&(repair("") + wrong));
    let met = list(&report["expectations"]).iter().filter(|expectation| expectation["met"] == true).count();
    assert_eq!((list(&report["expectations"]).len(), met, broken(&report)), (12, 1, vec![]), "{report:#}");
    let text = simulate(repair("") + wrong, "s.toml").stdout;
    assert!(text.contains("line 27: expected `move` to be vetoed, but it is enacted"), "{text}");
}

#[test]
fn an_equivocating_pool_really_signs_twice() {
    let forged = |conduct: &str| {
        let pools = POOLS.replace(r#""20_000_000ada""#, &format!(r#""20_000_000ada"{conduct}"#));
        let report = simulate(format!("epochs = 1\n{pools}"), "s.toml --json").json();
        list(&report["nodes"])[2..].iter().map(|node| node["forged"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    let [honest] = forged("")[..] else { panic!("one node") };
    let twins = forged(r#", misbehaves = "equivocate""#);
    assert!(
        honest > 10 && twins.len() == 2 && twins.iter().all(|twin| twin.abs_diff(honest) <= 2),
        "{honest} {twins:?}"
    );
}
