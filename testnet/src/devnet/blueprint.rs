//! Everything about a new testnet, made from a seed with no I/O. Equal blueprints give equal bytes.

use std::collections::BTreeSet;

use reparo_chain::Genesis;
use reparo_files::{
    genesis as files,
    keys::{PoolKeys, Role, SigningKey},
};
use reparo_governance::{Policy, Schedule};
use reparo_ledger::{
    Address, Credential, Globals, Network, Output, OutputRef, PoolMetadata, PoolParams, ProtocolParams,
    RewardAddress,
};
use reparo_primitives::{EpochLength, Hash28, Hash32, Lovelace, PoolId, Ratio, SlotClock, Timestamp};

use super::{DevnetError, Profile, Voters, credential, layout};
use reparo_files::params::{self, Setting};
use reparo_ledger::{DRep, DRepState, Delegatee, GovGenesis, TimeHorizon};
use reparo_primitives::Epoch;

const NETWORK: Network = Network::Testnet;
const NETWORK_MAGIC: u32 = 42;
/// So a share of 1 in 100 is a million ada.
const TOTAL_STAKE: Lovelace = Lovelace::ada(100_000_000);
const FAUCET_FUNDS: Lovelace = Lovelace::ada(100_000_000);
const USER_FUNDS: Lovelace = Lovelace::ada(10_000_000);
/// Reserves are a quarter of the funds. At mainnet's rate of expansion, stake then earns about what it does there.
const FUNDS_PER_RESERVE: u64 = 4;
/// With mainnet's 500, every pool here would be saturated and rewards would not follow stake.
const DESIRED_POOLS: u64 = 3;
/// Mainnet's, for a transaction and a block, when it entered that version.
const MEMORY_LIMITS_AT_11: (u64, u64) = (16_500_000, 72_000_000);
/// The last moment that a genesis file can spell, in the year 9999.
const LATEST_START: Timestamp = Timestamp(253_402_300_799_999);
/// The first committee outlasts any devnet, however short its epochs.
const FIRST_TERM: Epoch = Epoch(u32::MAX as u64);

#[derive(Debug, Clone)]
pub struct Blueprint {
    /// Every key follows from it.
    pub seed: [u8; 32],
    pub start: Timestamp,
    pub profile: Profile,
    /// One for each pool, held by the wallet `poolN-owner`.
    pub stakes: Vec<Lovelace>,
    pub policy: Option<Schedule>,
    /// Beside the owners'.
    pub wallets: Vec<WalletPlan>,
    /// The wallets whose keys do not follow from the seed.
    pub given_keys: Vec<Wallet>,
    /// Further outputs, each at an address of its own.
    pub funds: Vec<(Address, Lovelace)>,
    /// Copied from another network, in the order of their references.
    pub outputs: Vec<(OutputRef, Output)>,
    /// Further stake keys, each with the index of its pool.
    pub delegators: Vec<(Hash28, usize)>,
    /// With one, the chain also starts with a DRep, to which the owners delegate. Without, it is at version 10
    /// and has the state that such a blueprint always had.
    pub protocol: Option<u64>,
    /// The default is mainnet's if there is a `protocol`, and otherwise none.
    pub horizon: Option<TimeHorizon>,
    /// Departures from the usual parameters.
    pub params: Vec<Setting>,
}

#[derive(Debug, Clone)]
pub struct WalletPlan {
    /// Letters, digits, `-` and `_`.
    pub name: String,
    /// With none, the wallet has no output.
    pub funds: Lovelace,
    /// The index of the pool that it delegates to.
    pub pool: Option<usize>,
}

