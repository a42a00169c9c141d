//! Recoveries in scenarios, the thief who fights back, and the six promises.

use std::{fs, path::Path};

use rayon::prelude::*;
use serde_json::Value;

use super::{POOLS, QUICK, failure, list, simulate};

/// Each is a way in which policy version 1 lets a victim down.
#[test]
fn the_hard_cases_pass_on_several_seeds() {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/cases")).unwrap();
    let runs: Vec<_> =
        files.flat_map(|file| [1, 2, 3].map(|seed| (file.as_ref().unwrap().path(), seed))).collect();
    assert!(!runs.is_empty());
    runs.par_iter().for_each(|(path, seed)| {
        let run = simulate(fs::read(path).unwrap(), &format!("s.toml --seed {seed}"));
        assert_eq!(run.code, Some(0), "{}:\n{}{}", path.display(), run.stdout, run.stderr);
    });
}

#[test]
fn the_promises_hold_against_every_move() {
    let summary = simulate("", "--adversary 36 --protocol 10 --json").json();
    assert_eq!((&summary["runs"], &summary["passed"]), (&36.into(), &36.into()), "{summary}");
    let moves: Vec<&str> = summary["moves"].as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(moves.join(" "), "certify donate flood merge mint mix rival run script sham split withdraw");
    assert!(summary["rolled_back"].as_u64() > Some(0) && summary["verdicts"]["voting"].as_u64() > Some(0));
    assert!(summary["actions"]["enacted"].as_u64() > Some(0), "{summary}");
}

#[test]
fn a_printed_adversary_replays_to_the_byte() {
    let toml = simulate("", "--adversary 1 --seed 3 --print").success();
    let [first, second] = [(); 2].map(|()| simulate(&toml, "s.toml").success());
    assert!(first == second && first.contains("of the chase"), "{first}");
}

/// Alice is robbed, and pursues the thief from slot 20. The poll of an epoch closes at its slot 36.
fn chase(moves: &str, until: &str, more: &str) -> String {
    format!(
        r#"epochs = 8
        policy = "recovery"
        {QUICK}
        {POOLS}
        thief = {{ wallets = ["thief", "mule"], moves = {moves}, until = "{until}" }}
        [wallets]
        thief = {{ funds = "9_000ada", pool = "pool3" }}
        mule = {{ funds = "9_000ada" }}
        [[pay]]
        at = "0+1"
        label = "theft"
        from = "user1"
        to = "thief"
        amount = "500_000ada"
        [[victim]]
        at = "0+20"
        recover = "theft#0"
        wallet = "user3"
        {more}"#
    )
}

/// A second theft that is merged with the first, and whose recovery is an epoch behind.
const LATE_VICTIM: &str = r#"[[pay]]
    at = "0+1"
    label = "second"
    from = "user2"
    to = "thief"
    amount = "7_000ada"
    [[victim]]
    at = "1+5"
    recover = "second#0"
    wallet = "faucet""#;

/// On some seed the bug breaks `check`, and without the bug that seed passes. A thief needs luck to use some bugs.
#[track_caller]
fn catches(check: &str, bug: &str, scenario: &str) {
    let breaks = |seed: &u64| {
        let run = simulate(format!("plant = \"{bug}\"\n{scenario}"), &format!("s.toml --seed {seed} --json"));
        let report: Value = serde_json::from_str(&run.stdout).expect("a report");
        run.code == Some(1) && list(&report["violations"]).iter().any(|found| found["check"] == check)
    };
    let seed = (1..=20).find(breaks).unwrap_or_else(|| panic!("{bug} never broke {check}"));
    simulate(scenario, &format!("s.toml --seed {seed}")).success();
}

