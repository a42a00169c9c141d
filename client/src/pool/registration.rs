//! Registers a pool with one owner, who also takes its rewards, or changes its terms.

use std::path::PathBuf;

use anyhow::{bail, ensure};
use reparo_files::{
    amount::ada,
    keys::{KeyFile, PublicKey},
};
use reparo_ledger::{Certificate, PoolMetadata, PoolParams, Relay};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Ratio};
use reparo_query::StandingJson;

use super::{OwnPool, named, terms};
use crate::Wallet;

const DEFAULT_MARGIN_PERCENT: u64 = 1;

/// A term that is left out keeps its registered value.
pub struct Wishes {
    pub pledge: Option<Lovelace>,
    pub cost: Option<Lovelace>,
    pub margin: Option<Ratio>,
    pub name: Option<PoolMetadata>,
    pub relays: Option<Vec<Relay>>,
    pub vrf_key: Option<PathBuf>,
    pub change_owner: bool,
}

pub struct Registration {
    pub params: PoolParams,
    /// Whether the pool is registered already.
    pub renews: bool,
    pub deposit: Lovelace,
    /// The first epoch that the terms elect.
    pub from: Epoch,
    /// The owner's, unless it delegates to the pool already.
    pub delegation: Option<Certificate>,
    pub keeps_pledge: bool,
}

impl Wishes {
    pub fn register(
        &self,
        pool: &OwnPool,
        standing: &StandingJson,
        owner: &Wallet<'_>,
    ) -> anyhow::Result<Registration> {
        let old = standing.registration.as_ref().map(terms).transpose()?;
        let (params, renews) = (self.params(pool, owner, old.as_ref())?, old.is_some());
        let (delegation, owner_stake) = owner_standing(owner, pool.id)?;
        let deposit = if renews { Lovelace::ZERO } else { owner.params.pool_deposit };
        let keeps_pledge = params.pledge.0 <= owner_stake.0.saturating_sub(deposit.0);
        // A change waits one boundary before it can reach a snapshot.
        let from = standing.epoch.plus(if renews { 3 } else { 2 });
        Ok(Registration { params, renews, deposit, from, delegation, keeps_pledge })
    }

    fn params(
        &self,
        pool: &OwnPool,
        wallet: &Wallet<'_>,
        old: Option<&PoolParams>,
    ) -> anyhow::Result<PoolParams> {
        let reward_address = wallet.reward_address()?;
        let (owners, least_cost) = ([reward_address.credential.hash()].into(), wallet.params.min_pool_cost);
        ensure!(
            self.change_owner
                || old.is_none_or(|old| old.owners == owners && old.reward_address == reward_address),
            "{reward_address} is not the pool's one owner and reward account; \
             pay with the owner's wallet, or add --change-owner"
        );
        let cost = self.cost.or(old.map(|old| old.cost)).unwrap_or(least_cost);
        ensure!(
            cost >= least_cost,
            "a cost of {} is below the chain's minimum of {}; a bare number counts lovelace",
            ada(cost),
            ada(least_cost)
        );
        let default_margin = || Ratio::new(DEFAULT_MARGIN_PERCENT, 100).expect("100 is not zero");
        Ok(PoolParams {
            id: pool.id,
            vrf: self.vrf_key_hash(pool, old)?,
            pledge: self.pledge.or(old.map(|old| old.pledge)).unwrap_or_default(),
            cost,
            margin: self.margin.or(old.map(|old| old.margin)).unwrap_or_else(default_margin),
            reward_address,
            owners,
            relays: self.relays.clone().or(old.map(|old| old.relays.clone())).unwrap_or_default(),
            metadata: (self.name.clone())
                .or_else(|| old.map_or_else(|| named(&pool.config.name).ok(), |old| old.metadata.clone())),
        })
    }

    /// While a new key waits for its epoch the config has the old one, which must not undo the change.
    fn vrf_key_hash(&self, pool: &OwnPool, old: Option<&PoolParams>) -> anyhow::Result<Hash32> {
        let path = match (&self.vrf_key, old) {
            (Some(path), _) => path,
            (None, Some(old)) => return Ok(old.vrf),
            (None, None) => &pool.keys.vrf_key,
        };
        match PublicKey::read(path)? {
            PublicKey::Vrf(key) => Ok(key.hash()),
            other => bail!(other.mistaken_for("VRF", path)),
        }
    }
}

/// The certificate that delegates the wallet to `pool` unless it already does, and the wallet's stake.
fn owner_standing(wallet: &Wallet<'_>, pool: PoolId) -> anyhow::Result<(Option<Certificate>, Lovelace)> {
    let funds = wallet.funds()?;
    let delegation = match &funds.account {
        Some(account) if account.pool == Some(pool) => None,
        account => Some(wallet.delegation(pool, account.is_some())?.0),
    };
    let outputs = funds.spendable.iter().chain(&funds.locked).map(|(_, output)| output.lovelace());
    let stake = Lovelace::checked_sum(outputs.chain(funds.account.map(|account| account.rewards)));
    Ok((delegation, stake.unwrap_or_default()))
}
