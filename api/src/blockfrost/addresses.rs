//! `/addresses`: what an address holds, and which transactions touched it.

use std::collections::BTreeMap;

use axum::{
    Router,
    extract::{Path, Query, State},
    routing::get,
};
use reparo_ledger::{AssetId, Credential, RewardAddress};
use reparo_primitives::TxId;
use reparo_query::{
    Error, Node,
    lookup::{self, Holder, Unspent},
};
use reparo_store::{
    View,
    index::explorer::{ADDRESS_HISTORY, ADDRESS_OUTPUTS, Position},
};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::{page::Page, path, render};
use crate::{ApiError, ApiResult, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/addresses/{address}", get(summary))
        .route("/addresses/{address}/utxos", get(utxos))
        .route("/addresses/{address}/utxos/{asset}", get(utxos_with_asset))
        .route("/addresses/{address}/transactions", get(transactions))
}

async fn summary(State(node): State<Node>, Path(text): Path<String>) -> ApiResult<Json> {
    query(&node, move |node, view| {
        let holder = path::holder(node, &text)?;
        let held = lookup::unspent(view, ADDRESS_OUTPUTS, &holder.key())?;
        let (payment, stake) = match &holder {
            Holder::Address(address) => (address.payment(), address.stake()),
            Holder::Payment(credential) => (Some(*credential), None),
        };
        let network = node.genesis.globals.network;
        Ok(json!({
            "address": text,
            "amount": render::amount(held.iter().map(|unspent| unspent.output.value())),
            "stake_address": stake.map(|credential| RewardAddress { network, credential }),
            "type": if payment.is_some() { "shelley" } else { "byron" },
            "script": payment.is_some_and(Credential::is_script),
        }))
    })
    .await
}

async fn utxos(State(node): State<Node>, Path(address): Path<String>, page: Page) -> ApiResult<Json> {
    query(&node, move |node, view| list_utxos(node, view, &address, None, page)).await
}

async fn utxos_with_asset(
    State(node): State<Node>,
    Path((address, unit)): Path<(String, String)>,
    page: Page,
) -> ApiResult<Json> {
    let asset = (unit != "lovelace").then(|| path::asset(&unit)).transpose()?;
    query(&node, move |node, view| list_utxos(node, view, &address, asset, page)).await
}

fn list_utxos(
    node: &Node,
    view: &View,
    address: &str,
    asset: Option<AssetId>,
    page: Page,
) -> Result<Json, ApiError> {
    let mut held = lookup::unspent(view, ADDRESS_OUTPUTS, &path::holder(node, address)?.key())?;
    if let Some(asset) = asset {
        held.retain(|unspent| unspent.output.value().quantity(&asset) > 0);
    }
    let row = |Unspent { position, reference, output }| {
        let (block, _) = lookup::block_of(node, view, position)?;
        let more = json!({ "tx_hash": reference.tx, "tx_index": reference.index, "block": block });
        Ok(render::output(&output, reference.index, more))
    };
    page.of(held).into_iter().map(row).collect()
}

/// Both ends count, and each is `height` or `height:index`.
#[derive(Deserialize)]
struct Span {
    from: Option<String>,
    to: Option<String>,
}

fn bound(text: Option<String>, default: (u64, u16)) -> Result<(u64, u16), ApiError> {
    let Some(text) = text else { return Ok(default) };
    Ok(match text.split_once(':') {
        Some((height, index)) => (path::parse("height", height)?, path::parse("index", index)?),
        None => (path::parse("height", &text)?, default.1),
    })
}

async fn transactions(
    State(node): State<Node>,
    Path(address): Path<String>,
    Query(span): Query<Span>,
    page: Page,
) -> ApiResult<Json> {
    let span = bound(span.from, (0, 0))?..=bound(span.to, (u64::MAX, u16::MAX))?;
    query(&node, move |node, view| {
        let entries = view.scan(ADDRESS_HISTORY, &[&path::holder(node, &address)?.key()])?;
        // A credential's entries come address by address, and may repeat a transaction.
        let history: BTreeMap<_, _> = (entries.into_iter())
            .filter_map(|(key, issue)| Some((Position::in_key(&key)?, issue)))
            .filter(|(at, _)| span.contains(&(at.height(), at.tx_index().unwrap_or(0))))
            .collect();
        page.of(history).into_iter().map(|(at, issue)| history_row(node, view, at, issue)).collect()
    })
    .await
}

fn history_row(node: &Node, view: &View, at: Position, issue: Option<TxId>) -> Result<Json, ApiError> {
    let index = at.tx_index().unwrap_or(0);
    let (id, slot) = match issue {
        Some(id) => (id, lookup::block_of(node, view, at)?.1),
        None => {
            let block = lookup::block(view, at.height())?;
            let body = block.body().map_err(ApiError::internal)?;
            let tx = body.txs().get(usize::from(index)).ok_or_else(|| Error::lost("a transaction"))?;
            (tx.id(), block.header().slot())
        }
    };
    let time = render::time(node, slot);
    Ok(json!({ "tx_hash": id, "tx_index": index, "block_height": at.height(), "block_time": time }))
}
