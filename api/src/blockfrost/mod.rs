//! Blockfrost's API, field for field.
//!
//! Each answer comes from one view of the chain. `docs/api.md` lists the routes and where they differ.

mod accounts;
mod actions;
mod addresses;
mod ask;
mod assets;
mod blocks;
mod certificates;
mod dreps;
mod epochs;
mod evaluate;
mod mempool;
mod metadata;
mod network;
mod page;
mod parameters;
pub mod path;
mod pools;
mod render;
mod scripts;
mod txs;
mod xpub;

use std::{collections::BTreeMap, sync::Arc};

use ask::{Answer, Ask};
use axum::{
    Json, Router,
    body::Bytes,
    extract::{Path, Query, State},
    http::{Method, StatusCode},
    routing::any,
};
use reparo_query::{Node, explorer::Labels};
use serde_json::{Value, json};

use super::{ApiError, ApiResult, query};

/// A path in which `{}` stands for any one part, and what answers a GET of it.
type Route = (&'static str, Handler);
type Handler = fn(&Ask<'_>) -> Answer;

const ROUTES: &[&[Route]] = &[
    accounts::ROUTES,
    actions::ROUTES,
    addresses::ROUTES,
    assets::ROUTES,
    blocks::ROUTES,
    certificates::ROUTES,
    dreps::ROUTES,
    epochs::ROUTES,
    mempool::ROUTES,
    metadata::ROUTES,
    network::ROUTES,
    pools::ROUTES,
    scripts::ROUTES,
    txs::ROUTES,
    xpub::ROUTES,
];

/// Clients double slashes and end with them, so we route by the parts of a path rather than by its spelling.
pub fn routes() -> Router<Node> {
    let labels = Arc::new(Labels::default());
    let handler = any(async move |State(node), method, path: Option<Path<String>>, Query(options), body| {
        let path = path.map(|Path(path)| path).unwrap_or_default();
        dispatch(node, labels, method, &parts(&path).join("/"), options, body).await
    });
    ["/api/v0", "/api/v0/", "/api/v0/{*path}"]
        .into_iter()
        .fold(Router::new(), |all, path| all.route(path, handler.clone()))
}

fn parts(path: &str) -> Vec<&str> {
    path.split('/').filter(|part| !part.is_empty()).collect()
}

async fn dispatch(
    node: Node,
    labels: Arc<Labels>,
    method: Method,
    path: &str,
    options: BTreeMap<String, String>,
    body: Bytes,
) -> ApiResult<Value> {
    let wrong_method =
        || ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "this route does not take that method");
    match path {
        "tx/submit" | "utils/txs/evaluate" | "utils/txs/evaluate/utxos" if method != Method::POST => {
            Err(wrong_method())
        }
        "tx/submit" => Ok(Json(json!(node.submit(&body).await?))),
        "utils/txs/evaluate" => evaluate::alone(&node, options.get("version"), &body).await,
        "utils/txs/evaluate/utxos" => evaluate::with_outputs(&node, options.get("version"), &body).await,
        _ => {
            // Not 404, which clients read as an empty wallet.
            let unknown =
                || ApiError::bad_request("Invalid path. There is no such route in Blockfrost's API here");
            let (answer, parts) = find(path).ok_or_else(unknown)?;
            if method != Method::GET && method != Method::HEAD {
                return Err(wrong_method());
            }
            query(&node, move |node, view| answer(&Ask { node, view, labels: &labels, parts, options })).await
        }
    }
}

/// With the parts that stand for `{}`. Of two routes that fit, the one that first spells a part out wins.
fn find(path: &str) -> Option<(Handler, Vec<String>)> {
    let asked = parts(path);
    let fits = |route: &[&str]| {
        route.len() == asked.len()
            && route.iter().zip(&asked).all(|(ours, theirs)| *ours == "{}" || ours == theirs)
    };
    let fitting = ROUTES
        .iter()
        .copied()
        .flatten()
        .map(|(route, answer)| (parts(route), *answer))
        .filter(|(route, _)| fits(route));
    let (route, answer) =
        fitting.min_by_key(|(route, _)| Vec::from_iter(route.iter().map(|part| *part == "{}")))?;
    Some((
        answer,
        route.iter().zip(asked).filter(|(ours, _)| **ours == "{}").map(|(_, part)| part.into()).collect(),
    ))
}
