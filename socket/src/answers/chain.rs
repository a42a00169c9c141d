//! Answers about time, eras and consensus. The chain is Conway from its first slot, so the six eras before
//! that are listed as empty.

use reparo_chain::Genesis;
use reparo_consensus::PraosState;
use reparo_ledger::{LedgerState, TimeHorizon};
use reparo_primitives::{Ratio, Slot};
use reparo_wire::n2c::CONWAY;

use super::{Answered, Facts, QueryError};
use crate::{
    encode::{Cbor, empty_map, item, list, map, nullable, open_list},
    shapes::{untagged, with_origin},
};

const ERAS: [&str; 8] = ["Byron", "Shelley", "Allegra", "Mary", "Alonzo", "Babbage", "Conway", "Dijkstra"];
const PICOS_PER_MILLI: u128 = 1_000_000_000;
const MILLIS_PER_DAY: u64 = 86_400_000;
/// No rule of Conway reads it, and our genesis files say the same.
const UPDATE_QUORUM: u64 = 1;
/// From this version on, the genesis answer nests its protocol version.
const NESTED_PROTOCOL_VERSION: u64 = 21;
/// From this version on, the consensus state has the previous epoch's nonce.
const PREVIOUS_NONCE_VERSION: u64 = 23;

/// What a query or transaction of another era gets: that era, then the ledger's.
pub fn era_mismatch(era: u8) -> Answered {
    let named =
        |era: u8| ERAS.get(usize::from(era)).map(|name| (era, name)).ok_or(QueryError::UnknownEra(era));
    Ok(item((named(era)?, named(CONWAY)?)))
}

pub fn tip(praos: &PraosState) -> Cbor {
    praos.tip().map_or_else(|| item(()), |tip| item((tip.slot, tip.hash)))
}

/// The year, the day of the year from 1, and picoseconds into that day.
pub fn start_time(genesis: &Genesis) -> Cbor {
    let millis = genesis.globals.clock.start.0;
    let days_in =
        |year: u64| 365 + u64::from(year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 }));
    let (mut year, mut day) = (1970, millis / MILLIS_PER_DAY);
    while let Some(later) = day.checked_sub(days_in(year)) {
        (year, day) = (year + 1, later);
    }
    item((year, day + 1, u128::from(millis % MILLIS_PER_DAY) * PICOS_PER_MILLI))
}

pub fn bound(ledger: &LedgerState, slot: Slot) -> Cbor {
    let globals = ledger.globals();
    let millis = u128::from(slot.0) * u128::from(globals.clock.slot_millis.get());
    item((millis.saturating_mul(PICOS_PER_MILLI), slot, globals.epoch_length.epoch_of(slot)))
}

/// Conway ends at the chain's time horizon, so a client refuses the times that the ledger would.
pub fn era_history(Facts { ledger, praos, .. }: &Facts<'_>) -> Cbor {
    let (globals, start) = (ledger.globals(), bound(ledger, Slot(0)));
    let end = ledger.time_horizon(praos.tip().map_or(Slot(0), |tip| tip.slot.plus(1)));
    let window = TimeHorizon::Cardano.safe_zone(globals);
    let era = |end: Option<Slot>, safe_zone: Option<u64>| {
        let safe_zone = safe_zone.map_or_else(|| item([1]), |slots| item((0, slots, [0])));
        let params = (globals.epoch_length.slots(), globals.clock.slot_millis.get(), safe_zone, window);
        (&start, nullable(end.map(|end| bound(ledger, end))), params)
    };
    let conway = era(end, ledger.horizon_setting().map(|horizon| horizon.safe_zone(globals)));
    open_list((0..CONWAY).map(|_| era(Some(Slot(0)), Some(window))).chain([conway]))
}

/// Shelley's genesis, without its funds and stake.
pub fn genesis(genesis: &Genesis, version: u64) -> Cbor {
    let (globals, p) = (&genesis.globals, &genesis.params);
    let sizes = [p.min_fee_a, p.min_fee_b.0, p.max_block_body_size, p.max_tx_size, p.max_block_header_size];
    let pools = [p.key_deposit.0, p.pool_deposit.0, p.max_retirement_epochs, p.desired_pools];
    let (decentralisation, neutral_nonce, min_utxo_value) = (Ratio::ZERO, [0], 0);
    let ratios = [p.pledge_influence, p.monetary_expansion, p.treasury_cut, decentralisation];
    let protocol = [p.protocol_major, p.protocol_minor];
    let protocol =
        if version < NESTED_PROTOCOL_VERSION { protocol.map(item).into() } else { vec![item(protocol)] };
    let params = (sizes.into_iter().chain(pools).map(item))
        .chain(ratios.map(item))
        .chain([item(neutral_nonce)])
        .chain(protocol)
        .chain([item(min_utxo_value), item(p.min_pool_cost)]);
    item((
        start_time(genesis),
        genesis.network_magic,
        globals.network,
        untagged(globals.active_slot_coeff),
        globals.security_param,
        globals.epoch_length.slots(),
        genesis.slots_per_kes_period,
        genesis.max_kes_evolutions,
        u128::from(globals.clock.slot_millis.get()) * 1000,
        UPDATE_QUORUM,
        globals.max_supply,
        list(params),
        empty_map(),
        empty_map(),
        [empty_map(), empty_map()],
    ))
}

pub fn consensus_state(Facts { praos, version, previous_nonce, .. }: &Facts<'_>) -> Answered {
    let (n, previous) =
        (praos.nonces(), (*version >= PREVIOUS_NONCE_VERSION).then(previous_nonce).transpose()?);
    let nonces = [n.evolving, n.candidate, n.epoch]
        .into_iter()
        .chain(previous)
        .chain([n.last_parent, n.last_epoch_parent]);
    let head = [with_origin(praos.tip().map(|tip| tip.slot)), map(praos.counters())];
    Ok(item((0, list(head.into_iter().chain(nonces.map(item))))))
}
