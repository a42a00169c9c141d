//! What ails a node, each with its remedy.

use reparo_chain::{ChainState, MAX_CLOCK_SKEW_MILLIS};
use reparo_engine::Status;
use reparo_ledger::StakeDistribution;
use reparo_primitives::{Lovelace, PoolId};
use serde::{Deserialize, Serialize};

use crate::Node;
pub use crate::{
    clock_check::ClockCheck,
    vitals::{Cause, Problem, Vitals},
};

/// A gap between blocks that is less likely than this is not chance.
const ONE_IN: f64 = 1e9;
/// A busy machine can stand still for seconds, and an idle pool that forges on demand rests for ten.
const LEAST_STALE_MILLIS: u64 = 30_000;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct HealthJson {
    /// No problem is grave.
    pub healthy: bool,
    pub problems: Vec<Problem>,
}

impl HealthJson {
    /// It waits for neither the engine nor the disk, either of which may be what is wrong.
    pub fn of(node: &Node) -> Self {
        let (status, view) = (node.status(), node.view());
        let mut problems = node.vitals.problems();
        problems.extend(tip(node, &status));
        problems.extend(status.pool.and_then(|pool| election(node, view.state(), &pool)));
        problems.extend(peers(node, &status));
        problems.extend(sync(&status));
        problems.sort_by_key(|problem| (!problem.grave, problem.code));
        Self { healthy: problems.iter().all(|problem| !problem.grave), problems }
    }
}

fn tip(node: &Node, status: &Status) -> Option<Problem> {
    let (clock, now) = (&node.rules.clock, node.now());
    let made = status.tip.map_or(clock.start, |tip| clock.start_of(tip.slot));
    let (age, early) = (now.millis_since(made), made.millis_since(now));
    if status.tip.is_some() && early > MAX_CLOCK_SKEW_MILLIS {
        let text = format!(
            "the last block is {} s in the future, so the clock is behind or was ahead",
            early / 1000
        );
        return Some(Cause::ClockOff.grave(text, Cause::SET_THE_CLOCK));
    }
    let f = node.genesis.globals.active_slot_coeff;
    let empty = 1.0 - f.numerator() as f64 / f.denominator() as f64;
    let by_chance =
        ((-ONE_IN.ln() / empty.ln()).ceil() as u64).max(1).saturating_mul(clock.slot_millis.get());
    let limit = by_chance.max(LEAST_STALE_MILLIS);
    (age > limit && !node.bearing().clock.is_paused()).then(|| {
        Cause::StaleTip.grave(
            format!("no block has come for {} s, and chance explains at most {} s", age / 1000, limit / 1000),
            "check that pools are running and can forge, that this node reaches them, and that its clock is right",
        )
    })
}

fn election(node: &Node, state: &ChainState, pool: &PoolId) -> Option<Problem> {
    let (ledger, epoch) = (state.ledger(), state.epoch());
    let key_in = |stake: &StakeDistribution| {
        stake.get(pool).filter(|ours| ours.stake > Lovelace::ZERO).map(|ours| ours.vrf)
    };
    let cause = Cause::CannotForge;
    Some(match key_in(ledger.distribution()) {
        Some(elected) if node.vitals.vrf_key_hash.is_none_or(|ours| ours == elected) => return None,
        Some(elected) => cause.grave(
            format!("epoch {epoch} elects this pool by the VRF key with hash {elected}, which is not ours"),
            "set `pool.vrf_key` to that key and restart, or wait until a newly registered key takes effect",
        ),
        None if ledger.pool(pool).is_none() => {
            cause.grave("this pool is not registered, so it leads no slot", "run `reparo pool register`")
        }
        None if key_in(ledger.next_distribution()).is_some() || ledger.live_stake(pool) > Lovelace::ZERO => {
            cause.mild(
                format!("this pool has no stake in epoch {epoch}"),
                "wait: stake elects a pool two epochs after it is delegated",
            )
        }
        None => {
            cause.grave("nobody delegates to this pool, so it leads no slot", "run `reparo wallet delegate`")
        }
    })
}

/// A pool that dials nobody may well be its chain's only one.
fn peers(node: &Node, status: &Status) -> Option<Problem> {
    let remedy = match (node.vitals.dials, status.pool) {
        (0, Some(_)) => return None,
        (0, None) => "name a `topology` with peers in the config",
        _ => "check that the nodes in its topology run and can be reached, and end any partition",
    };
    status.peers.is_empty().then(|| Cause::NoPeers.grave("this node has no peers", remedy))
}

fn sync(status: &Status) -> Vec<Problem> {
    let mut problems: Vec<_> = status.deep_forks.iter().map(|fork| Cause::DeepFork.mild_from(fork)).collect();
    problems.extend((!status.synced).then(|| {
        Cause::NotSynced.grave(
            "this node is not in sync",
            "wait while it catches up; if its tip stands still, read its log",
        )
    }));
    problems
}
