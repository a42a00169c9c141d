//! `submitTransaction` and `evaluateTransaction`.

use std::collections::BTreeMap;

use hex::FromHexError;
use reparo_chain::TxRefusal;
use reparo_engine::Rejection;
use reparo_ledger::{Output, OutputRef, RedeemerPointer, RedeemerTag, Tx, TxError};
use reparo_query::{Node, Pending, SubmitError, draft};
use serde_json::{Value as Json, json};

use super::{
    fault::{Fault, INVALID_PARAMS},
    json::{reference, units, validator},
    refusals,
};

/// Ogmios tries each era's decoder, and tells why each failed.
fn undecodable(cause: impl ToString) -> Fault {
    let earlier = ["shelley", "allegra", "mary", "alonzo", "babbage"]
        .map(|era| (era, "this chain starts in Conway".into()));
    let eras = earlier.into_iter().chain([("conway", cause.to_string())]);
    Fault::new(INVALID_PARAMS, format!("cannot read the transaction: {}", cause.to_string()))
        .with(eras.collect::<Json>())
}

pub async fn submit(node: &Node, cbor: Result<Vec<u8>, FromHexError>) -> Result<Json, Fault> {
    let cbor = cbor.map_err(undecodable)?;
    Err(match node.submit(&cbor).await {
        Ok(id) => return Ok(json!({ "transaction": { "id": id } })),
        Err(SubmitError::Malformed(cause)) => undecodable(cause),
        Err(
            SubmitError::Signature(cause)
            | SubmitError::Rejected(Rejection::Invalid(TxRefusal::Ledger(cause))),
        ) => match cause {
            TxError::Malformed(cause) => undecodable(cause),
            cause => refusals::refusal(
                &cause,
                &Tx::decode(&cbor).map_err(undecodable)?,
                node.view().state().ledger(),
            ),
        },
        Err(cause) => refusals::of_mempool(&cause),
    })
}

pub async fn evaluate(
    node: &Node,
    cbor: Result<Vec<u8>, FromHexError>,
    supplied: BTreeMap<OutputRef, Output>,
) -> Result<Json, Fault> {
    let tx = draft(node, &cbor.map_err(undecodable)?).map_err(undecodable)?;
    let inputs: BTreeMap<OutputRef, Output> = {
        let pending = Pending::of(node).await?;
        // Clients also send outputs that the chain has, some without their datums. Only a contradiction counts.
        let contradicts = |(at, given): &(&OutputRef, &Output)| {
            pending
                .output(at)
                .is_some_and(|real| real.address() != given.address() || real.value() != given.value())
        };
        let overlapping: Vec<Json> =
            supplied.iter().filter(contradicts).map(|(at, _)| reference(at)).collect();
        if !overlapping.is_empty() {
            let fault =
                Fault::new(3002, "some additional outputs differ from the chain's of the same reference");
            return Err(fault.with(json!({ "overlappingOutputReferences": overlapping })));
        }
        let resolve = |at: &OutputRef| Some((*at, pending.output(at).or_else(|| supplied.get(at).cloned())?));
        tx.body().inputs.iter().filter_map(resolve).collect()
    };
    let failures: Vec<(RedeemerPointer, Fault)> =
        match reparo_query::evaluate(node, tx.clone(), supplied).await? {
            Ok(runs) if runs.values().all(Result::is_ok) => {
                let budgets = runs.into_iter().filter_map(|(pointer, run)| Some((pointer, run.ok()?)));
                return Ok(budgets
                    .map(|(pointer, used)| json!({ "validator": validator(pointer), "budget": units(used) }))
                    .collect());
            }
            Ok(runs) => (runs.into_iter())
                .filter_map(|(pointer, run)| {
                    let failure = run.err()?;
                    let data = json!({ "validationError": failure.to_string(), "traces": failure.traces });
                    Some((pointer, Fault::new(3012, "the script failed").with(data)))
                })
                .collect(),
            Err(cause) => {
                let pointers = tx.witnesses().redeemers.keys();
                let blamed = pointers
                    .filter_map(|pointer| Some((*pointer, cannot_run(&cause, *pointer, &tx, &inputs)?)));
                let blamed: Vec<_> = blamed.collect();
                if blamed.is_empty() {
                    return Err(Fault::new(3004, &cause).with(json!({ "reason": cause.to_string() })));
                }
                blamed
            }
        };
    let failures = failures
        .iter()
        .map(|(pointer, fault)| json!({ "validator": validator(*pointer), "error": fault.to_json() }));
    Err(Fault::new(3010, "some scripts failed").with(failures.collect::<Json>()))
}

/// `cause` as the failure of one redeemer, if it concerns that one.
fn cannot_run(
    cause: &TxError,
    pointer: RedeemerPointer,
    tx: &Tx,
    inputs: &BTreeMap<OutputRef, Output>,
) -> Option<Fault> {
    let spent =
        tx.body().inputs.iter().nth(pointer.index as usize).filter(|_| pointer.tag == RedeemerTag::Spend);
    let script = || tx.redeemed_scripts(&|at| inputs.get(at).cloned()).remove(&pointer);
    let (code, data) = match cause {
        TxError::MissingScript(hash) if script()? == *hash => {
            (3011, json!({ "missingScripts": [validator(pointer)] }))
        }
        TxError::InputWithoutDatum(at) if spent? == at => {
            (3013, json!({ "unsuitableOutputReference": reference(at) }))
        }
        TxError::MissingDatum(hash) if inputs.get(spent?)?.datum_hash() == Some(*hash) => {
            (3111, json!({ "missingDatums": [hash] }))
        }
        TxError::ExtraRedeemer(extra) if *extra == pointer => {
            (3110, json!({ "extraneousRedeemers": [validator(pointer)] }))
        }
        TxError::UnknownInput(at) => (3117, json!({ "unknownOutputReferences": [reference(at)] })),
        _ => return None,
    };
    Some(Fault::new(code, cause).with(data))
}
