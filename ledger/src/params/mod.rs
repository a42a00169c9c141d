//! The constants and protocol parameters of a chain. Only CIP-1694 actions change the parameters.

mod cost_models;
mod horizon;

use std::{collections::BTreeMap, fmt};

pub use horizon::{TimeHorizon, TimeHorizonError};
use minicbor::{Decode, Encode};
use reparo_primitives::{EpochLength, Lovelace, Ratio, SlotClock};

use crate::{Language, Network};

/// What the ledger reads from the Shelley genesis beside the protocol parameters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Globals {
    pub network: Network,
    /// `k`
    pub security_param: u64,
    /// `f`
    pub active_slot_coeff: Ratio,
    pub epoch_length: EpochLength,
    pub clock: SlotClock,
    pub max_supply: Lovelace,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Encode, Decode)]
pub struct ExUnits {
    #[n(0)]
    pub memory: u64,
    #[n(1)]
    pub steps: u64,
}

impl ExUnits {
    /// Saturates, which is over every limit.
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        Self {
            memory: self.memory.saturating_add(other.memory),
            steps: self.steps.saturating_add(other.steps),
        }
    }

    pub fn fits(self, limit: Self) -> bool {
        self.memory <= limit.memory && self.steps <= limit.steps
    }
}

impl fmt::Display for ExUnits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} memory and {} steps", self.memory, self.steps)
    }
}

/// Sizes are in bytes. [`crate::GovParams`] has the rest.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct ProtocolParams {
    /// Lovelace per byte of a transaction.
    #[n(0)]
    pub min_fee_a: u64,
    #[n(1)]
    pub min_fee_b: Lovelace,
    #[n(2)]
    pub max_block_body_size: u64,
    #[n(3)]
    pub max_tx_size: u64,
    #[n(4)]
    pub max_block_header_size: u64,
    #[n(5)]
    pub key_deposit: Lovelace,
    #[n(6)]
    pub pool_deposit: Lovelace,
    /// `eMax`: how many epochs ahead a retirement may be announced.
    #[n(7)]
    pub max_retirement_epochs: u64,
    /// `nOpt`
    #[n(8)]
    pub desired_pools: u64,
    /// `a0`
    #[n(9)]
    pub pledge_influence: Ratio,
    /// `rho`
    #[n(10)]
    pub monetary_expansion: Ratio,
    /// `tau`
    #[n(11)]
    pub treasury_cut: Ratio,
    #[n(12)]
    pub protocol_major: u64,
    #[n(13)]
    pub protocol_minor: u64,
    #[n(14)]
    pub min_pool_cost: Lovelace,
    #[n(15)]
    pub coins_per_utxo_byte: u64,
    #[n(16)]
    pub cost_models: BTreeMap<Language, Vec<i64>>,
    #[n(17)]
    pub price_memory: Ratio,
    #[n(18)]
    pub price_steps: Ratio,
    #[n(19)]
    pub max_tx_ex_units: ExUnits,
    #[n(20)]
    pub max_block_ex_units: ExUnits,
    #[n(21)]
    pub max_value_size: u64,
    #[n(22)]
    pub collateral_percent: u64,
    #[n(23)]
    pub max_collateral_inputs: u64,
    #[n(24)]
    pub gov_action_deposit: Lovelace,
    #[n(25)]
    pub drep_deposit: Lovelace,
    #[n(26)]
    pub ref_script_cost_per_byte: Ratio,
    /// For one transaction. Conway fixes it, so no genesis file sets it.
    #[n(27)]
    pub max_ref_script_size: u64,
}

impl ProtocolParams {
    /// Mainnet's values on entering protocol version 10, which are also the SDKs' built-in ones.
    pub fn public_network() -> Self {
        let ratio = |top, bottom| Ratio::new(top, bottom).unwrap_or(Ratio::ZERO);
        let models: [&[i64]; 3] = [&cost_models::PLUTUS_V1, &cost_models::PLUTUS_V2, &cost_models::PLUTUS_V3];
        Self {
            min_fee_a: 44,
            min_fee_b: Lovelace(155_381),
            max_block_body_size: 90_112,
            max_tx_size: 16_384,
            max_block_header_size: 1_100,
            key_deposit: Lovelace::ada(2),
            pool_deposit: Lovelace::ada(500),
            max_retirement_epochs: 18,
            desired_pools: 500,
            pledge_influence: ratio(3, 10),
            monetary_expansion: ratio(3, 1_000),
            treasury_cut: ratio(1, 5),
            protocol_major: 10,
            protocol_minor: 0,
            min_pool_cost: Lovelace::ada(170),
            coins_per_utxo_byte: 4_310,
            cost_models: Language::ALL.into_iter().zip(models.map(Vec::from)).collect(),
            price_memory: ratio(577, 10_000),
            price_steps: ratio(721, 10_000_000),
            max_tx_ex_units: ExUnits { memory: 14_000_000, steps: 10_000_000_000 },
            max_block_ex_units: ExUnits { memory: 62_000_000, steps: 20_000_000_000 },
            max_value_size: 5_000,
            collateral_percent: 150,
            max_collateral_inputs: 3,
            gov_action_deposit: Lovelace::ada(100_000),
            drep_deposit: Lovelace::ada(500),
            ref_script_cost_per_byte: ratio(15, 1),
            max_ref_script_size: 200 * 1024,
        }
    }

    /// Version 9 was Conway's bootstrap phase, in which a few DRep rules did not yet apply.
    pub(crate) fn is_bootstrap(&self) -> bool {
        self.protocol_major < 10
    }

    pub(crate) fn has_version_11(&self) -> bool {
        self.protocol_major >= 11
    }
}
