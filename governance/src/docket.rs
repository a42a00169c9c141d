//! An open proposal: what a debit amounts to as things stand, and how a proposal follows its targets.

use std::collections::BTreeMap;

use minicbor::{Decode, Decoder, Encode, Encoder, bytes::ByteVec, decode, encode};
use reparo_ledger::{Output, OutputRef, PlutusData, ProtocolParams, Value};
use reparo_primitives::Lovelace;

use crate::{Case, Debit, PolicyVersion, Reassignment, Repair, Rules, Seizure};

/// A case, with its terms if it is a debit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Docket {
    pub(crate) case: Case,
    pub(crate) terms: Option<Terms>,
}

/// What is still to be taken, from where it now is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Terms {
    pub debit: Debit,
    /// As it was at admission, so that no later change of the parameter can undo a recovery.
    pub coins_per_utxo_byte: u64,
}

/// The reassignment that a debit amounts to, and what its targets hold.
pub(crate) type Resolved = (Repair, Vec<Output>);

impl From<Case> for Docket {
    fn from(case: Case) -> Self {
        Self { case, terms: None }
    }
}

impl Docket {
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// Its takes have followed their targets, so they may differ from those proposed.
    pub fn debit(&self) -> Option<&Debit> {
        self.terms.as_ref().map(|terms| &terms.debit)
    }

    /// The ada that counts against `maxMoved`.
    pub fn moved(&self) -> Lovelace {
        self.debit().map_or_else(|| self.case.moved(), |debit| debit.moved(&self.case))
    }

    /// Moves on to the remainders that another debit leaves. A debit's case is then out of date.
    pub(crate) fn follow(&mut self, rules: &Rules, other: &Self) {
        let Some(done) = other.debit() else { return };
        let seized: BTreeMap<_, _> =
            done.seizures(&other.case).map(|seizure| (seizure.target, seizure)).collect();
        if let Some(Terms { debit, .. }) = &mut self.terms {
            // Two proposals for one theft must not both take its share of an output.
            let is_same_theft = debit.recovers_any(&done.recovers);
            debit.takes.iter_mut().for_each(|(target, amount)| {
                let Some(Seizure { taken, remainder: Some((remainder, _)), .. }) = seized.get(target) else {
                    return;
                };
                *target = *remainder;
                if is_same_theft {
                    *amount = amount.saturating_sub(taken);
                }
            });
        } else if rules.at(self.case.proposed_in).version() >= PolicyVersion::V2
            && let Repair::Reassign(Reassignment { targets, .. }) = &mut self.case.proposal.repair
        {
            for (target, held) in targets.iter_mut().zip(&mut self.case.consumed) {
                if let Some(remainder) = seized.get(target).and_then(|seizure| seizure.remainder.clone()) {
                    (*target, *held) = remainder;
                }
            }
        }
    }

    /// Works a debit's case out again. It is left with no targets if nothing can be taken.
    pub(crate) fn refresh(
        &mut self,
        rules: &Rules,
        params: &ProtocolParams,
        unspent: impl Fn(&OutputRef) -> Option<Output>,
        limit: Lovelace,
    ) {
        let Some(terms) = &self.terms else { return };
        let resolved = terms.resolve(rules.at(self.case.proposed_in), params, unspent, limit);
        (self.case.proposal.repair, self.case.consumed) =
            resolved.unwrap_or_else(|| (terms.reassignment(Vec::new(), Vec::new()), Vec::new()));
    }
}

impl Terms {
    /// Takes what is left of each target, up to `limit` in all. `None` if that is nothing, or too little for
    /// valid payouts even with the deposit's help.
    pub fn resolve(
        &self,
        rules: &Rules,
        params: &ProtocolParams,
        unspent: impl Fn(&OutputRef) -> Option<Output>,
        mut limit: Lovelace,
    ) -> Option<Resolved> {
        let mut params = params.clone();
        params.coins_per_utxo_byte = self.coins_per_utxo_byte;
        let (mut seized, mut collected) = (Vec::new(), Value::default());
        for (target, amount) in &self.debit.takes {
            let Some(held) = unspent(target) else { continue };
            let mut amount = amount.clone();
            amount.lovelace = amount.lovelace.min(limit);
            let (taken, remainder) = seize(&params, &held, &amount);
            if taken != Value::default() {
                limit = limit.checked_sub(taken.lovelace)?;
                collected = collected.checked_add(&taken)?;
                seized.push((*target, held, remainder));
            }
        }
        let (mut outputs, mut top_up) = (Vec::new(), 0u64);
        for payout in &self.debit.payouts {
            let paid = least(&payout.value(), &collected);
            collected = collected.saturating_sub(&paid);
            let output = at_least_minimum(&params, payout, paid.clone());
            top_up = top_up.saturating_add(output.lovelace().0.saturating_sub(paid.lovelace.0));
            outputs.push(output);
        }
        if seized.is_empty() || top_up > rules.most_top_up().0 {
            return None;
        }
        seized.sort_by_key(|(.., remainder)| remainder.is_none());
        outputs.extend(seized.iter().filter_map(|(.., remainder)| remainder.clone()));
        let (targets, consumed) = seized.into_iter().map(|(target, held, _)| (target, held)).unzip();
        Some((self.reassignment(targets, outputs), consumed))
    }

    fn reassignment(&self, targets: Vec<OutputRef>, outputs: Vec<Output>) -> Repair {
        Repair::Reassign(Reassignment { targets, outputs, hold: self.debit.hold, replaces: None })
    }
}

/// What can be had of `amount` from an output, and what it leaves: nothing, or a valid output.
pub(crate) fn seize(params: &ProtocolParams, held: &Output, amount: &Value) -> (Value, Option<Output>) {
    let whole = held.value();
    let kept = whole.saturating_sub(amount);
    if kept == Value::default() {
        return (whole, None);
    }
    // An output made under a lower minimum may not have that much.
    let kept = least(&at_least_minimum(params, held, kept).value(), &whole);
    (whole.saturating_sub(&kept), Some(held.with_value(&kept)))
}

/// `like` with another value, whose ada is raised to the minimum if need be.
pub(crate) fn at_least_minimum(params: &ProtocolParams, like: &Output, mut value: Value) -> Output {
    // More ada may take more bytes, which raises the minimum again. An amount has only five widths.
    loop {
        let output = like.with_value(&value);
        match params.min_lovelace(&output) {
            minimum if minimum > value.lovelace => value.lovelace = minimum,
            _ => return output,
        }
    }
}

/// The smaller quantity of each asset.
pub(crate) fn least(a: &Value, b: &Value) -> Value {
    a.saturating_sub(&a.saturating_sub(b))
}

impl<C> Encode<C> for Terms {
    fn encode<W: encode::Write>(&self, e: &mut Encoder<W>, _: &mut C) -> Result<(), encode::Error<W::Error>> {
        e.encode((ByteVec::from(self.debit.to_datum().to_cbor()), self.coins_per_utxo_byte))?.ok()
    }
}

impl<'b, C> Decode<'b, C> for Terms {
    fn decode(d: &mut Decoder<'b>, _: &mut C) -> Result<Self, decode::Error> {
        let (datum, coins_per_utxo_byte): (ByteVec, _) = d.decode()?;
        let datum = PlutusData::decode(&datum).map_err(decode::Error::message)?;
        let debit = Debit::from_datum(&datum).map_err(decode::Error::message)?;
        Ok(Self {
            debit: debit.ok_or_else(|| decode::Error::message("expected a debit"))?,
            coins_per_utxo_byte,
        })
    }
}
