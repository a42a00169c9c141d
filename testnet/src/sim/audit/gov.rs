//! Deposits and voting stake the slow way, on entering an epoch: after its repairs and its enactments.

use std::collections::BTreeMap;

use reparo_ledger::{Credential, DRep, LedgerState};
use reparo_primitives::{Lovelace, PoolId};

use super::stake::credited;
use crate::sim::report::{Check, Violations};

pub fn check(ledger: &LedgerState, violations: &mut Violations) {
    let (epoch, gov) = (ledger.epoch(), ledger.gov());
    let owed = (ledger.accounts().map(|(_, account)| account.deposit))
        .chain(ledger.pools().map(|pool| pool.deposit))
        .chain(ledger.dreps().map(|(_, drep)| drep.deposit))
        .chain(gov.actions.iter().map(|open| open.proposal.deposit));
    let (owed, held) = (owed.map(|deposit| deposit.0).sum::<u64>(), ledger.pots().deposits.0);
    if owed != held {
        violations.add(
            Check::Supply,
            format!("on entering epoch {epoch} deposits of {owed} are owed, and {held} held"),
        );
    }
    if gov.actions.is_empty() {
        return;
    }
    let (dreps, pools) = voting_stake(ledger);
    let counted = |stake: &Lovelace| *stake > Lovelace::ZERO;
    if !dreps.iter().filter(|(_, stake)| counted(stake)).eq(gov
        .voting_stake
        .dreps
        .iter()
        .filter(|(_, stake)| counted(stake)))
    {
        violations.add(Check::Tally, format!("the DReps' voting stake of epoch {epoch} is not the ledger's"));
    }
    if pools.iter().any(|(id, stake)| gov.voting_stake.pools.get(id) != Some(stake)) {
        violations.add(Check::Tally, format!("the pools' voting stake of epoch {epoch} is not the ledger's"));
    }
}

fn voting_stake(ledger: &LedgerState) -> (BTreeMap<DRep, Lovelace>, BTreeMap<PoolId, Lovelace>) {
    let outputs =
        ledger.outputs().filter_map(|(_, output)| Some((output.address().stake()?, output.lovelace())));
    let proposals = ledger.gov().actions.iter().map(|open| &open.proposal);
    let deposits = proposals.map(|proposal| (proposal.return_address.credential, proposal.deposit));
    let mut held: BTreeMap<Credential, u64> = BTreeMap::new();
    outputs.chain(deposits).for_each(|(credential, amount)| *held.entry(credential).or_default() += amount.0);
    let (mut dreps, mut pools) = (BTreeMap::<_, Lovelace>::new(), BTreeMap::<_, Lovelace>::new());
    for (credential, account) in ledger.accounts() {
        let stake = account.rewards.0 + held.get(credential).unwrap_or(&0);
        account.drep.into_iter().for_each(|drep| dreps.entry(drep).or_default().0 += stake);
        account
            .pool
            .into_iter()
            .for_each(|pool| pools.entry(pool).or_default().0 += stake - credited(ledger, credential));
    }
    (dreps, pools)
}
