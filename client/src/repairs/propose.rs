//! Pays a plan's deposit to the repair address.

use anyhow::{Context, bail};
use reparo_governance::{BALLOT_PLACES, ProposalId};
use reparo_ledger::{AuxData, Datum, Output, PlutusData};
use reparo_query::repairs::{Plan, Preview};
use serde::Serialize;

use super::{find, quote};
use crate::{Client, Wallet};

#[derive(Serialize)]
pub struct Proposed {
    pub id: ProposalId,
    /// As of the moment that it was sent.
    #[serde(flatten)]
    pub preview: Preview,
}

/// Proposes and then calls `wait`. The price rises when another proposal gets in first and falls at a
/// boundary, so if it fails and the price has moved, this calls `repriced` and tries again.
pub fn land(
    client: &Client,
    wallet: &mut Wallet<'_>,
    plan: &Plan,
    wait: impl Fn(ProposalId) -> anyhow::Result<()>,
    repriced: impl Fn(),
) -> anyhow::Result<Proposed> {
    let (mut preview, mut retries) = (quote_for(client, wallet, plan.clone())?, 0..BALLOT_PLACES);
    let id = loop {
        let cause = match send(wallet, &preview).and_then(|id| wait(id).map(|()| id)) {
            Ok(id) => break id,
            Err(cause) => cause,
        };
        match quote_for(client, wallet, plan.clone()) {
            Ok(new) if new.cost.deposit != preview.cost.deposit && retries.next().is_some() => preview = new,
            _ => return Err(cause),
        }
        repriced();
    };
    // Its block may have come in the next epoch, which moves the poll.
    if let Some(landed) = find(client, &id.to_string())? {
        (preview.poll, preview.effect) = (landed.poll, landed.effect);
    }
    Ok(Proposed { id, preview })
}

/// Submits the plan with the least deposit, and does not wait for a block.
pub fn propose(client: &Client, wallet: &mut Wallet<'_>, plan: Plan) -> anyhow::Result<Proposed> {
    let preview = quote_for(client, wallet, plan)?;
    Ok(Proposed { id: send(wallet, &preview)?, preview })
}

fn quote_for(client: &Client, wallet: &Wallet<'_>, mut plan: Plan) -> anyhow::Result<Preview> {
    plan.return_address.get_or_insert_with(|| wallet.address.clone());
    let preview = quote(client, &plan)?;
    if let Some(problem) = preview.cascade.as_ref().and_then(|cascade| cascade.problem.as_ref()) {
        bail!(
            "every node would report this plan as a mismatch: {problem}; plan it again, or remove `replaces`"
        );
    }
    Ok(preview)
}

fn send(wallet: &mut Wallet<'_>, preview: &Preview) -> anyhow::Result<ProposalId> {
    let datum = hex::decode(preview.datum.as_ref().context("the node's quote has no datum")?)?;
    let datum = Datum::Inline(PlutusData::decode(&datum)?);
    let deposit =
        Output::from_parts(&preview.repair_address, &preview.cost.deposit.into(), Some(&datum), None)?;
    wallet.spare(preview.plan.targets.iter().copied());
    wallet.send(&[], |tx| match &preview.plan.reason {
        Some(reason) => tx.output(deposit).metadata(AuxData::message(reason)),
        None => tx.output(deposit),
    })
}
