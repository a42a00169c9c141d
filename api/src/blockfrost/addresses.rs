//! `/addresses`: what an address holds, and which transactions touched it.

use axum::{
    Router,
    extract::{Path, Query, State},
    routing::get,
};
use reparo_ledger::{AssetId, Credential, RewardAddress};
use reparo_query::{Made, Node, Pattern, block_of, history, unspent};
use reparo_store::{View, Walk, index::Position};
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
        let held = unspent(view, &holder, Walk::FORWARD)?.collect::<Result<Vec<_>, _>>()?;
        let (payment, stake) = match &holder {
            Pattern::Address(address) => (address.payment(), address.stake()),
            Pattern::Payment(credential) => (Some(*credential), None),
            _ => (None, None),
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
    let lacks = |made: &Made| asset.as_ref().is_some_and(|asset| made.output.value().quantity(asset) == 0);
    let held = unspent(view, &path::holder(node, address)?, page.walk())?
        .filter(|row| !row.as_ref().is_ok_and(lacks));
    let row = |Made { position, reference, output }| {
        let (_, block) = block_of(node, view, position)?;
        let more = json!({ "tx_hash": reference.tx, "tx_index": reference.index, "block": block });
        Ok(render::output(&output, reference.index, more))
    };
    page.cut(held)?.into_iter().map(row).collect()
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
    let (from, to) = (bound(span.from, (0, 0))?, bound(span.to, (u64::MAX, u16::MAX))?);
    query(&node, move |node, view| {
        let at = |(height, index): (u64, u16)| view.position_in_block(height, index.into());
        let walk = Walk { from: if from == (0, 0) { Position::FIRST } else { at(from)? }, to: at(to)?, ..page.walk() };
        let row = |at| {
            let (id, time) = (view.source_at(at)?.id(), render::time(node, block_of(node, view, at)?.0));
            Ok(json!({ "tx_hash": id, "tx_index": view.index_in_block(at)?, "block_height": at.height(), "block_time": time }))
        };
        page.cut(history(view, &path::holder(node, &address)?, walk)?)?.into_iter().map(row).collect()
    })
    .await
}
