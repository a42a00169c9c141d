//! The Shelley genesis file (`Cardano/Ledger/Shelley/Genesis.hs`): time, supply, funds and first parameters.

use std::{
    collections::BTreeMap,
    num::NonZeroU64,
    time::{Duration, UNIX_EPOCH},
};

use reparo_chain::Genesis;
use reparo_governance::Schedule;
use reparo_ledger::{Address, Globals, GovGenesis, Network, Output, OutputRef, ProtocolParams, TimeHorizon};
use reparo_primitives::{EpochLength, Hash32, Lovelace, Ratio, SlotClock, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    injection::either,
    staking::{Extra, NetworkName, Staking},
};
use crate::fraction::Fraction;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a Shelley genesis")]
pub(super) struct Shelley {
    active_slots_coeff: Fraction,
    epoch_length: u64,
    /// They lead no block since Babbage.
    #[serde(skip_deserializing)]
    gen_delegs: BTreeMap<String, ()>,
    /// By address in hex.
    #[serde(default)]
    initial_funds: BTreeMap<String, u64>,
    /// Our own key: each output's CBOR in hex, by its reference.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    initial_outputs: BTreeMap<String, String>,
    #[serde(rename = "maxKESEvolutions")]
    max_kes_evolutions: u64,
    max_lovelace_supply: u64,
    #[serde(with = "NetworkName")]
    network_id: Network,
    network_magic: u32,
    pub protocol_params: Params,
    security_param: u64,
    /// In seconds.
    slot_length: Fraction,
    #[serde(rename = "slotsPerKESPeriod")]
    slots_per_kes_period: u64,
    #[serde(default)]
    staking: Staking,
    system_start: String,
    #[serde(skip_deserializing)]
    update_quorum: u64,
    /// Our own key, which cardano-node passes over.
    #[serde(skip_serializing_if = "Option::is_none")]
    time_horizon: Option<TimeHorizon>,
    #[serde(default, skip_serializing)]
    extra_config: Option<Extra>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "protocol parameters")]
pub(super) struct Params {
    pub a0: Fraction,
    /// Babbage dropped this, `extraEntropy` and `minUTxOValue`, but cardano-node still wants them written.
    #[serde(skip_deserializing)]
    decentralisation_param: u64,
    pub e_max: u64,
    #[serde(skip_deserializing)]
    extra_entropy: Value,
    pub key_deposit: u64,
    pub max_block_body_size: u64,
    pub max_block_header_size: u64,
    pub max_tx_size: u64,
    pub min_fee_a: u64,
    pub min_fee_b: u64,
    #[serde(default)]
    pub min_pool_cost: u64,
    #[serde(skip_deserializing, rename = "minUTxOValue")]
    min_utxo_value: u64,
    pub n_opt: u64,
    pub pool_deposit: u64,
    pub protocol_version: Version,
    pub rho: Fraction,
    pub tau: Fraction,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Version {
    pub major: u64,
    pub minor: u64,
}

impl Shelley {
    pub(super) fn new(genesis: &Genesis) -> Self {
        let Globals { network, security_param, active_slot_coeff, epoch_length, clock, max_supply } =
            genesis.globals;
        let start = humantime::format_rfc3339_millis(UNIX_EPOCH + Duration::from_millis(clock.start.0));
        let funds = genesis.funds.iter().map(|(address, amount)| (hex::encode(address.as_bytes()), amount.0));
        Self {
            active_slots_coeff: Fraction(active_slot_coeff),
            epoch_length: epoch_length.slots(),
            gen_delegs: BTreeMap::new(),
            initial_funds: funds.collect(),
            initial_outputs: (genesis.outputs.iter())
                .map(|(reference, output)| (reference.to_string(), hex::encode(output.cbor())))
                .collect(),
            max_kes_evolutions: genesis.max_kes_evolutions,
            max_lovelace_supply: max_supply.0,
            network_id: network,
            network_magic: genesis.network_magic,
            protocol_params: Params::new(&genesis.params),
            security_param,
            slot_length: Fraction(Ratio::new(clock.slot_millis.get(), 1000).expect("1000 is not zero")),
            slots_per_kes_period: genesis.slots_per_kes_period,
            staking: Staking::new(genesis),
            system_start: start.to_string().replace(".000Z", "Z"),
            update_quorum: 1,
            time_horizon: genesis.gov.horizon,
            extra_config: None,
        }
    }

