//! What operators watch: the dashboard's pages, the routes that feed them, and Prometheus metrics.

mod metrics;
mod pages;

use axum::{
    Json, Router,
    extract::{Path, Query, State},
    routing::get,
};
use reparo_primitives::TxId;
use reparo_query::{
    Node,
    dashboard::{self, BlockJson, Deeds, EpochJson, Match, Mention, Page, PoolJson, WholeBlockJson},
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{ApiResult, Operator, query};

pub fn routes() -> Router<Node> {
    let data = Router::new()
        .route("/chain", get(async |State(node): State<Node>| Json(dashboard::constants(&node))))
        .route("/pools", get(pools))
        .route("/epochs", get(epochs))
        .route("/blocks", get(blocks))
        .route("/blocks/{block}", get(block))
        .route("/txs/{id}/deeds", get(deeds))
        .route("/search", get(search))
        .route("/mentions/{subject}", get(mentions))
        .route("/operator", get(operator))
        .route("/openapi.json", get(pages::openapi));
    pages::routes().route("/metrics", get(metrics::metrics)).nest("/reparo/v1", data)
}

/// Lets a client try a token before it needs one.
async fn operator(_: Operator) -> Json<Value> {
    Json(json!({ "operator": true }))
}

async fn pools(State(node): State<Node>) -> ApiResult<Vec<PoolJson>> {
    query(&node, |node, view| Ok(dashboard::pools(node, view))).await
}

async fn epochs(State(node): State<Node>, Query(page): Query<Page>) -> ApiResult<Vec<EpochJson>> {
    query(&node, |_, view| Ok(dashboard::epochs(view, page)?)).await
}

async fn blocks(State(node): State<Node>, Query(page): Query<Page>) -> ApiResult<Vec<BlockJson>> {
    query(&node, |node, view| Ok(dashboard::blocks(node, view, page)?)).await
}

async fn block(State(node): State<Node>, Path(name): Path<String>) -> ApiResult<WholeBlockJson> {
    query(&node, move |node, view| Ok(dashboard::block(node, view, &name)?)).await
}

async fn deeds(State(node): State<Node>, Path(id): Path<TxId>) -> ApiResult<Deeds> {
    query(&node, move |node, view| Ok(dashboard::deeds(node, view, id)?)).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Search {
    q: String,
}

async fn search(State(node): State<Node>, Query(Search { q }): Query<Search>) -> ApiResult<Vec<Match>> {
    let waiting = dashboard::waiting(&node, &q).await?;
    query(&node, move |node, view| {
        Ok(dashboard::search(node, view, &q)?.into_iter().chain(waiting).collect())
    })
    .await
}

async fn mentions(State(node): State<Node>, Path(subject): Path<String>) -> ApiResult<Vec<Mention>> {
    query(&node, move |_, view| Ok(dashboard::mentions(view, &subject)?)).await
}
