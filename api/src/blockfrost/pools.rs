//! `/pools`: the registered pools, their delegators and their blocks.

use axum::{
    Router,
    extract::{Path, State},
    routing::{MethodRouter, get},
};
use reparo_files::ids::{parse_pool, pool_to_bech32};
use reparo_ledger::{Certificate, Credential, LedgerState, Pool, RewardAddress};
use reparo_primitives::{Lovelace, PoolId};
use reparo_query::Node;
use reparo_store::{
    View, Walk,
    index::{
        EPOCHS,
        explorer::{HISTORY, POOL_BLOCKS},
        topic::Topic,
    },
};
use serde_json::{Value as Json, json};

use super::{page::Page, render};
use crate::{ApiError, ApiResult, query};

type Answer = Result<Json, ApiError>;

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/pools", get(list))
        .route("/pools/{pool}", about(describe))
        .route("/pools/{pool}/delegators", about(delegators))
        .route("/pools/{pool}/blocks", about(blocks))
}

fn about(answer: fn(&View, &Pool, Page) -> Answer) -> MethodRouter<Node> {
    get(async move |State(node): State<Node>, Path(text): Path<String>, page: Page| {
        let id = parse_pool(&text).map_err(ApiError::bad_request)?;
        let missing = move || ApiError::not_found(format!("pool {id} has not registered, or has retired"));
        query(&node, move |_, view| answer(view, view.state().ledger().pool(&id).ok_or_else(missing)?, page))
            .await
    })
}

async fn list(State(node): State<Node>, page: Page) -> ApiResult<Vec<String>> {
    query(&node, move |_, view| {
        let ids: Vec<PoolId> = view.state().ledger().pools().map(|pool| pool.params.id).collect();
        Ok(page.of(&ids).into_iter().map(pool_to_bech32).collect())
    })
    .await
}

/// All that is delegated now, which the supply bounds.
pub fn live_stake(ledger: &LedgerState) -> Lovelace {
    Lovelace::checked_sum(ledger.pools().map(|pool| ledger.live_stake(&pool.params.id))).unwrap_or_default()
}

fn stake_address(ledger: &LedgerState, credential: Credential) -> RewardAddress {
    RewardAddress { network: ledger.globals().network, credential }
}

fn describe(view: &View, pool: &Pool, _: Page) -> Answer {
    let (ledger, params, id) = (view.state().ledger(), &pool.params, pool.params.id);
    let this_epoch = ledger.block_counts().find(|(pool, _)| *pool == id).map_or(0, |(_, count)| count);
    let earlier: u64 =
        view.scan(EPOCHS, &[])?.iter().filter_map(|(_, epoch)| epoch.previous_blocks.get(&id)).sum();
    let mut certificates = Vec::new();
    for entry in view.list(HISTORY, &[Topic::Pool(id).key()], Walk::FORWARD)? {
        let entry = entry?;
        let source = view.source_at(entry.position)?;
        let certificate = source.tx().and_then(|tx| tx.body().certificates.get(usize::from(entry.nth)));
        certificates.push((source.id(), matches!(certificate, Some(Certificate::RegisterPool(_)))));
    }
    let txs = |registers: bool| -> Vec<_> {
        certificates.iter().filter(|(_, kind)| *kind == registers).map(|(tx, _)| tx).collect()
    };
    let owners = || params.owners.iter().copied().map(Credential::Key);
    let pledging =
        owners().filter(|owner| ledger.account(owner).is_some_and(|account| account.pool == Some(id)));
    let (live, active) = (ledger.live_stake(&id), ledger.distribution());
    let active_stake = active.get(&id).map_or(Lovelace::ZERO, |share| share.stake);
    let circulating = ledger.globals().max_supply.0 - ledger.pots().reserves.0;
    Ok(json!({
        "pool_id": pool_to_bech32(&id),
        "hex": id,
        "vrf_key": params.vrf,
        "blocks_minted": earlier + this_epoch,
        "blocks_epoch": this_epoch,
        "live_stake": live,
        "live_size": render::share(live.0, live_stake(ledger).0),
        "live_saturation": render::share(live.0, circulating / ledger.params().desired_pools.max(1)),
        "live_delegators": ledger.delegators(&id).count(),
        "active_stake": active_stake,
        "active_size": render::share(active_stake.0, active.total().0),
        "declared_pledge": params.pledge,
        "live_pledge": render::sum(pledging.map(|owner| ledger.stake_of(&owner))),
        "margin_cost": render::ratio(params.margin),
        "fixed_cost": params.cost,
        "reward_account": params.reward_address,
        "owners": owners().map(|owner| stake_address(ledger, owner)).collect::<Vec<_>>(),
        "registration": txs(true),
        "retirement": txs(false),
        "calidus_key": null,
    }))
}

fn delegators(view: &View, pool: &Pool, page: Page) -> Answer {
    let ledger = view.state().ledger();
    let all: Vec<_> = ledger.delegators(&pool.params.id).copied().collect();
    let row = |who| json!({ "address": stake_address(ledger, who), "live_stake": ledger.stake_of(&who) });
    Ok(page.of(all).into_iter().map(row).collect())
}

fn blocks(view: &View, pool: &Pool, page: Page) -> Answer {
    let made = page.of(view.scan(POOL_BLOCKS, &[&pool.params.id.0])?);
    Ok(made.into_iter().map(|(_, hash)| hash.to_string()).collect())
}
