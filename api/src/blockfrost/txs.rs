//! `/txs`: a transaction in a block. A genesis fund or a repair's settlement answers as one too.

use axum::{
    Router,
    extract::{Path, State},
    routing::{MethodRouter, get},
};
use reparo_ledger::{Certificate, Metadatum, Tx, TxBody};
use reparo_primitives::{TxId, cbor};
use reparo_query::{Error, Node, block_of, repairs::superseded_by};
use reparo_store::{Source, View, index::explorer::CHARGES};
use serde_json::{Value as Json, json};

use super::{path, render};
use crate::{ApiError, query};

type Answer = Result<Json, ApiError>;

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/txs/{hash}", about(summary))
        .route("/txs/{hash}/utxos", about(utxos))
        .route("/txs/{hash}/cbor", about(raw))
        .route("/txs/{hash}/metadata", about(metadata))
        .route("/txs/{hash}/metadata/cbor", about(metadata_cbor))
        .route("/txs/{hash}/withdrawals", about(withdrawals))
}

fn about(answer: fn(&Node, &View, &Source) -> Answer) -> MethodRouter<Node> {
    get(async move |State(node): State<Node>, Path(hash): Path<String>| {
        let id = path::parse("transaction id", &hash)?;
        query(&node, move |node, view| answer(node, view, &find(view, id)?)).await
    })
}

fn find(view: &View, id: TxId) -> Result<Source, ApiError> {
    let remedy = || format!("/reparo/v1/txs/{id} tells whether it waits or was dropped");
    view.source(id)?
        .ok_or_else(|| ApiError::not_found(format!("the transaction is in no block; {}", remedy())))
}

fn summary(node: &Node, view: &View, source: &Source) -> Answer {
    let (tx, nothing) = (source.tx(), TxBody::default());
    let body = tx.map_or(&nothing, Tx::body);
    // A transaction whose script failed did nothing but pay its collateral.
    let done = tx.filter(|tx| tx.is_valid()).map_or(&nothing, Tx::body);
    let produced = source.produced();
    let fields = json!({
        "output_amount": render::amount(produced.iter().map(|(_, output)| output.value())),
        "size": tx.map_or(0, Tx::size),
        "invalid_before": body.valid_from.map(|slot| slot.to_string()),
        "invalid_hereafter": body.valid_until.map(|slot| slot.to_string()),
        "utxo_count": source.consumed().len() + produced.len(),
        "withdrawal_count": done.withdrawals.len(),
        "asset_mint_or_burn_count": done.mint.len(),
        "redeemer_count": tx.map_or(0, |tx| tx.witnesses().redeemers.len()),
        "valid_contract": tx.is_none_or(Tx::is_valid),
        "treasury_donation": if let Source::Issued(issued) = source { issued.donation } else { done.donation },
    });
    let parts =
        [charges(view, source)?, fields, certificate_counts(&done.certificates), repairs(view, source)?];
    Ok(parts.into_iter().fold(place(node, view, source)?, render::merged))
}

fn place(node: &Node, view: &View, source: &Source) -> Answer {
    let position = source.position();
    let (slot, block) = block_of(node, view, position)?;
    Ok(json!({
        "hash": source.id(),
        "block": block,
        "block_height": position.height(),
        "block_time": render::time(node, slot),
        "slot": slot,
        "index": view.index_in_block(position)?,
    }))
}

fn charges(view: &View, source: &Source) -> Answer {
    let (fees, deposit) = match source {
        Source::Tx(found) => {
            view.get(CHARGES, &[&source.position().key()])?.unwrap_or((found.tx.body().fee, 0))
        }
        Source::Issued(issued) => (issued.fee, 0),
    };
    Ok(json!({ "fees": fees, "deposit": deposit.to_string() }))
}

