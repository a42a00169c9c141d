//! Follows value forward, through transactions and repairs, to the outputs that now hold it.
//!
//! Coins have no identity, so where traced ada mixes with other ada each output takes its share in
//! proportion. That is a guide for a proposer, and no rule reads it.

use std::collections::BTreeMap;

use reparo_governance::{ProposalId, Status};
use reparo_ledger::{Output, OutputRef};
use reparo_primitives::{Lovelace, TxId};
use reparo_store::{View, index};
use serde::{Deserialize, Serialize};

use super::{Error, OutputJson, history};

/// Transactions and settlements that one trace follows.
const MAX_HOPS: usize = 1_000;
/// Outputs that it visits.
const MAX_OUTPUTS: usize = 20_000;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Trace {
    /// The ada that it began with.
    pub traced: Lovelace,
    /// In chain order.
    pub hops: Vec<Hop>,
    /// The unspent outputs that it reached, those with the largest share first.
    pub holdings: Vec<Holding>,
    /// False if it stopped at its limits. Trace a later hop to go on.
    pub complete: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Hop {
    pub id: TxId,
    pub height: u64,
    /// The proposal, if the hop is its settlement.
    pub repair: Option<ProposalId>,
    /// The traced ada that went in.
    pub traced: Lovelace,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Holding {
    #[serde(flatten)]
    pub output: OutputJson,
    pub traced: Lovelace,
    pub locked_by: Option<ProposalId>,
}

/// Sorts in chain order: a block's settlements, which have no index, come before its transactions.
type Position = (u64, Option<u16>, TxId);
/// Outputs, each with the traced ada in it.
type Shares = Vec<(OutputRef, Output, Lovelace)>;

/// `start` is an output, or a transaction for all of its outputs.
pub fn trace(view: &View, start: &str) -> Result<Trace, Error> {
    let outputs = match start.contains('#') {
        true => vec![history::find_output(view, start)?],
        false => outputs_of(view, history::find_tx(view, start)?)?,
    };
    let traced = total(outputs.iter().map(|(_, output)| output.lovelace()));
    let mut reached = spread(traced, traced, outputs);
    let mut trace = Trace { traced, hops: Vec::new(), holdings: Vec::new(), complete: true };
    let (mut waiting, mut visited) = (BTreeMap::<Position, Shares>::new(), 0);
    loop {
        visited += reached.len();
        for (reference, output, traced) in reached {
            match view.spender(&reference)? {
                Some(spender) => {
                    waiting.entry(position(view, spender)?).or_default().push((reference, output, traced))
                }
                None => trace.holdings.push(Holding {
                    output: OutputJson::new(Some(reference), &output, None),
                    traced,
                    locked_by: view.state().repairs().locked_by(&reference),
                }),
            }
        }
        let Some(((height, _, id), inputs)) = waiting.pop_first() else { break };
        if trace.hops.len() == MAX_HOPS || visited > MAX_OUTPUTS {
            trace.complete = false;
            break;
        }
        let repair = history::settlement(view, id)?.map(|(proposal, _)| proposal);
        trace.hops.push(Hop { id, height, repair, traced: traced_in(&inputs) });
        reached = match repair {
            Some(proposal) => through_settlement(view, proposal, id, inputs)?,
            None => through_tx(view, id, &inputs)?,
        };
    }
    trace.holdings.sort_by_key(|holding| std::cmp::Reverse(holding.traced));
    Ok(trace)
}

fn position(view: &View, id: TxId) -> Result<Position, Error> {
    Ok(match view.locate(id)? {
        Some(place) => (place.height, Some(place.index), id),
        None => (history::settlement(view, id)?.ok_or_else(|| unknown(id))?.1, None, id),
    })
}

fn unknown(id: TxId) -> Error {
    Error::Unknown(format!("transaction {id} is not in a block; check the id, or wait for it"))
}

fn outputs_of(view: &View, id: TxId) -> Result<Vec<(OutputRef, Output)>, Error> {
    if let Some(found) = view.tx(id)? {
        return Ok(found.tx.produced().map(|(reference, output)| (reference, output.clone())).collect());
    }
    let issue = view.get(index::ISSUES, &[&id.0])?.ok_or_else(|| unknown(id))?;
    Ok((0..=u16::MAX).map(|index| OutputRef { tx: id, index }).zip(issue.outputs).collect())
}

/// The fee and any donation take their share too. A deposit takes none, as it can be had back.
fn through_tx(view: &View, id: TxId, inputs: &Shares) -> Result<Shares, Error> {
    let tx = view.tx(id)?.ok_or_else(|| unknown(id))?.tx;
    let outputs: Vec<_> = tx.produced().map(|(reference, output)| (reference, output.clone())).collect();
    let paid = outputs.iter().map(|(_, output)| output.lovelace()).chain([tx.body().fee, tx.body().donation]);
    Ok(spread(traced_in(inputs), total(paid), outputs))
}

/// The targets become the repair's outputs and the deposit becomes the refund, and the two never mix.
fn through_settlement(view: &View, proposal: ProposalId, id: TxId, inputs: Shares) -> Result<Shares, Error> {
    let case = view.case(proposal)?.ok_or_else(|| unknown(proposal))?;
    let mut outputs = outputs_of(view, id)?;
    let refund = outputs.split_off(if case.status == Status::Enacted {
        case.proposal.repair.outputs().len()
    } else {
        0
    });
    let (deposit, targets): (Shares, Shares) =
        inputs.into_iter().partition(|(reference, ..)| *reference == case.deposit_ref);
    let flows = [(targets, case.moved(), outputs), (deposit, case.deposit, refund)];
    let followed = flows.into_iter().filter(|(inputs, ..)| !inputs.is_empty());
    Ok(followed.flat_map(|(inputs, whole, outputs)| spread(traced_in(&inputs), whole, outputs)).collect())
}

/// Gives each output the part of itself that `traced` is of `whole`.
fn spread(traced: Lovelace, whole: Lovelace, outputs: Vec<(OutputRef, Output)>) -> Shares {
    let (traced, whole) = (u128::from(traced.min(whole).0), u128::from(whole.0.max(1)));
    let share = |output: &Output| Lovelace((u128::from(output.lovelace().0) * traced / whole) as u64);
    outputs.into_iter().map(|(reference, output)| (reference, output.clone(), share(&output))).collect()
}

fn traced_in(shares: &Shares) -> Lovelace {
    total(shares.iter().map(|(.., traced)| *traced))
}

fn total(amounts: impl IntoIterator<Item = Lovelace>) -> Lovelace {
    Lovelace::checked_sum(amounts).unwrap_or(Lovelace(u64::MAX))
}
