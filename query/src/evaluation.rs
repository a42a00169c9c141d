//! The budget that each script of a draft needs.

use std::collections::BTreeMap;

use reparo_ledger::{Evaluation, Output, OutputRef, Tx, TxError};

use crate::{Error, Node, Pending, scripts::run_for_user};

pub fn draft(node: &Node, cbor: &[u8]) -> Result<Tx, Error> {
    // A draft's budgets and fee are placeholders, so it may be a little larger than the transaction to come.
    let limit = node.max_tx_size().saturating_mul(2);
    if cbor.len() as u64 > limit {
        return Err(Error::refused(format!("the draft has {} bytes; the limit is {limit}", cbor.len())));
    }
    Tx::decode(cbor).map_err(|cause| {
        Error::refused(format!("this is not a Conway transaction ({cause}); send its CBOR as hex"))
    })
}

/// Inputs are sought in the chain and the mempool before the client's own set, which may lack their datums.
pub async fn evaluate(
    node: &Node,
    tx: Tx,
    supplied: BTreeMap<OutputRef, Output>,
) -> Result<Result<Evaluation, TxError>, Error> {
    let pending = Pending::of(node).await?;
    let evaluated = run_for_user(move || {
        // A waiting transaction may have spent an input already, which is for submission to refuse.
        let elsewhere = |at: &OutputRef| pending.output(at).or_else(|| supplied.get(at).cloned());
        pending.state.ledger().evaluate(&tx, &elsewhere)
    });
    Ok(evaluated.await?)
}
