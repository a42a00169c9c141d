//! `/mempool`: every transaction that waits at this node, in the order that it will be applied.

use reparo_ledger::{Output, Tx};
use reparo_primitives::TxId;
use reparo_query::Pending;
use serde_json::{Value as Json, json};
use tokio::runtime::Handle;

use super::{Answer, Ask, Route, path, render, txs};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/mempool", |ask| list(ask, &pending(ask)?, |_| true)),
    ("/mempool/{}", describe),
    ("/mempool/addresses/{}", of_address),
];

fn pending(ask: &Ask<'_>) -> Result<Pending, ApiError> {
    Ok(Handle::current().block_on(Pending::of(ask.node))?)
}

fn list(ask: &Ask<'_>, pending: &Pending, wanted: impl Fn(&Tx) -> bool) -> Answer {
    let page = ask.page()?.of(pending.txs.iter().filter(|tx| wanted(tx)));
    Ok(page.into_iter().map(|tx| json!({ "tx_hash": tx.id() })).collect())
}

fn of_address(ask: &Ask<'_>) -> Answer {
    let (holder, pending) = (path::holder(ask.node, &ask.parts[0])?, pending(ask)?);
    let touching = pending.touching(&holder);
    list(ask, &pending, |tx| touching.contains(&tx.id()))
}

fn describe(ask: &Ask<'_>) -> Answer {
    let (id, pending): (TxId, _) = (path::parse("transaction id", &ask.parts[0])?, pending(ask)?);
    let tx = pending
        .tx(&id)
        .ok_or_else(|| ApiError::not_found(format!("transaction {id} is not in the mempool")))?;
    let produced: Vec<&Output> = tx.produced().map(|(_, output)| output).collect();
    let head = json!({ "hash": id, "fees": tx.body().fee, "deposit": pending.deposit(tx).to_string() });
    let inputs = txs::inputs(tx).map(|(at, flags)| {
        let address = pending.output(&at).map_or(json!({}), |output| json!({ "address": output.address() }));
        [address, flags]
            .into_iter()
            .fold(json!({ "tx_hash": at.tx, "output_index": at.index }), render::merged)
    });
    let outputs = tx
        .produced()
        .map(|(at, output)| render::output(output, at.index, json!({ "collateral": !tx.is_valid() })));
    Ok(json!({
        "tx": render::merged(head, txs::contents(Some(tx), tx.consumed().count(), &produced)),
        "inputs": inputs.collect::<Json>(),
        "outputs": outputs.collect::<Json>(),
        "redeemers": tx.witnesses().redeemers.iter().map(txs::budget).collect::<Json>(),
    }))
}
