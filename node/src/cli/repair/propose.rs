//! `repair propose`: pays a plan's deposit to the repair address.

use anyhow::{Context, bail};
use reparo_governance::{BALLOT_PLACES, ProposalId};
use reparo_ledger::{AuxData, Datum, Output, PlutusData};
use serde::Serialize;

use super::{describe, draft};
use crate::{
    cli::{
        client::{Client, NodeChoice},
        output::{Format, note},
        wallet::{Patience, Wallet, WalletChoice},
    },
    repairs::{Plan, Preview},
};

/// A repair's victim may have nothing left to pay with.
const DEFAULT_WALLET: &str = "faucet";

#[derive(clap::Args)]
#[group(skip)]
pub struct Command {
    #[command(flatten)]
    draft: draft::Draft,
    #[command(flatten)]
    wallet: WalletChoice,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
pub struct Proposed {
    pub id: ProposalId,
    /// As of the moment that it was sent.
    #[serde(flatten)]
    pub preview: Preview,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let client = self.node.connect()?;
        let mut wallet = self.wallet.open(&client, DEFAULT_WALLET)?;
        let plan = self.draft.preview(&client)?.plan;
        let mut attempt = || {
            let proposed = propose(&client, &mut wallet, plan.clone())?;
            self.patience.wait(&client, proposed.id).map(|_| proposed)
        };
        // The price rises when another proposal gets in first, and falls at a boundary.
        let price_moved = |outcome: &anyhow::Result<Proposed>| {
            outcome.as_ref().is_err_and(|cause| cause.to_string().contains("WrongDeposit"))
        };
        let mut outcome = attempt();
        for _ in 0..BALLOT_PLACES {
            if price_moved(&outcome) {
                note("The price of a ballot place has changed; proposing again at the new one.");
                outcome = attempt();
            }
        }
        let mut proposed = outcome?;
        // Its block may have come in the next epoch, which moves the poll.
        if let Some(landed) = super::follow::find(&client, &proposed.id.to_string())? {
            (proposed.preview.poll, proposed.preview.effect) = (landed.poll, landed.effect);
        }
        self.format.report(&proposed, |Proposed { id, preview }| {
            format!(
                "{}\n\nProposed {id}.\nPools vote with `reparo vote {} yes|no|abstain`.",
                describe::preview(preview),
                describe::short(id)
            )
        })
    }
}

/// Submits the plan with the least deposit, and does not wait for a block.
pub fn propose(client: &Client, wallet: &mut Wallet<'_>, mut plan: Plan) -> anyhow::Result<Proposed> {
    plan.return_address.get_or_insert_with(|| wallet.address.clone());
    let preview = draft::quote(client, &plan)?;
    if let Some(problem) = preview.cascade.as_ref().and_then(|cascade| cascade.problem.as_ref()) {
        bail!(
            "every node would report this plan as a mismatch: {problem}; plan it again, or remove `replaces`"
        );
    }
    let datum = hex::decode(preview.datum.as_ref().context("the node's quote has no datum")?)?;
    let datum = Datum::Inline(PlutusData::decode(&datum)?);
    let deposit =
        Output::from_parts(&preview.repair_address, &preview.cost.deposit.into(), Some(&datum), None)?;
    wallet.spare(plan.targets);
    let id = wallet.send(&[], |tx| match &plan.reason {
        Some(reason) => tx.output(deposit).metadata(AuxData::message(reason)),
        None => tx.output(deposit),
    })?;
    Ok(Proposed { id, preview })
}
