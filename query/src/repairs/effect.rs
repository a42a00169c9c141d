//! What a repair does to outputs, to addresses and to the stake that elects leaders.

use std::collections::BTreeMap;

use reparo_chain::{ChainRules, stake_by_pool, storage::StoreError};
use reparo_governance::{Case, Debit, ProposalId, Repair, RepairKind, Status, settlement_id};
use reparo_ledger::{Address, Credential, LedgerState, Output, OutputRef, Value};
use reparo_primitives::{Epoch, Lovelace, PoolId, TxId};
use reparo_store::View;

use super::{
    BalanceJson, DebitJson, EffectJson, OutputJson, PoolStakeJson, RedactionJson, StakeJson,
    copies::copies_of,
};

type Stakes = BTreeMap<PoolId, Lovelace>;

/// `consumed` is what the targets hold, and `id` is `None` for a plan.
pub(super) fn effect(
    view: &View,
    id: Option<ProposalId>,
    repair: &Repair,
    consumed: &[Output],
    debits: Vec<DebitJson>,
    stake: StakeJson,
) -> Result<EffectJson, StoreError> {
    let describe = |reference: Option<OutputRef>, output| {
        let spent_by = reference.map(|reference| view.spender(&reference)).transpose()?.flatten();
        Ok::<_, StoreError>(OutputJson::new(reference, output, spent_by))
    };
    let before =
        repair.targets().iter().zip(consumed).map(|(target, output)| describe(Some(*target), output));
    let after = (0..=u16::MAX)
        .zip(repair.outputs())
        .map(|(index, output)| describe(id.map(|id| OutputRef { tx: settlement_id(id), index }), output));
    let moved = match debits.is_empty() {
        true => Lovelace::checked_sum(consumed.iter().map(Output::lovelace)),
        false => Lovelace::checked_sum(debits.iter().map(|debit| debit.taken.lovelace)),
    };
    Ok(EffectJson {
        moved: moved.unwrap_or_default(),
        debits,
        hold: repair.has_hold(),
        before: before.collect::<Result<_, _>>()?,
        after: after.collect::<Result<_, _>>()?,
        balances: balances(consumed, repair.outputs()),
        stake,
        copies: copies_of(view, repair.redacted())?,
        redacts: repair.redacted().iter().map(|tx| redaction(view, id, *tx)).collect::<Result<_, _>>()?,
    })
}

/// `repair` is what `debit` amounts to.
pub(super) fn debits(debit: &Debit, repair: &Repair, consumed: &[Output]) -> Vec<DebitJson> {
    let mut remainders = repair.outputs().iter().skip(debit.payouts.len());
    let row = |(target, held): (&OutputRef, &Output)| DebitJson {
        target: *target,
        taken: (&held.value().saturating_sub(&remainders.next().map(Output::value).unwrap_or_default()))
            .into(),
        script: held.address().payment().is_some_and(|payment| payment.is_script()),
    };
    repair.targets().iter().zip(consumed).map(row).collect()
}

/// The greatest loss first.
fn balances(consumed: &[Output], made: &[Output]) -> Vec<BalanceJson> {
    let mut sides: BTreeMap<Address, [Value; 2]> = BTreeMap::new();
    // Cancelling as it goes keeps the tokens that a debit leaves alone from adding up past 64 bits.
    for nth in 0..consumed.len().max(made.len()) {
        for (side, output) in [consumed.get(nth), made.get(nth)].into_iter().enumerate() {
            let Some(output) = output else { continue };
            let (value, totals) = (output.value(), sides.entry(output.address()).or_default());
            let more = value.saturating_sub(&totals[1 - side]);
            totals[1 - side] = totals[1 - side].saturating_sub(&value);
            totals[side] = totals[side].checked_add(&more).unwrap_or_default();
        }
    }
    let net = |(address, [loses, gets]): (Address, [Value; 2])| BalanceJson {
        address,
        loses: (&loses).into(),
        gets: (&gets).into(),
    };
    let mut balances: Vec<_> =
        sides.into_iter().filter(|(_, [loses, gets])| loses != gets).map(net).collect();
    balances
        .sort_by_key(|balance| i128::from(balance.gets.lovelace.0) - i128::from(balance.loses.lovelace.0));
    balances
}

