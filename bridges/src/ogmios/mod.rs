//! Ogmios 6.14: JSON-RPC 2.0 over WebSocket and `POST /`, with `/health` and `/metrics`.

mod fault;
mod genesis;
mod health;
pub(crate) mod json;
mod ledger_state;
mod monitor;
mod refusals;
mod request;
mod respelled;
mod session;
mod submission;
mod supplied;
mod websocket;

use std::sync::Arc;

use axum::{
    Router,
    body::Bytes,
    extract::{Request as HttpRequest, State},
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use fault::Reply;
use health::Usage;
pub use json::{merged, tx::transaction, units, validator};
pub use refusals::refusal;
use reparo_query::Node;
pub use request::Request;
pub use respelled::read_supplied;
use session::Session;
use tokio::sync::Semaphore;
use websocket::WebSocket;

use crate::http;

/// Further WebSockets are refused with 503.
pub const MAX_SESSIONS: usize = 128;

struct Server {
    node: Node,
    usage: Usage,
    places: Arc<Semaphore>,
}

pub fn routes(node: &Node) -> Router {
    let places = Arc::new(Semaphore::new(MAX_SESSIONS));
    let server = Arc::new(Server { node: node.clone(), usage: Usage::new(), places });
    type Shared = State<Arc<Server>>;
    let routes = Router::new()
        .route("/health", get(async |State(server): Shared| health::health(&server.node, &server.usage)))
        .route("/metrics", get(async |State(server): Shared| health::metrics(&server.node, &server.usage)))
        // Clients made for hosted servers add a path of their own.
        .fallback_service(get(upgrade).post(call).with_state(server.clone()));
    http::guarded(routes.with_state(server))
}

/// Browsers name the page's origin in every POST and every WebSocket handshake.
fn is_from_page(headers: &HeaderMap) -> bool {
    headers.contains_key(header::ORIGIN)
}

/// A call over HTTP is a session of one request, and no first request waits.
async fn call(State(server): State<Arc<Server>>, headers: HeaderMap, body: Bytes) -> Response {
    let mut session = Session::new(&server.node, is_from_page(&headers));
    match session.take(server.usage.count(Request::parse(&body))).await {
        Some(Reply { text, is_error: false }) => http::json_text(StatusCode::OK, text),
        Some(Reply { text, is_error: true }) => http::json_text(StatusCode::BAD_REQUEST, text),
        None => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

async fn upgrade(State(server): State<Arc<Server>>, request: HttpRequest) -> Response {
    if !request.headers().contains_key(header::UPGRADE) {
        return match request.uri().path() {
            "/" => "This is Ogmios 6.14, served by Reparo. Open a WebSocket here, or POST JSON-RPC.\n"
                .into_response(),
            _ => (StatusCode::NOT_FOUND, "there is no such route\n").into_response(),
        };
    }
    let accepted = match websocket::accept(&request) {
        Ok(accepted) => accepted,
        Err(cause) => return (StatusCode::BAD_REQUEST, cause).into_response(),
    };
    let Ok(place) = server.places.clone().try_acquire_owned() else {
        let full =
            format!("{MAX_SESSIONS} WebSockets are open, which is the limit; close one, or use HTTP\n");
        return (StatusCode::SERVICE_UNAVAILABLE, full).into_response();
    };
    let session = Session::new(&server.node, is_from_page(request.headers()));
    tokio::spawn(async move {
        let Ok(connection) = hyper::upgrade::on(request).await else { return };
        let _held = (place, server.usage.open());
        if let Err(cause) = converse(WebSocket::new(connection), session, &server.usage).await {
            tracing::debug!(%cause, "an Ogmios session ended");
        }
    });
    accepted
}

/// Nothing is read while a reply is being sent, so a client that does not read holds up only itself.
async fn converse(mut socket: WebSocket, mut session: Session, usage: &Usage) -> std::io::Result<()> {
    loop {
        let reply = tokio::select! {
            received = socket.receive(), if session.has_room() => match socket.open(received?).await? {
                Some(message) => session.take(usage.count(Request::parse(&message))).await,
                None => None,
            },
            due = session.due() => session.reply(due).await,
        };
        if let Some(reply) = reply {
            socket.send(reply.text).await?;
        }
    }
}
