//! The whole ledger state (`Shelley/LedgerState/Types.hs`), whose layout follows cardano-ledger's own types.
//!
//! Its UTxO set is empty, as is cardano-node's since it keeps that apart. So are the pending reward update and
//! the pools' past performance.

use std::collections::BTreeMap;

use reparo_ledger::{CommitteeKey, Credential, LedgerParts, LedgerState, PoolParams, SnapshotParts};
use reparo_primitives::{Hash32, Lovelace};

use super::{Chosen, governance, stake};
use crate::{
    encode::{Cbor, empty_map, item, list, map, nullable, set},
    shapes::share,
};

/// Clients from this version on get cardano-node 11's layout, and older ones cardano-node 10.1's.
const NEW_LAYOUT_VERSION: u64 = 21;

/// The answer to query 12, in the newest layout.
pub fn ledger_state_cbor(ledger: &LedgerState) -> Vec<u8> {
    new_epoch_state(ledger, NEW_LAYOUT_VERSION).0
}

pub fn new_epoch_state(ledger: &LedgerState, version: u64) -> Cbor {
    let (parts, electing) = (ledger.to_parts(), stake::electing_distribution(ledger, &Chosen::ALL));
    let (state, reward_update, stashed) = (epoch_state(ledger, &parts, version), (), nullable(None::<u8>));
    item((
        parts.epoch,
        &parts.previous_blocks,
        &parts.blocks,
        state,
        reward_update,
        electing.shares_and_amounts(),
        stashed,
    ))
}

pub fn epoch_state(ledger: &LedgerState, parts: &LedgerParts, version: u64) -> Cbor {
    let (gov, pots, is_new) = (ledger.gov(), parts.pots, version >= NEW_LAYOUT_VERSION);
    let keys = gov.committee_keys.iter().map(|(cold, key)| match key {
        CommitteeKey::Hot(hot) => (cold, item((0, hot))),
        CommitteeKey::Resigned(anchor) => (cold, item((1, anchor))),
    });
    let voting = (governance::stored_dreps(ledger), map(keys), gov.dormant_epochs);
    let pools = if is_new { pool_states(ledger) } else { stake::pool_state(ledger, &Chosen::ALL) };
    let accounts = if is_new { accounts(ledger) } else { unified_accounts(ledger) };
    // Genesis delegates and instantaneous rewards ended before Conway.
    let delegation = (accounts, empty_map(), empty_map(), (empty_map(), empty_map(), 0, 0));

    let held = if is_new { stake_in_outputs(ledger) } else { item((stake_in_outputs(ledger), empty_map())) };
    let utxo = (empty_map(), pots.deposits, pots.fees, governance::state(ledger), held, pots.donations);
    let [mark, set, go] =
        [&parts.mark, &parts.set, &parts.go].map(if is_new { snapshot } else { old_snapshot });
    item((
        (pots.treasury, pots.reserves),
        ((voting, pools, delegation), utxo),
        (mark, set, go, parts.previous_fees),
        (empty_map(), 0),
    ))
}

fn stake_in_outputs(ledger: &LedgerState) -> Cbor {
    let mut held: BTreeMap<Credential, u64> = BTreeMap::new();
    for (who, amount) in ledger.outputs().filter_map(|(_, output)| output.stake()) {
        *held.entry(who).or_default() += amount.0;
    }
    item(held)
}

fn accounts(ledger: &LedgerState) -> Cbor {
    map(ledger
        .accounts()
        .map(|(who, its)| (who, (its.rewards, its.deposit, nullable(its.pool), nullable(its.drep)))))
}

/// With no pointers.
fn unified_accounts(ledger: &LedgerState) -> Cbor {
    let accounts = ledger
        .accounts()
        .map(|(who, its)| (who, ([(its.rewards, its.deposit)], set([0; 0]), its.pool, its.drep)));
    item((map(accounts), empty_map()))
}

fn pool_states(ledger: &LedgerState) -> Cbor {
    let mut vrf_uses: BTreeMap<Hash32, u64> = BTreeMap::new();
    for pool in ledger.pools() {
        let next = pool.next_params.as_ref().map(|next| next.vrf).filter(|next| *next != pool.params.vrf);
        next.into_iter().chain([pool.params.vrf]).for_each(|vrf| *vrf_uses.entry(vrf).or_default() += 1);
    }
    let states = ledger.pools().map(|pool| {
        let PoolParams { id, vrf, pledge, cost, margin, reward_address, owners, relays, metadata } =
            &*pool.params;
        let (account, delegators) = (reward_address.credential, set(ledger.delegators(id)));
        (id, (vrf, pledge, cost, margin, account, owners, list(relays), metadata, pool.deposit, delegators))
    });
    item((
        vrf_uses,
        map(states),
        map(ledger.pools().filter_map(|pool| Some((pool.params.id, pool.next_params.as_deref()?)))),
        map(ledger.pools().filter_map(|pool| Some((pool.params.id, pool.retiring?)))),
    ))
}

fn old_snapshot(parts: &SnapshotParts) -> Cbor {
    item([
        map(parts.delegations.iter().map(|(who, (_, stake))| (who, stake))),
        map(parts.delegations.iter().map(|(who, (pool, _))| (who, pool))),
        map(parts.pools.iter().map(|pool| (pool.id, pool))),
    ])
}

fn snapshot(parts: &SnapshotParts) -> Cbor {
    let backing = stake::backing(parts);
    let total = stake::total(&backing);
    let pools = parts.pools.iter().map(
        |PoolParams { id, vrf, pledge, cost, margin, reward_address, owners, .. }| {
            let stake::Backing { stake, delegators } = backing.get(id).copied().unwrap_or_default();
            let own = |owner| parts.delegations.get(&Credential::Key(owner)).filter(|(pool, _)| pool == id);
            let pledged: u64 = owners.iter().filter_map(|owner| Some(own(*owner)?.1.0)).sum();
            let (owners, account) =
                (set(owners.iter().filter(|owner| own(**owner).is_some())), reward_address.credential);
            (
                id,
                (stake, share(stake, total), owners, pledged, vrf, pledge, cost, margin, delegators, account),
            )
        },
    );
    let staked = parts.delegations.iter().filter(|(_, (_, stake))| *stake > Lovelace::ZERO);
    item([map(staked.map(|(who, (pool, stake))| (who, (stake, pool)))), map(pools)])
}
