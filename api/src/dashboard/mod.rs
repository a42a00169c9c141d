//! What operators watch: the dashboard's pages, the routes that feed them, and Prometheus metrics.

mod blocks;
mod mentions;
mod metrics;
mod network;
mod pages;
mod search;

use std::ops::Range;

use axum::{Json, Router, routing::get};
use reparo_query::Node;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{ApiError, Operator};

const MAX_PAGE: u64 = 100;

pub fn routes() -> Router<Node> {
    let data = Router::new()
        .route("/chain", get(network::constants))
        .route("/pools", get(network::pools))
        .route("/epochs", get(network::epochs))
        .route("/blocks", get(blocks::page))
        .route("/blocks/{block}", get(blocks::one))
        .route("/search", get(search::search))
        .route("/mentions/{subject}", get(mentions::mentions))
        .route("/operator", get(operator))
        .route("/openapi.json", get(pages::openapi));
    pages::routes().route("/metrics", get(metrics::metrics)).nest("/reparo/v1", data)
}

/// Lets a client try a token before it needs one.
async fn operator(_: Operator) -> Json<Value> {
    Json(json!({ "operator": true }))
}

/// A page of things numbered from 0, counted back from the newest so that new ones do not shift it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Page {
    before: Option<u64>,
    count: Option<u64>,
}

impl Page {
    /// Which of `len` things it covers.
    fn within(&self, len: u64) -> Result<Range<u64>, ApiError> {
        let count = self.count.unwrap_or(MAX_PAGE);
        if !(1..=MAX_PAGE).contains(&count) {
            return Err(ApiError::bad_request(format!("count is {count}; it must be from 1 to {MAX_PAGE}")));
        }
        let end = self.before.map_or(len, |before| before.min(len));
        Ok(end.saturating_sub(count)..end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_ends_at_the_newest_or_where_asked() {
        let within = |before, count| Page { before, count }.within(250).ok();
        assert_eq!(within(None, None), Some(150..250));
        assert_eq!(within(Some(u64::MAX), Some(1)), Some(249..250));
        assert_eq!(within(Some(3), Some(100)), Some(0..3));
        assert_eq!([within(None, Some(0)), within(None, Some(101))], [None, None]);
    }
}