fn certificate_counts(certificates: &[Certificate]) -> Json {
    use Certificate::{Delegate, Register, RegisterAndDelegate, RegisterPool, RetirePool, Unregister};
    let count = |is: fn(&&Certificate) -> bool| certificates.iter().filter(is).count();
    json!({
        "mir_cert_count": 0,
        "delegation_count":
            count(|it| matches!(it, Delegate { to, .. } | RegisterAndDelegate { to, .. } if to.pool().is_some())),
        "stake_cert_count":
            count(|it| matches!(it, Register { .. } | RegisterAndDelegate { .. } | Unregister { .. })),
        "pool_update_count": count(|it| matches!(it, RegisterPool(_))),
        "pool_retire_count": count(|it| matches!(it, RetirePool { .. })),
    })
}

/// Our additions to Blockfrost's fields. Each is there only if a repair has touched the transaction.
fn repairs(view: &View, source: &Source) -> Answer {
    let marks = match source {
        Source::Tx(found) => vec![
            ("redacted_by", found.block.warrant(found.place.index.into()).map(|warrant| warrant.proposal)),
            ("superseded_by", superseded_by(view, found.tx.id())?),
        ],
        Source::Issued(issued) => vec![("settles", issued.proposal)],
    };
    Ok(marks.into_iter().filter_map(|(name, proposal)| Some((name, proposal?.to_string()))).collect())
}

fn utxos(_: &Node, view: &View, source: &Source) -> Answer {
    let spent = match source.tx().map(Tx::body) {
        Some(body) => {
            [&body.inputs, &body.collateral, &body.reference_inputs].map(|all| all.iter().copied().collect())
        }
        None => [source.consumed(), Vec::new(), Vec::new()],
    };
    let mut inputs = Vec::new();
    for (references, (collateral, reference)) in
        spent.into_iter().zip([(false, false), (true, false), (false, true)])
    {
        for at in references {
            let output = view.output(&at)?.ok_or_else(|| Error::lost(at))?;
            let more = json!({ "tx_hash": at.tx, "collateral": collateral, "reference": reference });
            inputs.push(render::output(&output, at.index, more));
        }
    }
    // Clients take each listed output for one that exists, so an unused collateral return is left out.
    let (id, collateral) = (source.id(), source.tx().is_some_and(|tx| !tx.is_valid()));
    let row = |(at, output)| -> Answer {
        let spender = view.spender(&at)?;
        Ok(render::output(output, at.index, json!({ "collateral": collateral, "consumed_by_tx": spender })))
    };
    let outputs: Json = source.produced().into_iter().map(row).collect::<Answer>()?;
    Ok(json!({ "hash": id, "inputs": inputs, "outputs": outputs }))
}

fn raw(_: &Node, _: &View, source: &Source) -> Answer {
    let none =
        || ApiError::not_found("genesis or a repair made these outputs, so no transaction has CBOR for them");
    Ok(json!({ "cbor": hex::encode(source.tx().ok_or_else(none)?.to_cbor()) }))
}

fn metadata_rows(source: &Source, row: impl Fn(u64, &Metadatum) -> Json) -> Answer {
    let entries = source.tx().and_then(Tx::aux_data).into_iter().flat_map(|aux| aux.metadata());
    Ok(entries.map(|(label, datum)| row(*label, datum)).collect())
}

fn metadata(_: &Node, _: &View, source: &Source) -> Answer {
    metadata_rows(source, |label, datum| {
        Json::from_iter([("label", label.to_string().into()), ("json_metadata", render::metadatum(datum))])
    })
}

fn metadata_cbor(_: &Node, _: &View, source: &Source) -> Answer {
    metadata_rows(source, |label, datum| {
        let entry = hex::encode(cbor::encode(|w| _ = w.map(1).uint(label).raw(&datum.to_cbor())));
        json!({ "label": label.to_string(), "cbor_metadata": format!("\\x{entry}"), "metadata": entry })
    })
}

fn withdrawals(_: &Node, _: &View, source: &Source) -> Answer {
    let made = source.tx().filter(|tx| tx.is_valid()).into_iter().flat_map(|tx| &tx.body().withdrawals);
    Ok(made.map(|(address, amount)| json!({ "address": address, "amount": amount })).collect())
}
