//! `/txs`: a transaction in a block. A genesis fund or a repair's settlement answers as one too.

use reparo_ledger::{Output, OutputRef, ProtocolParams, Redeemer, RedeemerPointer, RedeemerTag, Tx, TxBody};
use reparo_primitives::{Hash32, Lovelace, TxId};
use reparo_query::{Error, block_of, explorer::Holdings, repairs::superseded_by};
use reparo_store::{AsSent, Source, index::explorer::CHARGES};
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, certificates, path, render};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/txs/{}", summary),
    ("/txs/{}/utxos", utxos),
    ("/txs/{}/cbor", raw),
    ("/txs/{}/withdrawals", withdrawals),
    ("/txs/{}/redeemers", redeemers),
    ("/txs/{}/required_signers", required_signers),
];

pub fn source(ask: &Ask<'_>) -> Result<Source, ApiError> {
    let id: TxId = path::parse("transaction id", &ask.parts[0])?;
    ask.view.source(id)?.ok_or_else(|| {
        ApiError::not_found(format!(
            "the transaction is in no block; /reparo/v1/txs/{id} tells whether it waits or was dropped"
        ))
    })
}

/// A transaction whose script failed did nothing but pay its collateral.
pub fn done(tx: Option<&Tx>) -> Option<&TxBody> {
    tx.filter(|tx| tx.is_valid()).map(Tx::body)
}

/// The fields that do not depend on a block.
pub fn contents(tx: Option<&Tx>, consumed: usize, produced: &[&Output]) -> Json {
    let nothing = TxBody::default();
    let (body, done) = (tx.map_or(&nothing, Tx::body), done(tx).unwrap_or(&nothing));
    let fields = json!({
        "output_amount": render::amount(&Holdings::of(produced.iter().copied())),
        "size": tx.map_or(0, Tx::size),
        "invalid_before": body.valid_from.map(|slot| slot.to_string()),
        "invalid_hereafter": body.valid_until.map(|slot| slot.to_string()),
        "utxo_count": consumed + produced.len(),
        "withdrawal_count": done.withdrawals.len(),
        "asset_mint_or_burn_count": done.mint.len(),
        "redeemer_count": tx.map_or(0, |tx| tx.witnesses().redeemers.len()),
        "valid_contract": tx.is_none_or(Tx::is_valid),
    });
    render::merged(fields, certificates::counts(&done.certificates))
}

fn summary(ask: &Ask<'_>) -> Answer {
    let source = source(ask)?;
    let position = source.position();
    let (slot, block) = block_of(ask.node, ask.view, position)?;
    let ((fees, deposit), donation) = match &source {
        Source::Tx(found) => (
            ask.view.get(CHARGES, &[&position.key()])?.unwrap_or((found.tx.body().fee, 0)),
            done(source.tx()).map_or(Lovelace::ZERO, |body| body.donation),
        ),
        Source::Issued(issued) => ((issued.fee, 0), issued.donation),
    };
    let head = json!({
        "hash": source.id(),
        "block": block,
        "slot": slot,
        "index": ask.view.index_in_block(position)?,
        "fees": fees,
        "deposit": deposit.to_string(),
        "treasury_donation": donation,
    });
    let produced: Vec<_> = source.produced().into_iter().map(|(_, output)| output).collect();
    let parts = [
        ask.when(position)?,
        contents(source.tx(), source.consumed().len(), &produced),
        repairs(ask, &source)?,
    ];
    Ok(parts.into_iter().fold(head, render::merged))
}

/// Our additions to Blockfrost's fields. Each is there only if a repair has touched the transaction.
fn repairs(ask: &Ask<'_>, source: &Source) -> Answer {
    let marks = match source {
        Source::Tx(found) => vec![
            ("redacted_by", found.block.warrant(found.place.index.into()).map(|warrant| warrant.proposal)),
            ("superseded_by", superseded_by(ask.view, found.tx.id())?),
        ],
        Source::Issued(issued) => vec![("settles", issued.proposal)],
    };
    Ok(marks.into_iter().filter_map(|(name, proposal)| Some((name, proposal?.to_string()))).collect())
}

fn flags(collateral: bool, reference: bool) -> Json {
    json!({ "collateral": collateral, "reference": reference })
}

