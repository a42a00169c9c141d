//! Transaction metadata, by transaction and by label. All of it is read from the blocks, so what is erased is gone.

use reparo_ledger::Metadatum;
use reparo_primitives::cbor;
use reparo_store::Source;
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, path, render, txs};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/txs/{}/metadata", |ask| of_tx(ask, as_json)),
    ("/txs/{}/metadata/cbor", |ask| of_tx(ask, as_cbor)),
    ("/metadata/txs/labels", labels),
    ("/metadata/txs/labels/{}", |ask| of_label(ask, as_json)),
    ("/metadata/txs/labels/{}/cbor", |ask| of_label(ask, as_cbor)),
];

type Form = fn(u64, &Metadatum) -> Json;

fn as_json(_: u64, datum: &Metadatum) -> Json {
    Json::from_iter([("json_metadata", render::metadatum(datum))])
}

fn as_cbor(label: u64, datum: &Metadatum) -> Json {
    let entry = hex::encode(cbor::encode(|w| _ = w.map(1).uint(label).raw(&datum.to_cbor())));
    json!({ "cbor_metadata": format!("\\x{entry}"), "metadata": entry })
}

fn entries(source: &Source) -> impl Iterator<Item = (&u64, &Metadatum)> {
    source.tx().and_then(|tx| tx.aux_data()).into_iter().flat_map(|aux| aux.metadata())
}

fn of_tx(ask: &Ask<'_>, form: Form) -> Answer {
    let row = |(label, datum): (&u64, _)| {
        render::merged(json!({ "label": label.to_string() }), form(*label, datum))
    };
    Ok(entries(&txs::source(ask)?).map(row).collect())
}

fn labels(ask: &Ask<'_>) -> Answer {
    let page = ask.page()?;
    let row = |(label, txs): (&u64, &Vec<_>)| json!({ "label": label.to_string(), "cip10": null, "count": txs.len().to_string() });
    Ok(ask.labels.read(ask.view, |all| page.of(all).into_iter().map(row).collect())?)
}

fn of_label(ask: &Ask<'_>, form: Form) -> Answer {
    let (label, page) = (path::parse("label", &ask.parts[0])?, ask.page()?);
    let found = ask.labels.read(ask.view, |all| Some(page.of(all.get(&label)?.iter().copied())))?;
    let positions =
        found.ok_or_else(|| ApiError::not_found(format!("no transaction in a block has label {label}")))?;
    let mut rows = Vec::new();
    for source in ask.view.sources(positions.into_iter().map(Ok)) {
        let source = source?;
        let datum = entries(&source).find(|(other, _)| **other == label);
        rows.extend(
            datum.map(|(_, datum)| render::merged(json!({ "tx_hash": source.id() }), form(label, datum))),
        );
    }
    Ok(rows.into())
}
