//! The HTTP server: Blockfrost's API under `/api/v0`, ours under `/reparo/v1`, and the dashboard.

mod blockfrost;
mod dashboard;
mod devnet;
mod error;
mod extract;
mod gov;
mod node;
mod repairs;
mod server;
mod wallets;

use axum::{Extension, Router, extract::DefaultBodyLimit, http::StatusCode, middleware};
pub(crate) use error::{ApiError, ApiResult};
pub(crate) use extract::{Operator, query};
pub use reparo_query::StandingJson;
use reparo_query::{Herald, Node, Voting};
pub use server::serve;

/// Room for the largest transaction in hex, with the outputs that an evaluation may add.
const MAX_BODY_BYTES: usize = 1 << 20;

/// Call it off the async threads, before the engine's first poll.
pub fn routes(node: &Node) -> anyhow::Result<Router> {
    let voting = Voting::start(node)?;
    Herald::start(node, voting.clone());
    let routes = Router::new()
        .merge(blockfrost::routes())
        .nest(
            "/reparo/v1",
            node::routes()
                .merge(gov::routes())
                .merge(repairs::routes())
                .merge(devnet::routes(node))
                .merge(wallets::routes(node)?),
        )
        .merge(dashboard::routes())
        .fallback(async || ApiError::new(StatusCode::NOT_FOUND, "there is no such route"))
        .layer(Extension(voting))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .layer(middleware::from_fn(server::guard));
    Ok(routes.with_state(node.clone()))
}
