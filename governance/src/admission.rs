//! The rules that the layer adds to a transaction. One that breaks any is invalid, so a mistake costs nothing.
//!
//! None reads history or auxiliary data: a repair costs the same however old its fault, and a redaction
//! never changes the state.

use std::collections::BTreeSet;

use reparo_ledger::{Address, Datum, LedgerState, Output, OutputRef, PlutusData, Tx, Value};
use reparo_primitives::Lovelace;

use crate::{
    BALLOT_PLACES, Case, Debit, Docket, PolicyVersion, Proposal, Repair, RepairError, RepairKind,
    RepairState, Rules, Status, docket::Terms, proposal::shape, state::total_ada,
};

/// What a proposal would cost now.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quote {
    /// Doubles with each place taken.
    pub price: Lovelace,
    pub bond: Lovelace,
    pub bounty: Lovelace,
    pub least_deposit: Lovelace,
    /// Still enough if one other proposal gets in first. More would let a thief shelter coins in a deposit.
    pub most_deposit: Lovelace,
    /// The ada that counts against `maxMoved`: all of the targets, or what a debit takes from them.
    pub moved: Lovelace,
}

/// A proposal that has passed every rule but those of its transaction.
struct Assessed {
    proposal: Proposal,
    terms: Option<Terms>,
    consumed: Vec<Output>,
    quote: Quote,
}

impl RepairState {
    /// What [`admit`](Self::admit) finds, without the terms of a debit.
    pub fn check_tx(
        &self,
        rules: &Rules,
        ledger: &LedgerState,
        tx: &Tx,
    ) -> Result<Option<Case>, RepairError> {
        Ok(self.admit(rules, ledger, tx)?.map(|docket| docket.case))
    }

    /// Judges `tx` against the state before it. `Some` is what to [`file`](Self::file) if the ledger takes it.
    pub fn admit(&self, rules: &Rules, ledger: &LedgerState, tx: &Tx) -> Result<Option<Docket>, RepairError> {
        if !rules.is_active(ledger.epoch()) {
            return Ok(None);
        }
        for output in tx.body().inputs.iter().chain(&tx.body().collateral) {
            if let Some(proposal) = self.locked_by(output) {
                return Err(RepairError::Locked { output: *output, proposal });
            }
        }
        let Some((deposit_ref, deposit)) = find_deposit(rules, tx)? else { return Ok(None) };
        let (rules, datum) = (rules.at(ledger.epoch()), read_deposit(deposit)?);
        let unspent_after = |target: &OutputRef| match tx.body().inputs.contains(target) {
            true => Err(RepairError::TargetNotUnspent(*target)),
            false => Ok(()),
        };
        let Assessed { proposal, terms, consumed, quote } = match Debit::from_datum(&datum)? {
            Some(debit) => {
                debit.takes.iter().try_for_each(|(target, _)| unspent_after(target))?;
                self.assess_debit(rules, ledger, debit)?
            }
            None => {
                let proposal = Proposal::from_datum(&datum)?;
                proposal.repair.targets().iter().try_for_each(unspent_after)?;
                self.assess(rules, ledger, proposal)?
            }
        };
        let deposit = deposit.lovelace();
        if !(quote.least_deposit..=quote.most_deposit).contains(&deposit) {
            return Err(RepairError::DepositAmount { found: deposit, quote });
        }
        let case = Case {
            id: tx.id(),
            proposal,
            proposed_in: ledger.epoch(),
            deposit_ref,
            deposit,
            price: quote.price,
            bond: quote.bond,
            consumed,
            status: Status::Pending,
            rounds: Vec::new(),
        };
        Ok(Some(Docket { case, terms }))
    }

    /// Applies every rule that does not depend on the proposing transaction, and prices the proposal.
    pub fn quote(
        &self,
        rules: &Rules,
        ledger: &LedgerState,
        proposal: &Proposal,
    ) -> Result<Quote, RepairError> {
        Ok(self.assess(rules.at(ledger.epoch()), ledger, proposal.clone())?.quote)
    }

    /// The same for a debit, with the reassignment that it amounts to now.
    pub fn quote_debit(
        &self,
        rules: &Rules,
        ledger: &LedgerState,
        debit: &Debit,
    ) -> Result<(Quote, Repair), RepairError> {
        let assessed = self.assess_debit(rules.at(ledger.epoch()), ledger, debit.clone())?;
        Ok((assessed.quote, assessed.proposal.repair))
    }

