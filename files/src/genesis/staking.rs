//! The pools and delegations that a Shelley genesis file registers before the first block.

use std::{
    collections::{BTreeMap, BTreeSet},
    net::{Ipv4Addr, Ipv6Addr},
};

use reparo_chain::Genesis;
use reparo_ledger::{Credential, Network, PoolMetadata, PoolParams, Relay, RewardAddress};
use reparo_primitives::{Hash28, Hash32, Lovelace, PoolId};
use serde::{Deserialize, Serialize};

use super::injection::{Injection, either};
use crate::fraction::Fraction;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, expecting = "pools and stake")]
pub(super) struct Staking {
    pools: BTreeMap<PoolId, Pool>,
    /// Only keys can delegate here, not scripts.
    stake: BTreeMap<Hash28, PoolId>,
}

/// The Shelley file's `extraConfig`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Extra {
    pub initial_funds: Option<Injection<String, u64>>,
    stake_pools: Option<Injection<PoolId, Pool>>,
    stake_credentials: Option<Injection<Hash28, PoolId>>,
}

/// The aliases are what other versions of cardano-node write.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a pool's parameters")]
struct Pool {
    cost: u64,
    margin: Fraction,
    metadata: Option<Metadata>,
    owners: BTreeSet<Hash28>,
    pledge: u64,
    #[serde(alias = "poolId")]
    public_key: PoolId,
    relays: Vec<RelayForm>,
    #[serde(alias = "accountAddress")]
    reward_account: Account,
    vrf: Hash32,
}

#[derive(Serialize, Deserialize)]
struct Metadata {
    url: String,
    #[serde(with = "hex")]
    hash: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct Account {
    #[serde(with = "CredentialForm")]
    credential: Credential,
    #[serde(with = "NetworkName")]
    network: Network,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Credential")]
enum CredentialForm {
    #[serde(rename = "scriptHash", alias = "script hash", alias = "scripthash")]
    Script(Hash28),
    #[serde(rename = "keyHash", alias = "key hash", alias = "keyhash")]
    Key(Hash28),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Network")]
pub(super) enum NetworkName {
    Testnet,
    Mainnet,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all_fields = "camelCase")]
enum RelayForm {
    #[serde(rename = "single host address")]
    Address {
        port: Option<u16>,
        #[serde(rename = "IPv4")]
        ipv4: Option<Ipv4Addr>,
        #[serde(rename = "IPv6")]
        ipv6: Option<Ipv6Addr>,
    },
    #[serde(rename = "single host name")]
    Host { port: Option<u16>, dns_name: String },
    #[serde(rename = "multi host name")]
    Service { dns_name: String },
}

impl Staking {
    pub(super) fn new(genesis: &Genesis) -> Self {
        Self {
            pools: genesis.pools.iter().map(|pool| (pool.id, Pool::new(pool.clone()))).collect(),
            stake: genesis.delegations.iter().map(|(credential, pool)| (credential.hash(), *pool)).collect(),
        }
    }

    pub(super) fn pools(&self, extra: Option<&Extra>) -> Result<Vec<PoolParams>, String> {
        let params = |(id, pool): (&PoolId, &Pool)| match pool.public_key {
            own if own == *id => Ok(pool.params()),
            own => Err(format!("staking.pools lists pool {own} under {id}; the two ids must be the same")),
        };
        let injected = extra.and_then(|extra| extra.stake_pools.as_ref());
        either("stakePools", injected, &self.pools)?.iter().map(params).collect()
    }

    pub(super) fn delegations(&self, extra: Option<&Extra>) -> Result<Vec<(Credential, PoolId)>, String> {
        let stake = either(
            "stakeCredentials",
            extra.and_then(|extra| extra.stake_credentials.as_ref()),
            &self.stake,
        )?;
        Ok(stake.iter().map(|(key, pool)| (Credential::Key(*key), *pool)).collect())
    }
}

impl Pool {
    fn new(pool: PoolParams) -> Self {
        let RewardAddress { network, credential } = pool.reward_address;
        Self {
            cost: pool.cost.0,
            margin: Fraction(pool.margin),
            metadata: pool.metadata.map(|PoolMetadata { url, hash }| Metadata { url, hash }),
            owners: pool.owners,
            pledge: pool.pledge.0,
            public_key: pool.id,
            relays: pool.relays.into_iter().map(RelayForm::from).collect(),
            reward_account: Account { credential, network },
            vrf: pool.vrf,
        }
    }

    fn params(&self) -> PoolParams {
        let Account { credential, network } = self.reward_account;
        PoolParams {
            id: self.public_key,
            vrf: self.vrf,
            pledge: Lovelace(self.pledge),
            cost: Lovelace(self.cost),
            margin: self.margin.0,
            reward_address: RewardAddress { network, credential },
            owners: self.owners.clone(),
            relays: self.relays.iter().cloned().map(Relay::from).collect(),
            metadata: (self.metadata.as_ref())
                .map(|data| PoolMetadata { url: data.url.clone(), hash: data.hash.clone() }),
        }
    }
}

impl From<Relay> for RelayForm {
    fn from(relay: Relay) -> Self {
        match relay {
            Relay::Address { port, ipv4, ipv6 } => {
                Self::Address { port, ipv4: ipv4.map(Into::into), ipv6: ipv6.map(|ip| swap_words(ip).into()) }
            }
            Relay::Host { port, name } => Self::Host { port, dns_name: name },
            Relay::Service { name } => Self::Service { dns_name: name },
        }
    }
}

impl From<RelayForm> for Relay {
    fn from(relay: RelayForm) -> Self {
        match relay {
            RelayForm::Address { port, ipv4, ipv6 } => Self::Address {
                port,
                ipv4: ipv4.map(|ip| ip.octets()),
                ipv6: ipv6.map(|ip| swap_words(ip.octets())),
            },
            RelayForm::Host { port, dns_name } => Self::Host { port, name: dns_name },
            RelayForm::Service { dns_name } => Self::Service { name: dns_name },
        }
    }
}

/// The ledger keeps an IPv6 address as four little-endian words.
fn swap_words(mut address: [u8; 16]) -> [u8; 16] {
    address.chunks_mut(4).for_each(<[u8]>::reverse);
    address
}
