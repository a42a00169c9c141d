//! Connections, their limits, and what holds for every response.

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    extract::Request,
    http::{HeaderValue, Method, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::sync::Semaphore;
use tracing::Instrument;

use super::ApiError;

/// Further connections are closed at once.
const MAX_CONNECTIONS: usize = 256;
const MAX_HEADER_BYTES: usize = 64 << 10;
/// To send a request's headers, and so also how long an idle connection stays open.
const HEADER_TIMEOUT: Duration = Duration::from_secs(30);
/// From a request's headers to its response's.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);
/// The same for a command that steers a devnet, which may forge a million blocks.
const STEERING_TIMEOUT: Duration = Duration::from_secs(3_600);

pub fn serve(listener: std::net::TcpListener, routes: Router) -> std::io::Result<()> {
    listener.set_nonblocking(true)?;
    let listener = tokio::net::TcpListener::from_std(listener)?;
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(HEADER_TIMEOUT).max_buf_size(MAX_HEADER_BYTES);
    tokio::spawn(async move {
        loop {
            let Ok((stream, _)) = listener.accept().await else {
                // Out of file descriptors, most likely, which only time mends.
                tokio::time::sleep(Duration::from_millis(50)).await;
                continue;
            };
            let Ok(place) = places.clone().try_acquire_owned() else { continue };
            let _ = stream.set_nodelay(true);
            let connection = http
                .serve_connection(TokioIo::new(stream), TowerToHyperService::new(routes.clone()))
                .with_upgrades();
            tokio::spawn(async move { drop((connection.await, place)) });
        }
    });
    Ok(())
}

/// Bounds a request's time, turns axum's plain-text refusals into JSON, and opens `/api` to other origins.
///
/// Browser wallets need that. Our own routes stay closed to them, so no page can vote or read for an operator.
pub async fn guard(request: Request, next: Next) -> Response {
    let is_public = request.uri().path().starts_with("/api/");
    let span = tracing::info_span!("request", method = %request.method(), path = ?request.uri().path());
    let patience = if request.uri().path().starts_with(crate::devnet::PREFIX) {
        STEERING_TIMEOUT
    } else {
        REQUEST_TIMEOUT
    };
    let mut response = if is_public && request.method() == Method::OPTIONS {
        StatusCode::NO_CONTENT.into_response()
    } else {
        match tokio::time::timeout(patience, next.run(request).instrument(span.clone())).await {
            Ok(response) => errors_as_json(response).await,
            Err(_) => ApiError::new(
                StatusCode::REQUEST_TIMEOUT,
                format!("the request took over {} seconds", patience.as_secs()),
            )
            .into_response(),
        }
    };
    span.in_scope(|| tracing::debug!(status = response.status().as_u16(), "answered"));
    let headers = response.headers_mut();
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if is_public {
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
        headers.insert(header::ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static("GET, POST"));
        headers.insert(
            header::ACCESS_CONTROL_ALLOW_HEADERS,
            HeaderValue::from_static("project_id, content-type, lucid, *"),
        );
    }
    response
}

async fn errors_as_json(response: Response) -> Response {
    let status = response.status();
    let is_json = response.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind == "application/json");
    if is_json || !status.is_client_error() {
        return response;
    }
    let text = axum::body::to_bytes(response.into_body(), MAX_HEADER_BYTES).await.unwrap_or_default();
    let message = match status {
        StatusCode::PAYLOAD_TOO_LARGE => {
            format!("the body is over the limit of {} bytes", super::MAX_BODY_BYTES)
        }
        StatusCode::METHOD_NOT_ALLOWED => "this route does not take that method".into(),
        _ => String::from_utf8_lossy(&text).into_owned(),
    };
    ApiError::new(status, message).into_response()
}