    fn assess(
        &self,
        rules: &Rules,
        ledger: &LedgerState,
        proposal: Proposal,
    ) -> Result<Assessed, RepairError> {
        let repair = &proposal.repair;
        check_form(rules, repair.kind(), &proposal.return_address, repair.outputs().len())?;
        let consumed = self.resolve_targets(ledger, repair.targets().iter(), false)?;
        check_outputs(rules, ledger, repair.outputs())?;
        check_conserved(consumed.iter().map(Output::value), repair.outputs())?;
        self.check_no_twin(rules, |open| open.terms.is_none() && open.case.proposal.repair == *repair)?;
        let quote = self.price(rules, &proposal, total_ada(&consumed))?;
        Ok(Assessed { proposal, terms: None, consumed, quote })
    }

    fn assess_debit(
        &self,
        rules: &Rules,
        ledger: &LedgerState,
        debit: Debit,
    ) -> Result<Assessed, RepairError> {
        if rules.version() < PolicyVersion::V2 {
            return Err(RepairError::Deposit(
                "a debit needs a policy of version 2, and this network's is version 1",
            ));
        }
        let Debit { return_address, bounty, takes, payouts, .. } = debit.clone();
        check_form(rules, RepairKind::Reassign, &return_address, takes.len().saturating_add(payouts.len()))?;
        let held = self.resolve_targets(ledger, takes.iter().map(|(target, _)| target), true)?;
        let fits = |((_, amount), held): (&(_, Value), &Output)| {
            *amount != Value::default() && held.value().checked_sub(amount).is_some()
        };
        if !takes.iter().zip(&held).all(fits) {
            return Err(shape("each take", "more than nothing, and no more than its target holds").into());
        }
        check_conserved(takes.iter().map(|(_, amount)| amount.clone()), &payouts)?;
        let is_twin = |open: &Debit| {
            (&open.takes, &open.payouts, open.hold, &open.recovers)
                == (&takes, &payouts, debit.hold, &debit.recovers)
        };
        self.check_no_twin(rules, |open| open.debit().is_some_and(is_twin))?;
        let terms = Terms { debit, coins_per_utxo_byte: ledger.params().coins_per_utxo_byte };
        let unspent = |target: &OutputRef| ledger.output(target).cloned();
        let (repair, consumed) = (terms.resolve(rules, ledger.params(), unspent, Lovelace(u64::MAX)))
            .ok_or(RepairError::Deposit("the debit takes too little to make valid payouts and remainders"))?;
        check_outputs(rules, ledger, repair.outputs().get(..payouts.len()).unwrap_or_default())?;
        let moved = terms.debit.moved_between(&consumed, repair.outputs());
        let proposal = Proposal { return_address, bounty, repair };
        let quote = Quote { moved, ..self.price(rules, &proposal, total_ada(&consumed))? };
        Ok(Assessed { proposal, terms: Some(terms), consumed, quote })
    }

