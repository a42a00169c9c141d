//! Compiles "replace this past transaction" into a plain reassignment, and checks one that claims to be that.
//!
//! No consensus rule calls it: it reads history, and its answer is advice to voters. The cascade of a
//! transaction is that transaction and all that descend from it by spending. Undoing it takes away their
//! unspent outputs, restores what the descendants brought in from outside, and leaves the first one's
//! inputs, less every fee, to the proposer's choice.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet, VecDeque},
};

use reparo_ledger::{Address, Output, OutputRef, ProtocolParams, Tx, Value};
use reparo_primitives::{Lovelace, TxId};

use crate::{ProposalId, Reassignment};

/// Bounds the work that one claim can ask of every node.
const MAX_TXS: usize = 500;
/// Inputs and outputs, over all those transactions.
const MAX_LINKS: usize = 4_000;

/// What took an output from the UTxO set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spender {
    Tx(TxId),
    Settlement(ProposalId),
}

/// A chain up to one moment. What came later must stay hidden, or nodes would judge a claim differently.
pub trait History {
    type Error;

    fn tx(&self, id: TxId) -> Result<Option<Tx>, Self::Error>;

    /// Spent or not, and whether a transaction, a settlement or genesis made it.
    fn output(&self, reference: &OutputRef) -> Result<Option<Output>, Self::Error>;

    fn spender(&self, reference: &OutputRef) -> Result<Option<Spender>, Self::Error>;

    fn is_proposal(&self, tx: TxId) -> Result<bool, Self::Error>;
}

/// Why a transaction cannot be replaced.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum CascadeError {
    #[error("transaction {0} is not in a block")]
    UnknownTx(TxId),
    #[error("transaction {tx} {did}, which a reassignment cannot undo")]
    Irreversible { tx: TxId, did: &'static str },
    #[error("transaction {0} is itself a repair proposal")]
    IsProposal(TxId),
    #[error("repair {proposal} has already taken {output}")]
    AlreadyRepaired { output: OutputRef, proposal: ProposalId },
    #[error("the cascade paid {fees} lovelace in fees, more than the replaced inputs' {inputs} can bear")]
    FeesTooHigh { fees: Lovelace, inputs: Lovelace },
    #[error("the cascade has more than {MAX_TXS} transactions, or more than {MAX_LINKS} inputs and outputs")]
    TooLarge,
    #[error("the cascade's amounts add up to more than 64 bits hold")]
    Overflow,
}

/// How a reassignment differs from the cascade that it claims to undo.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Mismatch {
    #[error("it takes {0}, which is not an unspent output of the cascade")]
    ExtraTarget(OutputRef),
    #[error("it leaves {0}, an unspent output of the cascade")]
    MissingTarget(OutputRef),
    #[error("it does not restore {0}, which the cascade took from outside")]
    NotRestored(OutputRef),
}

/// One transaction of a cascade.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step {
    pub id: TxId,
    pub fee: Lovelace,
    pub inputs: Vec<(OutputRef, Output)>,
    /// Each with the step that spent it.
    pub outputs: Vec<(OutputRef, Output, Option<TxId>)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cascade {
    root: Step,
    /// Nearest first.
    descendants: Vec<Step>,
}

impl Cascade {
    /// The outer error is the history's own, and says nothing of the transaction.
    pub fn derive<H: History>(history: &H, replaced: TxId) -> Result<Result<Self, CascadeError>, H::Error> {
        let (mut queue, mut seen) = (VecDeque::from([replaced]), BTreeSet::from([replaced]));
        let (mut steps, mut links) = (Vec::new(), MAX_LINKS);
        while let Some(id) = queue.pop_front() {
            let step = match read_step(history, id, &mut links)? {
                Ok(step) => step,
                Err(refusal) => return Ok(Err(refusal)),
            };
            queue.extend(
                step.outputs.iter().filter_map(|(.., spender)| *spender).filter(|tx| seen.insert(*tx)),
            );
            if seen.len() > MAX_TXS {
                return Ok(Err(CascadeError::TooLarge));
            }
            steps.push(step);
        }
        let cascade = Self { root: steps.remove(0), descendants: steps };
        Ok(cascade.remainder().map(|_| cascade))
    }

