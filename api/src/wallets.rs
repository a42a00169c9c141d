//! The routes of ours that wallets need beside Blockfrost's: pending funds, a submission's fate and the faucet.

use std::sync::Arc;

use axum::{
    Json, Router,
    extract::{Path, State},
    routing::{get, post},
};
use reparo_files::amount::Amount;
use reparo_query::{
    Faucet, FaucetJson, FundsJson, Node, Pending, TxStatusJson, blocking, find_tx, tx_status,
};
use serde::Deserialize;

use crate::{ApiError, ApiResult, blockfrost::path};

pub fn routes(node: &Node) -> anyhow::Result<Router<Node>> {
    let faucet = Faucet::of(node)?.map(Arc::new);
    Ok(Router::new()
        .route("/funds/{address}", get(funds))
        .route("/txs/{id}", get(status))
        .route("/faucet", post(async move |State(node), Json(request)| pay(node, faucet, request).await)))
}

async fn funds(State(node): State<Node>, Path(address): Path<String>) -> ApiResult<FundsJson> {
    let (holder, pending) = (path::holder(&node, &address)?, Pending::of(&node).await?);
    Ok(Json(blocking(move || pending.funds(&holder)).await?))
}

async fn status(State(node): State<Node>, Path(id): Path<String>) -> ApiResult<TxStatusJson> {
    Ok(Json(tx_status(&node, find_tx(&node, &id).await?).await?))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    address: String,
    amount: Option<Amount>,
}

async fn pay(node: Node, faucet: Option<Arc<Faucet>>, request: Request) -> ApiResult<FaucetJson> {
    let remedy = "ask a node that has one, or set `faucet_key` in this one's config";
    let faucet =
        faucet.ok_or_else(|| ApiError::not_found(format!("{} has no faucet; {remedy}", node.config.name)))?;
    let (address, amount) = (path::address(&node, &request.address)?, request.amount.map(|amount| amount.0));
    Ok(Json(faucet.pay(&node, address, amount).await?))
}
