//! Pays a plan's deposit to the repair address.

use std::{thread, time::Duration};

use anyhow::{Context, bail, ensure};
use reparo_files::amount::ada;
use reparo_governance::ProposalId;
use reparo_ledger::{AuxData, Datum, Output, PlutusData};
use reparo_primitives::Lovelace;
use reparo_query::repairs::{PartJson, Plan, Preview, Request};
use serde::Serialize;

use super::{find, plan, quote};
use crate::{Client, Refused, Wallet};

/// A try that fails costs nothing, so this only ends a race that cannot be won.
const TRIES: usize = 200;
/// Moving coins are asked after this often, for two seconds in all.
const PAUSE: Duration = Duration::from_millis(50);
const PAUSES: usize = 40;
/// How many blocks a hold lets pass for its own funds to land.
const TIPS: usize = 5;

#[derive(Serialize)]
pub struct Proposed {
    /// The first of `ids`.
    pub id: ProposalId,
    /// Only a large recovery has several.
    pub ids: Vec<ProposalId>,
    /// As of the moment that it was sent.
    #[serde(flatten)]
    pub preview: Preview,
}

#[derive(Clone)]
pub enum Wanted {
    /// The node works it out anew each time.
    Request(Request),
    Plan(Plan),
}

impl Wanted {
    pub fn preview(&self, client: &Client) -> anyhow::Result<Preview> {
        let ask = || match self {
            Self::Request(request) => plan(client, request),
            Self::Plan(plan) => quote(client, plan),
        };
        let is_moving =
            |cause: &anyhow::Error| cause.downcast_ref().is_some_and(|no: &Refused| no.status_code == 409);
        for _ in 0..PAUSES {
            match ask() {
                Err(cause) if is_moving(&cause) => thread::sleep(PAUSE),
                answer => return answer,
            }
        }
        ask()
    }

    fn preview_for(&self, client: &Client, wallet: &Wallet<'_>) -> anyhow::Result<Preview> {
        let mut wanted = self.clone();
        let (Self::Request(Request { return_address, .. }) | Self::Plan(Plan { return_address, .. })) =
            &mut wanted;
        return_address.get_or_insert_with(|| wallet.address.clone());
        let preview = wanted.preview(client)?;
        if let Some(problem) = preview.cascade.as_ref().and_then(|cascade| cascade.problem.as_ref()) {
            bail!(
                "every node would report this plan as a mismatch: {problem}; plan it again, or remove `replaces`"
            );
        }
        Ok(preview)
    }
}

/// Proposes and then calls `wait`. A thief may move first, and the price rises when another proposal gets in
/// first and falls at a boundary. So if it fails and the plan has changed, this calls `again` and tries that one.
pub fn land(
    client: &Client,
    wallet: &mut Wallet<'_>,
    wanted: &Wanted,
    wait: impl Fn(ProposalId) -> anyhow::Result<()>,
    again: impl Fn(),
) -> anyhow::Result<Proposed> {
    let (mut preview, mut tries, mut ids) = (wanted.preview_for(client, wallet)?, 1..TRIES, Vec::new());
    let mut tips = 0..TIPS;
    loop {
        let (sent, mut outcome) = send_all(wallet, &preview);
        for id in sent {
            match wait(id) {
                Ok(()) => ids.push(id),
                Err(cause) => outcome = Err(cause),
            }
        }
        let Err(cause) = outcome else { break };
        let terms = |preview: &Preview| (preview.cost.deposit, preview.datum.clone());
        let mut next = wanted.preview_for(client, wallet).ok();
        if next.as_ref().is_some_and(|next| terms(next) == terms(&preview)) {
            // A hold is priced as going first, which it cannot while the change that pays for it is waiting.
            let can_wait = preview.plan.hold && cause.is::<Refused>() && tips.next().is_some();
            next = (can_wait && client.await_next_tip()?)
                .then(|| wanted.preview_for(client, wallet).ok())
                .flatten();
        }
        match next.filter(|_| tries.next().is_some()) {
            Some(next) => preview = next,
            None if ids.is_empty() => return Err(cause),
            None => {
                let landed = ids.iter().map(ProposalId::to_string).collect::<Vec<_>>().join(", ");
                return Err(cause.context(format!("only {landed} landed; propose again for the rest")));
            }
        }
        again();
    }
    // Its block may have come in the next epoch, which moves the poll.
    if let Some(landed) = find(client, &ids[0].to_string())? {
        preview.poll = landed.poll;
        if ids.len() == 1 {
            preview.effect = landed.effect;
        }
    }
    Ok(Proposed { id: ids[0], ids, preview })
}

/// Submits the plan with the least deposit, and does not wait for a block.
pub fn propose(client: &Client, wallet: &mut Wallet<'_>, plan: Plan) -> anyhow::Result<Proposed> {
    let preview = Wanted::Plan(plan).preview_for(client, wallet)?;
    let (ids, outcome) = send_all(wallet, &preview);
    outcome.map(|()| Proposed { id: ids[0], ids, preview })
}

/// The proposals that the node took, and why it did not take the next.
fn send_all(wallet: &mut Wallet<'_>, preview: &Preview) -> (Vec<ProposalId>, anyhow::Result<()>) {
    let whole =
        [PartJson { targets: preview.effect.before.len(), cost: preview.cost, datum: preview.datum.clone() }];
    let parts =
        preview.recovery.as_ref().map(|recovery| &recovery.proposals[..]).filter(|parts| !parts.is_empty());
    let (parts, mut ids) = (parts.unwrap_or(&whole), Vec::new());
    wallet.spare(preview.effect.before.iter().filter_map(|target| target.id));
    let outcome = check_means(wallet, parts)
        .and_then(|()| parts.iter().try_for_each(|part| send(wallet, preview, part).map(|id| ids.push(id))));
    (ids, outcome)
}

/// So that a plan of several proposals is not left half paid for.
fn check_means(wallet: &Wallet<'_>, parts: &[PartJson]) -> anyhow::Result<()> {
    let total = |amounts: &mut dyn Iterator<Item = Lovelace>| {
        Lovelace::checked_sum(amounts).unwrap_or(Lovelace(u64::MAX))
    };
    let deposit = total(&mut parts.iter().map(|part| part.cost.deposit));
    let bond = total(&mut parts.iter().map(|part| part.cost.bond));
    let means = total(&mut wallet.spendable()?.iter().map(|(_, output)| output.lovelace()));
    let of_which = match bond {
        Lovelace::ZERO => String::new(),
        _ => format!(", of which {} is the hold's bond", ada(bond)),
    };
    ensure!(
        means > deposit,
        "{} cannot pay: the deposit is {}{of_which}, and it has {} to spend; nothing was sent, so fund it or name another wallet",
        wallet.address,
        ada(deposit),
        ada(means)
    );
    Ok(())
}

fn send(wallet: &Wallet<'_>, preview: &Preview, part: &PartJson) -> anyhow::Result<ProposalId> {
    let datum = hex::decode(part.datum.as_ref().context("the node's quote has no datum")?)?;
    let datum = Datum::Inline(PlutusData::decode(&datum)?);
    let deposit = Output::from_parts(&preview.repair_address, &part.cost.deposit.into(), Some(&datum), None)?;
    wallet.send(&[], |tx| match &preview.plan.reason {
        Some(reason) => tx.output(deposit).metadata(AuxData::message(reason)),
        None => tx.output(deposit),
    })
}
