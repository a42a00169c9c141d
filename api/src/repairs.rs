//! Proposals, events, votes, plans and traces.

use std::{num::NonZeroUsize, sync::Arc};

use axum::{
    Extension, Json, Router,
    extract::{Path, Query, State},
    routing::{get, post, put},
};
use reparo_engine::Outlook;
use reparo_query::{
    Names, Node, Voting,
    events::{EventJson, with_reasons},
    repairs::{self, Plan, Preview, ProposalJson, Request, Trace, VoteJson, VoteRequest},
};
use reparo_store::View;
use serde::Deserialize;

use super::{ApiError, ApiResult, Operator, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/proposals", get(proposals))
        .route("/proposals/{id}", get(proposal))
        .route("/events", get(events))
        .route("/votes/{id}", put(vote))
        .route("/plans", post(plan))
        .route("/quotes", post(quote))
        .route("/traces/{start}", get(trace))
}

impl From<repairs::Error> for ApiError {
    fn from(cause: repairs::Error) -> Self {
        reparo_query::Error::from(cause).into()
    }
}

#[derive(Deserialize)]
struct Paging {
    /// From 1, which holds the latest proposals. Each page is in chain order.
    page: Option<NonZeroUsize>,
}

async fn proposals(
    State(node): State<Node>,
    Extension(voting): Extension<Arc<Voting>>,
    Query(Paging { page }): Query<Paging>,
) -> ApiResult<Vec<ProposalJson>> {
    query(&node, move |node, view| Ok(voting.proposals(node, view, page.unwrap_or(NonZeroUsize::MIN))?)).await
}

async fn proposal(
    State(node): State<Node>,
    Extension(voting): Extension<Arc<Voting>>,
    Path(id): Path<String>,
) -> ApiResult<ProposalJson> {
    query(&node, move |node, view| Ok(voting.proposal(node, view, &id)?)).await
}

#[derive(Deserialize)]
struct Since {
    after: Option<u64>,
}

async fn events(State(node): State<Node>, Query(Since { after }): Query<Since>) -> ApiResult<Vec<EventJson>> {
    // First, so that the view is no older than they are.
    let events = node.journal.page(after);
    query(&node, move |_, view| Ok(with_reasons(view, events)?)).await
}

async fn vote(
    State(node): State<Node>,
    Extension(voting): Extension<Arc<Voting>>,
    _: Operator,
    Path(id): Path<String>,
    Json(VoteRequest { vote }): Json<VoteRequest>,
) -> ApiResult<VoteJson> {
    Ok(Json(voting.vote(&node, id, vote).await?))
}

async fn plan(State(node): State<Node>, Json(request): Json<Request>) -> ApiResult<Preview> {
    let outlook = node.outlook().await?;
    query(&node, move |node, view| preview(node, view, &outlook, request.draft(view)?)).await
}

async fn quote(State(node): State<Node>, Json(plan): Json<Plan>) -> ApiResult<Preview> {
    let outlook = node.outlook().await?;
    query(&node, move |node, view| preview(node, view, &outlook, plan)).await
}

fn preview(node: &Node, view: &View, outlook: &Outlook, plan: Plan) -> Result<Preview, ApiError> {
    Ok(repairs::preview(&node.rules, view, outlook, plan)?.briefed(&Names::load(&node.config)))
}

async fn trace(State(node): State<Node>, Path(start): Path<String>) -> ApiResult<Trace> {
    query(&node, move |_, view| Ok(repairs::trace(view, &start)?)).await
}
