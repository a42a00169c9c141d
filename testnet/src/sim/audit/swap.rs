//! What an approved repair does to the UTxO set, worked out again from its datum.

use std::collections::BTreeMap;

use reparo_governance::{ProposalId, Repair};
use reparo_ledger::{Output, OutputRef, ProtocolParams, Value};
use reparo_primitives::{Hash32, Lovelace};

/// Outputs that were made, and as `None` those that are gone.
pub type Changes = BTreeMap<OutputRef, Option<Output>>;

#[derive(Clone, Default)]
pub struct Swap {
    pub removed: Vec<OutputRef>,
    pub added: Vec<Output>,
    /// The ada that counts against `maxMoved`.
    pub moved: u64,
    /// What the deposit adds to the payouts.
    pub top_up: u64,
    /// For each target that keeps something: what is taken, and the remainder's place in `added`.
    pub remainders: BTreeMap<OutputRef, (Value, usize)>,
}

/// The reference of a settlement's output.
pub fn settled(proposal: ProposalId, index: usize) -> OutputRef {
    OutputRef { tx: Hash32::of_parts(&[b"reparo", &proposal.0]), index: index as u16 }
}

impl Swap {
    /// `None` if a target is gone.
    pub fn whole(repair: &Repair, unspent: impl Fn(&OutputRef) -> Option<Output>) -> Option<Self> {
        let held = repair.targets().iter().map(|target| Some(unspent(target)?.lovelace().0));
        let (removed, added) = (repair.targets().to_vec(), repair.outputs().to_vec());
        Some(Self { removed, added, moved: held.sum::<Option<u64>>()?, ..Self::default() })
    }

    /// Takes what is left of each target, and at most `limit` lovelace in all. `None` if that is nothing.
    pub fn debit(
        takes: &[(OutputRef, Value)],
        payouts: &[Output],
        params: &ProtocolParams,
        limit: u64,
        unspent: impl Fn(&OutputRef) -> Option<Output>,
    ) -> Option<Self> {
        let (mut swap, mut pot, mut kept) = (Self::default(), Value::default(), Vec::new());
        for (target, wanted) in takes {
            let Some(held) = unspent(target) else { continue };
            let (whole, mut wanted) = (held.value(), wanted.clone());
            wanted.lovelace = wanted.lovelace.min(Lovelace(limit - swap.moved));
            let mut left = whole.saturating_sub(&wanted);
            if left != Value::default() {
                left.lovelace = valid_ada(params, &held, &left).min(whole.lovelace);
            }
            let taken = whole.saturating_sub(&left);
            if taken == Value::default() {
                continue;
            }
            swap.moved += taken.lovelace.0;
            swap.removed.push(*target);
            pot = pot.checked_add(&taken)?;
            if left != Value::default() {
                swap.remainders.insert(*target, (taken, payouts.len() + kept.len()));
                kept.push(held.with_value(&left));
            }
        }
        for payout in payouts {
            let rest = pot.saturating_sub(&payout.value());
            let mut paid = pot.saturating_sub(&rest);
            let valid = valid_ada(params, payout, &paid);
            swap.top_up += valid.0 - paid.lovelace.0;
            (paid.lovelace, pot) = (valid, rest);
            swap.added.push(payout.with_value(&paid));
        }
        swap.added.append(&mut kept);
        (!swap.removed.is_empty()).then_some(swap)
    }

    pub fn record(&self, proposal: ProposalId, changes: &mut Changes) {
        changes.extend(self.removed.iter().map(|target| (*target, None)));
        let added = self.added.iter().enumerate();
        changes.extend(added.map(|(index, output)| (settled(proposal, index), Some(output.clone()))));
    }
}

/// The least ada, from that of `value` up, with which an output like this one is valid.
fn valid_ada(params: &ProtocolParams, like: &Output, value: &Value) -> Lovelace {
    let mut value = value.clone();
    while let least = params.min_lovelace(&like.with_value(&value))
        && least > value.lovelace
    {
        value.lovelace = least;
    }
    value.lovelace
}
