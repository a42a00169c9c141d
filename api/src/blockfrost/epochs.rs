//! `/epochs`: the totals and protocol parameters of each epoch that the chain has entered.

use std::ops::Range;

use axum::{
    Router,
    extract::{Path, State},
    routing::{MethodRouter, get},
};
use reparo_chain::EpochSummary;
use reparo_ledger::{Language, ProtocolParams};
use reparo_primitives::{Epoch, Lovelace};
use reparo_query::{Error, Node, known_block};
use reparo_store::{
    View,
    index::explorer::{BLOCK_TOTALS, BlockTotals},
};
use serde_json::{Value as Json, json};

use super::{page::Page, path, render};
use crate::{ApiError, query};

type Answer = Result<Json, ApiError>;

/// The parameters of CIP-1694 actions, which this node does not run.
const UNSET_PARAMETERS: [&str; 20] = [
    "pvt_motion_no_confidence",
    "pvt_committee_normal",
    "pvt_committee_no_confidence",
    "pvt_hard_fork_initiation",
    "pvt_p_p_security_group",
    "pvtpp_security_group",
    "dvt_motion_no_confidence",
    "dvt_committee_normal",
    "dvt_committee_no_confidence",
    "dvt_update_to_constitution",
    "dvt_hard_fork_initiation",
    "dvt_p_p_network_group",
    "dvt_p_p_economic_group",
    "dvt_p_p_technical_group",
    "dvt_p_p_gov_group",
    "dvt_treasury_withdrawal",
    "committee_min_size",
    "committee_max_term_length",
    "gov_action_lifetime",
    "drep_activity",
];

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/epochs/{epoch}", about(|node, view, epoch, _| describe(node, view, epoch)))
        .route("/epochs/{epoch}/parameters", about(parameters))
        .route("/epochs/{epoch}/blocks", about(blocks))
        .route("/epochs/{epoch}/next", about(next))
        .route("/epochs/{epoch}/previous", about(previous))
}

fn about(answer: fn(&Node, &View, Epoch, Page) -> Answer) -> MethodRouter<Node> {
    get(async move |State(node): State<Node>, Path(text): Path<String>, page: Page| {
        let asked = (text != "latest").then(|| path::parse("epoch", &text).map(Epoch)).transpose()?;
        query(&node, move |node, view| {
            let latest = view.state().epoch();
            match asked.unwrap_or(latest) {
                epoch if epoch <= latest => answer(node, view, epoch, page),
                epoch => {
                    Err(ApiError::not_found(format!("epoch {epoch} has not begun; this is epoch {latest}")))
                }
            }
        })
        .await
    })
}

fn summary(view: &View, epoch: Epoch) -> Result<EpochSummary, ApiError> {
    view.epoch(epoch)?
        .map(|record| record.summary)
        .ok_or_else(|| Error::lost(format!("epoch {epoch}")).into())
}

fn heights(node: &Node, view: &View, epoch: Epoch) -> Range<u64> {
    let before = |epoch| view.blocks_before(node.rules.first_slot(epoch));
    before(epoch)..before(epoch.next())
}

/// Reads the table in runs of 256 heights, which share all but the last byte of their keys.
fn totals(view: &View, heights: &Range<u64>) -> Result<Vec<BlockTotals>, ApiError> {
    let mut found = Vec::new();
    for run in (heights.start & !0xff..heights.end).step_by(256) {
        let entries = view.scan(BLOCK_TOTALS, &[&run.to_be_bytes()[..7]])?.into_iter();
        let within = |rest: &[u8]| rest.first().is_some_and(|low| heights.contains(&(run | u64::from(*low))));
        found.extend(entries.filter(|(rest, _)| within(rest)).map(|(_, totals)| totals));
    }
    Ok(found)
}

fn describe(node: &Node, view: &View, epoch: Epoch) -> Answer {
    let (heights, start) = (heights(node, view, epoch), node.rules.first_slot(epoch));
    let totals = totals(view, &heights)?;
    // An epoch with no block gives its own start for both.
    let time_of = |height: Option<u64>| -> Result<u64, ApiError> {
        let block = height.map(|height| known_block(view, height)).transpose()?;
        Ok(render::time(node, block.map_or(start, |block| block.header().slot())))
    };
    Ok(json!({
        "epoch": epoch,
        "start_time": render::time(node, start),
        "end_time": render::time(node, node.rules.first_slot(epoch.next())),
        "first_block_time": time_of(heights.clone().next())?,
        "last_block_time": time_of(heights.clone().next_back())?,
        "block_count": heights.end - heights.start,
        "tx_count": totals.iter().map(|block| block.txs + block.settlements).sum::<u64>(),
        "output": render::sum(totals.iter().map(|block| block.output)),
        "fees": render::sum(totals.iter().map(|block| block.fees)),
        "active_stake": render::sum(summary(view, epoch)?.stake.into_values()),
    }))
}

