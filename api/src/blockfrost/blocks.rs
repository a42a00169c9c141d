//! `/blocks`: by height, by hash or the latest. Genesis answers under its own hash, as a block with no height.

use std::ops::Range;

use axum::{
    Router,
    extract::{Path, State},
    routing::{MethodRouter, get},
};
use reparo_primitives::{Hash32, Slot};
use reparo_query::{Node, known_block};
use reparo_store::{View, index::explorer::BLOCK_TOTALS};
use serde_json::{Value as Json, json};

use super::{page::Page, path, render};
use crate::{ApiError, ApiResult, query};

type Answer = Result<Json, ApiError>;

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/blocks/{block}", about(|node, view, height, _| describe(node, view, height)))
        .route("/blocks/{block}/txs", about(txs))
        .route("/blocks/{block}/next", about(next))
        .route("/blocks/{block}/previous", about(previous))
        .route("/blocks/slot/{slot}", get(in_slot))
}

/// The height is `None` for genesis.
fn about(answer: fn(&Node, &View, Option<u64>, Page) -> Answer) -> MethodRouter<Node> {
    get(async move |State(node): State<Node>, Path(block): Path<String>, page: Page| {
        query(&node, move |node, view| answer(node, view, find(node, view, &block)?, page)).await
    })
}

fn find(node: &Node, view: &View, text: &str) -> Result<Option<u64>, ApiError> {
    let len = view.state().len();
    let height = match text.parse::<Hash32>() {
        _ if text == "latest" => return Ok(len.checked_sub(1)),
        Ok(hash) if hash == node.genesis.hash => return Ok(None),
        Ok(hash) => view.height_of(hash)?,
        Err(_) => Some(path::parse("block hash or height", text)?).filter(|height| *height < len),
    };
    let missing = || ApiError::not_found(format!("the chain, of {len} blocks, has no block {text}"));
    height.map(Some).ok_or_else(missing)
}

async fn in_slot(State(node): State<Node>, Path(slot): Path<String>) -> ApiResult<Json> {
    let slot = Slot(path::parse("slot", &slot)?);
    query(&node, move |node, view| {
        let block = view.block(view.blocks_before(slot))?.filter(|block| block.header().slot() == slot);
        let block = block.ok_or_else(|| ApiError::not_found(format!("slot {slot} has no block")))?;
        describe(node, view, Some(block.header().height()))
    })
    .await
}

fn describe(node: &Node, view: &View, height: Option<u64>) -> Answer {
    let block = height.map(|height| known_block(view, height)).transpose()?;
    let header = block.as_ref().map(|block| block.header());
    let (body, slot) = (header.map(|header| header.body()), header.map_or(Slot(0), |header| header.slot()));
    let totals = height.map(|height| view.get(BLOCK_TOTALS, &[&height.to_be_bytes()])).transpose()?.flatten();
    let after = height.map_or(0, |height| height + 1);
    Ok(json!({
        "time": render::time(node, slot),
        "height": height,
        "hash": header.map_or(node.genesis.hash, |header| header.hash()),
        "slot": slot,
        "epoch": node.rules.epoch_of(slot),
        "epoch_slot": node.genesis.globals.epoch_length.slot_in_epoch(slot),
        "slot_leader": header.map_or("Genesis".into(), |header| render::bech32("pool", &header.pool_id().0)),
        "size": body.map_or(0, |body| body.body_size),
        "tx_count": totals.map_or(0, |totals| totals.txs + totals.settlements),
        "output": totals.map(|totals| totals.output),
        "fees": totals.map(|totals| totals.fees),
        "block_vrf": body.map(|body| render::bech32("vrf_vk", &body.vrf_key.0)),
        "op_cert": body.map(|body| hex::encode(body.certificate.kes_key.0)),
        "op_cert_counter": body.map(|body| body.certificate.counter.to_string()),
        "previous_block": header.map(|header| header.previous().unwrap_or(node.genesis.hash)),
        "next_block": view.block(after)?.map(|next| next.header().hash()),
        "confirmations": view.state().len() - after,
    }))
}

fn txs(_: &Node, view: &View, height: Option<u64>, page: Page) -> Answer {
    let Some(height) = height else { return Ok(json!([])) };
    let block = known_block(view, height)?;
    let body = block.body().map_err(ApiError::internal)?;
    let settlements = view.settlements(height)?.into_iter().map(|issued| issued.id);
    Ok(json!(page.of(settlements.chain(body.txs().iter().map(|tx| tx.id())))))
}

fn describe_all(node: &Node, view: &View, heights: Range<u64>) -> Answer {
    heights.map(|height| describe(node, view, Some(height))).collect()
}

fn next(node: &Node, view: &View, height: Option<u64>, page: Page) -> Answer {
    describe_all(node, view, page.after(height.map_or(0, |height| height + 1), view.state().len()))
}

fn previous(node: &Node, view: &View, height: Option<u64>, page: Page) -> Answer {
    describe_all(node, view, page.before(height.unwrap_or(0)))
}
