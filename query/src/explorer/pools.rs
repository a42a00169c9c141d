//! Every pool that has ever registered, and what each had and did in each epoch.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use reparo_ledger::{Certificate, LedgerState, PoolParams};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId};
use reparo_store::{
    View, Walk,
    index::{
        EPOCHS,
        boundaries::{DELEGATOR_COUNTS, POOL_REWARDS},
        explorer::POOLS,
        topic::Topic,
    },
};

use super::{Deed, deeds, epochs::epochs};
use crate::{Error, Node, Rows, epoch_summary};

pub struct PoolRecord {
    /// Those in force, or the last that were.
    pub params: Arc<PoolParams>,
    pub certificates: Vec<Deed>,
    /// The epoch on entering which it retired, unless it is registered.
    pub retired: Option<Epoch>,
}

pub struct PoolEpoch {
    pub epoch: Epoch,
    pub blocks: u64,
    pub stake: Lovelace,
    pub total_stake: Lovelace,
    pub delegators: u64,
    /// Zero until they are paid, on entering the epoch after the next.
    pub rewards: Lovelace,
    /// The cost and the margin of those.
    pub fees: Lovelace,
}

impl PoolRecord {
    /// Retired ones too: those of genesis by id, and then the rest as they first registered.
    pub fn ids(node: &Node, view: &View) -> Result<Vec<PoolId>, Error> {
        let mut dated: BTreeSet<_> = node.genesis.pools.iter().map(|pool| (None, pool.id)).collect();
        for (_, id) in view.scan(POOLS, &[])? {
            if !dated.contains(&(None, id)) {
                dated.insert((view.debut(Topic::Pool(id).key())?, id));
            }
        }
        Ok(dated.into_iter().map(|(_, id)| id).collect())
    }

    pub fn of(node: &Node, view: &View, id: PoolId) -> Result<Self, Error> {
        let certificates = deeds(view, Topic::Pool(id), Walk::FORWARD)?.collect::<Result<Vec<_>, _>>()?;
        let registered = view.state().ledger().pool(&id).map(|pool| pool.params.clone());
        let retired = match certificates.last().and_then(Deed::certificate) {
            Some(Certificate::RetirePool { epoch, .. }) if registered.is_none() => Some(*epoch),
            _ => None,
        };
        let params = registered.or_else(|| last_registered(node, id, &certificates));
        let params = params.ok_or_else(|| Error::unknown(format!("pool {id} has not registered")))?;
        Ok(Self { params, certificates, retired })
    }

    /// The first epoch that a registration's parameters elect. Those that replace others wait an epoch more.
    pub fn active_from(&self, node: &Node, registration: &Deed) -> Epoch {
        let (epoch, place) = (registration.epoch(node), (registration.position(), registration.nth));
        let before = self.certificates.iter().rfind(|deed| (deed.position(), deed.nth) < place);
        let replaces = match before.and_then(Deed::certificate) {
            Some(Certificate::RetirePool { epoch: retiring, .. }) => *retiring > epoch,
            Some(_) => true,
            None => node.rules.genesis.ledger().pool(&self.params.id).is_some(),
        };
        epoch.plus(2 + u64::from(replaces))
    }

    /// The epochs in which it has stake.
    pub fn history<'v>(&'v self, node: &'v Node, view: &'v View, backward: bool) -> Rows<'v, PoolEpoch> {
        let founded = node.rules.genesis.ledger().pool(&self.params.id).is_some();
        let first = self.certificates.first().filter(|_| !founded).map_or(Epoch(0), |deed| deed.epoch(node));
        let end =
            view.state().epoch().next().min(self.retired.map_or(Epoch(u64::MAX), |epoch| epoch.plus(2)));
        Box::new(
            epochs(first..end, backward)
                .filter_map(move |epoch| self.in_epoch(node, view, epoch).transpose()),
        )
    }

    fn in_epoch(&self, node: &Node, view: &View, epoch: Epoch) -> Result<Option<PoolEpoch>, Error> {
        let (id, stakes) = (self.params.id, epoch_summary(view, epoch)?.stake);
        let Some(stake) = stakes.get(&id).copied() else { return Ok(None) };
        let blocks = match view.epoch(epoch.next())? {
            Some(next) => next.previous_blocks,
            None => view.state().ledger().block_counts().collect(),
        };
        let rewards = view.get(POOL_REWARDS, &[&id.0, &epoch.0.to_be_bytes()])?.unwrap_or_default();
        let active = self.certificates.iter().filter(|deed| self.active_from(node, deed) <= epoch);
        let params = last_registered(node, id, active).unwrap_or_else(|| self.params.clone());
        let above_cost = u128::from(rewards.0.saturating_sub(params.cost.0));
        let margin =
            above_cost * u128::from(params.margin.numerator()) / u128::from(params.margin.denominator());
        Ok(Some(PoolEpoch {
            epoch,
            blocks: blocks.get(&id).copied().unwrap_or(0),
            stake,
            total_stake: Lovelace::checked_sum(stakes.into_values()).unwrap_or_default(),
            delegators: view.in_force(DELEGATOR_COUNTS, epoch)?.1.get(&id).copied().unwrap_or(0),
            rewards,
            fees: Lovelace(rewards.min(params.cost).0 + margin as u64),
        }))
    }
}

fn last_registered<'d>(
    node: &Node,
    id: PoolId,
    certificates: impl IntoIterator<Item = &'d Deed>,
) -> Option<Arc<PoolParams>> {
    let registered = certificates.into_iter().filter_map(|deed| match deed.certificate() {
        Some(Certificate::RegisterPool(params)) => Some(params),
        _ => None,
    });
    registered.last().or(node.rules.genesis.ledger().pool(&id).map(|pool| &pool.params)).cloned()
}

/// By each pool, in all epochs.
pub fn blocks_made(view: &View) -> Result<BTreeMap<PoolId, u64>, Error> {
    let mut made: BTreeMap<_, _> = view.state().ledger().block_counts().collect();
    for epoch in view.values(EPOCHS, &[], &[], false)? {
        epoch?
            .previous_blocks
            .into_iter()
            .for_each(|(pool, blocks)| *made.entry(pool).or_default() += blocks);
    }
    Ok(made)
}

/// All that is delegated now, which the supply bounds.
pub fn live_stake(ledger: &LedgerState) -> Lovelace {
    Lovelace::checked_sum(ledger.pools().map(|pool| ledger.live_stake(&pool.params.id))).unwrap_or_default()
}

/// The node fetches nothing, so it reads a document only from a `data:` URL that holds it, with this hash.
pub fn inline_document<'u>(url: &'u str, hash: &[u8]) -> Option<&'u str> {
    let (_, text) = url.strip_prefix("data:")?.split_once(',')?;
    (hash == Hash32::of(text.as_bytes()).0).then_some(text)
}
