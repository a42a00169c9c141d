//! Pools' relays, for nodes that find their peers in the ledger (`LedgerPeers/Type.hs`).

use reparo_ledger::{LedgerState, Relay};

use super::Facts;
use crate::{
    encode::{Cbor, bytes, item, open_list},
    shapes::{share, untagged, with_origin},
};

/// From this version on, clients know the names of SRV records.
const SERVICE_VERSION: u64 = 22;

struct Reachable {
    stake: u64,
    relays: Cbor,
}

/// The electing pools that name a relay, largest first.
fn reachable(ledger: &LedgerState, version: u64) -> Vec<Reachable> {
    let pools = ledger.distribution().pools().iter().filter_map(|(id, staked)| {
        let pool = ledger.pool(id)?;
        let registered =
            pool.params.relays.iter().chain(pool.next_params.iter().flat_map(|next| &next.relays));
        let mut relays: Vec<Cbor> = registered.filter_map(|relay| access_point(relay, version)).collect();
        relays.sort();
        relays.dedup();
        (!relays.is_empty()).then(|| Reachable { stake: staked.stake.0, relays: open_list(relays) })
    });
    let mut pools = Vec::from_iter(pools);
    pools.sort_by_key(|pool| std::cmp::Reverse(pool.stake));
    pools
}

fn access_point(relay: &Relay, version: u64) -> Option<Cbor> {
    match relay {
        Relay::Host { port: Some(port), name } => Some(item((0, port, bytes(name)))),
        Relay::Address { port: Some(port), ipv4: Some(ip), .. } => Some(item((1, port, open_list(ip)))),
        Relay::Address { port: Some(port), ipv6: Some(ip), .. } => {
            // The ledger holds four words, each with its low byte first.
            let words = ip.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word));
            Some(item((2, port, open_list(words.flat_map(|word| [word >> 16, word & 0xffff])))))
        }
        Relay::Service { name } if version >= SERVICE_VERSION => Some(item((3, bytes(name)))),
        _ => None,
    }
}

type Fraction = (u64, u64);

/// The largest pools up to 90% of the stake, each with the share so far and its own.
fn big(pools: &[Reachable]) -> impl Iterator<Item = (Fraction, Fraction, &Cbor)> {
    let total: u64 = pools.iter().map(|pool| pool.stake).sum();
    pools.iter().scan(0, move |so_far, pool| {
        let is_big = u128::from(*so_far) * 10 <= u128::from(total) * 9;
        *so_far += pool.stake;
        is_big.then(|| (untagged(share(*so_far, total)), untagged(share(pool.stake, total)), &pool.relays))
    })
}

pub fn big_pools_by_slot(facts: &Facts<'_>) -> Cbor {
    let pools = reachable(facts.ledger, facts.version);
    let listed = open_list(big(&pools).map(|(so_far, own, relays)| (so_far, (own, relays))));
    item((1, (with_origin(facts.praos.tip().map(|tip| tip.slot)), listed)))
}

/// The form of version 23.
pub fn pools_by_point(facts: &Facts<'_>, only_big: bool) -> Cbor {
    let (pools, total) = (reachable(facts.ledger, facts.version), facts.ledger.distribution().total().0);
    let point = facts.praos.tip().map_or_else(|| item([0]), |tip| item((1, tip.slot, tip.hash)));
    let (form, listed) = match only_big {
        true => (2, open_list(big(&pools))),
        false => (3, open_list(pools.iter().map(|pool| (untagged(share(pool.stake, total)), &pool.relays)))),
    };
    item((form, (point, facts.genesis.network_magic, listed)))
}
