//! Governance in the simulator, whose audit counts the supply and the deposits on entering every epoch.

use std::{collections::BTreeSet, path::Path};

use reparo_testnet::sim::{DEFAULT_START, Outcome, Scenario, Simulation, random_scenario, with_governance};

#[test]
fn random_histories_with_governance_hold_every_check_at_either_version() {
    let mut outcomes = BTreeSet::new();
    for (seed, protocol) in (1..=6).zip([10, 11].into_iter().cycle()) {
        let scenario = with_governance(&random_scenario(seed), seed, protocol);
        let report = Simulation::run(&scenario, seed, DEFAULT_START).unwrap().report;
        assert_eq!(report.outcome, Outcome::Passed, "seed {seed}: {:?}", report.problems());
        outcomes
            .extend(report.epochs.into_iter().flat_map(|epoch| epoch.actions).map(|action| action.outcome));
    }
    assert_eq!(Vec::from_iter(outcomes), ["dropped", "enacted", "expired"]);
}

#[test]
fn a_mistake_in_a_governance_step_is_shown_at_its_line() {
    for (head, does, problem) in [
        ("", r#""info""#, "set `protocol`"),
        ("protocol = 11", r#"{ params = ["maxTxSise=1"] }"#, "did you mean `maxTxSize`"),
        ("protocol = 11", r#"{ hard_frok = 11 }"#, "did you mean `hard_fork`"),
        ("protocol = 11", r#"{ vote = { on = "fee", yes = ["drep1"] } }"#, "unknown earlier action `fee`"),
        ("protocol = 11", r#"{ withdraw = { nobody = "1ada" } }"#, "unknown wallet `nobody`"),
        ("protocol = 11", r#"{ delegate = "drep2" }"#, "did you mean `drep1`"),
    ] {
        let text = format!(
            "{head}\nepochs = 1\npools = [{{ stake = \"1000ada\" }}]\ngov = [{{ at = \"0+1\", does = {does} }}]"
        );
        let error = Scenario::parse(Path::new("s.toml"), text).err().unwrap();
        assert!(error.line == Some(4) && error.problem.contains(problem), "{error}");
    }
}
