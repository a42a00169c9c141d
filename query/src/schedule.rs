//! Who may lead an epoch, and in which slots this pool does.

use std::collections::BTreeMap;

use reparo_chain::EpochSummary;
use reparo_consensus::{Election, PoolStake, vrf};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Slot};
use reparo_store::View;
use serde::{Deserialize, Serialize};

use crate::{Error, Node};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ScheduleJson {
    pub epoch: Epoch,
    pub pool_id: PoolId,
    pub nonce: Hash32,
    pub stake: Lovelace,
    pub total_stake: Lovelace,
    pub slots: Vec<Slot>,
    /// The slots that the pool would lead without the repairs enacted on entering the epoch, if any moved stake.
    pub unrepaired_slots: Option<Vec<Slot>>,
}

pub fn epoch_summary(view: &View, epoch: Epoch) -> Result<EpochSummary, Error> {
    let missing = || {
        Error::unknown(format!("epoch {epoch} has not begun; the chain is in epoch {}", view.state().epoch()))
    };
    view.epoch(epoch)?.map(|record| record.summary).ok_or_else(missing)
}

/// By default that of the tip's epoch.
pub async fn schedule(node: &Node, epoch: Option<Epoch>) -> Result<ScheduleJson, Error> {
    let keys =
        node.call(|engine, _| engine.signer().map(|keys| (keys.pool_id(), keys.vrf_key().clone()))).await?;
    let (pool_id, key) =
        keys.ok_or_else(|| Error::refused("this node is a relay; add a [pool] section to its config"))?;
    node.read(move |node, view| {
        leader_slots(node, view, epoch.unwrap_or(view.state().epoch()), pool_id, &key)
    })
    .await
}

fn leader_slots(
    node: &Node,
    view: &View,
    epoch: Epoch,
    pool_id: PoolId,
    key: &vrf::SecretKey,
) -> Result<ScheduleJson, Error> {
    let (rules, state) = (&node.rules, view.state());
    let (nonce, stake, unrepaired) = if epoch <= state.epoch() {
        let EpochSummary { nonce, stake, unrepaired_stake, .. } = epoch_summary(view, epoch)?;
        (nonce, stake, unrepaired_stake)
    } else {
        let nonce = state.praos().nonce_at(&rules.praos, rules.first_slot(epoch)).and_then(|nonce| nonce.0);
        let (nonce, electing) = nonce.zip(state.electing(epoch)).ok_or_else(|| {
            let fixed_at = rules.close(Epoch(epoch.0 - 1));
            Error::unknown(format!(
                "the leaders of epoch {epoch} are not fixed until slot {fixed_at}; ask again then"
            ))
        })?;
        (nonce, reparo_chain::stake_by_pool(electing), state.unrepaired_next_stake().cloned())
    };
    let share = |stake: &BTreeMap<PoolId, Lovelace>| PoolStake {
        stake: stake.get(&pool_id).copied().unwrap_or_default(),
        total: Lovelace::checked_sum(stake.values().copied()).unwrap_or_default(),
        vrf_key_hash: key.public().hash(),
    };
    let slots = |pool| Election { params: &rules.praos, key, nonce: nonce.into(), pool }.schedule(epoch);
    let pool = share(&stake);
    let unrepaired_slots = unrepaired.map(|stake| slots(share(&stake)));
    Ok(ScheduleJson {
        epoch,
        pool_id,
        nonce,
        stake: pool.stake,
        total_stake: pool.total,
        slots: slots(pool),
        unrepaired_slots,
    })
}
