//! `/matches`.

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::Response,
};
use reparo_ledger::{RedeemerPointer, RedeemerTag, Value};
use reparo_primitives::{Hash32, Slot};
use reparo_query::{Error, Made, Node, block_of, outputs, unspent};
use reparo_store::{AsSent, Source, View, Walk, merge};
use serde_json::{Value as Json, json};

use super::{
    lookups::{block_up_to, point, spell_script},
    search::{Bound, Search},
};
use crate::{
    http,
    ogmios::json::{hex, merged, object},
    text::{List, Text},
};

struct Matcher {
    node: Node,
    view: View,
    search: Search,
    as_strings: bool,
}

pub async fn answer(node: &Node, view: View, search: Search, as_strings: bool) -> Result<Response, Error> {
    let matcher = Matcher { node: node.clone(), view, search, as_strings };
    let text = Text::list(String::new(), "", move |list| matcher.fill(list)).await?;
    let mut response = http::json_text(StatusCode::OK, text);
    if as_strings {
        let kind = HeaderValue::from_static("application/json;charset=utf-8;asset-quantity=string");
        response.headers_mut().insert(header::CONTENT_TYPE, kind);
    }
    Ok(response)
}

impl Matcher {
    fn fill(&self, list: &mut List) -> Result<(), Error> {
        let Self { view, search, .. } = self;
        [search.after, search.before].into_iter().flatten().try_for_each(|bound| self.check(bound))?;
        // An output that was spent by a slot was also made by then.
        let first =
            search.after.filter(|bound| !bound.of_spending).map_or(0, |bound| view.blocks_before(bound.slot));
        let last = search.before.map_or(view.state().len(), |bound| view.blocks_before(bound.slot.plus(1)));
        let walk = if search.oldest_first { Walk::FORWARD } else { Walk::BACKWARD }.heights(first..=last);
        let find = if search.is_spent == Some(false) { unspent } else { outputs };
        let narrowest = search
            .patterns
            .iter()
            .map(|pattern| pattern.searches())
            .find(|each| each[..] != [reparo_query::Pattern::All]);
        let lists = narrowest.unwrap_or(vec![reparo_query::Pattern::All]);
        let lists = lists.iter().map(|indexed| find(view, indexed, walk)).collect::<Result<_, _>>()?;
        for made in merge(lists, !search.oldest_first, |made: &Made| (made.position, made.reference.index)) {
            list.push(self.row(&made?)?)?;
        }
        Ok(())
    }

    fn check(&self, Bound { slot, block, .. }: Bound) -> Result<(), Error> {
        let found = block_up_to(&self.view, slot).map(|(_, id)| id);
        match block {
            Some(hash)
                if found != Some((slot, hash)) && (slot, hash) != (Slot(0), self.node.genesis.hash) =>
            {
                Err(Error::refused(format!(
                    "the chain has no block {hash} at slot {slot}; it may have been rolled back"
                )))
            }
            _ => Ok(()),
        }
    }

    /// `None` unless it passes every filter.
    fn row(&self, made: &Made) -> Result<Option<Json>, Error> {
        let (Self { node, view, search, .. }, Made { reference, output, position }) = (self, made);
        if !search.patterns.iter().all(|pattern| pattern.matches(reference, output)) {
            return Ok(None);
        }
        let (created, spender) = (block_of(node, view, *position)?, made.spent(view)?);
        let spent = spender.as_ref().map(|source| block_of(node, view, source.position())).transpose()?;
        let slot_for =
            |bound: Bound| if bound.of_spending { spent } else { Some(created) }.map(|(slot, _)| slot);
        if search.is_spent == Some(spent.is_none())
            || search.after.is_some_and(|bound| slot_for(bound).is_none_or(|slot| slot < bound.slot))
            || search.before.is_some_and(|bound| slot_for(bound).is_none_or(|slot| slot > bound.slot))
        {
            return Ok(None);
        }
        let (inline, script) = (output.inline_datum_cbor(), output.script());
        let datum_hash = inline.map(Hash32::of).or(output.datum_hash());
        let datum = match (inline, datum_hash) {
            (None, Some(hash)) if search.resolve_hashes => view.datum(hash)?.map(hex),
            _ => inline.filter(|_| search.resolve_hashes).map(hex),
        };
        Ok(Some(object([
            ("transaction_index", Some(json!(view.index_in_block(*position)?))),
            ("transaction_id", Some(hex(reference.tx))),
            ("output_index", Some(json!(reference.index))),
            ("address", Some(json!(output.address()))),
            ("value", Some(self.value(&output.value()))),
            ("datum_hash", Some(json!(datum_hash))),
            ("datum", search.resolve_hashes.then(|| datum.into())),
            ("datum_type", datum_hash.map(|_| json!(if inline.is_some() { "inline" } else { "hash" }))),
            ("script_hash", Some(json!(script.as_ref().map(|script| script.hash())))),
            ("script", search.resolve_hashes.then(|| script.as_ref().map(spell_script).into())),
            ("created_at", Some(point(created))),
            (
                "spent_at",
                Some(
                    spender.zip(spent).map(|(source, at)| merged(point(at), spending(&source, made))).into(),
                ),
            ),
        ])))
    }

    fn value(&self, value: &Value) -> Json {
        let quantity =
            |quantity: u64| if self.as_strings { json!(quantity.to_string()) } else { json!(quantity) };
        let assets = value.assets().iter().map(|(asset, held)| match asset.name.as_bytes() {
            [] => (asset.policy.to_string(), quantity(*held)),
            name => (format!("{}.{}", asset.policy, hex::encode(name)), quantity(*held)),
        });
        object([("coins", Some(quantity(value.lovelace.0))), ("assets", Some(assets.collect()))])
    }
}

fn spending(source: &Source, made: &Made) -> Json {
    let index = source.consumed().iter().position(|input| *input == made.reference);
    // The redeemers of a failed transaction point at its inputs, not at the collateral that it spent.
    let redeemer = source.tx().filter(|tx| tx.is_valid()).zip(index).and_then(|(tx, index)| {
        AsSent::of(tx).redeemer(RedeemerPointer { tag: RedeemerTag::Spend, index: index as u32 }).map(hex)
    });
    json!({ "transaction_id": source.id(), "input_index": index, "redeemer": redeemer })
}