#[derive(Debug, Clone)]
pub struct Testnet {
    pub genesis: Genesis,
    /// Each genesis file's name and text.
    pub files: Vec<(&'static str, String)>,
    pub profile: Profile,
    pub pools: Vec<Pool>,
    /// The owners' first, in the pools' order.
    pub wallets: Vec<Wallet>,
    pub voters: Voters,
}

#[derive(Debug, Clone)]
pub struct Pool {
    pub name: String,
    pub keys: PoolKeys,
    /// Its owner's.
    pub stake: Lovelace,
}

#[derive(Debug, Clone)]
pub struct Wallet {
    pub name: String,
    pub payment: SigningKey,
    pub stake: SigningKey,
    /// The base address of the two keys.
    pub address: Address,
}

impl Wallet {
    pub(super) fn new(name: &str, [payment, stake]: [SigningKey; 2]) -> Self {
        let [pays, stakes] = [&payment, &stake].map(|key| Credential::Key(key.public().hash()));
        Self { name: name.to_owned(), payment, stake, address: Address::new(NETWORK, pays, Some(stakes)) }
    }
}

/// Splits 100 million ada in proportion to `shares`.
pub fn stakes_from_shares(shares: &[u64]) -> Vec<Lovelace> {
    let sum: u128 = shares.iter().copied().map(u128::from).sum();
    let stake = |share: &u64| u128::from(TOTAL_STAKE.0) * u128::from(*share) / sum.max(1);
    shares.iter().map(|share| Lovelace(stake(share) as u64)).collect()
}

impl Blueprint {
    /// With the default policy, a faucet and three users.
    pub fn new(seed: [u8; 32], start: Timestamp, profile: Profile, stakes: Vec<Lovelace>) -> Self {
        let wallets = [
            (layout::FAUCET, FAUCET_FUNDS),
            ("user1", USER_FUNDS),
            ("user2", USER_FUNDS),
            ("user3", USER_FUNDS),
        ]
        .map(|(name, funds)| WalletPlan { name: name.to_owned(), funds, pool: None });
        let policy = Some(Policy::default().into());
        Self {
            seed,
            start,
            profile,
            stakes,
            policy,
            wallets: wallets.into(),
            given_keys: vec![],
            funds: vec![],
            outputs: vec![],
            delegators: vec![],
            protocol: None,
            horizon: None,
            params: vec![],
        }
    }

    /// The keys that a wallet of this name has, whether or not the blueprint funds it.
    pub fn wallet(&self, name: &str) -> Wallet {
        let key = |(role, purpose)| SigningKey::from_seed(role, &self.seed_for(purpose, name));
        let given = self.given_keys.iter().find(|wallet| wallet.name == name).cloned();
        given.unwrap_or_else(|| {
            Wallet::new(name, [(Role::Payment, "payment"), (Role::Stake, "stake")].map(key))
        })
    }

    fn seed_for(&self, purpose: &str, name: &str) -> [u8; 32] {
        Hash32::of_parts(&[&self.seed, purpose.as_bytes(), b"/", name.as_bytes()]).0
    }

    pub fn build(&self) -> Result<Testnet, DevnetError> {
        let pool = |(index, stake): (usize, &Lovelace)| {
            let name = layout::pool_name(index);
            Pool { keys: PoolKeys::from_seed(&self.seed_for("pool", &name), 0), name, stake: *stake }
        };
        let pools: Vec<Pool> = self.stakes.iter().enumerate().map(pool).collect();
        let owner = |(index, pool): (usize, &Pool)| WalletPlan {
            name: layout::owner_name(index),
            funds: pool.stake,
            pool: Some(index),
        };
        let plans: Vec<WalletPlan> =
            pools.iter().enumerate().map(owner).chain(self.wallets.clone()).collect();
        let wallets: Vec<Wallet> = plans.iter().map(|plan| self.wallet(&plan.name)).collect();
        let voters = Voters::from_seeds(|name| self.seed_for("voter", name));
        let mut genesis = (check_names(&plans))
            .and_then(|()| self.genesis(&pools, &plans, &wallets, &voters))
            .and_then(|genesis| files::check(&genesis).map(|()| genesis))
            .map_err(DevnetError::Unbuildable)?;
        let files = files::render(&genesis);
        genesis.hash = Hash32::of(files[0].1.as_bytes());
        Ok(Testnet { genesis, files, profile: self.profile, pools, wallets, voters })
    }

    /// Its lists are sorted, as they are when read from the files. Its hash is still to be set.
    fn genesis(
        &self,
        pools: &[Pool],
        plans: &[WalletPlan],
        wallets: &[Wallet],
        voters: &Voters,
    ) -> Result<Genesis, String> {
        let holders = || plans.iter().zip(wallets);
        let funded = holders().filter(|(plan, _)| plan.funds > Lovelace::ZERO);
        let mut funds: Vec<_> = funded.map(|(plan, wallet)| (wallet.address.clone(), plan.funds)).collect();
        funds.extend_from_slice(&self.funds);
        funds.sort();

        let delegation = |(key, index): (Hash28, usize)| match pools.get(index) {
            Some(pool) => Ok((Credential::Key(key), pool.keys.pool_id())),
            None => Err(format!("a delegation names {}, which does not exist", layout::pool_name(index))),
        };
        let delegators =
            holders().filter_map(|(plan, wallet)| Some((wallet.stake.public().hash(), plan.pool?)));
        let mut delegations: Vec<(Credential, PoolId)> =
            delegators.chain(self.delegators.iter().copied()).map(delegation).collect::<Result<_, _>>()?;
        delegations.sort();

        let (params, gov) = self.government(voters, &wallets[..pools.len()])?;
        let mut pools: Vec<_> =
            pools.iter().zip(wallets).map(|(pool, owner)| pool.registration(owner, &params)).collect();
        pools.sort();
        Ok(Genesis {
            hash: Hash32::of(&[]),
            network_magic: NETWORK_MAGIC,
            globals: self.globals(&funds)?,
            params,
            slots_per_kes_period: 129_600,
            max_kes_evolutions: 62,
            funds,
            outputs: self.outputs.clone(),
            pools,
            delegations,
            gov,
            policy: self.policy.clone(),
        })
    }

