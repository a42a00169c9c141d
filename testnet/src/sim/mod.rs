//! A whole network of real engines, with real keys, on a virtual clock and network.
//!
//! A [`Scenario`] says what happens, and a [`Simulation`] plays it. All chance comes from one seed, so a run
//! repeats to the byte. `watch` checks the nodes against each other as they run; `audit` then checks their
//! chain against rules of its own, which catches a mistake that every node makes.

mod actors;
mod adversary;
mod audit;
mod deviation;
mod disk;
mod expect;
mod export;
mod gov;
mod history;
mod network;
mod node;
mod proposals;
mod random;
mod random_gov;
mod recover;
mod report;
mod scenario;
#[cfg(test)]
mod tests;
mod timeline;
mod topology;
mod watch;
mod world;

use std::sync::Arc;

use actors::Actors;
use adversary::Adversary;
pub use adversary::adversary_scenario;
pub use deviation::Deviation;
pub use random::random_scenario;
pub use random_gov::with_governance;
use reparo_chain::Applied;
use reparo_files::FileError;
use reparo_primitives::Timestamp;
pub use report::{EpochReport, Outcome, Report};
use report::{PoolName, Violations};
pub use scenario::Scenario;
use world::World;

use crate::devnet::{Pool, Testnet};

/// 2026-01-01. The start is part of the genesis, and so of every nonce.
pub const DEFAULT_START: Timestamp = Timestamp(1_767_225_600_000);

/// A scenario that has been played to its end.
pub struct Simulation {
    pub report: Report,
    testnet: Testnet,
    world: World,
}

impl Simulation {
    /// An error means that the scenario's chain cannot be built. All else is in the report.
    pub fn run(scenario: &Scenario, seed: u64, start: Timestamp) -> Result<Self, FileError> {
        let testnet = scenario.testnet(seed, start)?;
        let world = World::new(scenario, &testnet, seed).map_err(|cause| scenario.bad_policy(&cause))?;
        Ok(Self::play(scenario, seed, testnet, world))
    }

    fn play(scenario: &Scenario, seed: u64, testnet: Testnet, mut world: World) -> Self {
        let mut actors = Actors::new(scenario, &testnet);
        let mut adversary = Adversary::new(scenario, &testnet, seed);
        timeline::play(scenario, &mut world, &mut actors, adversary.as_mut());

        let mut violations: Violations = world.finish();
        let chain: Vec<Arc<Applied>> = world.history(world.witness());
        let mut epochs = audit::chain(&world.rules, &chain, &mut violations);
        world
            .witness()
            .into_iter()
            .for_each(|chain| audit::next_boundaries(&world.rules, chain.tip(), &mut violations));
        let pursuer = adversary.as_ref().filter(|_| world.watch.deep_fork.is_none());
        let claims = pursuer.map_or_else(Vec::new, |adversary| adversary.claims(&world, &actors, &chain));
        let pursuits = audit::recoveries(&world.rules, &chain, &claims, &mut violations);
        if world.watch.deep_fork.is_none() {
            for (node, store) in world.honest_chains() {
                audit::redactions(&chain, &node.name, store, &mut violations);
            }
        }
        for poll in epochs.iter_mut().flat_map(|epoch| &mut epoch.polls) {
            poll.label = actors.label_of(poll.proposal).map(str::to_owned);
        }
        for action in epochs.iter_mut().flat_map(|epoch| &mut epoch.actions) {
            action.label = actors.label_of(action.id.tx).map(str::to_owned);
        }
        let transactions = actors.report(&chain);
        let expectations = expect::judge(scenario, &world, &actors, &chain, &epochs, &transactions);
        let deep_fork = world.watch.deep_fork.clone();
        let outcome = match &deep_fork {
            _ if !violations.0.is_empty() => Outcome::Failed,
            Some(_) if !scenario.file.expect.has_deep_fork() => Outcome::DeepFork,
            _ if expectations.iter().any(|expectation| !expectation.met) => Outcome::Failed,
            _ => Outcome::Passed,
        };
        let name = |pool: &Pool| PoolName { name: pool.name.clone(), id: pool.keys.pool_id() };
        let report = Report {
            description: scenario.file.description.clone(),
            seed,
            outcome,
            blocks: chain.len() as u64,
            tip: chain.last().map(|applied| applied.block.header().hash()),
            pools: testnet.pools.iter().map(name).collect(),
            epochs,
            nodes: world.nodes.iter().map(node::Node::report).collect(),
            transactions,
            disconnects: std::mem::take(&mut world.watch.disconnects),
            deep_fork,
            violations: violations.0,
            expectations,
            adversary: adversary.map(|adversary| adversary.report(&chain, &claims, &pursuits)),
        };
        Self { report, testnet, world }
    }
}
