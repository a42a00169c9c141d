//! `queryNetwork/genesisConfiguration`.

use reparo_files::ids::pool_to_bech32;
use reparo_primitives::Ratio;
use reparo_query::{Error, Node};
use serde_json::{Value as Json, json};

use super::{
    fault::Fault,
    json::{ada, bytes, certificates, gov, merged, network, params, pool_id, utc},
    request::Era,
};

pub async fn answer(node: &Node, era: Era) -> Result<String, Fault> {
    Ok(node.read(move |node, _| Ok::<_, Error>(configuration(node, era).to_string())).await?)
}

fn configuration(node: &Node, era: Era) -> Json {
    let (genesis, ledger) = (&node.genesis, node.rules.genesis.ledger());
    let (globals, protocol, state) = (&genesis.globals, ledger.params(), ledger.gov());
    let of_era = |keys| params::of_era(keys, protocol, &state.params);
    let shared = json!({
        "startTime": utc(globals.clock.start),
        "networkMagic": genesis.network_magic,
        "securityParameter": globals.security_param,
    });
    match era {
        // The chain starts in Conway, so Byron's has no keys and no funds.
        Era::Byron => merged(
            shared,
            json!({
                "era": "byron",
                "genesisKeyHashes": [],
                "genesisDelegations": {},
                "initialFunds": {},
                "initialVouchers": {},
                "updatableParameters": {
                    "slotDuration": globals.clock.slot_millis,
                    "maxBlockBodySize": bytes(protocol.max_block_body_size),
                    "maxBlockHeaderSize": bytes(protocol.max_block_header_size),
                    "maxTransactionSize": bytes(protocol.max_tx_size),
                },
            }),
        ),
        Era::Shelley => {
            let funds = genesis.funds.iter().map(|(address, amount)| (address.to_string(), ada(*amount)));
            let pools = genesis.pools.iter().map(|pool| (pool_to_bech32(&pool.id), certificates::pool(pool)));
            let delegators =
                genesis.delegations.iter().map(|(who, pool)| (who.hash().to_string(), pool_id(pool)));
            let per_byte = json!({ "minUtxoDepositCoefficient": 0 });
            merged(
                shared,
                json!({
                    "era": "shelley",
                    "network": network(globals.network),
                    "activeSlotsCoefficient": globals.active_slot_coeff,
                    "epochLength": globals.epoch_length.slots(),
                    "slotsPerKesPeriod": genesis.slots_per_kes_period,
                    "maxKesEvolutions": genesis.max_kes_evolutions,
                    "slotLength": { "milliseconds": globals.clock.slot_millis },
                    "updateQuorum": 0,
                    "maxLovelaceSupply": globals.max_supply.0,
                    "initialParameters": merged(params::with_version(of_era(params::SHELLEY), protocol), per_byte),
                    "initialDelegates": [],
                    "initialFunds": funds.collect::<Json>(),
                    "initialStakePools": { "stakePools": pools.collect::<Json>(), "delegators": delegators.collect::<Json>() },
                }),
            )
        }
        Era::Alonzo => json!({ "era": "alonzo", "updatableParameters": of_era(params::ALONZO) }),
        Era::Conway => json!({
            "era": "conway",
            "constitution": gov::constitution(&state.constitution),
            "constitutionalCommittee": {
                "members": state.committee.as_ref().map_or(json!([]), |committee| gov::members(&committee.members)),
                "quorum": state.committee.as_ref().map_or(Ratio::ZERO, |committee| committee.threshold),
            },
            "updatableParameters": of_era(params::CONWAY),
        }),
    }
}
