//! Blockfrost's API.

use axum::{Json, Router, body::Bytes, extract::State, routing::post};
use reparo_primitives::TxId;

use super::ApiResult;
use crate::runtime::Node;

pub fn routes(_: &Node) -> anyhow::Result<Router<Node>> {
    Ok(Router::new().route("/tx/submit", post(submit)))
}

/// What goes with these routes under `/reparo/v1`.
pub fn own_routes(_: &Node) -> anyhow::Result<Router<Node>> {
    Ok(Router::new())
}

async fn submit(State(node): State<Node>, cbor: Bytes) -> ApiResult<TxId> {
    Ok(Json(node.submit(&cbor).await?))
}
