//! `/pools`: every pool that has registered, its delegators, blocks and votes.

use std::net::{Ipv4Addr, Ipv6Addr};

use reparo_files::ids::{parse_pool, pool_to_bech32};
use reparo_ledger::{Certificate, Credential, PoolMetadata, PoolParams, Relay, Voter};
use reparo_primitives::{Epoch, Lovelace, PoolId};
use reparo_query::explorer::{Deed, PoolRecord, blocks_made, inline_document, live_stake};
use reparo_store::index::{explorer::POOL_BLOCKS, topic::Topic};
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, actions, certificates, render};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/pools", |ask| Ok(ask.page()?.of(&registered(ask)?).into_iter().map(pool_to_bech32).collect())),
    ("/pools/extended", extended),
    ("/pools/retired", retired),
    ("/pools/retiring", |ask| {
        by_epoch(
            ask,
            ask.ledger().pools().filter_map(|pool| Some((pool.retiring?, pool.params.id))).collect(),
        )
    }),
    ("/pools/{}", describe),
    ("/pools/{}/history", history),
    ("/pools/{}/metadata", own_metadata),
    ("/pools/{}/relays", |ask| Ok(relays(&pool(ask)?.params))),
    ("/pools/{}/delegators", delegators),
    ("/pools/{}/blocks", blocks),
    ("/pools/{}/updates", updates),
    ("/pools/{}/votes", |ask| ask.list_deeds(Topic::Voter(Voter::Pool(pool(ask)?.params.id)), actions::vote)),
];

pub fn record(ask: &Ask<'_>, id: &str) -> Result<PoolRecord, ApiError> {
    Ok(PoolRecord::of(ask.node, ask.view, parse_pool(id).map_err(ApiError::bad_request)?)?)
}

fn pool(ask: &Ask<'_>) -> Result<PoolRecord, ApiError> {
    record(ask, &ask.parts[0])
}

fn registered(ask: &Ask<'_>) -> Result<Vec<PoolId>, ApiError> {
    Ok(PoolRecord::ids(ask.node, ask.view)?
        .into_iter()
        .filter(|id| ask.ledger().pool(id).is_some())
        .collect())
}

fn retired(ask: &Ask<'_>) -> Answer {
    let mut retired = Vec::new();
    for id in PoolRecord::ids(ask.node, ask.view)?.into_iter().filter(|id| ask.ledger().pool(id).is_none()) {
        retired.extend(PoolRecord::of(ask.node, ask.view, id)?.retired.map(|epoch| (epoch, id)));
    }
    by_epoch(ask, retired)
}

fn by_epoch(ask: &Ask<'_>, mut pools: Vec<(Epoch, PoolId)>) -> Answer {
    pools.sort();
    Ok(ask
        .page()?
        .of(pools)
        .into_iter()
        .map(|(epoch, id)| json!({ "pool_id": pool_to_bech32(&id), "epoch": epoch }))
        .collect())
}

/// What a pool's summary and its registration both give.
pub fn terms(ask: &Ask<'_>, params: &PoolParams) -> Json {
    json!({
        "pool_id": pool_to_bech32(&params.id),
        "vrf_key": params.vrf,
        "margin_cost": render::ratio(params.margin),
        "fixed_cost": params.cost,
        "reward_account": params.reward_address,
        "owners": params.owners.iter().map(|owner| ask.stake_address(Credential::Key(*owner))).collect::<Vec<_>>(),
    })
}

fn active_stake(ask: &Ask<'_>, id: &PoolId) -> Lovelace {
    ask.ledger().distribution().get(id).map_or(Lovelace::ZERO, |share| share.stake)
}

/// What a pool's summary and its row in the extended list both give.
fn size(ask: &Ask<'_>, params: &PoolParams, blocks: Option<&u64>) -> Json {
    let (ledger, live) = (ask.ledger(), ask.ledger().live_stake(&params.id));
    let circulating = ledger.globals().max_supply.0 - ledger.pots().reserves.0;
    json!({
        "pool_id": pool_to_bech32(&params.id),
        "hex": params.id,
        "active_stake": active_stake(ask, &params.id),
        "live_stake": live,
        "live_saturation": render::share(live.0, circulating / ledger.params().desired_pools.max(1)),
        "blocks_minted": blocks.unwrap_or(&0),
        "declared_pledge": params.pledge,
        "margin_cost": render::ratio(params.margin),
        "fixed_cost": params.cost,
    })
}

fn extended(ask: &Ask<'_>) -> Answer {
    let (made, page) = (blocks_made(ask.view)?, ask.page()?.of(registered(ask)?));
    let row = |params: &PoolParams| {
        render::merged(
            size(ask, params, made.get(&params.id)),
            json!({ "metadata": params.metadata.as_ref().map(metadata) }),
        )
    };
    Ok(page.iter().filter_map(|id| ask.ledger().pool(id)).map(|pool| row(&pool.params)).collect())
}

