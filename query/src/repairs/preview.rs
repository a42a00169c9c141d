//! What a plan would do and cost if it were proposed now, or why it would be refused.

use reparo_chain::{ChainRules, ChainState};
use reparo_engine::Rejection;
use reparo_governance::{Proposal, Quote};
use reparo_ledger::{Address, AuxData, Credential};
use reparo_primitives::Hash;
use reparo_store::View;
use serde::{Deserialize, Serialize};

use super::{
    CascadeJson, CostJson, EffectJson, Error, Plan, PollJson, effect, history, layer, reason::may_quote,
    report,
};

/// What a proposing transaction needs beside its datum and message: an input, the change and a witness.
const TX_OVERHEAD_BYTES: usize = 400;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Preview {
    pub plan: Plan,
    pub poll: PollJson,
    /// With the least deposit that would do.
    pub cost: CostJson,
    pub effect: EffectJson,
    pub cascade: Option<CascadeJson>,
    /// The reason would put some of what the plan erases on chain again.
    #[serde(default)]
    pub reason_quotes_content: bool,
    /// Where to pay the deposit.
    pub repair_address: Address,
    /// The deposit's inline datum as CBOR in hex, if the plan has a return address.
    pub datum: Option<String>,
}

/// `pending` is the state that the next transaction meets, so the price counts proposals in the mempool.
pub fn preview(rules: &ChainRules, view: &View, pending: &ChainState, plan: Plan) -> Result<Preview, Error> {
    let (layer, ledger, epoch) = (layer(rules)?, pending.ledger(), pending.epoch());
    if !layer.is_active(epoch) {
        let from = layer.policy.activation_epoch;
        return Err(Error::Refused(format!(
            "the repair policy is active from epoch {from}, and this is epoch {epoch}; propose then"
        )));
    }
    let anyone = Credential::Key(Hash([0; 28]));
    let stand_in = || Address::new(ledger.globals().network, anyone, Some(anyone));
    let return_address = plan.return_address.clone().unwrap_or_else(stand_in);
    let proposal = Proposal { return_address, bounty: plan.bounty.0, repair: plan.repair(view)? };
    let (repair, datum) = (&proposal.repair, proposal.to_datum().to_cbor());
    check_size(&plan, datum.len(), ledger.params().max_tx_size)?;

    let Quote { least_deposit, price, bond, bounty, moved, .. } =
        pending.repairs().quote(layer, ledger, &proposal).map_err(Error::refused)?;
    let limit = layer.movable(ledger);
    if moved > limit {
        return Err(Error::refused(Rejection::MovesTooMuch { moved, limit }));
    }
    let rule = layer.policy.rule(repair.kind()).unwrap_or_default();
    let poll = report::poll(rules, layer, rule, epoch.next(), epoch.plus(rule.rounds.into()), &[]);
    let consumed: Vec<_> =
        repair.targets().iter().filter_map(|target| ledger.output(target).cloned()).collect();
    let stake = effect::forecast_stake(rules, ledger, poll.applies.epoch, &consumed, repair.outputs());
    let effect = effect::effect(view, None, repair, &consumed, stake)?;
    check_redactions(&effect)?;
    Ok(Preview {
        poll,
        cost: CostJson { deposit: least_deposit, price, bond, bounty },
        effect,
        cascade: history::judge(&history::Before::next_block(view), repair)?,
        reason_quotes_content: may_quote(
            view,
            plan.reason.as_deref().unwrap_or_default(),
            repair.redacted(),
        )?,
        repair_address: layer.repair_address.clone(),
        datum: plan.return_address.as_ref().map(|_| hex::encode(datum)),
        plan,
    })
}

fn check_size(plan: &Plan, datum_bytes: usize, limit: u64) -> Result<(), Error> {
    let message_bytes = plan.reason.as_deref().map_or(0, |reason| AuxData::message(reason).cbor().len());
    let bytes = datum_bytes + message_bytes + TX_OVERHEAD_BYTES;
    if bytes as u64 <= limit {
        return Ok(());
    }
    let remedy = match plan.replaces {
        _ if message_bytes > datum_bytes => "shorten the reason".into(),
        Some(tx) => {
            format!("`reparo repair trace {tx}` shows where the value now sits, for plain reassignments")
        }
        None => "split it into several".into(),
    };
    Err(Error::Refused(format!(
        "the proposal would take about {bytes} bytes, and a transaction may have {limit}; {remedy}"
    )))
}

fn check_redactions(effect: &EffectJson) -> Result<(), Error> {
    match effect.redacts.iter().find(|redaction| !redaction.has_metadata) {
        Some(found) if found.height.is_none() => {
            Err(Error::Unknown(Rejection::RedactsUnknown(found.tx).to_string()))
        }
        Some(found) => Err(Error::refused(Rejection::RedactsNothing(found.tx))),
        None => Ok(()),
    }
}
