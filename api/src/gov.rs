//! CIP-1694: the parameters, who votes, and the actions.

use std::num::NonZeroUsize;

use axum::{
    Json, Router,
    extract::{Path, Query, State},
    routing::get,
};
use reparo_files::ids::IdError;
use reparo_query::{
    Node,
    gov::{self, ActionJson, GovJson, ParametersJson},
};
use serde::Deserialize;

use super::{ApiError, ApiResult, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/parameters", get(parameters))
        .route("/gov", get(voters))
        .route("/gov/actions", get(actions))
        .route("/gov/actions/{id}", get(action))
}

async fn parameters(State(node): State<Node>) -> ApiResult<ParametersJson> {
    Ok(Json(ParametersJson::of(node.pending_state().await?.ledger())))
}

async fn voters(State(node): State<Node>) -> ApiResult<GovJson> {
    let pending = node.pending_state().await?.ledger().clone();
    query(&node, move |_, _| Ok(GovJson::of(&pending))).await
}

#[derive(Deserialize)]
struct Paging {
    page: Option<NonZeroUsize>,
}

async fn actions(
    State(node): State<Node>,
    Query(Paging { page }): Query<Paging>,
) -> ApiResult<Vec<ActionJson>> {
    query(&node, move |_, view| Ok(gov::actions(view, page.map_or(0, |page| page.get() - 1))?)).await
}

async fn action(State(node): State<Node>, Path(text): Path<String>) -> ApiResult<ActionJson> {
    let pending = node.pending_state().await?.ledger().clone();
    query(&node, move |_, view| {
        let id = gov::find_action(view, &pending, &text)?.map_err(|cause| match cause {
            IdError::Unknown { .. } => ApiError::not_found(cause),
            _ => ApiError::bad_request(cause),
        })?;
        let unknown =
            || ApiError::not_found(format!("there is no action {id}; `reparo gov list` shows them"));
        gov::action(view, &pending, id)?.ok_or_else(unknown)
    })
    .await
}
