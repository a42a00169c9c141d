//! `/addresses`: what an address holds, and which transactions touched it.

use reparo_ledger::Credential;
use reparo_query::{
    Made, Pattern, Rows, block_of,
    explorer::{AssetRecord, Flows, Holdings, unspent_with_asset},
    history, unspent,
};
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, assets, path, render};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/addresses/{}", |ask| summary(ask, |held| Ok(render::amount(held)))),
    ("/addresses/{}/extended", |ask| summary(ask, |held| extended(ask, held))),
    ("/addresses/{}/total", |ask| flows(ask, "address", &holder(ask)?)),
    ("/addresses/{}/utxos", utxos),
    ("/addresses/{}/utxos/lovelace", utxos),
    ("/addresses/{}/utxos/{}", utxos_with_asset),
    ("/addresses/{}/txs", |ask| {
        ask.list_sources(history(ask.view, &holder(ask)?, ask.page()?.walk())?, |tx| Ok(json!(tx.id())))
    }),
    ("/addresses/{}/transactions", |ask| {
        ask.list_sources(history(ask.view, &holder(ask)?, ask.span()?)?, |tx| ask.history_row(tx))
    }),
];

fn holder(ask: &Ask<'_>) -> Result<Pattern, ApiError> {
    path::holder(ask.node, &ask.parts[0])
}

fn summary(ask: &Ask<'_>, amount: impl Fn(&Holdings) -> Answer) -> Answer {
    let holder = holder(ask)?;
    let (payment, stake) = match &holder {
        Pattern::Address(address) => (address.payment(), address.stake()),
        Pattern::Payment(credential) => (Some(*credential), None),
        _ => (None, None),
    };
    Ok(json!({
        "address": ask.parts[0],
        "amount": amount(&Holdings::at(ask.view, &holder)?)?,
        "stake_address": stake.map(|credential| ask.stake_address(credential)),
        "type": if payment.is_some() { "shelley" } else { "byron" },
        "script": payment.is_some_and(Credential::is_script),
    }))
}

fn extended(ask: &Ask<'_>, held: &Holdings) -> Answer {
    let row = |unit: Json, decimals: Option<u64>, described: bool| {
        render::merged(unit, json!({ "decimals": decimals, "has_nft_onchain_metadata": described }))
    };
    let tokens = held.assets.iter().map(|(asset, quantity)| {
        let described = AssetRecord::of(ask.view, asset.clone())?.description(ask.view)?;
        let fields = described.map(|(description, _)| assets::fields(&description));
        let decimals = fields.as_ref().and_then(|fields| fields["decimals"].as_u64());
        Ok(row(render::unit(asset, *quantity), decimals, fields.is_some()))
    });
    [Ok(row(render::unit(&"lovelace", held.lovelace), Some(6), false))].into_iter().chain(tokens).collect()
}

/// `name` is the field that repeats what was asked about.
pub fn flows(ask: &Ask<'_>, name: &str, holder: &Pattern) -> Answer {
    let Flows { received, sent, txs } = Flows::through(ask.view, holder)?;
    Ok(
        json!({ name: ask.parts[0], "received_sum": render::amount(&received), "sent_sum": render::amount(&sent), "tx_count": txs }),
    )
}

fn utxos(ask: &Ask<'_>) -> Answer {
    list_utxos(ask, unspent(ask.view, &holder(ask)?, ask.page()?.walk())?)
}

fn utxos_with_asset(ask: &Ask<'_>) -> Answer {
    list_utxos(
        ask,
        unspent_with_asset(ask.view, holder(ask)?, path::asset(&ask.parts[1])?, ask.page()?.walk())?,
    )
}

pub fn list_utxos(ask: &Ask<'_>, outputs: Rows<'_, Made>) -> Answer {
    ask.list(outputs, |made| utxo(ask, &made, json!({ "tx_index": made.reference.index })))
}

/// The fields that every list of unspent outputs has, and those of `more`.
pub fn utxo(ask: &Ask<'_>, made: &Made, more: Json) -> Answer {
    let place =
        json!({ "tx_hash": made.reference.tx, "block": block_of(ask.node, ask.view, made.position)?.1 });
    Ok(render::output(&made.output, made.reference.index, render::merged(place, more)))
}
