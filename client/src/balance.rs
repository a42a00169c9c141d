//! What an address holds, counting transactions that still wait for a block.

use std::collections::BTreeMap;

use reparo_ledger::{Address, Output, OutputRef, RewardAddress};
use reparo_primitives::{Lovelace, PoolId};
use serde::Serialize;

use crate::{Client, wallet::funds_at};

#[derive(Serialize)]
pub struct Balance {
    pub address: Address,
    /// What can be spent now.
    pub lovelace: Lovelace,
    pub assets: BTreeMap<String, String>,
    pub outputs: BTreeMap<OutputRef, Lovelace>,
    /// Held by a repair.
    pub locked: BTreeMap<OutputRef, Lovelace>,
    pub stake_address: Option<RewardAddress>,
    pub pool: Option<PoolId>,
    pub rewards: Lovelace,
}

impl Balance {
    pub fn at(client: &Client, address: Address) -> anyhow::Result<Self> {
        let funds = funds_at(client, &address)?;
        let mut assets = BTreeMap::<String, u128>::new();
        for (asset, quantity) in
            funds.spendable.iter().flat_map(|(_, output)| output.value().assets().clone())
        {
            *assets.entry(asset.to_string()).or_default() += u128::from(quantity);
        }
        let amounts =
            |all: &[(OutputRef, Output)]| all.iter().map(|(at, output)| (*at, output.lovelace())).collect();
        let outputs = amounts(&funds.spendable);
        Ok(Self {
            lovelace: total(&outputs),
            assets: assets.into_iter().map(|(unit, quantity)| (unit, quantity.to_string())).collect(),
            outputs,
            locked: amounts(&funds.locked),
            stake_address: address
                .stake()
                .map(|credential| RewardAddress { network: address.network(), credential }),
            pool: funds.account.as_ref().and_then(|account| account.pool),
            rewards: funds.account.map_or(Lovelace::ZERO, |account| account.rewards),
            address,
        })
    }

    pub fn locked_lovelace(&self) -> Lovelace {
        total(&self.locked)
    }
}

/// The supply bounds it.
fn total(outputs: &BTreeMap<OutputRef, Lovelace>) -> Lovelace {
    Lovelace::checked_sum(outputs.values().copied()).unwrap_or_default()
}
