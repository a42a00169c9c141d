//! The routes that steer a devnet. A node that is part of none has no such routes.

use std::sync::Arc;

use axum::{Extension, Json, Router, body::Bytes, extract::State, routing::post};
use reparo_client::steering::{Span, Steered};
use reparo_query::{Error, Node, Voting, blocking};
use reparo_steering::Helm;
use serde::{Deserialize, de::DeserializeOwned};

use crate::{ApiError, ApiResult, Operator};

pub const PREFIX: &str = "/reparo/v1/devnet/";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Advance {
    by: Span,
    #[serde(default)]
    empty: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Named {
    name: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rollback {
    blocks: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Nothing {}

pub fn routes(node: &Node) -> Router<Node> {
    if node.config.devnet_folder().is_none() {
        return Router::new();
    }
    Router::new()
        .route(
            "/devnet/advance",
            command(|node, Advance { by, empty }| Helm::take_in_agreement(node)?.advance(by, empty)),
        )
        .route("/devnet/pause", command(|node, Nothing {}| Helm::take(node)?.set_paused(true)))
        .route("/devnet/resume", command(|node, Nothing {}| Helm::take(node)?.set_paused(false)))
        .route(
            "/devnet/snapshot",
            command(|node, Named { name }| Helm::take_in_agreement(node)?.snapshot(&name)),
        )
        .route("/devnet/revert", command(|node, Named { name }| Helm::take(node)?.revert(&name)))
        .route(
            "/devnet/rollback",
            command(|node, Rollback { blocks }| Helm::take_in_agreement(node)?.rollback(blocks)),
        )
        .route("/devnet/follow", post(follow))
}

fn command<T: DeserializeOwned + Send + 'static>(
    run: fn(&Node, T) -> Result<Steered, Error>,
) -> axum::routing::MethodRouter<Node> {
    post(async move |State(node): State<Node>, _: Operator, body: Bytes| -> ApiResult<Steered> {
        let arguments = serde_json::from_slice(if body.is_empty() { b"{}" } else { &body })
            .map_err(ApiError::bad_request)?;
        Ok(Json(blocking(move || run(&node, arguments)).await?))
    })
}

/// What the node at the helm asks of each, until it has followed.
async fn follow(
    State(node): State<Node>,
    Extension(voting): Extension<Arc<Voting>>,
    _: Operator,
) -> ApiResult<Steered> {
    let steered = Steered::of(&node).await?;
    blocking(move || voting.reload(&node)).await?;
    Ok(Json(steered))
}