fn next(node: &Node, view: &View, epoch: Epoch, page: Page) -> Answer {
    let epochs = page.after(epoch.next().0, view.state().epoch().next().0);
    epochs.map(|epoch| describe(node, view, Epoch(epoch))).collect()
}

fn previous(node: &Node, view: &View, epoch: Epoch, page: Page) -> Answer {
    page.before(epoch.0).map(|epoch| describe(node, view, Epoch(epoch))).collect()
}

fn blocks(node: &Node, view: &View, epoch: Epoch, page: Page) -> Answer {
    let hash = |height| Ok(known_block(view, height)?.header().hash().to_string());
    page.of(heights(node, view, epoch)).into_iter().map(hash).collect()
}

fn parameters(_: &Node, view: &View, epoch: Epoch, _: Page) -> Answer {
    let params = &view.parameters(epoch)?.protocol;
    let head = json!({ "epoch": epoch, "nonce": summary(view, epoch)?.nonce });
    let unset = UNSET_PARAMETERS.into_iter().map(|name| (name, Json::Null)).collect();
    Ok([shelley_parameters(params), later_parameters(params), unset].into_iter().fold(head, render::merged))
}

fn shelley_parameters(params: &ProtocolParams) -> Json {
    json!({
        "min_fee_a": params.min_fee_a,
        "min_fee_b": params.min_fee_b.0,
        "max_block_size": params.max_block_body_size,
        "max_tx_size": params.max_tx_size,
        "max_block_header_size": params.max_block_header_size,
        "key_deposit": params.key_deposit,
        "pool_deposit": params.pool_deposit,
        "e_max": params.max_retirement_epochs,
        "n_opt": params.desired_pools,
        "a0": render::ratio(params.pledge_influence),
        "rho": render::ratio(params.monetary_expansion),
        "tau": render::ratio(params.treasury_cut),
        "decentralisation_param": 0,
        "extra_entropy": null,
        "protocol_major_ver": params.protocol_major,
        "protocol_minor_ver": params.protocol_minor,
        "min_pool_cost": params.min_pool_cost,
    })
}

fn later_parameters(params: &ProtocolParams) -> Json {
    let models = |spell: fn(&[i64]) -> Json| {
        let model = |(language, costs): (&Language, &Vec<i64>)| {
            (format!("PlutusV{}", language.version()), spell(costs))
        };
        params.cost_models.iter().map(model).collect::<Json>()
    };
    // Clients take these by their order, and some sort them first. Padded indexes suit both.
    let keyed =
        |costs: &[i64]| costs.iter().enumerate().map(|(at, cost)| (format!("{at:03}"), *cost)).collect();
    let per_byte = Lovelace(params.coins_per_utxo_byte);
    json!({
        "cost_models": models(keyed),
        "cost_models_raw": models(|costs| costs.into()),
        "price_mem": render::ratio(params.price_memory),
        "price_step": render::ratio(params.price_steps),
        "max_tx_ex_mem": params.max_tx_ex_units.memory.to_string(),
        "max_tx_ex_steps": params.max_tx_ex_units.steps.to_string(),
        "max_block_ex_mem": params.max_block_ex_units.memory.to_string(),
        "max_block_ex_steps": params.max_block_ex_units.steps.to_string(),
        "max_val_size": params.max_value_size.to_string(),
        "collateral_percent": params.collateral_percent,
        "max_collateral_inputs": params.max_collateral_inputs,
        // Blockfrost gives the price of a byte under its two older names as well.
        "coins_per_utxo_size": per_byte,
        "coins_per_utxo_word": per_byte,
        "min_utxo": per_byte,
        "gov_action_deposit": params.gov_action_deposit,
        "drep_deposit": params.drep_deposit,
        "min_fee_ref_script_cost_per_byte": render::ratio(params.ref_script_cost_per_byte),
    })
}