#[test]
fn without_priority_a_hold_does_not_catch_moving_coins() {
    catches("freeze", "no-priority", &chase(r#"["run"]"#, "1+20", ""));
}

#[test]
fn a_trace_that_stops_at_a_mint_loses_the_coins() {
    catches("reach", "lose-trail", &chase(r#"["mint"]"#, "0+40", ""));
}

#[test]
fn taking_whole_outputs_exceeds_the_traced_share() {
    catches("share", "take-whole", &chase(r#"["mix"]"#, "0+40", ""));
}

#[test]
fn a_hold_that_does_not_follow_its_remainder_leaves_a_gap() {
    catches("gap", "forget-remainders", &chase(r#"["merge", "run"]"#, "2+50", LATE_VICTIM));
}

#[test]
fn without_void_polls_an_outage_costs_the_bond() {
    catches(
        "bond",
        "no-void-polls",
        &chase(r#"["run"]"#, "0+40", "[[crash]]\nat = \"1+4\"\nuntil = \"1+40\""),
    );
}

#[test]
fn a_hold_outlasts_a_stop_of_many_epochs() {
    let scenario = chase(r#"["run"]"#, "0+40", "[[suspend]]\nat = \"0+55\"\nuntil = \"200+50\"");
    let report = simulate(scenario.replace("epochs = 8", "epochs = 208"), "s.toml --json").json();
    let verdicts = list(&report["epochs"]).iter().filter_map(|epoch| epoch["polls"][0]["verdict"].as_str());
    let mut verdicts = Vec::from_iter(verdicts);
    verdicts.dedup();
    assert_eq!(verdicts, ["voting", "approved"]);
}

#[test]
fn without_forfeits_a_sham_hold_is_free() {
    catches("forfeit", "waive-forfeits", &chase(r#"["sham"]"#, "0+40", ""));
}

#[test]
fn without_locks_enactment_fails() {
    catches(
        "enactment",
        "unlock-approved",
        &chase(
            r#"["run"]"#,
            "2+0",
            "[[pay]]\nat = \"1+45\"\nfrom = \"thief\"\nto = \"mule\"\nmay_fail = true",
        ),
    );
}

#[test]
fn conservation_and_the_snapshot_are_checked_under_debits_too() {
    let scenario = chase(r#"["split", "mix"]"#, "0+40", "");
    catches("supply", "lose-lovelace", &scenario);
    catches("schedule", "skip-correction", &scenario);
}

/// The thief's payment is waiting when the proposal comes.
fn race(policy: &str, proposal: &str, expect: &str) -> String {
    format!(
        r#"epochs = 2
        policy = "{policy}"
        {QUICK}
        {POOLS}
        wallets = {{ thief = {{}}, mule = {{}}, safe = {{}} }}
        [[pay]]
        at = "0+1"
        label = "theft"
        from = "user1"
        to = "thief"
        amount = "500ada"
        [[pay]]
        at = "0+30"
        from = "thief"
        to = "mule"
        may_fail = true
        [[propose]]
        at = "0+30"
        yes = ["pool1", "pool2", "pool3"]
        {proposal}
        [expect]
        balance = [{expect}]"#
    )
}

#[test]
fn every_kind_of_hold_passes_a_waiting_payment() {
    for (policy, repair) in [
        ("paper", "reassign = [\"theft#0\"]"),
        ("paper", "replace = \"theft\""),
        ("recovery", "recover = [\"theft#0\"]"),
    ] {
        let proposal = format!("{repair}\nto = \"safe\"\nhold = true");
        simulate(race(policy, &proposal, r#"{ of = "safe", at_least = "500ada" }"#), "s.toml").success();
    }
}

#[test]
fn a_recovery_that_cannot_be_made_says_why() {
    for (policy, proposal, reason) in [
        ("paper", "recover = [\"theft#0\"]\nhold = true", "a debit needs a policy of version 2"),
        ("recovery", "recover = [\"theft#7\"]", "`theft#7` is in no block"),
        ("recovery", "recover = [\"theft#0\"]\nspare = [\"thief\"]", "nothing left to recover"),
    ] {
        let report: Value = failure(&race(policy, proposal, ""));
        assert!(report["transactions"][2]["refusal"].as_str().unwrap().contains(reason), "{report:#}");
    }
    simulate(race("recovery", "recover = [\"theft\"]", ""), "s.toml").refused("as in `theft#0`");
    simulate(chase("[\"hide\"]", "1", ""), "s.toml").refused("hide");
    simulate(chase("[\"run\"]", "1", "").replace("recovery", "paper"), "s.toml").refused("version 2");
}