fn redaction(view: &View, proposal: Option<ProposalId>, tx: TxId) -> Result<RedactionJson, StoreError> {
    let proposed = proposal.map(|id| view.locate(id)).transpose()?.flatten();
    let found = view.tx(tx)?.filter(|found| proposed.is_none_or(|proposed| found.place < proposed));
    Ok(RedactionJson {
        tx,
        height: found.as_ref().map(|found| found.place.height),
        has_metadata: found.as_ref().is_some_and(|found| found.tx.aux_data().is_some()),
        erased: found.is_some_and(|found| found.block.warrant(found.place.index.into()).is_some()),
    })
}

/// What would elect `epoch` if this repair alone were enacted on entering it. The snapshot gives that
/// exactly once it is taken; until then the live stake stands in.
pub(super) fn forecast_stake(
    rules: &ChainRules,
    ledger: &LedgerState,
    epoch: Epoch,
    consumed: &[Output],
    made: &[Output],
) -> StakeJson {
    let taken = epoch == ledger.epoch().next();
    let before: Stakes = match taken {
        true => stake_by_pool(ledger.next_distribution()),
        false => ledger.pools().map(|pool| (pool.params.id, ledger.live_stake(&pool.params.id))).collect(),
    };
    let pool_of = |credential: &Credential| match taken {
        true => ledger.next_delegation(credential).map(|(pool, _)| pool),
        false => ledger.account(credential)?.pool,
    };
    let mut after = before.clone();
    let mut shift = |outputs: &[Output], change: fn(u64, u64) -> u64| {
        for (credential, amount) in outputs.iter().filter_map(Output::stake) {
            if let Some(stake) = pool_of(&credential).and_then(|pool| after.get_mut(&pool)) {
                stake.0 = change(stake.0, amount.0);
            }
        }
    };
    shift(made, u64::saturating_add);
    shift(consumed, u64::saturating_sub);
    StakeJson { epoch, forecast: true, together_with: Vec::new(), pools: compare(rules, &before, &after) }
}

/// The chain's own figures for `epoch`, on entering which a decided proposal is settled.
pub(super) fn decided_stake(
    rules: &ChainRules,
    view: &View,
    cases: &[Case],
    case: &Case,
    epoch: Epoch,
) -> Result<StakeJson, StoreError> {
    let state = view.state();
    let (after, unrepaired) = match view.epoch(epoch)? {
        Some(record) => (record.summary.stake, record.summary.unrepaired_stake),
        None => (stake_by_pool(state.ledger().next_distribution()), state.unrepaired_next_stake().cloned()),
    };
    let moves_stake = |case: &Case| {
        matches!(case.status, Status::Approved | Status::Enacted)
            && case.proposal.repair.kind() == RepairKind::Reassign
            && case.rounds.last().is_some_and(|round| round.epoch.next() == epoch)
    };
    let before = unrepaired.filter(|_| moves_stake(case));
    let others = cases.iter().filter(|other| before.is_some() && other.id != case.id && moves_stake(other));
    Ok(StakeJson {
        epoch,
        forecast: false,
        together_with: others.map(|other| other.id).collect(),
        pools: compare(rules, before.as_ref().unwrap_or(&after), &after),
    })
}

/// The largest pool first. A correction changes amounts and never the set of pools.
fn compare(rules: &ChainRules, before: &Stakes, after: &Stakes) -> Vec<PoolStakeJson> {
    let globals = rules.genesis.ledger().globals();
    let f = globals.active_slot_coeff.numerator() as f64 / globals.active_slot_coeff.denominator() as f64;
    let [total_before, total_after] =
        [before, after].map(|stakes| stakes.values().map(|stake| stake.0 as f64).sum::<f64>().max(1.0));
    let blocks = |stake: Lovelace, total: f64| {
        let leads_a_slot = 1.0 - (1.0 - f).powf(stake.0 as f64 / total);
        (leads_a_slot * globals.epoch_length.slots() as f64 * 10.0).round() / 10.0
    };
    let row = |(&pool_id, &before): (&PoolId, &Lovelace)| {
        let after = after.get(&pool_id).copied().unwrap_or_default();
        let (blocks_before, blocks_after) = (blocks(before, total_before), blocks(after, total_after));
        PoolStakeJson { pool_id, before, after, blocks_before, blocks_after }
    };
    let mut pools: Vec<_> = before.iter().map(row).collect();
    pools.sort_by_key(|pool| std::cmp::Reverse(pool.before));
    pools
}
