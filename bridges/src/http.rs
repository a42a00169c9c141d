//! What holds for every HTTP answer of both dialects.

use std::{fmt::Write, time::Duration};

use axum::{
    Router,
    extract::{DefaultBodyLimit, Request},
    http::{HeaderValue, Method, StatusCode, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
};
use reparo_query::Node;
use serde_json::Value as Json;

use crate::text::Text;

/// Of an HTTP body or a WebSocket message: room for a transaction in hex, and the outputs to evaluate it with.
pub const MAX_MESSAGE_BYTES: usize = 1 << 20;
pub const JSON: &str = "application/json;charset=utf-8";
/// From a request's headers to its response's.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);

pub fn guarded(routes: Router) -> Router {
    routes.layer(DefaultBodyLimit::max(MAX_MESSAGE_BYTES)).layer(middleware::from_fn(guard))
}

/// Pages of any origin may ask, as they may ask Blockfrost's routes: nothing here is the operator's.
async fn guard(request: Request, next: Next) -> Response {
    let mut response = match request.method() == Method::OPTIONS {
        true => StatusCode::NO_CONTENT.into_response(),
        false => tokio::time::timeout(REQUEST_TIMEOUT, next.run(request)).await.unwrap_or_else(|_| {
            (StatusCode::REQUEST_TIMEOUT, "the request took over 30 seconds").into_response()
        }),
    };
    for (name, value) in [
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
        (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST, PUT, DELETE"),
        (header::ACCESS_CONTROL_ALLOW_HEADERS, "content-type, *"),
        (header::ACCESS_CONTROL_EXPOSE_HEADERS, "*"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

pub fn json_text(status: StatusCode, text: Text) -> Response {
    (status, [(header::CONTENT_TYPE, JSON)], text.into_body()).into_response()
}

pub fn json(status: StatusCode, answer: &Json) -> Response {
    json_text(status, answer.to_string().into())
}

/// Prometheus's text, from each figure's name, type and value. Those without a value are left out.
pub fn metrics(status: StatusCode, prefix: &str, figures: &[(&str, &str, &Json)]) -> Response {
    let mut text = String::new();
    for (name, kind, value) in figures.iter().filter(|(.., value)| value.is_number()) {
        let _ = writeln!(text, "# TYPE {prefix}_{name} {kind}\n{prefix}_{name}  {value}\n");
    }
    (status, [(header::CONTENT_TYPE, "text/plain;charset=utf-8")], text).into_response()
}

/// The status that `/health` has in both dialects, and the share of the slots so far that the chain covers.
pub fn synchronization(node: &Node) -> (StatusCode, f64) {
    const DIGITS: f64 = 100_000.0;
    let status = node.status();
    if status.synced {
        return (StatusCode::OK, 1.0);
    }
    let (tip, now) = (status.tip.map_or(0, |tip| tip.slot.0), node.rules.slot_at(node.now()).0.max(1));
    (StatusCode::ACCEPTED, (tip as f64 / now as f64 * DIGITS).floor().min(DIGITS - 1.0) / DIGITS)
}
