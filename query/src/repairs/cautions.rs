//! What a voter should weigh beside a repair's effect: rival claims, and the stake that votes on its own case.

use std::collections::{BTreeMap, BTreeSet};

use reparo_chain::{ChainRules, ChainState, storage::StoreError};
use reparo_governance::{Debit, Docket, ProposalId, Provenance, Reassignment, Repair, Status};
use reparo_ledger::{Credential, OutputRef};
use reparo_primitives::{Epoch, Lovelace, PoolId};
use reparo_store::View;
use serde::{Deserialize, Serialize};

use super::{EffectJson, Moment, history::Before};

/// Another open proposal with some of the same targets.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OverlapJson {
    pub proposal: ProposalId,
    pub hold: bool,
    pub outputs: Vec<OutputRef>,
    /// This repair would hand on coins that the other claims, and so leave it short or stale.
    pub conflicts: bool,
}

/// How much of the stake that elects a poll's leaders the repair would take.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct WeightJson {
    pub epoch: Epoch,
    /// All the stake of that poll.
    pub total: Lovelace,
    /// Those that it takes stake from, the most first.
    pub pools: Vec<PoolWeightJson>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PoolWeightJson {
    pub pool_id: PoolId,
    /// An upper bound: a holder's stake in the snapshot may be other coins than the targets.
    pub targeted: Lovelace,
    /// Of the poll's total.
    pub share: f64,
}

/// Stolen coins can be in the snapshot after their theft, and so elect the leaders of the epoch after that.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct DeadlineJson {
    /// A proposal that lands before this has all its polls before `weighs_from`.
    pub propose_before: Moment,
    pub weighs_from: Epoch,
    pub passed: bool,
}

/// `debits` are the repair's own, if it is made of them, and `id` is `None` for a plan.
pub(super) fn overlaps(
    state: &ChainState,
    id: Option<ProposalId>,
    repair: &Repair,
    debits: &[Debit],
) -> Vec<OverlapJson> {
    let ours: BTreeSet<_> = repair.targets().iter().collect();
    let takes: BTreeMap<_, _> = debits
        .iter()
        .flat_map(|debit| debit.takes.iter().map(move |(target, take)| (target, (debit, take))))
        .collect();
    // Debits for one theft never take its share twice, and those for two fit unless they exceed the output.
    let both_fit = |theirs: &Debit| {
        theirs.takes.iter().filter(|(target, _)| ours.contains(target)).all(|(target, take)| {
            let left = state.ledger().output(target).map(|held| held.value().saturating_sub(take));
            takes.get(target).zip(left).is_some_and(|((debit, ours), left)| {
                theirs.recovers_any(&debit.recovers) || left.checked_sub(ours).is_some()
            })
        })
    };
    let overlap = |docket: &Docket| {
        let (case, other) = (docket.case(), &docket.case().proposal.repair);
        let is_alive = !case.status.is_decided() || case.status == Status::Approved;
        let outputs: Vec<_> =
            other.targets().iter().filter(|target| ours.contains(target)).copied().collect();
        (is_alive && Some(case.id) != id && !outputs.is_empty()).then(|| OverlapJson {
            proposal: case.id,
            hold: other.has_hold(),
            outputs,
            conflicts: !docket.debit().is_some_and(both_fit),
        })
    };
    state.repairs().dockets().filter_map(overlap).collect()
}

/// `None` unless the poll is this epoch's or the next one's, whose snapshots are at hand.
pub(super) fn weight(state: &ChainState, poll: Epoch, effect: &EffectJson) -> Option<WeightJson> {
    let ledger = state.ledger();
    let is_running = poll == state.epoch();
    if effect.before.is_empty() || !is_running && poll != state.epoch().next() {
        return None;
    }
    let mut taken = BTreeMap::<Credential, u64>::new();
    for (nth, target) in effect.before.iter().enumerate() {
        let amount = effect.debits.get(nth).map_or(&target.value, |debit| &debit.taken).lovelace;
        if let Some(credential) = target.address.stake() {
            *taken.entry(credential).or_default() += amount.0;
        }
    }
    let mut by_pool = BTreeMap::<PoolId, u64>::new();
    for (credential, amount) in taken {
        let delegation = if is_running {
            ledger.active_delegation(&credential)
        } else {
            ledger.next_delegation(&credential)
        };
        if let Some((pool, stake)) = delegation.filter(|(_, stake)| stake.0.min(amount) > 0) {
            *by_pool.entry(pool).or_default() += stake.0.min(amount);
        }
    }
    let total = if is_running { ledger.distribution() } else { ledger.next_distribution() }.total();
    let row = |(pool_id, targeted)| PoolWeightJson {
        pool_id,
        targeted: Lovelace(targeted),
        share: targeted as f64 / total.0 as f64,
    };
    let mut pools: Vec<_> = by_pool.into_iter().map(row).collect();
    pools.sort_by_key(|pool| std::cmp::Reverse(pool.targeted));
    Some(WeightJson { epoch: poll, total, pools })
}

/// For a proposal that is made in epoch `now` and needs `rounds` polls. The theft is the earliest transaction that it
/// names: in `recovers` if it has that, and else by its targets or as replaced.
pub(super) fn deadline(
    rules: &ChainRules,
    view: &View,
    repair: &Repair,
    recovers: &[OutputRef],
    rounds: u32,
    now: Epoch,
) -> Result<Option<DeadlineJson>, StoreError> {
    let history = Before::next_block(view);
    let Repair::Reassign(Reassignment { targets, replaces, .. }) = repair else { return Ok(None) };
    let stolen = if recovers.is_empty() { targets } else { recovers };
    let thefts = stolen.iter().map(|output| output.tx).chain(*replaces);
    let positions = thefts.map(|tx| history.position(tx)).collect::<Result<Vec<_>, _>>()?;
    let Some((height, _)) = positions.into_iter().flatten().min() else { return Ok(None) };
    Ok(view.block(height)?.map(|block| {
        let weighs_from = rules.epoch_of(block.header().slot()).plus(2);
        let too_late = Epoch(weighs_from.0.saturating_sub(rounds.into()));
        let propose_before = Moment::at(rules, rules.first_slot(too_late));
        DeadlineJson { propose_before, weighs_from, passed: now >= too_late }
    }))
}
