//! `/utils/txs/evaluate`: the budget that each script of a draft needs, in the words of Ogmios 5 or 6.

use std::collections::BTreeMap;

use axum::Json as Reply;
use base64::{Engine, prelude::BASE64_STANDARD};
use reparo_bridges::ogmios::{units, validator};
use reparo_ledger::{Evaluation, Tx, TxError};
use reparo_query::Node;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::render;
use crate::{ApiError, ApiResult};

type Outcome = Result<Evaluation, TxError>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    cbor: String,
    additional_utxo_set: Option<Vec<Json>>,
}

pub async fn alone(node: &Node, version: Option<&String>, body: &[u8]) -> ApiResult<Json> {
    evaluate(node, version, body, Vec::new()).await
}

pub async fn with_outputs(node: &Node, version: Option<&String>, body: &[u8]) -> ApiResult<Json> {
    let request: Request = serde_json::from_slice(body).map_err(|cause| {
        ApiError::bad_request(format!("send JSON with `cbor` and, if need be, `additionalUtxoSet`: {cause}"))
    })?;
    evaluate(node, version, request.cbor.as_bytes(), request.additional_utxo_set.unwrap_or_default()).await
}

async fn evaluate(
    node: &Node,
    version: Option<&String>,
    text: &[u8],
    supplied: Vec<Json>,
) -> ApiResult<Json> {
    let spell = match version.map(String::as_str) {
        None | Some("5") => as_ogmios_5,
        Some("6") => as_ogmios_6,
        Some(_) => return Err(ApiError::bad_request("`version` must be 5 or 6")),
    };
    let tx = draft(node, text)?;
    let supplied: BTreeMap<_, _> =
        (supplied.iter().map(reparo_bridges::ogmios::read_supplied).collect::<anyhow::Result<_>>())
            .map_err(|cause| ApiError::bad_request(format!("cannot read an additional output: {cause:#}")))?;
    Ok(Reply(spell(reparo_query::evaluate(node, tx, supplied).await?)))
}

/// Reads hex, base64 or raw bytes. No transaction's first byte is a character of either text.
fn draft(node: &Node, body: &[u8]) -> Result<Tx, ApiError> {
    let text = body.trim_ascii();
    let cbor = hex::decode(text).or_else(|_| BASE64_STANDARD.decode(text)).unwrap_or_else(|_| body.to_vec());
    Ok(reparo_query::draft(node, &cbor)?)
}

fn as_ogmios_5(outcome: Outcome) -> Json {
    let failed = |kind: &str, detail: Json| json!({ "EvaluationFailure": { kind: detail } });
    let result = match outcome {
        Err(cause) => failed("CannotCreateEvaluationContext", json!({ "reason": cause.to_string() })),
        Ok(runs) if runs.values().any(Result::is_err) => {
            let failures = runs.into_iter().filter_map(|(pointer, run)| {
                let failure = run.err()?;
                let detail = json!({ "error": failure.to_string(), "traces": failure.traces });
                Some((pointer.to_string(), json!([{ "validatorFailed": detail }])))
            });
            failed("ScriptFailures", failures.collect())
        }
        Ok(runs) => {
            let budgets = runs.into_iter().filter_map(|(pointer, run)| {
                let units = run.ok()?;
                Some((pointer.to_string(), json!({ "memory": units.memory, "steps": units.steps })))
            });
            json!({ "EvaluationResult": budgets.collect::<Json>() })
        }
    };
    json!({
        "type": "jsonwsp/response",
        "version": "1.0",
        "servicename": "ogmios",
        "methodname": "EvaluateTx",
        "result": result,
        "reflection": null,
    })
}

fn as_ogmios_6(outcome: Outcome) -> Json {
    const NO_CONTEXT: u16 = 3004;
    const SOME_SCRIPTS_FAILED: u16 = 3010;
    const SCRIPT_FAILED: u16 = 3012;
    let error =
        |code: u16, message: &str, data: Json| json!({ "code": code, "message": message, "data": data });
    let answer = match outcome {
        Err(cause) => {
            let reason = json!({ "reason": cause.to_string() });
            json!({ "error": error(NO_CONTEXT, "The scripts could not be run.", reason) })
        }
        Ok(runs) if runs.values().any(Result::is_err) => {
            let failures = runs.into_iter().filter_map(|(pointer, run)| {
                let failure = run.err()?;
                let data = json!({ "validationError": failure.to_string(), "traces": failure.traces });
                let error = error(SCRIPT_FAILED, "The script failed.", data);
                Some(json!({ "validator": validator(pointer), "error": error }))
            });
            json!({ "error": error(SOME_SCRIPTS_FAILED, "Some scripts failed.", failures.collect()) })
        }
        Ok(runs) => {
            let budgets = runs.into_iter().filter_map(|(pointer, run)| {
                Some(json!({ "validator": validator(pointer), "budget": units(run.ok()?) }))
            });
            json!({ "result": budgets.collect::<Json>() })
        }
    };
    render::merged(json!({ "jsonrpc": "2.0", "method": "evaluateTransaction", "id": null }), answer)
}
