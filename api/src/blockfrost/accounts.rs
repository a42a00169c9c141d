//! `/accounts`: a stake account, its rewards and its withdrawals.

use axum::{
    Router,
    extract::{Path, State},
    routing::get,
};
use reparo_files::ids::pool_to_bech32;
use reparo_ledger::RewardAddress;
use reparo_primitives::{Epoch, Lovelace};
use reparo_query::{Error, Node, lookup};
use reparo_store::{
    View,
    index::explorer::{Payout, PayoutKind, Position, REGISTERED_AT, REWARDS, WITHDRAWALS, account_key},
};
use serde_json::{Value as Json, json};

use super::{page::Page, path, render};
use crate::{ApiError, ApiResult, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/accounts/{stake}", get(account))
        .route("/accounts/{stake}/rewards", get(rewards))
        .route("/accounts/{stake}/withdrawals", get(withdrawals))
}

fn stake_address(node: &Node, text: &str) -> Result<RewardAddress, ApiError> {
    let address: RewardAddress = path::parse("stake address", text)?;
    node.check_network(address.network)?;
    Ok(address)
}

async fn account(State(node): State<Node>, Path(text): Path<String>) -> ApiResult<Json> {
    query(&node, move |node, view| describe(node, view, stake_address(node, &text)?)).await
}

fn describe(node: &Node, view: &View, address: RewardAddress) -> Result<Json, ApiError> {
    let (ledger, key) = (view.state().ledger(), account_key(address.credential));
    let (account, controlled) = (ledger.account(&address.credential), ledger.stake_of(&address.credential));
    let active_epoch = match view.get(REGISTERED_AT, &[&key])? {
        Some(at) => Some(node.rules.epoch_of(lookup::block_of(node, view, at)?.1)),
        // Genesis registered it.
        None => account.map(|_| Epoch(0)),
    };
    if active_epoch.is_none() && controlled == Lovelace::ZERO {
        return Err(ApiError::not_found(format!("{address} has never registered, and holds no stake")));
    }
    let pool = account.and_then(|account| account.pool);
    Ok(json!({
        "stake_address": address,
        "active": pool.is_some(),
        "registered": account.is_some(),
        "active_epoch": active_epoch,
        "controlled_amount": controlled,
        "rewards_sum": render::sum(view.scan(REWARDS, &[&key])?.into_iter().map(|(_, payout)| payout.amount)),
        "withdrawals_sum": render::sum(view.scan(WITHDRAWALS, &[&key])?.into_iter().map(|(_, (_, amount))| amount)),
        // Conway has no instantaneous rewards.
        "reserves_sum": Lovelace::ZERO,
        "treasury_sum": Lovelace::ZERO,
        "withdrawable_amount": account.map_or(Lovelace::ZERO, |account| account.rewards),
        "pool_id": pool.as_ref().map(pool_to_bech32),
        "drep_id": account.and_then(|account| account.drep).map(render::drep),
    }))
}

async fn rewards(State(node): State<Node>, Path(text): Path<String>, page: Page) -> ApiResult<Json> {
    let key = account_key(stake_address(&node, &text)?.credential);
    let row = |(_, Payout { epoch, pool, kind, amount })| {
        let kind = match kind {
            PayoutKind::Member => "member",
            PayoutKind::Leader => "leader",
            PayoutKind::PoolDepositRefund => "pool_deposit_refund",
        };
        json!({ "epoch": epoch, "amount": amount, "pool_id": pool_to_bech32(&pool), "type": kind })
    };
    query(&node, move |_, view| Ok(page.of(view.scan(REWARDS, &[&key])?).into_iter().map(row).collect()))
        .await
}

async fn withdrawals(State(node): State<Node>, Path(text): Path<String>, page: Page) -> ApiResult<Json> {
    let key = account_key(stake_address(&node, &text)?.credential);
    query(&node, move |node, view| {
        let row = |(rest, (id, amount)): (Vec<u8>, _)| {
            let at = Position::in_key(&rest).ok_or_else(|| Error::lost("a withdrawal"))?;
            let (_, slot) = lookup::block_of(node, view, at)?;
            Ok(json!({
                "tx_hash": id,
                "amount": amount,
                "tx_slot": slot,
                "block_time": render::time(node, slot),
                "block_height": at.height(),
            }))
        };
        page.of(view.scan(WITHDRAWALS, &[&key])?).into_iter().map(row).collect()
    })
    .await
}
