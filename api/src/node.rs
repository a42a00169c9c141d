//! The node's own routes: its status, the epochs, its leader schedule and partitions.

use std::collections::BTreeSet;

use axum::{
    Json, Router,
    extract::{Path, Query, State},
    routing::{get, put},
};
use reparo_chain::EpochSummary;
use reparo_consensus::{Election, PoolStake, vrf};
use reparo_engine::DeepFork;
use reparo_files::now;
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Slot};
use reparo_query::Node;
use reparo_store::View;
use serde::{Deserialize, Serialize};

use super::{ApiError, ApiResult, Operator, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/status", get(status))
        .route("/epochs/{epoch}", get(epoch))
        .route("/schedule", get(schedule))
        .route("/partition", put(partition))
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TipJson {
    pub slot: Slot,
    pub height: u64,
    /// `None` before the first block.
    pub hash: Option<Hash32>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ClockJson {
    pub slot: Slot,
    pub epoch: Epoch,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MempoolJson {
    pub txs: usize,
    pub bytes: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StatusJson {
    pub tip: TipJson,
    /// The tip's.
    pub epoch: Epoch,
    pub synced: bool,
    pub peers: usize,
    pub name: String,
    /// `None` for a relay.
    pub pool_id: Option<PoolId>,
    pub peer_names: Vec<String>,
    pub clock: ClockJson,
    pub mempool: MempoolJson,
    /// The first block that is held redacted while its approval is still to come.
    pub on_credit_from: Option<u64>,
    pub deep_forks: Vec<DeepFork>,
}

async fn status(State(node): State<Node>) -> Json<StatusJson> {
    let (status, slot) = (node.status(), node.rules.slot_at(now()));
    let origin = TipJson { slot: Slot(0), height: 0, hash: None };
    Json(StatusJson {
        tip: status.tip.map_or(origin, |tip| TipJson {
            slot: tip.slot,
            height: tip.height,
            hash: Some(tip.hash),
        }),
        epoch: status.epoch,
        synced: status.synced,
        peers: status.peers.len(),
        name: node.config.name.clone(),
        pool_id: status.pool,
        peer_names: status.peers,
        clock: ClockJson { slot, epoch: node.rules.epoch_of(slot) },
        mempool: MempoolJson { txs: status.mempool_txs, bytes: status.mempool_bytes },
        on_credit_from: status.on_credit_from,
        deep_forks: status.deep_forks,
    })
}

fn summary(view: &View, epoch: Epoch) -> Result<EpochSummary, ApiError> {
    let missing = || {
        ApiError::not_found(format!(
            "epoch {epoch} has not begun; the chain is in epoch {}",
            view.state().epoch()
        ))
    };
    view.epoch(epoch)?.map(|record| record.summary).ok_or_else(missing)
}

async fn epoch(State(node): State<Node>, Path(epoch): Path<Epoch>) -> ApiResult<EpochSummary> {
    query(&node, move |_, view| summary(view, epoch)).await
}

#[derive(Deserialize)]
struct ScheduleQuery {
    epoch: Option<Epoch>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ScheduleJson {
    pub epoch: Epoch,
    pub pool_id: PoolId,
    pub nonce: Hash32,
    pub stake: Lovelace,
    pub total_stake: Lovelace,
    pub slots: Vec<Slot>,
    /// The slots that the pool would lead without the repairs enacted on entering the epoch, if any moved stake.
    pub unrepaired_slots: Option<Vec<Slot>>,
}

/// Whoever knows a pool's slots knows when to attack it, so only the operator may ask.
async fn schedule(
    State(node): State<Node>,
    _: Operator,
    Query(asked): Query<ScheduleQuery>,
) -> ApiResult<ScheduleJson> {
    let keys =
        node.call(|engine, _| engine.signer().map(|keys| (keys.pool_id(), keys.vrf_key().clone()))).await?;
    let (pool_id, key) = keys
        .ok_or_else(|| ApiError::bad_request("this node is a relay; add a [pool] section to its config"))?;
    query(&node, move |node, view| {
        leader_slots(node, view, asked.epoch.unwrap_or(view.state().epoch()), pool_id, &key)
    })
    .await
}

fn leader_slots(
    node: &Node,
    view: &View,
    epoch: Epoch,
    pool_id: PoolId,
    key: &vrf::SecretKey,
) -> Result<ScheduleJson, ApiError> {
    let (rules, state) = (&node.rules, view.state());
    let (nonce, stake, unrepaired) = if epoch <= state.epoch() {
        let EpochSummary { nonce, stake, unrepaired_stake, .. } = summary(view, epoch)?;
        (nonce, stake, unrepaired_stake)
    } else {
        let nonce = state.praos().nonce_at(&rules.praos, rules.first_slot(epoch)).and_then(|nonce| nonce.0);
        let (nonce, electing) = nonce.zip(state.electing(epoch)).ok_or_else(|| {
            let fixed_at = rules.close(Epoch(epoch.0 - 1));
            ApiError::not_found(format!(
                "the leaders of epoch {epoch} are not fixed until slot {fixed_at}; ask again then"
            ))
        })?;
        (nonce, reparo_chain::stake_by_pool(electing), state.unrepaired_next_stake().cloned())
    };
    let share = |stake: &std::collections::BTreeMap<PoolId, Lovelace>| PoolStake {
        stake: stake.get(&pool_id).copied().unwrap_or_default(),
        total: Lovelace::checked_sum(stake.values().copied()).unwrap_or_default(),
        vrf_key_hash: key.public().hash(),
    };
    let slots = |pool| Election { params: &rules.praos, key, nonce: nonce.into(), pool }.schedule(epoch);
    let pool = share(&stake);
    let unrepaired_slots = unrepaired.map(|stake| slots(share(&stake)));
    Ok(ScheduleJson {
        epoch,
        pool_id,
        nonce,
        stake: pool.stake,
        total_stake: pool.total,
        slots: slots(pool),
        unrepaired_slots,
    })
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Partition {
    /// Names of the peers to refuse until the next restart. None heals the partition.
    refuse: BTreeSet<String>,
}

async fn partition(
    State(node): State<Node>,
    _: Operator,
    Json(partition): Json<Partition>,
) -> ApiResult<Partition> {
    let names = partition.refuse.clone();
    node.call(move |engine, _| engine.partition_from(names)).await?;
    Ok(Json(partition))
}
