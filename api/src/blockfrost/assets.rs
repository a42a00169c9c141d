//! `/assets`: how much of a native asset exists, what it is, and who holds it.

use reparo_ledger::{AssetId, Datum, PlutusData};
use reparo_primitives::Hash28;
use reparo_query::{
    Pattern,
    explorer::{self, AssetRecord, Description, Standard, holders},
    history, unspent,
};
use reparo_store::index::{explorer::MINTS, topic::Topic};
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, addresses, path, render};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/assets", |ask| list(ask, None)),
    ("/assets/policy/{}", |ask| list(ask, Some(path::parse("policy id", &ask.parts[0])?))),
    ("/assets/{}", describe),
    ("/assets/{}/history", mints),
    ("/assets/{}/txs", |ask| {
        ask.list_sources(history(ask.view, &pattern(ask)?, ask.page()?.walk())?, |tx| Ok(json!(tx.id())))
    }),
    ("/assets/{}/transactions", |ask| {
        ask.list_sources(history(ask.view, &pattern(ask)?, ask.span()?)?, |tx| ask.history_row(tx))
    }),
    ("/assets/{}/addresses", addresses),
    ("/assets/{}/utxos", utxos),
];

fn asset(ask: &Ask<'_>) -> Result<AssetId, ApiError> {
    let asset = path::asset(&ask.parts[0])?;
    AssetRecord::require(ask.view, &asset)?;
    Ok(asset)
}

fn pattern(ask: &Ask<'_>) -> Result<Pattern, ApiError> {
    asset(ask).map(Pattern::Asset)
}

fn list(ask: &Ask<'_>, policy: Option<Hash28>) -> Answer {
    let mut assets = explorer::assets(ask.view, policy, ask.page()?.descending)?.peekable();
    if let Some(policy) = policy.filter(|_| assets.peek().is_none()) {
        return Err(ApiError::not_found(format!("policy {policy} has never minted")));
    }
    ask.list(assets, |asset| {
        let record = AssetRecord::of(ask.view, asset)?;
        Ok(json!({ "asset": record.asset.to_string(), "quantity": record.quantity.to_string() }))
    })
}

fn describe(ask: &Ask<'_>) -> Answer {
    let record = AssetRecord::of(ask.view, asset(ask)?)?;
    let (policy, name) = (record.asset.policy, record.asset.name.as_bytes());
    let (description, claimed) = record.description(ask.view)?.unzip();
    let fields = description.as_ref().map(fields);
    let has = |field: &str| fields.as_ref().is_some_and(|fields| !fields[field].is_null());
    let standard = match claimed {
        Some(Standard::Cip25(version)) if has("name") && has("image") => Some(format!("CIP25v{version}")),
        Some(Standard::Cip68(version @ 1..=3)) if has("name") => Some(format!("CIP68v{version}")),
        _ => None,
    };
    let extra =
        if let Some(Description::Referenced { extra, .. }) = &description { extra.as_ref() } else { None };
    Ok(json!({
        "asset": record.asset.to_string(),
        "policy_id": policy,
        "asset_name": (!name.is_empty()).then(|| hex::encode(name)),
        "fingerprint": explorer::fingerprint(&record.asset),
        "quantity": record.quantity.to_string(),
        "initial_mint_tx_hash": ask.view.source_at(record.first_mint)?.id(),
        "mint_or_burn_count": record.mints_and_burns,
        "onchain_metadata": fields,
        "onchain_metadata_standard": standard,
        "onchain_metadata_extra": extra.map(|extra| hex::encode(extra.to_cbor())),
        // It is in a registry off the chain.
        "metadata": null,
    }))
}

/// An object.
pub fn fields(description: &Description) -> Json {
    match description {
        Description::Minted(fields) => render::metadatum(fields),
        Description::Referenced { fields, .. } => plain(fields),
    }
}

/// CIP-68 holds text as bytes.
fn plain(data: &PlutusData) -> Json {
    let text = |data: &PlutusData| match data {
        PlutusData::Bytes(bytes) => str::from_utf8(bytes).map_or_else(|_| hex::encode(bytes), String::from),
        other => hex::encode(other.to_cbor()),
    };
    match data {
        PlutusData::Map(entries) => entries.iter().map(|(key, value)| (text(key), plain(value))).collect(),
        PlutusData::List(items) => items.iter().map(plain).collect(),
        PlutusData::Integer(number) => render::integer(number.to_string()),
        PlutusData::Bytes(_) | PlutusData::Constr(..) => text(data).into(),
    }
}

fn mints(ask: &Ask<'_>) -> Answer {
    ask.list(ask.view.list(MINTS, &[Topic::Asset(&asset(ask)?).key()], ask.page()?.walk())?, |mint| {
        let (id, action) =
            (ask.view.source_at(mint.position)?.id(), if mint.value > 0 { "minted" } else { "burned" });
        Ok(json!({ "tx_hash": id, "action": action, "amount": mint.value.to_string() }))
    })
}

fn addresses(ask: &Ask<'_>) -> Answer {
    let page = ask.page()?.of(holders(ask.view, &asset(ask)?)?);
    Ok(page
        .into_iter()
        .map(|(address, held)| json!({ "address": address, "quantity": held.to_string() }))
        .collect())
}

fn utxos(ask: &Ask<'_>) -> Answer {
    ask.list(unspent(ask.view, &pattern(ask)?, ask.span()?)?, |made| {
        let datum = if let Some(Datum::Inline(data)) = made.output.datum() {
            render::plutus_data(&data)
        } else {
            Json::Null
        };
        addresses::utxo(
            ask,
            &made,
            render::merged(ask.when(made.position)?, Json::from_iter([("inline_datum_json", datum)])),
        )
    })
}
