//! Follows value forward, through transactions and repairs, to the outputs that now hold it.

use std::collections::{BTreeMap, BTreeSet};

use reparo_ledger::{Address, AssetId, Output, OutputRef, Tx, Value};
use reparo_primitives::{Lovelace, TxId};

use super::{
    Cause, Losses, add,
    flow::{draw, flow},
    lose,
};
use crate::{
    Case, Debit, History, ProposalId, Reassignment, Repair, Spender, Status, docket::least, settlement_id,
};

/// The inputs and outputs that one trail reads, which bounds the work that a claim can ask of every node.
const MAX_LINKS: usize = 1_000_000;

/// A block's height and a transaction's index in it. A settlement has no index, and comes before them all.
pub type ChainOrder = (u64, Option<u16>);

/// What a trail needs of a chain beside its [`History`].
pub trait Provenance: History {
    /// Of a transaction, or of a settlement by the id of its outputs. `None` for genesis.
    fn position(&self, id: TxId) -> Result<Option<ChainOrder>, Self::Error>;

    /// A proposal as its settlement left it.
    fn settled(&self, proposal: ProposalId) -> Result<Option<Case>, Self::Error>;
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Holding {
    pub output: Output,
    /// The part of it that is traced.
    pub share: Value,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hop {
    pub by: Spender,
    pub height: u64,
    /// The traced ada that went in.
    pub traced: Lovelace,
}

/// `stolen` is exactly `repaid`, the shares of the holdings, and the losses.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trail {
    /// The outputs that it began with.
    pub starts: Vec<OutputRef>,
    pub stolen: Value,
    /// What enacted repairs of this theft have taken back.
    pub repaid: Value,
    /// The unspent outputs that it reached.
    pub holdings: BTreeMap<OutputRef, Holding>,
    pub losses: Losses,
    /// In chain order.
    pub hops: Vec<Hop>,
}

/// How a debit goes beyond the theft that it claims to recover.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("it takes {taken} from {target}, whose traced share is {share}")]
#[non_exhaustive]
pub struct Excess {
    pub target: OutputRef,
    pub taken: Value,
    pub share: Value,
}

type Reached = BTreeMap<OutputRef, Holding>;

struct Tracer<'h, H> {
    history: &'h H,
    trail: Trail,
    starts: BTreeSet<OutputRef>,
    /// Spent outputs with a share, by what spent them.
    waiting: BTreeMap<(Option<ChainOrder>, TxId), (Spender, Reached)>,
    links: usize,
    ends_at_replacement: bool,
}

impl Trail {
    /// An output that `history` does not have counts for nothing.
    pub fn follow<H: Provenance>(history: &H, stolen: &[OutputRef]) -> Result<Self, H::Error> {
        Self::run(history, stolen, true)
    }

    /// The same, but value that a replacement of the theft took back is followed on, and not counted as repaid.
    pub fn follow_past_replacement<H: Provenance>(
        history: &H,
        stolen: &[OutputRef],
    ) -> Result<Self, H::Error> {
        Self::run(history, stolen, false)
    }

    fn run<H: Provenance>(
        history: &H,
        stolen: &[OutputRef],
        ends_at_replacement: bool,
    ) -> Result<Self, H::Error> {
        let starts: BTreeSet<_> = stolen.iter().copied().collect();
        let trail = Self { starts: starts.iter().copied().collect(), ..Self::default() };
        let mut tracer =
            Tracer { history, trail, starts, waiting: BTreeMap::new(), links: 0, ends_at_replacement };
        for start in tracer.starts.clone() {
            if let Some(output) = history.output(&start)? {
                add(&mut tracer.trail.stolen, &output.value());
                tracer.place(start, &output, &output.value())?;
            }
        }
        while let Some(((position, id), (by, reached))) = tracer.waiting.pop_first() {
            let traced = total(&reached);
            if tracer.links > MAX_LINKS {
                lose(&mut tracer.trail.losses, Cause::Untraced, &traced, id);
                continue;
            }
            let height = position.map_or(0, |(height, _)| height);
            tracer.trail.hops.push(Hop { by, height, traced: traced.lovelace });
            let was_followed = match by {
                Spender::Tx(id) => history.tx(id)?.map(|tx| tracer.through_tx(&tx, reached)),
                Spender::Settlement(id) => {
                    history.settled(id)?.map(|case| tracer.through_repair(&case, reached))
                }
            };
            if was_followed.transpose()?.is_none() {
                lose(&mut tracer.trail.losses, Cause::Untraced, &traced, id);
            }
        }
        Ok(tracer.trail)
    }

