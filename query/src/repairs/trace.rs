//! Where the value of an output now is, by the rule that a recovery follows.

use reparo_governance::{Cause, ProposalId, Spender, Trail, settlement_id};
use reparo_ledger::OutputRef;
use reparo_primitives::{Lovelace, TxId};
use reparo_store::{View, index};
use serde::{Deserialize, Serialize};

use super::{Error, LossJson, OutputJson, ValueJson, history, recovery};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Trace {
    /// The ada that it began with.
    pub traced: Lovelace,
    /// In chain order.
    pub hops: Vec<Hop>,
    /// The unspent outputs that it reached, those with the largest share first.
    pub holdings: Vec<Holding>,
    /// What recoveries of this very theft have taken back.
    pub repaid: ValueJson,
    pub losses: Vec<LossJson>,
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
    /// The ada of `share`.
    pub traced: Lovelace,
    pub share: ValueJson,
    pub locked_by: Option<ProposalId>,
}

/// `start` is an output, or a transaction for all of its outputs.
pub fn trace(view: &View, start: &str) -> Result<Trace, Error> {
    let starts = match start.contains('#') {
        true => vec![history::find_output(view, start)?.0],
        false => outputs_of(view, history::find_tx(view, start)?)?,
    };
    let trail = Trail::follow_past_replacement(&history::Before::next_block(view), &starts)?;
    let hops = trail.hops.iter().map(|hop| {
        let (id, repair) = match hop.by {
            Spender::Tx(id) => (id, None),
            Spender::Settlement(proposal) => (settlement_id(proposal), Some(proposal)),
        };
        Hop { id, height: hop.height, repair, traced: hop.traced }
    });
    let holdings = trail.holdings.iter().map(|(reference, holding)| Holding {
        output: OutputJson::new(Some(*reference), &holding.output, None),
        traced: holding.share.lovelace,
        share: (&holding.share).into(),
        locked_by: view.state().repairs().locked_by(reference),
    });
    let mut holdings: Vec<_> = holdings.collect();
    holdings.sort_by_key(|holding| std::cmp::Reverse(holding.traced));
    Ok(Trace {
        traced: trail.stolen.lovelace,
        hops: hops.collect(),
        holdings,
        repaid: (&trail.repaid).into(),
        losses: recovery::losses(&trail.losses),
        complete: !trail.losses.contains_key(&Cause::Untraced),
    })
}

fn outputs_of(view: &View, id: TxId) -> Result<Vec<OutputRef>, Error> {
    if let Some(found) = view.tx(id)? {
        return Ok(found.tx.produced().map(|(reference, _)| reference).collect());
    }
    let issue = view.get(index::ISSUES, &[&id.0])?;
    let issue = issue.ok_or_else(|| {
        Error::Unknown(format!("transaction {id} is not in a block; check the id, or wait for it"))
    })?;
    Ok(issue.added(id).map(|(reference, _)| reference).collect())
}
