//! Makes a scenario's nodes, and decides who dials whom.
//!
//! A pool equivocates by running twice, each twin with a KES key of its own and half of the pool's peers.

use std::sync::Arc;

use reparo_chain::{ChainRules, GenesisError};
use reparo_consensus::OperationalCertificate;
use reparo_files::keys::{Credentials, PoolKeys};
use reparo_primitives::{Hash32, Timestamp};

use super::{
    Deviation, Scenario,
    node::{Dial, Node},
    scenario::file::{Bug, Misbehaviour},
};
use crate::devnet::Testnet;

/// The scenario's nodes in its order, and then the twins.
pub fn nodes(scenario: &Scenario, testnet: &Testnet) -> Result<Vec<Node>, GenesisError> {
    let (mut nodes, mut twins) = (Vec::new(), Vec::new());
    for (index, name) in scenario.node_names().into_iter().enumerate() {
        let misbehaviour = scenario.file.pools.get_ref().get(index).and_then(|pool| Some(pool.misbehaves?.0));
        let honest = ChainRules::new(&testnet.genesis)?;
        let rules = Arc::new(match deviation(scenario, misbehaviour) {
            Some(bug) => bug.plant_in(honest),
            None => honest,
        });
        let keys = testnet.pools.get(index).map(|pool| &pool.keys);
        let node = |name, keys: Option<PoolKeys>| {
            let mut node = Node::new(
                name,
                index,
                rules.clone(),
                keys.map(|keys| Box::new(Credentials::from(keys)) as _),
            );
            node.misbehaviour = misbehaviour;
            node
        };
        if misbehaviour == Some(Misbehaviour::Equivocate) {
            twins.push(node(format!("{name} twin"), keys.map(with_another_kes_key)));
        }
        nodes.push(node(name, keys.cloned()));
    }
    let listed = nodes.len();
    let facing = |node: usize, peer: usize| {
        let rank_among_others = peer - usize::from(peer > node);
        let twin =
            twins.iter().position(|twin| twin.listed_as == node).filter(|_| rank_among_others % 2 == 1);
        twin.map_or(node, |twin| listed + twin)
    };
    let links = (0..listed).flat_map(|node| peers(scenario, node).into_iter().map(move |peer| (node, peer)));
    let links: Vec<_> = links.map(|(node, peer)| (facing(node, peer), facing(peer, node))).collect();
    nodes.append(&mut twins);
    for (dialler, target) in links {
        nodes[dialler].dials.push(Dial { target, connection: None, not_before: Timestamp(0) });
    }
    Ok(nodes)
}

/// Unless the scenario says otherwise, a pool dials the half of a ring that follows it, which links every
/// pair, and a relay dials every pool.
fn peers(scenario: &Scenario, node: usize) -> Vec<usize> {
    let (pools, relays) = (scenario.file.pools.get_ref(), &scenario.file.relays);
    let given = pools.get(node).map_or_else(|| &relays[node - pools.len()].peers, |pool| &pool.peers);
    match given {
        Some(names) => names.iter().map(|name| scenario.node_index(name)).collect(),
        None if node < pools.len() => (1..=pools.len() / 2).map(|step| (node + step) % pools.len()).collect(),
        None => (0..pools.len()).collect(),
    }
}

fn deviation(scenario: &Scenario, misbehaviour: Option<Misbehaviour>) -> Option<Deviation> {
    match (misbehaviour, scenario.file.plant.map(|bug| bug.0)) {
        (Some(Misbehaviour::IgnoreRepairs), _) | (_, Some(Bug::IgnoreVotes)) => Some(Deviation::IgnoreVotes),
        (Some(Misbehaviour::SkipCorrection), _) | (_, Some(Bug::SkipCorrection)) => {
            Some(Deviation::SkipCorrection)
        }
        (_, Some(Bug::DoubleCount)) => Some(Deviation::DoubleCount),
        (_, Some(Bug::LoseLovelace)) => Some(Deviation::LoseLovelace),
        (_, Some(Bug::ForgetRemainders)) => Some(Deviation::ForgetRemainders),
        (_, Some(Bug::UnlockApproved)) => Some(Deviation::UnlockApproved),
        (_, Some(Bug::NoVoidPolls)) => Some(Deviation::NoVoidPolls),
        (_, Some(Bug::WaiveForfeits)) => Some(Deviation::WaiveForfeits),
        (_, None | Some(Bug::NoPriority | Bug::LoseTrail | Bug::TakeWhole)) => None,
    }
}

/// Under the same counter, so that neither twin's blocks are preferred.
fn with_another_kes_key(keys: &PoolKeys) -> PoolKeys {
    let other = PoolKeys::from_seed(&Hash32::of(&keys.pool_id().0).0, 0);
    let OperationalCertificate { counter, start_period, .. } = keys.certificate;
    let certificate =
        OperationalCertificate::issue(keys.cold.secret(), other.certificate.kes_key, counter, start_period);
    PoolKeys { kes: other.kes, certificate, ..keys.clone() }
}
