//! `/assets`: how much of a native asset exists, and who holds it.

use std::collections::BTreeMap;

use axum::{
    Router,
    extract::{Path, State},
    routing::get,
};
use reparo_ledger::AssetId;
use reparo_primitives::TxId;
use reparo_query::{Node, lookup};
use reparo_store::{
    View,
    index::explorer::{ASSET_OUTPUTS, MINTS, asset_key},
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
fn mints(view: &View, asset: &AssetId) -> Result<Vec<(TxId, i64)>, ApiError> {
    match view.scan(MINTS, &[&asset_key(asset)])? {
        none if none.is_empty() => Err(ApiError::not_found(format!("asset {asset} has never been minted"))),
        mints => Ok(mints.into_iter().map(|(_, mint)| mint).collect()),
    }
}

async fn history(State(node): State<Node>, Path(unit): Path<String>, page: Page) -> ApiResult<Json> {
    let asset = path::asset(&unit)?;
    let row = |(id, quantity): (TxId, i64)| {
        let action = if quantity > 0 { "minted" } else { "burned" };
        json!({ "tx_hash": id, "action": action, "amount": quantity.to_string() })
    };
    query(&node, move |_, view| Ok(page.of(mints(view, &asset)?).into_iter().map(row).collect())).await
}

/// In the order of each address's oldest output with the asset.
async fn holders(State(node): State<Node>, Path(unit): Path<String>, page: Page) -> ApiResult<Json> {
    let asset = path::asset(&unit)?;
    query(&node, move |_, view| {
        let mut holders = BTreeMap::new();
        for (age, unspent) in lookup::unspent(view, ASSET_OUTPUTS, &asset_key(&asset))?.iter().enumerate() {
            let (_, quantity) = holders.entry(unspent.output.address()).or_insert((age, 0u128));
            *quantity += u128::from(unspent.output.value().quantity(&asset));
        }
        if holders.is_empty() {
            mints(view, &asset)?;
        }
        let mut holders: Vec<_> = holders.into_iter().collect();
        holders.sort_by_key(|(_, (age, _))| *age);
        let row = |(address, (_, held)): (_, (_, u128))| json!({ "address": address, "quantity": held.to_string() });
        Ok(page.of(holders).into_iter().map(row).collect())
    })
    .await
}
