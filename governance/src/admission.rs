//! The rules that the layer adds to a transaction. One that breaks any is invalid, so a mistake costs nothing.
//!
//! None reads history or auxiliary data: a repair costs the same however old its fault, and a redaction
//! never changes the state.

use std::collections::BTreeSet;

use reparo_ledger::{Address, Datum, LedgerState, Output, OutputRef, Tx, TxError, Value};
use reparo_primitives::Lovelace;

use crate::{
    BALLOT_PLACES, Case, DatumError, Proposal, ProposalId, Repair, RepairKind, RepairState, Rules, Status,
    state::total_ada,
};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum RepairError {
    #[error("OutputLocked: {output} is frozen by repair proposal {proposal}; wait for its outcome")]
    Locked { output: OutputRef, proposal: ProposalId },
    #[error("MalformedProposal: {0}")]
    Deposit(&'static str),
    #[error("MalformedProposal: {0}")]
    Datum(#[from] DatumError),
    #[error("RepairKindForbidden: this network's policy does not allow {0} repairs")]
    KindForbidden(RepairKind),
    #[error("HoldForbidden: this network's policy does not allow holds; propose without one")]
    HoldForbidden,
    #[error(
        "BadReturnAddress: {0} must be a Shelley payment address of this network, and not the repair address"
    )]
    ReturnAddress(Address),
    #[error("DuplicateTarget: {0} is listed twice")]
    DuplicateTarget(OutputRef),
    #[error("TargetNotUnspent: {0} does not exist, is spent, or is spent by this very transaction")]
    TargetNotUnspent(OutputRef),
    #[error("TargetReserved: {target} is the deposit or an approved target of proposal {proposal}")]
    TargetReserved { target: OutputRef, proposal: ProposalId },
    #[error("BadRepairOutput: output {index} of the repair breaks a ledger rule: {cause}")]
    Output { index: usize, cause: Box<TxError> },
    #[error("BadRepairOutput: output {index} of the repair goes to the repair address")]
    OutputToRepairAddress { index: usize },
    #[error("RepairValueNotConserved: the targets hold {targets}, but the outputs hold {outputs}")]
    NotConserved { targets: Value, outputs: Value },
    #[error("RepairValueNotConserved: the amounts add up to more than 64 bits hold")]
    Overflow,
    #[error("DuplicateProposal: open proposal {0} asks for the same repair; vote on that one")]
    Duplicate(ProposalId),
    #[error("BallotFull: all {BALLOT_PLACES} places of the next ballot are taken; propose in the next epoch")]
    BallotFull,
    #[error("BountyTooLarge: the bounty is {bounty} lovelace, and the policy allows {limit}")]
    Bounty { bounty: Lovelace, limit: Lovelace },
    #[error(
        "WrongDeposit: the deposit is {found} lovelace and must be from {} to {} (price {}, bond {}, bounty {})",
        .quote.least_deposit, .quote.most_deposit, .quote.price, .quote.bond, .quote.bounty
    )]
    DepositAmount { found: Lovelace, quote: Quote },
}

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
    /// The ada in the targets.
    pub moved: Lovelace,
}

impl RepairState {
    /// Judges `tx` against the state before it. `Some` is the case to [`open`](Self::open) if the ledger takes it.
    pub fn check_tx(
        &self,
        rules: &Rules,
        ledger: &LedgerState,
        tx: &Tx,
    ) -> Result<Option<Case>, RepairError> {
        if !rules.is_active(ledger.epoch()) {
            return Ok(None);
        }
        for output in tx.body().inputs.iter().chain(&tx.body().collateral) {
            if let Some(proposal) = self.locked_by(output) {
                return Err(RepairError::Locked { output: *output, proposal });
            }
        }
        let Some((deposit_ref, deposit)) = find_deposit(rules, tx)? else { return Ok(None) };
        let proposal = read_deposit(deposit)?;
        if let Some(spent) = proposal.repair.targets().iter().find(|target| tx.body().inputs.contains(target))
        {
            return Err(RepairError::TargetNotUnspent(*spent));
        }
        let (quote, consumed) = self.assess(rules, ledger, &proposal)?;
        let deposit = deposit.lovelace();
        if !(quote.least_deposit..=quote.most_deposit).contains(&deposit) {
            return Err(RepairError::DepositAmount { found: deposit, quote });
        }
        Ok(Some(Case {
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
        }))
    }

