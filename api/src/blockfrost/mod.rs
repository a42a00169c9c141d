//! Blockfrost's API, field for field, and the routes of ours that wallets need beside it.
//!
//! Each answer comes from one view of the chain. `docs/api.md` lists the routes and where they differ.

mod accounts;
mod addresses;
mod assets;
mod blocks;
mod epochs;
mod evaluate;
mod faucet;
mod lookup;
mod network;
mod page;
mod path;
mod pending;
mod pools;
mod render;
mod scripts;
mod supplied;
mod txs;

use axum::{Json, Router, body::Bytes, extract::State, routing::post};
pub use faucet::FaucetJson;
pub use pending::{FundsJson, TxStatus, TxStatusJson};
use reparo_primitives::TxId;
use reparo_query::Node;

use super::ApiResult;

pub fn routes(_: &Node) -> anyhow::Result<Router<Node>> {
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
    Ok(groups.into_iter().fold(Router::new().route("/tx/submit", post(submit)), Router::merge))
}

/// What goes with these routes under `/reparo/v1`.
pub fn own_routes(node: &Node) -> anyhow::Result<Router<Node>> {
    Ok(pending::routes().merge(faucet::routes(node)?))
}

async fn submit(State(node): State<Node>, cbor: Bytes) -> ApiResult<TxId> {
    Ok(Json(node.submit(&cbor).await?))
}
