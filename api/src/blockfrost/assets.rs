//! `/assets`: how much of a native asset exists, and who holds it.

use std::collections::BTreeMap;

use axum::{
    Router,
    extract::{Path, State},
    routing::get,
};
use reparo_ledger::AssetId;
use reparo_query::{Node, Pattern, unspent};
use reparo_store::{
    Listed, Rows, View, Walk,
    index::{explorer::MINTS, topic::Topic},
};
use serde_json::{Value as Json, json};

use super::{page::Page, path};
use crate::{ApiError, ApiResult, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/assets/{asset}/history", get(history))
        .route("/assets/{asset}/addresses", get(holders))
}

/// Never empty.
fn mints<'v>(view: &'v View, asset: &AssetId, walk: Walk) -> Result<Rows<'v, Listed<i64>>, ApiError> {
    let topic = Topic::Asset(asset).key();
    view.debut(topic)?.ok_or_else(|| ApiError::not_found(format!("asset {asset} has never been minted")))?;
    Ok(view.list(MINTS, &[topic], walk)?)
}

async fn history(State(node): State<Node>, Path(unit): Path<String>, page: Page) -> ApiResult<Json> {
    let asset = path::asset(&unit)?;
    query(&node, move |_, view| {
        let row = |Listed::<i64> { position, value, .. }| {
            let action = if value > 0 { "minted" } else { "burned" };
            Ok(json!({ "tx_hash": view.source_at(position)?.id(), "action": action, "amount": value.to_string() }))
        };
        page.cut(mints(view, &asset, page.walk())?)?.into_iter().map(row).collect()
    })
    .await
}

/// In the order of each address's oldest output with the asset.
async fn holders(State(node): State<Node>, Path(unit): Path<String>, page: Page) -> ApiResult<Json> {
    let asset = path::asset(&unit)?;
    query(&node, move |_, view| {
        let mut holders = BTreeMap::new();
        for (age, unspent) in unspent(view, &Pattern::Asset(asset.clone()), Walk::FORWARD)?.enumerate() {
let unspent = unspent?;
            let (_, quantity) = holders.entry(unspent.output.address()).or_insert((age, 0u128));
            *quantity += u128::from(unspent.output.value().quantity(&asset));
        }
        if holders.is_empty() {
            drop(mints(view, &asset, Walk::FORWARD)?);
        }
        let mut holders: Vec<_> = holders.into_iter().collect();
        holders.sort_by_key(|(_, (age, _))| *age);
        let row = |(address, (_, held)): (_, (_, u128))| json!({ "address": address, "quantity": held.to_string() });
        Ok(page.of(holders).into_iter().map(row).collect())
    })
    .await
}
