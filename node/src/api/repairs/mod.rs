//! Proposals and votes.

use axum::Router;

use crate::runtime::Node;

pub fn routes(_: &Node) -> anyhow::Result<Router<Node>> {
    Ok(Router::new())
}