    /// Passes a debit that takes no more than its share from any output. Who gets it is for the voters to judge.
    pub fn check(&self, debit: &Debit) -> Result<(), Box<Excess>> {
        debit.takes.iter().try_for_each(|(target, taken)| {
            let share = self.holdings.get(target).map(|holding| holding.share.clone()).unwrap_or_default();
            match share.checked_sub(taken) {
                Some(_) => Ok(()),
                None => Err(Excess { target: *target, taken: taken.clone(), share }.into()),
            }
        })
    }
}

/// The address of a transaction's first input, which is where a recovery pays unless it is told otherwise.
pub fn first_payer<H: History>(history: &H, tx: TxId) -> Result<Option<Address>, H::Error> {
    let Some(input) = history.tx(tx)?.and_then(|tx| tx.consumed().next().copied()) else { return Ok(None) };
    Ok(history.output(&input)?.map(|output| output.address()))
}

fn total(reached: &Reached) -> Value {
    let mut total = Value::default();
    reached.values().for_each(|holding| add(&mut total, &holding.share));
    total
}

impl<H: Provenance> Tracer<'_, H> {
    fn reach(&mut self, reference: OutputRef, output: &Output, share: &Value) -> Result<(), H::Error> {
        if self.starts.contains(&reference) {
            // It is traced whole already, so this much was counted twice.
            self.trail.stolen = self.trail.stolen.saturating_sub(share);
            return Ok(());
        }
        if *share == Value::default() { Ok(()) } else { self.place(reference, output, share) }
    }

    fn place(&mut self, reference: OutputRef, output: &Output, share: &Value) -> Result<(), H::Error> {
        let reached = match self.history.spender(&reference)? {
            None => &mut self.trail.holdings,
            Some(by) => {
                let id = match by {
                    Spender::Tx(id) => id,
                    Spender::Settlement(proposal) => settlement_id(proposal),
                };
                &mut self.waiting.entry((self.history.position(id)?, id)).or_insert((by, Reached::new())).1
            }
        };
        let empty = || Holding { output: output.clone(), share: Value::default() };
        add(&mut reached.entry(reference).or_insert_with(empty).share, share);
        Ok(())
    }

    /// Each with its share, oldest first.
    fn inputs<'r>(
        &self,
        references: impl Iterator<Item = &'r OutputRef>,
        mut reached: Reached,
    ) -> Result<Vec<(Output, Value)>, H::Error> {
        let mut references: Vec<_> = references.map(|reference| (None, reference)).collect();
        if references.len() > 1 {
            for (position, reference) in &mut references {
                *position = self.history.position(reference.tx)?;
            }
            references.sort_unstable();
        }
        let input = |(_, reference)| match reached.remove(reference) {
            Some(Holding { output, share }) => Some(Ok((output, share))),
            None => self.history.output(reference).map(|clean| Some((clean?, Value::default()))).transpose(),
        };
        references.into_iter().filter_map(input).collect()
    }

    fn spread(
        &mut self,
        id: TxId,
        inputs: &[(Output, Value)],
        made: Vec<(OutputRef, &Output)>,
        sinks: Vec<(Cause, Value)>,
    ) -> Result<(), H::Error> {
        self.links = self.links.saturating_add(inputs.len()).saturating_add(made.len());
        let outputs: Vec<_> = made.iter().map(|(_, output)| *output).collect();
        let (causes, sinks): (Vec<_>, Vec<_>) = sinks.into_iter().unzip();
        let mut shares = flow(inputs, &outputs, &sinks).into_iter();
        for ((reference, output), share) in made.into_iter().zip(&mut shares) {
            self.reach(reference, output, &share)?;
        }
        causes
            .into_iter()
            .zip(shares)
            .for_each(|(cause, share)| lose(&mut self.trail.losses, cause, &share, id));
        Ok(())
    }

    fn through_tx(&mut self, tx: &Tx, reached: Reached) -> Result<(), H::Error> {
        let (inputs, body) = (self.inputs(tx.consumed(), reached)?, tx.body());
        let sum = |amounts: &mut dyn Iterator<Item = Lovelace>| {
            amounts.fold(0u64, |sum, more| sum.saturating_add(more.0))
        };
        let spent = sum(&mut inputs.iter().map(|(input, _)| input.lovelace()));
        let made = sum(&mut tx.produced().map(|(_, output)| output.lovelace()));
        let sinks = if tx.is_valid() {
            let came = spent.saturating_add(sum(&mut body.withdrawals.values().copied()));
            let went = made.saturating_add(body.fee.0).saturating_add(body.donation.0);
            let burns = body.mint.iter().filter(|(_, quantity)| **quantity < 0);
            let burn = |burnt: Value, (asset, quantity): (&AssetId, &i64)| {
                burnt.with_asset(asset.clone(), quantity.unsigned_abs())
            };
            vec![
                (Cause::Donated, body.donation.into()),
                (Cause::Deposits, Lovelace(came.saturating_sub(went)).into()),
                (Cause::Burnt, burns.fold(Value::default(), burn)),
                (Cause::Fees, body.fee.into()),
            ]
        } else {
            vec![(Cause::Fees, Lovelace(spent.saturating_sub(made)).into())]
        };
        self.spread(tx.id(), &inputs, tx.produced().collect(), sinks)
    }

    /// The deposit becomes the refund and the targets become the repair's outputs, and the two never mix.
    fn through_repair(&mut self, case: &Case, mut reached: Reached) -> Result<(), H::Error> {
        let (id, repair) = (settlement_id(case.id), &case.proposal.repair);
        let enacted = if case.status == Status::Enacted { repair.outputs() } else { &[] };
        let mut references = (0..=u16::MAX).map(|index| OutputRef { tx: id, index });
        let made: Vec<_> = enacted.iter().zip(&mut references).map(|(output, at)| (at, output)).collect();
        if let Some(Holding { mut share, .. }) = reached.remove(&case.deposit_ref) {
            let back = Lovelace(draw(&mut share.lovelace.0, case.refund().0, case.deposit.0));
            lose(&mut self.trail.losses, Cause::Deposits, &share, id);
            if let Some(refund) = references.next() {
                self.reach(refund, &Output::new(&case.proposal.return_address, case.refund()), &back.into())?;
            }
        }
        if reached.is_empty() {
            return Ok(());
        }
        if let Some(debit) = self.history.output(&case.deposit_ref)?.as_ref().and_then(Debit::of_deposit) {
            return self.through_debit(case, &debit, &reached);
        }
        if let Repair::Reassign(Reassignment { replaces: Some(undone), .. }) = repair
            && self.ends_at_replacement
            && self.starts.iter().all(|start| start.tx == *undone)
        {
            add(&mut self.trail.repaid, &total(&reached));
            return Ok(());
        }
        let inputs = self.inputs(repair.targets().iter(), reached)?;
        self.spread(id, &inputs, made, Vec::new())
    }

    /// A payout ends its own theft's share, and carries no other's.
    fn through_debit(&mut self, case: &Case, debit: &Debit, reached: &Reached) -> Result<(), H::Error> {
        let is_ours = debit.recovers_any(&self.trail.starts);
        for seizure in debit.seizures(case) {
            let Some(Holding { share, .. }) = reached.get(&seizure.target) else { continue };
            let kept = seizure.held.value().saturating_sub(&seizure.taken);
            let left = if is_ours { share.saturating_sub(&seizure.taken) } else { least(share, &kept) };
            match share.saturating_sub(&left) {
                gone if is_ours => add(&mut self.trail.repaid, &gone),
                gone => lose(&mut self.trail.losses, Cause::OtherRepair, &gone, settlement_id(case.id)),
            }
            if let Some((reference, remainder)) = &seizure.remainder {
                self.reach(*reference, remainder, &left)?;
            }
        }
        Ok(())
    }
}
