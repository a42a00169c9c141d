//! A proposal to take so much from each target and pay it out, and its form as an inline datum.
//!
//! ```cddl
//! proposal = #6.121([return_address: bytes, bounty: uint, debit])
//! debit    = #6.123([takes: [+ take], payouts: [+ bytes], hold: 0 / 1, recovers: [* [tx_id, index]]])
//! take     = [tx_id, index, lovelace: uint, {* policy => {+ name => quantity}}]
//! ```

use std::collections::BTreeMap;

use reparo_ledger::{
    Address, AssetId, AssetName, Datum, Output, OutputRef,
    PlutusData::{self, Constr, List, Map},
    Value,
};
use reparo_primitives::{Hash28, Lovelace, cbor::DecodeError};

use crate::{
    Case, DatumError, Rules,
    proposal::{
        bytes, envelope, fields, items, non_empty, output_ref, read_envelope, read_hold, read_outputs, shape,
    },
    settlement_id,
    state::total_ada,
};

const CONSTRUCTOR: u64 = 2;

/// It needs policy version 2, whose `reassign` rule governs it.
///
/// Its [`Case`] holds the reassignment that it amounts to: the payouts, and then what each target keeps. The
/// targets that keep something come first.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Debit {
    pub return_address: Address,
    pub bounty: Lovelace,
    /// The most that it takes from each target.
    pub takes: Vec<(OutputRef, Value)>,
    /// They hold as much as the takes.
    pub payouts: Vec<Output>,
    pub hold: bool,
    /// The stolen outputs whose value it claims to take back.
    pub recovers: Vec<OutputRef>,
}

/// What a debit does to one target.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seizure {
    pub target: OutputRef,
    pub held: Output,
    pub taken: Value,
    /// `None` if it takes all.
    pub remainder: Option<(OutputRef, Output)>,
}

impl Debit {
    pub fn new(return_address: Address, takes: Vec<(OutputRef, Value)>, payouts: Vec<Output>) -> Self {
        Self { return_address, bounty: Lovelace::ZERO, takes, payouts, hold: false, recovers: Vec::new() }
    }

    /// The debit that a deposit proposed, if it proposed one.
    pub fn of_deposit(deposit: &Output) -> Option<Self> {
        let Some(Datum::Inline(datum)) = deposit.datum() else { return None };
        Self::from_datum(&datum).ok().flatten()
    }

    /// `None` if the datum asks for another kind of repair.
    pub fn from_datum(datum: &PlutusData) -> Result<Option<Self>, DatumError> {
        let Some(terms) = fields(datum, 0).and_then(|all| fields(all.get(2)?, CONSTRUCTOR)) else {
            return Ok(None);
        };
        let [takes, payouts, hold, recovers] = terms else {
            return Err(shape("a debit", "constructor 2 of [takes, payouts, hold, recovers]"));
        };
        let recovers =
            items(recovers).and_then(|all| all.iter().map(|one| output_ref(items(one)?)).collect());
        let (return_address, bounty) = read_envelope(datum)?;
        Ok(Some(Self {
            return_address,
            bounty,
            takes: non_empty(takes, read_take)
                .ok_or(shape("the takes", "a non-empty list of [transaction id, index, lovelace, assets]"))?,
            payouts: read_outputs(payouts)?,
            hold: read_hold(hold)?,
            recovers: recovers.ok_or(shape("recovers", "a list of [32-byte transaction id, index] lists"))?,
        }))
    }

    pub fn to_datum(&self) -> PlutusData {
        let named =
            |output: &OutputRef| vec![PlutusData::bytes(output.tx), PlutusData::integer(output.index)];
        let take = |(target, amount): &(OutputRef, Value)| {
            List([named(target), vec![PlutusData::integer(amount.lovelace.0), assets(amount)]].concat())
        };
        let terms = vec![
            List(self.takes.iter().map(take).collect()),
            List(self.payouts.iter().map(|payout| PlutusData::bytes(payout.cbor())).collect()),
            PlutusData::integer(u8::from(self.hold)),
            List(self.recovers.iter().map(named).map(List).collect()),
        ];
        envelope(&self.return_address, self.bounty, Constr(CONSTRUCTOR, terms))
    }

    /// The output that makes this proposal, when a transaction holds it.
    pub fn deposit_output(&self, rules: &Rules, deposit: Lovelace) -> Result<Output, DecodeError> {
        Output::from_parts(
            &rules.repair_address,
            &deposit.into(),
            Some(&Datum::Inline(self.to_datum())),
            None,
        )
    }

    /// Whether it claims to take back any of these outputs.
    pub fn recovers_any(&self, stolen: &[OutputRef]) -> bool {
        self.recovers.iter().any(|output| stolen.contains(output))
    }

    /// What it does to each target of its case.
    pub fn seizures<'c>(&self, case: &'c Case) -> impl Iterator<Item = Seizure> + use<'c> {
        let (repair, tx) = (&case.proposal.repair, settlement_id(case.id));
        let made = (0..=u16::MAX).map(move |index| OutputRef { tx, index }).zip(repair.outputs());
        let mut remainders = made.skip(self.payouts.len());
        repair.targets().iter().zip(&case.consumed).map(move |(target, held)| {
            let remainder = remainders.next().map(|(reference, output)| (reference, output.clone()));
            let kept = remainder.as_ref().map(|(_, output)| output.value()).unwrap_or_default();
            Seizure {
                target: *target,
                held: held.clone(),
                taken: held.value().saturating_sub(&kept),
                remainder,
            }
        })
    }

    /// The ada that it takes from the targets of its case, which is what `maxMoved` counts.
    pub fn moved(&self, case: &Case) -> Lovelace {
        self.moved_between(&case.consumed, case.proposal.repair.outputs())
    }

    pub(crate) fn moved_between(&self, consumed: &[Output], outputs: &[Output]) -> Lovelace {
        let remainders = outputs.get(self.payouts.len()..).unwrap_or_default();
        Lovelace(total_ada(consumed).0.saturating_sub(total_ada(remainders).0))
    }
}

fn assets(value: &Value) -> PlutusData {
    let mut policies = BTreeMap::<Hash28, Vec<_>>::new();
    for (asset, quantity) in value.assets() {
        let entry = (PlutusData::bytes(asset.name.as_bytes()), PlutusData::integer(*quantity));
        policies.entry(asset.policy).or_default().push(entry);
    }
    Map(policies.into_iter().map(|(policy, names)| (PlutusData::bytes(policy), Map(names))).collect())
}

fn read_take(take: &PlutusData) -> Option<(OutputRef, Value)> {
    let (target, [lovelace, Map(policies)]) = items(take)?.split_at_checked(2)? else { return None };
    let mut amount = Value::from(Lovelace(lovelace.as_u64()?));
    for (policy, names) in policies {
        let Map(names) = names else { return None };
        for (name, quantity) in names {
            let asset =
                AssetId { policy: Hash28::from_slice(bytes(policy)?)?, name: AssetName::new(bytes(name)?)? };
            let quantity =
                quantity.as_u64().filter(|quantity| *quantity > 0 && amount.quantity(&asset) == 0)?;
            amount = amount.with_asset(asset, quantity);
        }
    }
    Some((output_ref(target)?, amount))
}
