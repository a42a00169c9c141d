//! What describes the server and the network as a whole.

use reparo_ledger::{Pots, TimeHorizon};
use reparo_primitives::{Epoch, Lovelace};
use reparo_query::explorer::live_stake;
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, render};

pub const ROUTES: &[Route] = &[
    ("/", |_| Ok(json!({ "url": "/", "version": env!("CARGO_PKG_VERSION") }))),
    ("/health", |ask| Ok(json!({ "is_healthy": reparo_query::health::HealthJson::of(ask.node).healthy }))),
    ("/health/clock", |ask| Ok(json!({ "server_time": ask.node.now().0 }))),
    ("/genesis", genesis),
    ("/network", network),
    ("/network/eras", eras),
];

/// Byron to Babbage, all of which end where they begin.
const EARLIER_ERAS: usize = 6;

/// A fraction only if it must be.
fn seconds(millis: u64) -> Json {
    if millis.is_multiple_of(1_000) { json!(millis / 1_000) } else { json!(render::share(millis, 1_000)) }
}

/// Add no field: PyCardano refuses one that it does not know.
fn genesis(ask: &Ask<'_>) -> Answer {
    let (genesis, globals) = (&ask.node.genesis, &ask.node.genesis.globals);
    Ok(json!({
        "active_slots_coefficient": render::ratio(globals.active_slot_coeff),
        // No genesis key can update a Conway network.
        "update_quorum": 0,
        "max_lovelace_supply": globals.max_supply,
        "network_magic": genesis.network_magic,
        "epoch_length": globals.epoch_length.slots(),
        "system_start": globals.clock.start.0 / 1_000,
        "slots_per_kes_period": genesis.slots_per_kes_period,
        "slot_length": seconds(globals.clock.slot_millis.get()),
        "max_kes_evolutions": genesis.max_kes_evolutions,
        "security_param": globals.security_param,
    }))
}

fn network(ask: &Ask<'_>) -> Answer {
    let ledger = ask.ledger();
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
        "stake": { "live": live_stake(ledger), "active": ledger.distribution().total() },
    }))
}

/// Conway is known up to the end of the epoch in which the tip's safe zone ends.
fn eras(ask: &Ask<'_>) -> Answer {
    let (rules, globals) = (&ask.node.rules, &ask.node.genesis.globals);
    let (millis, safe_zone) = (globals.clock.slot_millis.get(), TimeHorizon::Cardano.safe_zone(globals));
    let bound = |epoch: Epoch| {
        let slot = rules.first_slot(epoch);
        json!({ "time": slot.0.saturating_mul(millis) / 1_000, "slot": slot, "epoch": epoch })
    };
    let parameters = json!({ "epoch_length": globals.epoch_length.slots(), "slot_length": seconds(millis), "safe_zone": safe_zone });
    let tip = ask.view.state().praos().tip().map(|tip| tip.slot).unwrap_or_default();
    let ends = [Epoch(0); EARLIER_ERAS].into_iter().chain([rules.epoch_of(tip.plus(safe_zone)).next()]);
    Ok(ends
        .map(|end| json!({ "start": bound(Epoch(0)), "end": bound(end), "parameters": parameters }))
        .collect())
}
