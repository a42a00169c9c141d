//! Stake the slow way: swap the repairs into a whole UTxO set, and add it up.

use std::collections::BTreeMap;

use reparo_ledger::{Credential, LedgerState};
use reparo_primitives::{Lovelace, PoolId};

use super::swap::Changes;

/// Each pool's stake in `ledger`, had `repairs` been made.
pub fn by_pool(ledger: &LedgerState, repairs: &Changes) -> BTreeMap<PoolId, Lovelace> {
    let kept = ledger.outputs().filter(|(reference, _)| !repairs.contains_key(reference));
    let mut held: BTreeMap<Credential, u64> = BTreeMap::new();
    for output in kept.map(|(_, output)| output).chain(repairs.values().flatten()) {
        if let Some(credential) = output.address().stake() {
            *held.entry(credential).or_default() += output.lovelace().0;
        }
    }
    let mut stake: BTreeMap<PoolId, Lovelace> = BTreeMap::new();
    for (credential, account) in ledger.accounts() {
        if let Some(pool) = account.pool {
            stake.entry(pool).or_default().0 +=
                account.rewards.0 - credited(ledger, credential) + held.get(credential).unwrap_or(&0);
        }
    }
    stake
}

/// What actions paid an account on entering the epoch, which is just after the snapshot.
pub fn credited(ledger: &LedgerState, account: &Credential) -> u64 {
    let each = ledger.gov().concluded.iter().map(|ended| {
        let proposal = &ended.action.proposal;
        let is_refunded = ended.refunded && proposal.return_address.credential == *account;
        ended.paid.get(account).map_or(0, |paid| paid.0) + if is_refunded { proposal.deposit.0 } else { 0 }
    });
    each.sum()
}
