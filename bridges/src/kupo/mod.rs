//! Kupo 2.12, as if it had run from genesis with the pattern `*` and without `--prune-utxo`.

mod lookups;
mod matches;
mod pattern;
mod search;

use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use axum::{
    Router,
    body::Bytes,
    extract::{Path, Query, State},
    http::{HeaderMap, HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
    routing::any,
};
pub use pattern::Pattern;
use reparo_query::{Error, Node, blocking};
use reparo_store::View;
pub use search::Search;
use search::read_pattern;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::http;

/// How many added patterns are listed. Adding more still succeeds, since `*` covers them.
const MAX_LISTED_PATTERNS: usize = 4_096;

struct Server {
    node: Node,
    /// They change no answer but that of `/patterns`, and last until the node stops.
    added: Mutex<BTreeSet<Pattern>>,
}

/// What a request says beside its method and path.
struct Asked {
    query: Vec<(String, String)>,
    headers: HeaderMap,
    body: Bytes,
}

impl Asked {
    fn param(&self, name: &str) -> Option<&str> {
        self.query.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn accepts(&self, wish: &str) -> bool {
        self.headers
            .get(header::ACCEPT)
            .and_then(|accept| accept.to_str().ok())
            .is_some_and(|accept| accept.contains(wish))
    }
}

pub fn routes(node: &Node) -> Router {
    let server = Arc::new(Server { node: node.clone(), added: Mutex::default() });
    http::guarded(
        Router::new().route("/{*path}", any(serve)).fallback(async || no_route()).with_state(server),
    )
}

fn hint(status: StatusCode, hint: &str) -> Response {
    http::json(status, &json!({ "hint": hint }))
}

fn no_route() -> Response {
    hint(
        StatusCode::NOT_FOUND,
        "there is no such route; Kupo's start with /matches, /datums, /scripts and /health",
    )
}

async fn serve(
    State(server): State<Arc<Server>>,
    method: Method,
    Path(path): Path<String>,
    Query(query): Query<Vec<(String, String)>>,
    headers: HeaderMap,
    body: Bytes,
) -> Response {
    let (view, asked) = (server.node.view(), Asked { query, headers, body });
    let tip = view.state().praos().tip();
    let tag = tip.and_then(|tip| HeaderValue::try_from(tip.hash.to_string()).ok());
    let path = path.strip_prefix("v1/").unwrap_or(&path).trim_matches('/');
    let (route, rest) = path.split_once('/').unwrap_or((path, ""));
    let is_cacheable = matches!(route, "matches" | "datums" | "scripts" | "checkpoints" | "metadata");
    let is_cached = tag.is_some() && asked.headers.get(header::IF_NONE_MATCH) == tag.as_ref();
    let answer = match method == Method::GET && is_cacheable && is_cached {
        true => Ok(StatusCode::NOT_MODIFIED.into_response()),
        false => server.answer(view, (method.as_str(), route, rest), asked).await,
    };
    let mut response = answer.unwrap_or_else(|cause| {
        let status = match cause {
            Error::Refused(_) => StatusCode::BAD_REQUEST,
            Error::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            _ => {
                tracing::error!(%cause, "a Kupo request failed");
                StatusCode::INTERNAL_SERVER_ERROR
            }
        };
        hint(status, &cause.to_string())
    });
    let headers = response.headers_mut();
    headers.insert("x-most-recent-checkpoint", tip.map_or(0, |tip| tip.slot.0).into());
    headers.extend(tag.map(|tag| (header::ETAG, tag)));
    response
}

impl Server {
    fn added(&self) -> MutexGuard<'_, BTreeSet<Pattern>> {
        self.added.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn answer(&self, view: View, target: (&str, &str, &str), asked: Asked) -> Result<Response, Error> {
        let (pattern, part) = (|text| read_pattern(text).map_err(Error::Refused), target.2.to_owned());
        let answer = match target {
            ("GET", "matches", text) => {
                let search = Search::parse(if text.is_empty() { "*" } else { text }, &asked.query)
                    .map_err(Error::Refused)?;
                return matches::answer(&self.node, view, search, asked.accepts("asset-quantity=string"))
                    .await;
            }
            ("GET", "datums", _) => blocking(move || lookups::datum(&view, &part)).await?,
            ("GET", "scripts", _) => blocking(move || lookups::script(&view, &part)).await?,
            ("GET", "metadata", _) => {
                return blocking(move || lookups::metadata(&view, &part, asked.param("transaction_id")))
                    .await;
            }
            ("GET", "checkpoints", "") => lookups::checkpoints(&view),
            ("GET", "checkpoints", slot) => {
                lookups::checkpoint(&view, slot, asked.param("strict").is_some())?
            }
            ("GET", "health", "") => return Ok(lookups::health(&self.node, asked.accepts("text/plain"))),
            ("GET", "metrics", "") => {
                return Ok((StatusCode::OK, lookups::health(&self.node, !asked.accepts("application/json")))
                    .into_response());
            }
            ("GET", "patterns", "") => self.patterns(|_| true),
            ("GET", "patterns", text) => {
                pattern(text).map(|narrow| self.patterns(|wide| wide.includes(&narrow)))?
            }
            ("PUT", "patterns", "") => {
                #[derive(Deserialize)]
                struct Many {
                    patterns: Vec<String>,
                }
                let Many { patterns } = serde_json::from_slice(&asked.body).map_err(|cause| {
                    Error::refused(format!("send JSON with a list of `patterns`: {cause}"))
                })?;
                self.add(
                    patterns
                        .iter()
                        .map(|text| read_pattern(text))
                        .collect::<Result<_, _>>()
                        .map_err(Error::Refused)?,
                )
            }
            ("PUT", "patterns", text) => self.add(vec![pattern(text)?]),
            ("DELETE", "patterns", text) if text != "*" => {
                json!({ "deleted": u8::from(self.added().remove(&pattern(text)?)) })
            }
            ("DELETE", "patterns" | "matches", _) => {
                return Err(Error::refused(
                    "the pattern * is always active here, so nothing can be deleted from the index",
                ));
            }
            (_, "matches" | "datums" | "scripts" | "metadata" | "checkpoints" | "patterns", _)
            | (_, "health" | "metrics", "") => {
                return Ok(hint(StatusCode::NOT_ACCEPTABLE, "this route does not take that method"));
            }
            _ => return Ok(no_route()),
        };
        Ok(http::json(StatusCode::OK, &answer))
    }

    fn patterns(&self, wanted: impl Fn(&Pattern) -> bool) -> Json {
        [&Pattern::Any]
            .into_iter()
            .chain(self.added().iter())
            .filter(|each| wanted(each))
            .map(Pattern::to_string)
            .collect()
    }

    /// There is nothing to roll back for, so `rollback_to` is not read.
    fn add(&self, patterns: Vec<Pattern>) -> Json {
        let mut added = self.added();
        let room = MAX_LISTED_PATTERNS - added.len();
        added.extend(patterns.into_iter().filter(|pattern| *pattern != Pattern::Any).take(room));
        drop(added);
        self.patterns(|_| true)
    }
}
