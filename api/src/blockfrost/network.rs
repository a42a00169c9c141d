//! What describes the server and the network as a whole.

use axum::{Json as Reply, Router, extract::State, routing::get};
use reparo_ledger::Pots;
use reparo_primitives::Lovelace;
use reparo_query::Node;
use serde_json::{Value as Json, json};

use super::render;
use crate::{ApiResult, query};

pub fn routes() -> Router<Node> {
    Router::new()
        .route("/health", get(health))
        .route(
            "/health/clock",
            get(async |State(node): State<Node>| Reply(json!({ "server_time": node.now().0 }))),
        )
        .route("/genesis", get(genesis))
        .route("/network", get(network))
}

async fn health(State(node): State<Node>) -> Reply<Json> {
    Reply(json!({ "is_healthy": node.status().synced }))
}

/// Add no field: PyCardano refuses one that it does not know.
async fn genesis(State(node): State<Node>) -> Reply<Json> {
    let (genesis, globals) = (&node.genesis, &node.genesis.globals);
    let slot_length = match globals.clock.slot_millis.get() {
        millis if millis % 1_000 == 0 => json!(millis / 1_000),
        millis => json!(render::share(millis, 1_000)),
    };
    Reply(json!({
        "active_slots_coefficient": render::ratio(globals.active_slot_coeff),
        // No genesis key can update a Conway network.
        "update_quorum": 0,
        "max_lovelace_supply": globals.max_supply,
        "network_magic": genesis.network_magic,
        "epoch_length": globals.epoch_length.slots(),
        "system_start": globals.clock.start.0 / 1_000,
        "slots_per_kes_period": genesis.slots_per_kes_period,
        "slot_length": slot_length,
        "max_kes_evolutions": genesis.max_kes_evolutions,
        "security_param": globals.security_param,
    }))
}

async fn network(State(node): State<Node>) -> ApiResult<Json> {
    query(&node, |_, view| {
        let ledger = view.state().ledger();
        let (Pots { treasury, reserves, fees, deposits, donations }, max) =
            (ledger.pots(), ledger.globals().max_supply);
        let total = max.0 - reserves.0;
        Ok(json!({
            "supply": {
                "max": max,
                "total": Lovelace(total),
                // What no pot holds is in outputs or reward balances.
                "circulating": Lovelace(total - treasury.0 - fees.0 - deposits.0 - donations.0),
                "locked": ledger.lovelace_at_scripts(),
                "treasury": treasury,
                "reserves": reserves,
            },
            "stake": { "live": super::pools::live_stake(ledger), "active": ledger.distribution().total() },
        }))
    })
    .await
}