/// Those of every kind, each with the fields that tell which.
pub fn inputs(tx: &Tx) -> impl Iterator<Item = (OutputRef, Json)> {
    let body = tx.body();
    let kinds = [
        (&body.inputs, false, false),
        (&body.collateral, true, false),
        (&body.reference_inputs, false, true),
    ];
    kinds.into_iter().flat_map(|(all, collateral, reference)| {
        all.iter().map(move |at| (*at, flags(collateral, reference)))
    })
}

fn utxos(ask: &Ask<'_>) -> Answer {
    let source = source(ask)?;
    let named: Vec<_> = match source.tx() {
        Some(tx) => inputs(tx).collect(),
        None => source.consumed().into_iter().map(|at| (at, flags(false, false))).collect(),
    };
    let input = |(at, flags): (OutputRef, Json)| -> Answer {
        let output = ask.view.output(&at)?.ok_or_else(|| Error::lost(at))?;
        Ok(render::output(&output, at.index, render::merged(json!({ "tx_hash": at.tx }), flags)))
    };
    // Clients take each listed output for one that exists, so an unused collateral return is left out.
    let collateral = source.tx().is_some_and(|tx| !tx.is_valid());
    let output = |(at, output): (OutputRef, _)| -> Answer {
        Ok(render::output(
            output,
            at.index,
            json!({ "collateral": collateral, "consumed_by_tx": ask.view.spender(&at)? }),
        ))
    };
    let inputs: Json = named.into_iter().map(input).collect::<Answer>()?;
    let outputs: Json = source.produced().into_iter().map(output).collect::<Answer>()?;
    Ok(json!({ "hash": source.id(), "inputs": inputs, "outputs": outputs }))
}

fn raw(ask: &Ask<'_>) -> Answer {
    let none =
        || ApiError::not_found("genesis or a repair made these outputs, so no transaction has CBOR for them");
    Ok(json!({ "cbor": hex::encode(source(ask)?.tx().ok_or_else(none)?.to_cbor()) }))
}

fn withdrawals(ask: &Ask<'_>) -> Answer {
    let source = source(ask)?;
    let made = done(source.tx()).into_iter().flat_map(|body| &body.withdrawals);
    Ok(made.map(|(address, amount)| json!({ "address": address, "amount": amount })).collect())
}

fn required_signers(ask: &Ask<'_>) -> Answer {
    let source = source(ask)?;
    let signers = source.tx().into_iter().flat_map(|tx| &tx.body().required_signers);
    Ok(signers.map(|hash| json!({ "witness_hash": hash })).collect())
}

/// The fields that every list of redeemers has.
pub fn budget((pointer, redeemer): (&RedeemerPointer, &Redeemer)) -> Json {
    let purpose = match pointer.tag {
        RedeemerTag::Spend => "spend",
        RedeemerTag::Mint => "mint",
        RedeemerTag::Certificate => "cert",
        RedeemerTag::Withdrawal => "reward",
        RedeemerTag::Vote => "vote",
        RedeemerTag::Propose => "propose",
    };
    let (memory, steps) = (redeemer.budget.memory.to_string(), redeemer.budget.steps.to_string());
    json!({ "tx_index": pointer.index, "purpose": purpose, "unit_mem": memory, "unit_steps": steps })
}

/// Those of a redeemer in a block. `datum_hash` is Blockfrost's older name for the hash of its data.
pub fn run(params: &ProtocolParams, tx: &Tx, entry: (&RedeemerPointer, &Redeemer)) -> Json {
    let (hash, fee) = (AsSent::of(tx).redeemer(*entry.0).map(Hash32::of), params.script_fee(entry.1.budget));
    render::merged(budget(entry), json!({ "redeemer_data_hash": hash, "datum_hash": hash, "fee": fee }))
}

fn redeemers(ask: &Ask<'_>) -> Answer {
    let source = source(ask)?;
    let Some(tx) = source.tx() else { return Ok(json!([])) };
    let params = ask.view.parameters(ask.node.rules.epoch_of(ask.slot(source.position())?))?.protocol;
    let scripts = tx.redeemed_scripts(&|at| ask.view.output(at).ok().flatten());
    let row = |entry: (&RedeemerPointer, _)| -> Answer {
        let script = scripts.get(entry.0).ok_or_else(|| Error::lost("a redeemer's input"))?;
        Ok(render::merged(run(&params, tx, entry), json!({ "script_hash": script })))
    };
    tx.witnesses().redeemers.iter().map(row).collect()
}
