//! `/epochs`: the totals, stake and protocol parameters of each epoch that the chain has entered.

use std::ops::Range;

use reparo_files::ids::pool_to_bech32;
use reparo_primitives::Epoch;
use reparo_query::{
    epoch_summary,
    explorer::{block_totals, heights, stakes},
};
use reparo_store::index::explorer::POOL_BLOCKS;
use serde_json::json;

use super::{Answer, Ask, Route, parameters, path, pools, render};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/epochs/{}", |ask| describe(ask, epoch(ask)?)),
    ("/epochs/{}/parameters", |ask| parameters::of_epoch(ask, epoch(ask)?)),
    ("/epochs/{}/next", |ask| {
        describe_all(ask, ask.page()?.after(epoch(ask)?.next().0, ask.ledger().epoch().next().0))
    }),
    ("/epochs/{}/previous", |ask| describe_all(ask, ask.page()?.before(epoch(ask)?.0))),
    ("/epochs/{}/blocks", blocks),
    ("/epochs/{}/blocks/{}", pool_blocks),
    ("/epochs/{}/stakes", all_stakes),
    ("/epochs/{}/stakes/{}", pool_stakes),
];

fn epoch(ask: &Ask<'_>) -> Result<Epoch, ApiError> {
    let (text, latest) = (&ask.parts[0], ask.ledger().epoch());
    match if text == "latest" { latest } else { Epoch(path::parse("epoch", text)?) } {
        epoch if epoch <= latest => Ok(epoch),
        epoch => Err(ApiError::not_found(format!("epoch {epoch} has not begun; this is epoch {latest}"))),
    }
}

fn describe(ask: &Ask<'_>, epoch: Epoch) -> Answer {
    let (heights, start) = (heights(ask.node, ask.view, epoch), ask.node.rules.first_slot(epoch));
    let totals = block_totals(ask.view, &heights)?;
    // An epoch with no block gives its own start for both.
    let time_of = |height: Option<u64>| {
        ask.time(height.and_then(|height| ask.view.block_id(height)).map_or(start, |(slot, _)| slot))
    };
    Ok(json!({
        "epoch": epoch,
        "start_time": ask.time(start),
        "end_time": ask.time(ask.node.rules.first_slot(epoch.next())),
        "first_block_time": time_of(heights.clone().next()),
        "last_block_time": time_of(heights.clone().next_back()),
        "block_count": heights.end - heights.start,
        "tx_count": totals.iter().map(|block| block.settlements + block.txs).sum::<u64>(),
        "output": render::sum(totals.iter().map(|block| block.output)),
        "fees": render::sum(totals.iter().map(|block| block.fees)),
        "active_stake": render::sum(epoch_summary(ask.view, epoch)?.stake.into_values()),
    }))
}

fn describe_all(ask: &Ask<'_>, epochs: Range<u64>) -> Answer {
    epochs.map(|epoch| describe(ask, Epoch(epoch))).collect()
}

fn blocks(ask: &Ask<'_>) -> Answer {
    let page = ask.page()?.of(heights(ask.node, ask.view, epoch(ask)?));
    Ok(page.into_iter().filter_map(|height| ask.view.block_id(height)).map(|(_, hash)| json!(hash)).collect())
}

fn pool_blocks(ask: &Ask<'_>) -> Answer {
    let (heights, pool) =
        (heights(ask.node, ask.view, epoch(ask)?), pools::record(ask, &ask.parts[1])?.params.id);
    let Some(last) = heights.clone().next_back() else { return Ok(json!([])) };
    let (first, last) = (heights.start.to_be_bytes(), last.to_be_bytes());
    let made = ask.view.values(POOL_BLOCKS, &[&pool.0, &first], &[&pool.0, &last], ask.page()?.descending)?;
    ask.list(made, |hash| Ok(json!(hash)))
}

fn all_stakes(ask: &Ask<'_>) -> Answer {
    ask.list(stakes(ask.view, epoch(ask)?, None)?, |(pool, account, stake)| {
        Ok(json!({ "stake_address": ask.stake_address(account), "pool_id": pool_to_bech32(&pool), "amount": stake }))
    })
}

fn pool_stakes(ask: &Ask<'_>) -> Answer {
    let pool = pools::record(ask, &ask.parts[1])?.params.id;
    ask.list(stakes(ask.view, epoch(ask)?, Some(pool))?, |(_, account, stake)| {
        Ok(json!({ "stake_address": ask.stake_address(account), "amount": stake }))
    })
}
