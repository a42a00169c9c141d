//! `/blocks`: by height, by hash, by slot or the latest. Genesis answers under its own hash, as a block with no height.
//!
//! A block's transactions begin with the settlements of the boundaries before it.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use reparo_files::cip129;
use reparo_primitives::{Epoch, Hash32, Lovelace, Slot};
use reparo_query::{Error, known_block};
use reparo_store::{
    Walk,
    index::{Position, explorer::BlockTotals},
};
use serde_json::json;

use super::{Answer, Ask, Route, path};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/blocks/{}", |ask| describe(ask, height(ask)?)),
    ("/blocks/{}/next", next),
    ("/blocks/{}/previous", |ask| describe_all(ask, ask.page()?.before(height(ask)?.unwrap_or(0)))),
    ("/blocks/{}/txs", |ask| {
        ask.list_sources(positions(ask, ask.page()?.walk())?.into_iter().map(Ok::<_, Error>), |tx| {
            Ok(json!(tx.id()))
        })
    }),
    ("/blocks/{}/txs/cbor", raw_txs),
    ("/blocks/{}/addresses", addresses),
    ("/blocks/slot/{}", |ask| in_slot(ask, Slot(path::parse("slot", &ask.parts[0])?))),
    ("/blocks/epoch/{}/slot/{}", in_epoch_slot),
];

/// `None` for genesis.
fn height(ask: &Ask<'_>) -> Result<Option<u64>, ApiError> {
    let (text, len) = (&ask.parts[0], ask.view.state().len());
    let height = match text.parse::<Hash32>() {
        _ if text == "latest" => return Ok(len.checked_sub(1)),
        Ok(hash) if hash == ask.node.genesis.hash => return Ok(None),
        Ok(hash) => ask.view.height_of(hash)?,
        Err(_) => Some(path::parse("block hash or height", text)?).filter(|height| *height < len),
    };
    let missing = || ApiError::not_found(format!("the chain, of {len} blocks, has no block {text}"));
    height.map(Some).ok_or_else(missing)
}

fn in_slot(ask: &Ask<'_>, slot: Slot) -> Answer {
    let height = ask.view.blocks_before(slot);
    match ask.view.block_id(height) {
        Some((found, _)) if found == slot => describe(ask, Some(height)),
        _ => Err(ApiError::not_found(format!("slot {slot} has no block"))),
    }
}

fn in_epoch_slot(ask: &Ask<'_>) -> Answer {
    let (epoch, nth) = (Epoch(path::parse("epoch", &ask.parts[0])?), path::parse("slot", &ask.parts[1])?);
    match ask.node.genesis.globals.epoch_length.slots() {
        slots if nth < slots => in_slot(ask, ask.node.rules.first_slot(epoch).plus(nth)),
        slots => Err(ApiError::not_found(format!("an epoch has only {slots} slots"))),
    }
}

fn totals(ask: &Ask<'_>, height: Option<u64>) -> Result<BlockTotals, ApiError> {
    let funds = ask.node.rules.genesis.ledger().outputs();
    let Some(height) = height else {
        let txs = funds.len() as u64;
        let output = Lovelace::checked_sum(funds.map(|(_, output)| output.lovelace())).unwrap_or_default();
        return Ok(BlockTotals { txs, output, ..BlockTotals::default() });
    };
    Ok(ask.view.totals(height)?)
}

fn describe(ask: &Ask<'_>, height: Option<u64>) -> Answer {
    let (node, view) = (ask.node, ask.view);
    let block = height.map(|height| known_block(view, height)).transpose()?;
    let header = block.as_ref().map(|block| block.header());
    let (body, slot) = (header.map(|header| header.body()), header.map_or(Slot(0), |header| header.slot()));
    let (totals, after) = (totals(ask, height)?, height.map_or(0, |height| height + 1));
    let count = totals.settlements + totals.txs;
    Ok(json!({
        "time": ask.time(slot),
        "height": height,
        "hash": header.map_or(node.genesis.hash, |header| header.hash()),
        "slot": slot,
        "epoch": node.rules.epoch_of(slot),
        "epoch_slot": node.genesis.globals.epoch_length.slot_in_epoch(slot),
        "slot_leader": header.map_or("Genesis".into(), |header| cip129::bech32("pool", &header.pool_id().0)),
        "size": body.map_or(0, |body| body.body_size),
        "tx_count": count,
        "output": (count > 0).then_some(totals.output),
        "fees": (count > 0).then_some(totals.fees),
        "block_vrf": body.map(|body| cip129::bech32("vrf_vk", &body.vrf_key.0)),
        "op_cert": body.map(|body| hex::encode(body.certificate.kes_key.0)),
        "op_cert_counter": body.map(|body| body.certificate.counter.to_string()),
        "previous_block": header.map(|header| header.previous().unwrap_or(node.genesis.hash)),
        "next_block": view.block_id(after).map(|(_, hash)| hash),
        "confirmations": view.state().len() - after,
    }))
}

fn describe_all(ask: &Ask<'_>, heights: Range<u64>) -> Answer {
    heights.map(|height| describe(ask, Some(height))).collect()
}

fn next(ask: &Ask<'_>) -> Answer {
    describe_all(ask, ask.page()?.after(height(ask)?.map_or(0, |height| height + 1), ask.view.state().len()))
}

fn positions(ask: &Ask<'_>, walk: Walk) -> Result<Vec<Position>, ApiError> {
    let height = height(ask)?;
    let at = height.unwrap_or(0);
    let mut all = ask.view.positions(walk.heights(at..=at))?.collect::<Result<Vec<_>, _>>()?;
    all.retain(|position| position.is_genesis() == height.is_none());
    Ok(all)
}

/// No CBOR hashes to a settlement's id, so those are left out.
fn raw_txs(ask: &Ask<'_>) -> Answer {
    let txs =
        positions(ask, ask.page()?.walk())?.into_iter().filter(|position| position.tx_index().is_some());
    ask.list_sources(txs.map(Ok::<_, Error>), |source| {
        Ok(json!({ "tx_hash": source.id(), "cbor": source.tx().map(|tx| hex::encode(tx.to_cbor())) }))
    })
}

fn addresses(ask: &Ask<'_>) -> Answer {
    let mut touched = BTreeMap::<String, Vec<_>>::new();
    for source in ask.view.sources(positions(ask, Walk::FORWARD)?.into_iter().map(Ok)) {
        let source = source?;
        let mut addresses: BTreeSet<_> =
            source.produced().iter().map(|(_, output)| output.address()).collect();
        for spent in source.consumed() {
            addresses.insert(ask.view.output(&spent)?.ok_or_else(|| Error::lost(spent))?.address());
        }
        for address in addresses {
            touched.entry(address.to_string()).or_default().push(json!({ "tx_hash": source.id() }));
        }
    }
    let row = |(address, txs): (String, Vec<_>)| json!({ "address": address, "transactions": txs });
    Ok(ask.page()?.of(touched).into_iter().map(row).collect())
}
