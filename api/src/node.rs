//! The node's own routes: its status, the epochs, a pool's standing, its leader schedule and partitions.

use std::collections::BTreeSet;

use axum::{
    Json, Router,
    extract::{Path, Query, State},
    routing::{get, put},
};
use reparo_chain::EpochSummary;
use reparo_primitives::{Epoch, PoolId};
use reparo_query::{Node, ScheduleJson, StandingJson, StatusJson, epoch_summary};
use serde::{Deserialize, Serialize};

use super::{ApiResult, Operator, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/status", get(async |State(node): State<Node>| Json(StatusJson::of(&node))))
        .route("/pools/{id}", get(pool))
        .route("/epochs/{epoch}", get(epoch))
        .route("/schedule", get(schedule))
        .route("/partition", put(partition))
}

async fn pool(State(node): State<Node>, Path(id): Path<PoolId>) -> ApiResult<StandingJson> {
    Ok(Json(StandingJson::of(&node.pending_state().await?, &id)))
}

async fn epoch(State(node): State<Node>, Path(epoch): Path<Epoch>) -> ApiResult<EpochSummary> {
    query(&node, move |_, view| Ok(epoch_summary(view, epoch)?)).await
}

#[derive(Deserialize)]
struct ScheduleQuery {
    epoch: Option<Epoch>,
}

/// Whoever knows a pool's slots knows when to attack it, so only the operator may ask.
async fn schedule(
    State(node): State<Node>,
    _: Operator,
    Query(asked): Query<ScheduleQuery>,
) -> ApiResult<ScheduleJson> {
    Ok(Json(reparo_query::schedule(&node, asked.epoch).await?))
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
    node.partition_from(partition.refuse.clone()).await?;
    Ok(Json(partition))
}
