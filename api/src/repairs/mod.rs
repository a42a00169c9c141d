//! Proposals, votes, plans and traces.

mod voting;

use std::sync::Arc;

use axum::{
    Extension, Json, Router,
    extract::{Path, Query, State},
    http::StatusCode,
    routing::{get, post, put},
};
use reparo_chain::ChainState;
use reparo_governance::Case;
use reparo_query::{
    Node,
    repairs::{self, Plan, Preview, ProposalJson, Request, Trace},
};
use reparo_store::View;
use serde::Deserialize;
use voting::Voting;

use super::{ApiError, ApiResult, query};

const PAGE: usize = 100;

pub fn routes(node: &Node) -> anyhow::Result<Router<Node>> {
    Ok(Router::new()
        .route("/proposals", get(proposals))
        .route("/proposals/{id}", get(proposal))
        .route("/votes/{id}", put(voting::vote))
        .route("/plans", post(plan))
        .route("/quotes", post(quote))
        .route("/traces/{start}", get(trace))
        .layer(Extension(Voting::start(node)?)))
}

impl From<repairs::Error> for ApiError {
    fn from(cause: repairs::Error) -> Self {
        match cause {
            repairs::Error::Unknown(_) => Self::not_found(cause),
            repairs::Error::Refused(_) => Self::bad_request(cause),
            repairs::Error::Store(cause) => cause.into(),
        }
    }
}

#[derive(Deserialize)]
struct Paging {
    /// From 1, which holds the latest proposals. Each page is in chain order.
    page: Option<std::num::NonZeroUsize>,
}

async fn proposals(
    State(node): State<Node>,
    Extension(voting): Extension<Arc<Voting>>,
    Query(Paging { page }): Query<Paging>,
) -> ApiResult<Vec<ProposalJson>> {
    query(&node, move |node, view| {
        let cases = view.cases()?;
        let page = cases.rchunks(PAGE).nth(page.map_or(0, |page| page.get() - 1)).unwrap_or_default();
        page.iter().map(|case| report(node, view, &voting, &cases, case)).collect()
    })
    .await
}

async fn proposal(
    State(node): State<Node>,
    Extension(voting): Extension<Arc<Voting>>,
    Path(id): Path<String>,
) -> ApiResult<ProposalJson> {
    query(&node, move |node, view| {
        let cases = view.cases()?;
        report(node, view, &voting, &cases, repairs::find_proposal(&cases, &id)?)
    })
    .await
}

fn report(
    node: &Node,
    view: &View,
    voting: &Voting,
    cases: &[Case],
    case: &Case,
) -> Result<ProposalJson, ApiError> {
    let report = repairs::report(&node.rules, view, cases, case)?;
    let own = node.status().pool.map(|pool| voting.votes().own(view, case, pool, &report.effect.stake));
    Ok(ProposalJson { own: own.transpose()?, ..report })
}

/// The state that the next transaction meets.
async fn pending_state(node: &Node) -> Result<ChainState, ApiError> {
    let pending = node.call(|engine, now| engine.pending_state(now).cloned()).await?;
    pending.map_err(|cause| ApiError::new(StatusCode::SERVICE_UNAVAILABLE, cause))
}

async fn plan(State(node): State<Node>, Json(request): Json<Request>) -> ApiResult<Preview> {
    let pending = pending_state(&node).await?;
    query(&node, move |node, view| Ok(repairs::preview(&node.rules, view, &pending, request.draft(view)?)?))
        .await
}

async fn quote(State(node): State<Node>, Json(plan): Json<Plan>) -> ApiResult<Preview> {
    let pending = pending_state(&node).await?;
    query(&node, move |node, view| Ok(repairs::preview(&node.rules, view, &pending, plan)?)).await
}

async fn trace(State(node): State<Node>, Path(start): Path<String>) -> ApiResult<Trace> {
    query(&node, move |_, view| Ok(repairs::trace(view, &start)?)).await
}
