//! The tables that only queries need, for what epoch boundaries do: parameters, stake and rewards.

use std::collections::BTreeMap;

use minicbor::{Decode, Encode};
use reparo_chain::{Applied, EpochEntry};
use reparo_ledger::{Credential, GovOutcome, GovParams, LedgerState, ProtocolParams, RewardKind};
use reparo_primitives::{Epoch, Lovelace, PoolId};

use super::{Batch, Table, topic::credential_key};

/// By the first epoch in which they hold.
pub const PARAMETERS: Table<EpochParameters> = Table::new(b'q');
/// How many accounts elect each pool, by the first epoch in which that holds. [`STAKES`] has the same epochs.
pub const DELEGATOR_COUNTS: Table<(Epoch, BTreeMap<PoolId, u64>)> = Table::new(b'e');
/// The stake that elects an epoch, by epoch, pool and account.
pub const STAKES: Table<(PoolId, Credential, Lovelace)> = Table::new(b'k');
/// By account, then in the order paid.
pub const REWARDS: Table<Payout> = Table::new(b'r');
/// What a pool earned for all its accounts, by pool and epoch.
pub const POOL_REWARDS: Table<Lovelace> = Table::new(b'u');

/// What the last block did is in the stake that elects after this many boundaries.
const SNAPSHOT_LAG: usize = 2;

#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct EpochParameters {
    #[n(0)]
    pub protocol: ProtocolParams,
    #[n(1)]
    pub gov: GovParams,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
#[cbor(index_only)]
pub enum PayoutKind {
    #[n(0)]
    Member,
    #[n(1)]
    Leader,
    #[n(2)]
    PoolDepositRefund,
}

/// What a boundary added to an account.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct Payout {
    /// The epoch that earned a reward, or in which a pool retired.
    #[n(0)]
    pub epoch: Epoch,
    #[n(1)]
    pub pool: PoolId,
    #[n(2)]
    pub kind: PayoutKind,
    #[n(3)]
    pub amount: Lovelace,
}

pub(super) fn index_genesis(batch: &mut Batch, ledger: &LedgerState) {
    index_parameters(batch, ledger);
    index_stakes(batch, ledger);
}

pub(super) fn index_block(batch: &mut Batch, applied: &Applied) {
    for (nth, entry) in applied.entered.iter().enumerate() {
        let ledger = entry.state.ledger();
        index_payouts(batch, entry);
        if ledger.gov().concluded.iter().any(|concluded| concluded.outcome == GovOutcome::Enacted) {
            index_parameters(batch, ledger);
        }
        // With no block, accounts only gain or leave, so the same totals mean the same stakes.
        if nth < SNAPSHOT_LAG
            || applied.entered[nth - 1].state.ledger().distribution() != ledger.distribution()
        {
            index_stakes(batch, ledger);
        }
    }
}

fn index_parameters(batch: &mut Batch, ledger: &LedgerState) {
    let parameters = EpochParameters { protocol: ledger.params().clone(), gov: ledger.gov().params.clone() };
    batch.put(PARAMETERS, &[&ledger.epoch().0.to_be_bytes()], &parameters);
}

fn index_stakes(batch: &mut Batch, ledger: &LedgerState) {
    let (epoch, mut counts) = (ledger.epoch().0.to_be_bytes(), BTreeMap::new());
    for (account, pool, stake) in ledger.active_delegations() {
        batch.put(STAKES, &[&epoch, &pool.0, &credential_key(account)], &(pool, account, stake));
        *counts.entry(pool).or_default() += 1;
    }
    batch.put(DELEGATOR_COUNTS, &[&epoch], &(ledger.epoch(), counts));
}

fn index_payouts(batch: &mut Batch, entry: &EpochEntry) {
    let rewards = entry.rewards.paid().map(|reward| {
        let kind = match reward.kind {
            RewardKind::Member => PayoutKind::Member,
            RewardKind::Leader => PayoutKind::Leader,
        };
        let (epoch, pool, amount) = (entry.rewards.earned_in, reward.pool, reward.amount);
        (reward.credential, Payout { epoch, pool, kind, amount })
    });
    let entered = entry.state.epoch();
    let refunds = entry.pool_refunds.iter().filter_map(|refund| {
        let kind = PayoutKind::PoolDepositRefund;
        Some((refund.paid_to?, Payout { epoch: entered, pool: refund.pool, kind, amount: refund.amount }))
    });
    for (nth, (account, payout)) in (0u32..).zip(rewards.chain(refunds)) {
        batch.put(
            REWARDS,
            &[&credential_key(account), &entered.0.to_be_bytes(), &nth.to_be_bytes()],
            &payout,
        );
    }
    let mut earned = BTreeMap::<PoolId, u64>::new();
    entry
        .rewards
        .update
        .rewards
        .iter()
        .for_each(|reward| *earned.entry(reward.pool).or_default() += reward.amount.0);
    for (pool, amount) in earned {
        batch.put(POOL_REWARDS, &[&pool.0, &entry.rewards.earned_in.0.to_be_bytes()], &Lovelace(amount));
    }
}