fn registers(deed: &Deed) -> bool {
    matches!(deed.certificate(), Some(Certificate::RegisterPool(_)))
}

fn describe(ask: &Ask<'_>) -> Answer {
    let (ledger, PoolRecord { params, certificates, .. }) = (ask.ledger(), pool(ask)?);
    let id = params.id;
    let txs = |kind: bool| {
        Vec::from_iter(
            certificates.iter().filter(|deed| registers(deed) == kind).map(|deed| deed.found.tx.id()),
        )
    };
    let owners = params.owners.iter().copied().map(Credential::Key);
    let pledging =
        owners.filter(|owner| ledger.account(owner).is_some_and(|account| account.pool == Some(id)));
    let more = json!({
        "blocks_epoch": ledger.block_counts().find(|(pool, _)| *pool == id).map_or(0, |(_, count)| count),
        "live_size": render::share(ledger.live_stake(&id).0, live_stake(ledger).0),
        "live_delegators": ledger.delegators(&id).count(),
        "active_size": render::share(active_stake(ask, &id).0, ledger.distribution().total().0),
        "live_pledge": render::sum(pledging.map(|owner| ledger.stake_of(&owner))),
        "registration": txs(true),
        "retirement": txs(false),
        "calidus_key": null,
    });
    Ok([terms(ask, &params), more]
        .into_iter()
        .fold(size(ask, &params, blocks_made(ask.view)?.get(&id)), render::merged))
}

fn history(ask: &Ask<'_>) -> Answer {
    ask.list(pool(ask)?.history(ask.node, ask.view, ask.page()?.descending), |it| {
        Ok(json!({
            "epoch": it.epoch,
            "blocks": it.blocks,
            "active_stake": it.stake,
            "active_size": render::share(it.stake.0, it.total_stake.0),
            "delegators_count": it.delegators,
            "rewards": it.rewards,
            "fees": it.fees,
        }))
    })
}

pub fn metadata(PoolMetadata { url, hash }: &PoolMetadata) -> Json {
    let document: Json =
        inline_document(url, hash).and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
    let fields = ["ticker", "name", "description", "homepage"].map(|name| (name, document[name].as_str()));
    render::merged(json!({ "url": url, "hash": hex::encode(hash) }), fields.into_iter().collect())
}

fn own_metadata(ask: &Ask<'_>) -> Answer {
    let params = pool(ask)?.params;
    let name = json!({ "pool_id": pool_to_bech32(&params.id), "hex": params.id });
    Ok(params.metadata.as_ref().map_or(json!({}), |given| render::merged(name, metadata(given))))
}

pub fn relays(params: &PoolParams) -> Json {
    // The wire has an IPv6 address as four little-endian words.
    let ipv6 = |bytes: [u8; 16]| Ipv6Addr::from(std::array::from_fn::<u8, 16, _>(|at| bytes[at ^ 3]));
    let row = |relay: &Relay| {
        let given = match relay {
            Relay::Address { port, ipv4, ipv6: wide } => {
                json!({ "ipv4": ipv4.map(Ipv4Addr::from), "ipv6": wide.map(ipv6), "port": port.unwrap_or(0) })
            }
            Relay::Host { port, name } => json!({ "dns": name, "port": port.unwrap_or(0) }),
            Relay::Service { name } => json!({ "dns_srv": name }),
        };
        render::merged(json!({ "ipv4": null, "ipv6": null, "dns": null, "dns_srv": null, "port": 0 }), given)
    };
    params.relays.iter().map(row).collect()
}

fn delegators(ask: &Ask<'_>) -> Answer {
    let all: Vec<_> = ask.ledger().delegators(&pool(ask)?.params.id).copied().collect();
    let row = |who| json!({ "address": ask.stake_address(who), "live_stake": ask.ledger().stake_of(&who) });
    Ok(ask.page()?.of(all).into_iter().map(row).collect())
}

fn blocks(ask: &Ask<'_>) -> Answer {
    let id = pool(ask)?.params.id;
    ask.list(ask.view.values(POOL_BLOCKS, &[&id.0], &[&id.0], ask.page()?.descending)?, |hash| {
        Ok(json!(hash))
    })
}

fn updates(ask: &Ask<'_>) -> Answer {
    let row = |deed: Deed| json!({ "tx_hash": deed.found.tx.id(), "cert_index": deed.nth, "action": certificates::action(registers(&deed)) });
    Ok(ask.page()?.of(pool(ask)?.certificates).into_iter().map(row).collect())
}
