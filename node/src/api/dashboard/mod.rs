//! What operators watch.

use axum::Router;

use crate::runtime::Node;

pub fn routes() -> Router<Node> {
    Router::new()
}
