//! Blockfrost's API, field for field.
//!
//! Each answer comes from one view of the chain. `docs/api.md` lists the routes and where they differ.

mod accounts;
mod addresses;
mod assets;
mod blocks;
mod epochs;
mod evaluate;
mod network;
mod page;
pub mod path;
mod pools;
mod render;
mod scripts;
mod supplied;
mod txs;

use axum::{Json, Router, body::Bytes, extract::State, routing::post};
use reparo_primitives::TxId;
use reparo_query::Node;

use super::ApiResult;

pub fn routes() -> Router<Node> {
    let groups = [
        accounts::routes(),
        addresses::routes(),
        assets::routes(),
        blocks::routes(),
        epochs::routes(),
        evaluate::routes(),
        network::routes(),
        pools::routes(),
        scripts::routes(),
        txs::routes(),
    ];
    groups.into_iter().fold(Router::new().route("/tx/submit", post(submit)), Router::merge)
}

async fn submit(State(node): State<Node>, cbor: Bytes) -> ApiResult<TxId> {
    Ok(Json(node.submit(&cbor).await?))
}