    fn resolve_targets<'t>(
        &self,
        ledger: &LedgerState,
        targets: impl Iterator<Item = &'t OutputRef>,
        is_debit: bool,
    ) -> Result<Vec<Output>, RepairError> {
        let mut seen = BTreeSet::new();
        let resolve = |target: &OutputRef| {
            if !seen.insert(*target) {
                return Err(RepairError::DuplicateTarget(*target));
            }
            // Overlap with an undecided proposal is allowed, or a sham one could block a repair. A debit may
            // also queue behind an approved one, as it can take from the remainder.
            let reserves = |Docket { case, terms }: &&Docket| {
                let is_final = case.status == Status::Approved && !(is_debit && terms.is_some());
                case.deposit_ref == *target || (is_final && case.proposal.repair.targets().contains(target))
            };
            match self.dockets().find(reserves) {
                Some(open) => Err(RepairError::TargetReserved { target: *target, proposal: open.case.id }),
                None => ledger.output(target).cloned().ok_or(RepairError::TargetNotUnspent(*target)),
            }
        };
        targets.map(resolve).collect()
    }

    fn check_no_twin(&self, rules: &Rules, is_equal: impl Fn(&Docket) -> bool) -> Result<(), RepairError> {
        let has_failed = |case: &Case| case.status.is_decided() && case.status != Status::Approved;
        let counts = |open: &&Docket| rules.version() < PolicyVersion::V2 || !has_failed(&open.case);
        match self.dockets().filter(counts).find(|open| is_equal(open)) {
            Some(twin) => Err(RepairError::Duplicate(twin.case.id)),
            None => Ok(()),
        }
    }

    fn price(&self, rules: &Rules, proposal: &Proposal, held: Lovelace) -> Result<Quote, RepairError> {
        let (policy, bounty) = (&rules.policy, proposal.bounty);
        if self.places_taken as usize >= BALLOT_PLACES {
            return Err(RepairError::BallotFull);
        }
        if bounty > policy.max_bounty {
            return Err(RepairError::Bounty { bounty, limit: policy.max_bounty });
        }
        let rate = proposal
            .repair
            .has_hold()
            .then(|| policy.hold_bond.ok_or(RepairError::HoldForbidden))
            .transpose()?;
        let checked = || {
            let bond = match rate {
                Some(rate) => policy.min_deposit.checked_add(Lovelace(rate.mul_ceil(held.0)?))?,
                None => Lovelace::ZERO,
            };
            let price = policy.min_deposit.checked_mul(1u64.checked_shl(self.places_taken)?)?;
            let least_deposit = Lovelace::checked_sum([price, bond, bounty])?;
            Some(Quote {
                price,
                bond,
                bounty,
                least_deposit,
                most_deposit: least_deposit.checked_add(price)?,
                moved: held,
            })
        };
        checked().ok_or(RepairError::Overflow)
    }
}

/// The one output to the repair address, if the transaction makes a proposal.
fn find_deposit<'t>(rules: &Rules, tx: &'t Tx) -> Result<Option<(OutputRef, &'t Output)>, RepairError> {
    if tx.body().collateral_return.as_ref().is_some_and(|output| rules.is_deposit(output)) {
        return Err(RepairError::Deposit("a collateral return may not go to the repair address"));
    }
    let mut deposits = tx.produced().filter(|(_, output)| rules.is_deposit(output));
    match (deposits.next(), deposits.next()) {
        (deposit, None) => Ok(deposit),
        _ => Err(RepairError::Deposit("a transaction may have only one output to the repair address")),
    }
}

fn read_deposit(deposit: &Output) -> Result<PlutusData, RepairError> {
    if !deposit.value().is_ada_only() || deposit.script().is_some() {
        return Err(RepairError::Deposit(
            "the output to the repair address must hold only ada, and no script",
        ));
    }
    match deposit.datum() {
        Some(Datum::Inline(datum)) => Ok(datum),
        _ => Err(RepairError::Deposit(
            "the output to the repair address needs the proposal as its inline datum",
        )),
    }
}

fn check_form(
    rules: &Rules,
    kind: RepairKind,
    return_address: &Address,
    outputs: usize,
) -> Result<(), RepairError> {
    rules.policy.rule(kind).ok_or(RepairError::KindForbidden(kind))?;
    let foreign = return_address.is_byron() || return_address.network() != rules.repair_address.network();
    if foreign || *return_address == rules.repair_address {
        return Err(RepairError::ReturnAddress(return_address.clone()));
    }
    // A settlement numbers its outputs and the refund in 16 bits.
    u16::try_from(outputs)
        .map(drop)
        .map_err(|_| RepairError::Deposit("a repair may make at most 65,535 outputs"))
}

fn check_outputs(rules: &Rules, ledger: &LedgerState, outputs: &[Output]) -> Result<(), RepairError> {
    outputs.iter().enumerate().try_for_each(|(index, output)| match rules.is_deposit(output) {
        true => Err(RepairError::OutputToRepairAddress { index }),
        false => {
            ledger.check_output(output).map_err(|cause| RepairError::Output { index, cause: cause.into() })
        }
    })
}

fn check_conserved(taken: impl Iterator<Item = Value>, outputs: &[Output]) -> Result<(), RepairError> {
    let totals = Value::checked_sum(taken).zip(Value::checked_sum(outputs.iter().map(Output::value)));
    let (targets, outputs) = totals.ok_or(RepairError::Overflow)?;
    if targets == outputs { Ok(()) } else { Err(RepairError::NotConserved { targets, outputs }) }
}