    fn globals(&self, funds: &[(Address, Lovelace)]) -> Result<Globals, String> {
        if self.start > LATEST_START {
            return Err("its start is after the year 9999".into());
        }
        let copied = self.outputs.iter().map(|(_, output)| output.lovelace());
        let max_supply = Lovelace::checked_sum(funds.iter().map(|(_, amount)| *amount).chain(copied))
            .and_then(|total| total.checked_add(Lovelace(total.0 / FUNDS_PER_RESERVE)))
            .ok_or("its funds add up to more than 64 bits hold")?;
        Ok(Globals {
            network: NETWORK,
            security_param: self.profile.security_param,
            active_slot_coeff: self.profile.active_slots,
            epoch_length: EpochLength(self.profile.epoch_slots),
            clock: SlotClock { start: self.start, slot_millis: self.profile.slot_millis },
            max_supply,
        })
    }

    fn government(&self, voters: &Voters, owners: &[Wallet]) -> Result<(ProtocolParams, GovGenesis), String> {
        let (mut params, mut gov) = (self.usual_params(), GovGenesis::default());
        gov.params.committee_min_size = 1;
        params::update(&self.params, &params, &gov.params)?.apply(&mut params, &mut gov.params);
        gov.committee = Some(voters.seated_until(FIRST_TERM));
        gov.horizon = self.horizon.or(self.protocol.map(|_| TimeHorizon::Mainnet));
        if self.protocol.is_some() {
            let (drep, expiry) = (credential(&voters.drep), Epoch(gov.params.drep_activity));
            gov.dreps.insert(drep, DRepState { deposit: params.drep_deposit, expiry, anchor: None });
            let to = Delegatee::Vote(DRep::Credential(drep));
            gov.delegations = owners.iter().map(|owner| (credential(&owner.stake), to)).collect();
            gov.delegations.sort();
        }
        Ok((params, gov))
    }

    fn usual_params(&self) -> ProtocolParams {
        let (mut public, max_block_body_size) =
            (ProtocolParams::public_network(), self.profile.max_block_body_size);
        if let Some(major @ 11..) = self.protocol {
            (public.protocol_major, public.cost_models) = (major, ProtocolParams::public_cost_models(major));
            (public.max_tx_ex_units.memory, public.max_block_ex_units.memory) = MEMORY_LIMITS_AT_11;
        }
        let max_tx_size = public.max_tx_size.min(max_block_body_size);
        ProtocolParams { max_block_body_size, max_tx_size, desired_pools: DESIRED_POOLS, ..public }
    }
}

fn check_names(plans: &[WalletPlan]) -> Result<(), String> {
    let mut seen = BTreeSet::new();
    match plans.iter().find(|plan| !layout::is_wallet_name(&plan.name) || !seen.insert(&plan.name)) {
        Some(WalletPlan { name, .. }) => {
            Err(format!("the wallet name {name:?} is taken, or is not made of letters, digits, - and _"))
        }
        None => Ok(()),
    }
}

impl Pool {
    /// It pledges nothing, so its owner can move coins without ending its rewards.
    fn registration(&self, owner: &Wallet, params: &ProtocolParams) -> PoolParams {
        let owner = owner.stake.public().hash();
        let document = serde_json::json!({ "name": self.name }).to_string();
        PoolParams {
            id: self.keys.pool_id(),
            vrf: self.keys.vrf_key_hash(),
            pledge: Lovelace::ZERO,
            cost: params.min_pool_cost,
            margin: Ratio::new(1, 100).expect("100 is not zero"),
            reward_address: RewardAddress { network: NETWORK, credential: Credential::Key(owner) },
            owners: [owner].into(),
            relays: Vec::new(),
            // A `data:` URL holds its own document, so every node can name the pool without fetching anything.
            metadata: Some(PoolMetadata {
                url: format!("data:,{document}"),
                hash: Hash32::of(document.as_bytes()).0.into(),
            }),
        }
    }
}

impl Testnet {
    pub fn wallet(&self, name: &str) -> Option<&Wallet> {
        self.wallets.iter().find(|wallet| wallet.name == name)
    }
}
