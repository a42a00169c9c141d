//! `/accounts`: a stake account, its rewards and its withdrawals.

use axum::{
    Router,
    extract::{Path, State},
    routing::get,
};
use reparo_files::ids::pool_to_bech32;
use reparo_ledger::{Certificate, RewardAddress};
use reparo_primitives::{Epoch, Lovelace};
use reparo_query::{Node, block_of};
use reparo_store::{
    Listed, View, Walk,
    index::{
        boundaries::{Payout, PayoutKind, REWARDS},
        explorer::{HISTORY, WITHDRAWALS},
        topic::{Topic, credential_key},
    },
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
    let (ledger, key) = (view.state().ledger(), credential_key(address.credential));
    let (account, controlled) = (ledger.account(&address.credential), ledger.stake_of(&address.credential));
    let topic = Topic::Account(address.credential).key();
    // Genesis registered it, unless a certificate did.
    let mut active_epoch = account.map(|_| Epoch(0));
    for entry in view.list(HISTORY, &[topic], Walk::BACKWARD)? {
        let Listed { position, nth, .. } = entry?;
        let source = view.source_at(position)?;
        if !matches!(
            source.tx().and_then(|tx| tx.body().certificates.get(usize::from(nth))),
            Some(Certificate::Delegate { .. })
        ) {
            active_epoch = Some(node.rules.epoch_of(block_of(node, view, position)?.0));
            break;
        }
    }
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
        "withdrawals_sum": render::sum(view.scan(WITHDRAWALS, &[&topic])?.into_iter().map(|(_, amount)| amount)),
        // Conway has no instantaneous rewards.
        "reserves_sum": Lovelace::ZERO,
        "treasury_sum": Lovelace::ZERO,
        "withdrawable_amount": account.map_or(Lovelace::ZERO, |account| account.rewards),
        "pool_id": pool.as_ref().map(pool_to_bech32),
        "drep_id": account.and_then(|account| account.drep).map(render::drep),
    }))
}

async fn rewards(State(node): State<Node>, Path(text): Path<String>, page: Page) -> ApiResult<Json> {
    let key = credential_key(stake_address(&node, &text)?.credential);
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
    let topic = Topic::Account(stake_address(&node, &text)?.credential).key();
    query(&node, move |node, view| {
        let row = |Listed { position, value, .. }| {
            let (slot, _) = block_of(node, view, position)?;
            Ok(json!({
                "tx_hash": view.source_at(position)?.id(),
                "amount": value,
                "tx_slot": slot,
                "block_time": render::time(node, slot),
                "block_height": position.height(),
            }))
        };
        page.cut(view.list(WITHDRAWALS, &[topic], page.walk())?)?.into_iter().map(row).collect()
    })
    .await
}
