//! The checks that no scenario can break, shown to fail by passing a misbehaving node off as honest.

use std::{collections::BTreeSet, path::Path};

use reparo_chain::{ChainRules, storage::ChainStore};
use reparo_engine::Chain;
use reparo_store::MemoryStore;

use super::{report::Check, watch::Watch, *};

fn scenario(third_pool: &str, steps: &str) -> Scenario {
    let toml = format!(
        r#"epochs = 3
        timing = {{ security_param = 3, epoch_slots = 60 }}
        pools = [{{ stake = "50_000_000ada" }}, {{ stake = "30_000_000ada" }}, {{ stake = "20_000_000ada"{third_pool} }}]
        {steps}"#
    );
    Scenario::parse(Path::new("test"), toml).unwrap()
}

fn broken_when_trusted(scenario: &Scenario) -> BTreeSet<String> {
    let testnet = scenario.testnet(1, DEFAULT_START).unwrap();
    let mut world = World::new(scenario, &testnet, 1).unwrap();
    world.nodes.iter_mut().for_each(|node| node.misbehaviour = None);
    world.watch = Watch::new(testnet.pools.iter().map(|pool| pool.keys.pool_id()).collect());
    let report = Simulation::play(scenario, 1, testnet, world).report;
    report.violations.iter().map(|violation| violation.check.to_string()).collect()
}

#[test]
fn two_blocks_for_one_slot_are_noticed() {
    let broken = broken_when_trusted(&scenario(r#", misbehaves = "equivocate""#, ""));
    assert_eq!(Vec::from_iter(broken), ["signing"]);
}

#[test]
fn a_node_with_another_state_is_noticed_and_so_is_the_peer_that_it_drops() {
    let steps = r#"
        propose = [{ at = "0+5", label = "move", reassign = ["user1"], to = "user2", yes = ["pool1", "pool2"] }]
        pay = [{ at = "2+10", from = "user2", spend = ["move#0"], to = "user3" }]"#;
    let broken = broken_when_trusted(&scenario(r#", misbehaves = "ignore-repairs""#, steps));
    assert!(broken.contains("agreement") && broken.contains("peers"), "{broken:?}");
}

#[test]
fn a_store_that_skipped_an_erasure_is_noticed() {
    let steps = r#"
        pay = [{ at = "0+1", label = "note", from = "user1", to = "user2", message = "hello" }]
        propose = [{ at = "0+30", redact = ["note"], yes = ["pool1", "pool2", "pool3"] }]"#;
    let run = Simulation::run(&scenario("", steps), 1, DEFAULT_START).unwrap();
    assert_eq!(run.report.outcome, Outcome::Passed);

    // Every block as it was forged, behind a checkpoint that is past the erasure.
    let (witness, rules) = (run.world.witness().unwrap(), ChainRules::new(&run.testnet.genesis).unwrap());
    let (history, mut store) = (run.world.history(Some(witness)), MemoryStore::new(&rules));
    store.write(&history.iter().map(|applied| applied.block.to_stored()).collect::<Vec<_>>()).unwrap();
    store.settle(witness.settled()).unwrap();
    let mut violations = Violations::default();
    audit::redactions(
        &history,
        "lazy",
        &Chain::open(rules.into(), Box::new(store)).unwrap(),
        &mut violations,
    );
    assert_eq!(violations.0.iter().map(|violation| violation.check).collect::<Vec<_>>(), [Check::Redaction]);
    assert!(violations.0[0].problem.starts_with("lazy still stores"));
}