    /// The replaced transaction first.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        [&self.root].into_iter().chain(&self.descendants)
    }

    /// Its unspent outputs.
    pub fn targets(&self) -> impl Iterator<Item = OutputRef> {
        let outputs = self.steps().flat_map(|step| &step.outputs);
        outputs.filter(|(.., spender)| spender.is_none()).map(|(reference, ..)| *reference)
    }

    /// What the descendants spent from outside the cascade.
    pub fn restored(&self) -> impl Iterator<Item = &(OutputRef, Output)> {
        let inside: BTreeSet<TxId> = self.steps().map(|step| step.id).collect();
        let inputs = self.descendants.iter().flat_map(|step| &step.inputs);
        inputs.filter(move |(reference, _)| !inside.contains(&reference.tx))
    }

    /// The replaced transaction's inputs, less every fee.
    pub fn remainder(&self) -> Result<Value, CascadeError> {
        let (inputs, fees) = self.inputs_and_fees()?;
        inputs.checked_sub(&fees.into()).ok_or(CascadeError::FeesTooHigh { fees, inputs: inputs.lovelace })
    }

    /// The remainder as the inputs that it came from. The fees come off the largest first, down to its minimum.
    pub fn returned(
        &self,
        params: &ProtocolParams,
    ) -> Result<Vec<(OutputRef, Address, Value)>, CascadeError> {
        let (inputs, fees) = self.inputs_and_fees()?;
        let mut owed = fees.0;
        let bear = |(reference, input): &(OutputRef, Output)| {
            let mut value = input.value();
            let borne = owed.min(value.lovelace.0.saturating_sub(params.min_lovelace(input).0));
            owed = owed.saturating_sub(borne);
            value.lovelace = Lovelace(value.lovelace.0.saturating_sub(borne));
            (*reference, input.address(), value)
        };
        let mut largest_first: Vec<_> = self.root.inputs.iter().collect();
        largest_first.sort_by_key(|(_, input)| Reverse(input.lovelace()));
        let returned = largest_first.into_iter().map(bear).collect();
        if owed == 0 {
            Ok(returned)
        } else {
            Err(CascadeError::FeesTooHigh { fees, inputs: inputs.lovelace })
        }
    }

    /// Admission conserves value, so whatever else the reassignment pays out is the remainder. Who gets that
    /// is for the voters to judge.
    pub fn check(&self, claim: &Reassignment) -> Result<(), Mismatch> {
        let (ours, theirs): (BTreeSet<_>, BTreeSet<_>) =
            (self.targets().collect(), claim.targets.iter().copied().collect());
        if let Some(extra) = theirs.difference(&ours).next() {
            return Err(Mismatch::ExtraTarget(*extra));
        }
        if let Some(missing) = ours.difference(&theirs).next() {
            return Err(Mismatch::MissingTarget(*missing));
        }
        let mut unclaimed: BTreeMap<&Output, usize> = BTreeMap::new();
        for output in &claim.outputs {
            let copies = unclaimed.entry(output).or_default();
            *copies = copies.saturating_add(1);
        }
        self.restored().try_for_each(|(reference, output)| {
            let copies = unclaimed.entry(output).or_default();
            *copies = copies.checked_sub(1).ok_or(Mismatch::NotRestored(*reference))?;
            Ok(())
        })
    }

    fn inputs_and_fees(&self) -> Result<(Value, Lovelace), CascadeError> {
        let inputs = Value::checked_sum(self.root.inputs.iter().map(|(_, input)| input.value()));
        inputs.zip(Lovelace::checked_sum(self.steps().map(|step| step.fee))).ok_or(CascadeError::Overflow)
    }
}

/// Takes the step's inputs and outputs off `links`.
fn read_step<H: History>(
    history: &H,
    id: TxId,
    links: &mut usize,
) -> Result<Result<Step, CascadeError>, H::Error> {
    let Some(tx) = history.tx(id)? else { return Ok(Err(CascadeError::UnknownTx(id))) };
    if let Some(did) = irreversible(&tx) {
        return Ok(Err(CascadeError::Irreversible { tx: id, did }));
    }
    if history.is_proposal(id)? {
        return Ok(Err(CascadeError::IsProposal(id)));
    }
    let body = tx.body();
    let Some(left) = links.checked_sub(body.inputs.len().saturating_add(body.outputs.len())) else {
        return Ok(Err(CascadeError::TooLarge));
    };
    *links = left;
    let mut step = Step { id, fee: body.fee, inputs: Vec::new(), outputs: Vec::new() };
    for reference in &body.inputs {
        let Some(input) = history.output(reference)? else {
            return Ok(Err(CascadeError::UnknownTx(reference.tx)));
        };
        step.inputs.push((*reference, input));
    }
    for (reference, output) in tx.produced() {
        let spender = match history.spender(&reference)? {
            None => None,
            Some(Spender::Tx(tx)) => Some(tx),
            Some(Spender::Settlement(proposal)) => {
                return Ok(Err(CascadeError::AlreadyRepaired { output: reference, proposal }));
            }
        };
        step.outputs.push((reference, output.clone(), spender));
    }
    Ok(Ok(step))
}

/// What a transaction did beside moving outputs and paying a fee.
fn irreversible(tx: &Tx) -> Option<&'static str> {
    let body = tx.body();
    let effects = [
        (!tx.is_valid(), "lost its collateral"),
        (!body.mint.is_empty(), "mints or burns tokens"),
        (!body.withdrawals.is_empty(), "withdraws rewards"),
        (body.donation > Lovelace::ZERO, "donates to the treasury"),
        (!body.certificates.is_empty(), "has certificates"),
    ];
    effects.into_iter().find_map(|(happened, did)| happened.then_some(did))
}
