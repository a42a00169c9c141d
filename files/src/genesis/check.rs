//! Whether this node can run a chain. Each refusal names the genesis key to change.

use std::{collections::BTreeSet, ops::RangeInclusive};

use reparo_chain::{Genesis, LATEST_PROTOCOL, MAX_BODY_BYTES, MAX_HEADER_BYTES};
use reparo_consensus::Params;
use reparo_ledger::{Globals, ProtocolParams, Value};
use reparo_primitives::{Lovelace, Ratio};

/// Conway's protocol versions, as far as our ledger rules go.
const PROTOCOL_VERSIONS: RangeInclusive<u64> = 9..=LATEST_PROTOCOL;
/// A Praos header takes some 860 bytes.
const HEADER_SIZES: RangeInclusive<u64> = 900..=MAX_HEADER_BYTES;
const BODY_SIZES: RangeInclusive<u64> = 1_024..=MAX_BODY_BYTES;

type Checked = Result<(), String>;

/// Why this node cannot run a chain, if it cannot. The policy is judged with the chain's rules.
pub fn check(genesis: &Genesis) -> Result<(), String> {
    let (major, first, last) =
        (genesis.params.protocol_major, PROTOCOL_VERSIONS.start(), PROTOCOL_VERSIONS.end());
    require(major >= *first, || {
        format!(
            "the chain starts at protocol version {major}, in an era before Conway; \
             this node runs only chains that start in Conway, at version {first} to {last}"
        )
    })?;
    timing(genesis)?;
    require(major <= *last, || {
        format!("protocolVersion is {major}; this node knows the rules up to version {last}")
    })?;
    check_parameters(&genesis.params)?;
    genesis.pools.iter().try_for_each(|pool| share("a pool's margin", pool.margin))?;
    funds(genesis)?;
    stake(genesis)
}

/// `validateGenesis` (`Shelley/Genesis.hs`): an epoch has room for the nonce, the rewards and the poll.
fn timing(genesis: &Genesis) -> Checked {
    let Globals { security_param: k, active_slot_coeff: f, epoch_length, .. } = genesis.globals;
    let slots = epoch_length.slots();
    Params::new(k, f, slots, genesis.slots_per_kes_period, genesis.max_kes_evolutions)
        .map_err(|error| error.to_string())?;
    let least = f.inverse().and_then(|gap| gap.mul_ceil(k.checked_mul(10)?)).unwrap_or(u64::MAX);
    require(slots >= least, || {
        format!(
            "epochLength is {slots} slots, but with securityParam {k} and activeSlotsCoeff {f} it must be \
             at least 10k/f = {least}; lengthen the epoch or lower k"
        )
    })
}

/// Why no block could be made under these, if none could.
pub fn check_parameters(params: &ProtocolParams) -> Result<(), String> {
    for (name, size, range) in [
        ("maxBlockHeaderSize", params.max_block_header_size, HEADER_SIZES),
        ("maxBlockBodySize", params.max_block_body_size, BODY_SIZES),
        ("maxTxSize", params.max_tx_size, 1..=params.max_block_body_size),
        ("nOpt", params.desired_pools, 1..=u16::MAX.into()),
    ] {
        require(range.contains(&size), || {
            format!("{name} is {size}; it must be from {} to {}", range.start(), range.end())
        })?;
    }
    share("rho", params.monetary_expansion).and(share("tau", params.treasury_cut))
}

pub(super) fn share(name: &str, share: Ratio) -> Checked {
    require(share <= Ratio::ONE, || format!("{name} is {share}; it must be at most 1"))
}

fn funds(genesis: &Genesis) -> Checked {
    let Globals { network, max_supply, .. } = genesis.globals;
    let copied = genesis.outputs.iter().map(|(_, output)| output.value());
    let copied =
        Value::checked_sum(copied).ok_or("initialOutputs hold more of one asset than 64 bits count")?;
    let amounts = genesis.funds.iter().map(|(_, amount)| *amount).chain([copied.lovelace]);
    let total: u128 = amounts.map(|amount| u128::from(amount.0)).sum();
    require(total <= max_supply.0.into(), || {
        format!("initialFunds add up to {total} lovelace, which is over maxLovelaceSupply, {max_supply}")
    })?;
    let mut seen = BTreeSet::new();
    genesis.funds.iter().try_for_each(|(address, _)| {
        require(address.network() == network, || {
            format!("initialFunds has {address}, which is not a {network} address")
        })?;
        require(seen.insert(address), || format!("initialFunds has {address} twice; add the amounts up"))
    })
}

fn stake(genesis: &Genesis) -> Checked {
    let pools: BTreeSet<_> = genesis.pools.iter().map(|pool| pool.id).collect();
    let mut delegators = BTreeSet::new();
    for (credential, pool) in &genesis.delegations {
        require(pools.contains(pool), || {
            format!("staking.stake names pool {pool}, which is not in staking.pools")
        })?;
        require(!credential.is_script() && delegators.insert(*credential), || {
            format!("staking.stake cannot hold {credential}: it takes keys only, each once")
        })?;
    }
    let staked = genesis.funds.iter().any(|(address, amount)| {
        *amount > Lovelace::ZERO && address.stake().is_some_and(|credential| delegators.contains(&credential))
    });
    require(staked, || {
        "no initial fund is delegated to a pool, so nobody could make the first block; \
         add a pool and a delegation under `staking`"
            .to_owned()
    })
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(problem()) }
}
