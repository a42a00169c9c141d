//! Whether a repair that claims to undo a theft pays those who were robbed, and no more than they lost.

use std::collections::{BTreeMap, BTreeSet};

use reparo_chain::storage::StoreError;
use reparo_governance::{Case, Debit, History};
use reparo_ledger::{Address, Output, OutputRef, Value};
use reparo_primitives::{Hash32, TxId};
use reparo_store::View;

use super::{
    CascadeJson,
    history::{Before, Remembered, cascade_of},
};

#[derive(Debug, Clone)]
pub struct Payees {
    /// Whose coins the theft took.
    pub robbed: BTreeSet<Address>,
    /// What each payee gets beyond what it lost.
    pub unearned: BTreeMap<Address, Value>,
}

/// At a script, the datum says whose an output is.
type Owner = (Address, Option<Hash32>);

fn owner(output: &Output) -> Owner {
    let is_script = output.address().payment().is_some_and(|payment| payment.is_script());
    let datum = output.inline_datum_cbor().map(Hash32::of).or(output.datum_hash());
    (output.address(), datum.filter(|_| is_script))
}

/// A sum past 64 bits keeps its earlier part, so nobody seems to have lost more than they did.
fn add(total: &mut Value, more: &Value) {
    *total = total.checked_add(more).unwrap_or_else(|| total.clone());
}

#[derive(Default)]
struct Losses {
    lost: BTreeMap<Owner, Value>,
    robbed: BTreeSet<Address>,
}

impl Losses {
    fn against<'o>(mut self, paid: impl IntoIterator<Item = &'o Output>) -> Payees {
        let mut unearned = BTreeMap::<Address, Value>::new();
        for output in paid {
            let (left, value) = (self.lost.entry(owner(output)).or_default(), output.value());
            add(unearned.entry(output.address()).or_default(), &value.saturating_sub(left));
            *left = left.saturating_sub(&value);
        }
        unearned.retain(|_, value| *value != Value::default());
        Payees { robbed: self.robbed, unearned }
    }
}

impl Payees {
    pub fn are_robbed(&self) -> bool {
        self.unearned.is_empty()
    }

    /// `None` unless it claims to replace a transaction or to recover a theft. `debit` is the case's own.
    pub(super) fn of_case(
        view: &View,
        case: &Case,
        debit: Option<&Debit>,
    ) -> Result<Option<Self>, StoreError> {
        static VERDICTS: Remembered<Payees> = Remembered::new();
        let cascade = cascade_of(view, case)?;
        let judged = VERDICTS.get_or_judge(view, case.id, |history| match (&cascade, debit) {
            (Some(cascade), _) => {
                Self::of_cascade(history, cascade, case.proposal.repair.outputs()).map(Some)
            }
            (None, Some(debit)) => Self::of_recovery(history, &debit.recovers, &debit.payouts),
            (None, None) => Ok(None),
        })?;
        Ok(judged.map(std::sync::Arc::unwrap_or_clone))
    }

    /// Undoing a cascade owes each address what the cascade spent of its coins.
    pub(super) fn of_cascade(
        history: &Before<'_>,
        cascade: &CascadeJson,
        paid: &[Output],
    ) -> Result<Self, StoreError> {
        let inside: BTreeSet<TxId> = cascade.transactions.iter().map(|tx| tx.id).collect();
        let mut losses = Losses::default();
        for tx in &cascade.transactions {
            for spent in tx.inputs.iter().filter_map(|input| input.id).filter(|id| !inside.contains(&id.tx)) {
                let Some(input) = history.output(&spent)? else { continue };
                add(losses.lost.entry(owner(&input)).or_default(), &input.value());
                losses.robbed.extend((tx.id == cascade.replaces).then(|| input.address()));
            }
        }
        Ok(losses.against(paid))
    }

    /// A theft cost each address its inputs, less its change. `None` if nothing is said to be stolen.
    pub(super) fn of_recovery<'o>(
        history: &Before<'_>,
        stolen: &[OutputRef],
        paid: impl IntoIterator<Item = &'o Output>,
    ) -> Result<Option<Self>, StoreError> {
        let (mut losses, mut change) = (Losses::default(), BTreeMap::<Owner, Value>::new());
        for theft in stolen.iter().map(|output| output.tx).collect::<BTreeSet<_>>() {
            let Some(theft) = history.tx(theft)? else { continue };
            for spent in theft.consumed() {
                let Some(input) = history.output(spent)? else { continue };
                add(losses.lost.entry(owner(&input)).or_default(), &input.value());
            }
            for (_, output) in theft.produced().filter(|(made, _)| !stolen.contains(made)) {
                add(change.entry(owner(output)).or_default(), &output.value());
            }
        }
        for (owner, lost) in &mut losses.lost {
            *lost = change.get(owner).map_or_else(|| lost.clone(), |change| lost.saturating_sub(change));
            losses.robbed.extend((*lost != Value::default()).then(|| owner.0.clone()));
        }
        Ok((!stolen.is_empty()).then(|| losses.against(paid)))
    }
}