    /// Applies every rule that does not depend on the proposing transaction, and prices the proposal.
    pub fn quote(
        &self,
        rules: &Rules,
        ledger: &LedgerState,
        proposal: &Proposal,
    ) -> Result<Quote, RepairError> {
        self.assess(rules, ledger, proposal).map(|(quote, _)| quote)
    }

    fn assess(
        &self,
        rules: &Rules,
        ledger: &LedgerState,
        proposal: &Proposal,
    ) -> Result<(Quote, Vec<Output>), RepairError> {
        let Proposal { return_address, repair, .. } = proposal;
        rules.policy.rule(repair.kind()).ok_or(RepairError::KindForbidden(repair.kind()))?;
        let foreign = return_address.is_byron() || return_address.network() != rules.repair_address.network();
        if foreign || *return_address == rules.repair_address {
            return Err(RepairError::ReturnAddress(return_address.clone()));
        }
        let consumed = self.resolve_targets(ledger, repair)?;
        check_outputs(rules, ledger, repair.outputs(), &consumed)?;
        if let Some(twin) = self.cases().find(|case| case.proposal.repair == *repair) {
            return Err(RepairError::Duplicate(twin.id));
        }
        Ok((self.price(rules, proposal, total_ada(&consumed))?, consumed))
    }

    fn resolve_targets(&self, ledger: &LedgerState, repair: &Repair) -> Result<Vec<Output>, RepairError> {
        let mut seen = BTreeSet::new();
        let resolve = |target: &OutputRef| {
            if !seen.insert(*target) {
                return Err(RepairError::DuplicateTarget(*target));
            }
            // Overlap with an undecided proposal is allowed, or a sham one could block a repair.
            let reserves = |case: &&Case| {
                case.deposit_ref == *target
                    || (case.status == Status::Approved && case.proposal.repair.targets().contains(target))
            };
            match self.cases().find(reserves) {
                Some(case) => Err(RepairError::TargetReserved { target: *target, proposal: case.id }),
                None => ledger.output(target).cloned().ok_or(RepairError::TargetNotUnspent(*target)),
            }
        };
        repair.targets().iter().map(resolve).collect()
    }

    fn price(&self, rules: &Rules, proposal: &Proposal, moved: Lovelace) -> Result<Quote, RepairError> {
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
                Some(rate) => policy.min_deposit.checked_add(Lovelace(rate.mul_ceil(moved.0)?))?,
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
                moved,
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

fn read_deposit(deposit: &Output) -> Result<Proposal, RepairError> {
    if !deposit.value().is_ada_only() || deposit.script().is_some() {
        return Err(RepairError::Deposit(
            "the output to the repair address must hold only ada, and no script",
        ));
    }
    match deposit.datum() {
        Some(Datum::Inline(datum)) => Ok(Proposal::from_datum(&datum)?),
        _ => Err(RepairError::Deposit(
            "the output to the repair address needs the proposal as its inline datum",
        )),
    }
}

fn check_outputs(
    rules: &Rules,
    ledger: &LedgerState,
    outputs: &[Output],
    consumed: &[Output],
) -> Result<(), RepairError> {
    for (index, output) in outputs.iter().enumerate() {
        if rules.is_deposit(output) {
            return Err(RepairError::OutputToRepairAddress { index });
        }
        ledger.check_output(output).map_err(|cause| RepairError::Output { index, cause: cause.into() })?;
    }
    let total = |outputs: &[Output]| {
        Value::checked_sum(outputs.iter().map(Output::value)).ok_or(RepairError::Overflow)
    };
    let (targets, outputs) = (total(consumed)?, total(outputs)?);
    if targets == outputs { Ok(()) } else { Err(RepairError::NotConserved { targets, outputs }) }
}
