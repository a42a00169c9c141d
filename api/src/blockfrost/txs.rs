//! `/txs`: a transaction in a block. A genesis fund or a repair's settlement answers as one too.

use axum::{
    Router,
    extract::{Path, State},
    routing::{MethodRouter, get},
};
use reparo_governance::{Case, Status};
use reparo_ledger::{Certificate, Metadatum, Output, OutputRef, Tx, TxBody};
use reparo_primitives::{Lovelace, Slot, TxId, cbor};
use reparo_query::{Error, Node, lookup, repairs::superseded_by};
use reparo_store::{
    FoundTx, View,
    index::{
        ISSUES, Issue,
        explorer::{CHARGES, Position},
    },
};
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
        query(&node, move |node, view| answer(node, view, &Source::find(view, id)?)).await
    })
}

/// What outputs can come from.
pub enum Source {
    Tx(Box<FoundTx>),
    Issue { id: TxId, outputs: Vec<Output>, settled: Option<Box<(Case, u64)>> },
}

impl Source {
    pub fn find(view: &View, id: TxId) -> Result<Self, ApiError> {
        if let Some(found) = view.tx(id)? {
            return Ok(Self::Tx(found.into()));
        }
        let Some(Issue { settled, outputs }) = view.get(ISSUES, &[&id.0])? else {
            let remedy = format!("/reparo/v1/txs/{id} tells whether it waits or was dropped");
            return Err(ApiError::not_found(format!("the transaction is in no block; {remedy}")));
        };
        let case = |(proposal, height)| -> Result<_, ApiError> {
            Ok(Box::new((view.case(proposal)?.ok_or_else(|| Error::lost("a proposal"))?, height)))
        };
        Ok(Self::Issue { id, outputs, settled: settled.map(case).transpose()? })
    }

    fn id(&self) -> TxId {
        match self {
            Self::Tx(found) => found.tx.id(),
            Self::Issue { id, .. } => *id,
        }
    }

    pub fn tx(&self) -> Option<&Tx> {
        if let Self::Tx(found) = self { Some(&found.tx) } else { None }
    }

    fn case(&self) -> Option<&Case> {
        if let Self::Issue { settled: Some(settled), .. } = self { Some(&settled.0) } else { None }
    }

    /// The outputs that it added to the UTxO set, each with its index.
    pub fn produced(&self) -> Vec<(u16, &Output)> {
        match self {
            Self::Tx(found) => found.tx.produced().map(|(made, output)| (made.index, output)).collect(),
            Self::Issue { outputs, .. } => (0..=u16::MAX).zip(outputs).collect(),
        }
    }

    /// The outputs that it removed.
    fn consumed(&self) -> Vec<OutputRef> {
        let Some(case) = self.case() else {
            return self.tx().into_iter().flat_map(Tx::consumed).copied().collect();
        };
        let targets = case.proposal.repair.targets().iter().filter(|_| case.status == Status::Enacted);
        [case.deposit_ref].into_iter().chain(targets.copied()).collect()
    }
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
        "treasury_donation": source.case().map_or(done.donation, |case| case.forfeits().0),
    });
    let parts =
        [charges(view, source)?, fields, certificate_counts(&done.certificates), repairs(view, source)?];
    Ok(parts.into_iter().fold(place(node, view, source)?, render::merged))
}

fn place(node: &Node, view: &View, source: &Source) -> Answer {
    let (block, index) = match source {
        Source::Tx(found) => (Some(found.block.clone()), found.place.index),
        Source::Issue { settled: Some(settled), .. } => (Some(lookup::block(view, settled.1)?), 0),
        Source::Issue { settled: None, .. } => (None, 0),
    };
    let header = block.as_ref().map(|block| block.header());
    let slot = header.map_or(Slot(0), |header| header.slot());
    Ok(json!({
        "hash": source.id(),
        "block": header.map_or(node.genesis.hash, |header| header.hash()),
        "block_height": header.map_or(0, |header| header.height()),
        "block_time": render::time(node, slot),
        "slot": slot,
        "index": index,
    }))
}

fn charges(view: &View, source: &Source) -> Answer {
    let (fees, deposit) = match source {
        Source::Tx(found) => {
            view.get(CHARGES, &[&Position::from(found.place).key()])?.unwrap_or((found.tx.body().fee, 0))
        }
        Source::Issue { .. } => (source.case().map_or(Lovelace::ZERO, |case| case.forfeits().1), 0),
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
        Source::Issue { .. } => vec![("settles", source.case().map(|case| case.id))],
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
    let row = |(index, output)| -> Answer {
        let spender = view.spender(&OutputRef { tx: id, index })?;
        Ok(render::output(output, index, json!({ "collateral": collateral, "consumed_by_tx": spender })))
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