    /// Lists come out sorted, whatever the file's order.
    pub(super) fn to_genesis(
        &self,
        hash: Hash32,
        params: ProtocolParams,
        mut gov: GovGenesis,
        policy: Option<Schedule>,
    ) -> Result<Genesis, String> {
        let epoch_length =
            NonZeroU64::new(self.epoch_length).ok_or("epochLength is 0; it must be at least 10k/f")?;
        let extra = self.extra_config.as_ref();
        let funds = either(
            "initialFunds",
            extra.and_then(|extra| extra.initial_funds.as_ref()),
            &self.initial_funds,
        )?;
        let mut funds = funds.iter().map(fund).collect::<Result<Vec<_>, _>>()?;
        funds.sort();
        let mut outputs = self.initial_outputs.iter().map(output).collect::<Result<Vec<_>, _>>()?;
        outputs.sort_by_key(|(reference, _)| *reference);
        gov.horizon = self.time_horizon;
        Ok(Genesis {
            hash,
            network_magic: self.network_magic,
            globals: Globals {
                network: self.network_id,
                security_param: self.security_param,
                active_slot_coeff: self.active_slots_coeff.0,
                epoch_length: EpochLength(epoch_length),
                clock: self.clock()?,
                max_supply: Lovelace(self.max_lovelace_supply),
            },
            params,
            slots_per_kes_period: self.slots_per_kes_period,
            max_kes_evolutions: self.max_kes_evolutions,
            funds,
            outputs,
            pools: self.staking.pools(extra)?,
            delegations: self.staking.delegations(extra)?,
            gov,
            policy,
        })
    }

    fn clock(&self) -> Result<SlotClock, String> {
        let (seconds, start) = (self.slot_length.0, self.system_start.trim());
        let slot_millis = (seconds.mul_floor(1000).filter(|millis| Some(*millis) == seconds.mul_ceil(1000)))
            .and_then(NonZeroU64::new)
            .ok_or(format!(
                "slotLength is {seconds} s; it must be a whole number of milliseconds, at least 1"
            ))?;
        let start = parse_time(start).ok_or(format!(
            "systemStart is \"{start:.40}\"; give a time with its zone, such as 2030-01-31T12:00:00Z"
        ))?;
        Ok(SlotClock { start, slot_millis })
    }
}

/// RFC 3339, in UTC or at an offset from it.
fn parse_time(text: &str) -> Option<Timestamp> {
    let (local, zone) = text.split_at(text.rfind(['Z', '+', '-'])?);
    let local = humantime::parse_rfc3339_weak(local).ok()?.duration_since(UNIX_EPOCH).ok()?;
    let minutes: i64 = match zone[1..].replace(':', "") {
        digits if digits.len() == 4 && !zone.starts_with('Z') => {
            digits.parse::<u16>().map(|hhmm| hhmm / 100 * 60 + hhmm % 100).ok()?.into()
        }
        _ => (zone == "Z").then_some(0)?,
    };
    let ahead = if zone.starts_with('-') { -minutes } else { minutes };
    u64::try_from(local.as_millis()).ok()?.checked_add_signed(-ahead * 60_000).map(Timestamp)
}

fn fund((address, amount): (&String, &u64)) -> Result<(Address, Lovelace), String> {
    let refuse =
        |why: String| format!("initialFunds has \"{address:.120}\", which is not an address in hex: {why}");
    let bytes = hex::decode(address.trim()).map_err(|error| refuse(error.to_string()))?;
    Ok((Address::from_bytes(&bytes).map_err(|error| refuse(error.to_string()))?, Lovelace(*amount)))
}

fn output((reference, cbor): (&String, &String)) -> Result<(OutputRef, Output), String> {
    let read = || anyhow::Ok((reference.parse()?, Output::decode(&hex::decode(cbor)?)?));
    read().map_err(|cause| format!("initialOutputs has \"{reference:.80}\", which cannot be read: {cause}"))
}

impl Params {
    fn new(params: &ProtocolParams) -> Self {
        Self {
            a0: Fraction(params.pledge_influence),
            decentralisation_param: 0,
            e_max: params.max_retirement_epochs,
            extra_entropy: json!({ "tag": "NeutralNonce" }),
            key_deposit: params.key_deposit.0,
            max_block_body_size: params.max_block_body_size,
            max_block_header_size: params.max_block_header_size,
            max_tx_size: params.max_tx_size,
            min_fee_a: params.min_fee_a,
            min_fee_b: params.min_fee_b.0,
            min_pool_cost: params.min_pool_cost.0,
            min_utxo_value: 0,
            n_opt: params.desired_pools,
            pool_deposit: params.pool_deposit.0,
            protocol_version: Version { major: params.protocol_major, minor: params.protocol_minor },
            rho: Fraction(params.monetary_expansion),
            tau: Fraction(params.treasury_cut),
        }
    }
}
