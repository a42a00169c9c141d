//! What a plan would do and cost if it were proposed now, or why it would be refused.

use reparo_chain::{ChainRules, ChainState};
use reparo_engine::{Outlook, Rejection};
use reparo_governance::{Debit, Proposal, Quote, Reassignment, Repair, Rules};
use reparo_ledger::{Address, AuxData, Credential, Output, OutputRef};
use reparo_primitives::{Hash, Lovelace};
use reparo_store::View;
use serde::{Deserialize, Serialize};

use super::{
    Briefing, CascadeJson, CostJson, DeadlineJson, DebitJson, EffectJson, Error, OverlapJson, PartJson,
    Payees, Plan, PollJson, RecoveryJson, WeightJson, cautions, effect, history, layer, reason::may_quote,
    recovery, report,
};

/// What a proposing transaction needs beside its datum and message: an input, the change and a witness.
const TX_OVERHEAD_BYTES: usize = 400;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Preview {
    pub plan: Plan,
    pub poll: PollJson,
    /// With the least deposit that would do. It and `datum` are the first proposal's, if a recovery needs several.
    pub cost: CostJson,
    pub effect: EffectJson,
    pub cascade: Option<CascadeJson>,
    /// The reason would put some of what the plan erases on chain again.
    #[serde(default)]
    pub reason_quotes_content: bool,
    pub recovery: Option<RecoveryJson>,
    #[serde(default)]
    pub overlaps: Vec<OverlapJson>,
    pub weight: Option<WeightJson>,
    /// `None` unless it takes what a transaction or a repair made.
    pub deadline: Option<DeadlineJson>,
    /// Where to pay the deposit.
    pub repair_address: Address,
    /// The deposit's inline datum as CBOR in hex, if the plan has a return address.
    pub datum: Option<String>,
    /// Empty until it is [`briefed`](Self::briefed).
    #[serde(default)]
    pub briefing: Briefing,
    #[serde(skip)]
    pub payees: Option<Payees>,
}

/// The states that a new proposal may meet, so that its price counts those in the mempool.
pub trait Ahead {
    /// `hold` has the targets of a proposal with a hold, which goes before waiting payments.
    fn meets(&self, hold: Option<&[OutputRef]>) -> &ChainState;
}

/// With no mempool.
impl Ahead for ChainState {
    fn meets(&self, _: Option<&[OutputRef]>) -> &ChainState {
        self
    }
}

impl Ahead for Outlook {
    fn meets(&self, hold: Option<&[OutputRef]>) -> &ChainState {
        hold.map_or_else(|| self.pending(), |targets| self.for_hold(targets))
    }
}

/// A plan's proposals, and all that they do as one repair.
struct Priced<'s> {
    state: &'s ChainState,
    parts: Vec<PartJson>,
    repair: Repair,
    debits: Vec<Debit>,
    taken: Vec<DebitJson>,
    recovery: Option<RecoveryJson>,
}

pub fn preview(rules: &ChainRules, view: &View, ahead: &impl Ahead, plan: Plan) -> Result<Preview, Error> {
    let epoch = ahead.meets(None).epoch();
    let layer = layer(rules)?.at(epoch);
    if !layer.is_active(epoch) {
        let from = layer.policy.activation_epoch;
        return Err(Error::Refused(format!(
            "the repair policy is active from epoch {from}, and this is epoch {epoch}; propose then"
        )));
    }
    let anyone = Credential::Key(Hash([0; 28]));
    let stand_in = || Address::new(layer.repair_address.network(), anyone, Some(anyone));
    let return_address = plan.return_address.clone().unwrap_or_else(stand_in);
    let Priced { state, parts, repair, debits, taken, recovery } = match plan.recover.is_empty() {
        true => price_repair(layer, view, ahead, &plan, return_address)?,
        false => price_recovery(layer, view, ahead, &plan, return_address)?,
    };
    let (repair, ledger, PartJson { cost, datum, .. }) = (&repair, state.ledger(), parts[0].clone());
    let rule = layer.policy.rule(repair.kind()).unwrap_or_default();
    let poll = report::poll(rules, layer, rule, epoch.next(), epoch.plus(rule.rounds.into()), &[]);
    let consumed = held_by(state, repair);
    let stake = effect::forecast_stake(rules, ledger, poll.applies.epoch, &consumed, repair.outputs());
    let effect = effect::effect(view, None, repair, &consumed, taken, stake)?;
    check_redactions(&effect)?;
    let history = history::Before::next_block(view);
    let cascade = history::judge(&history, repair)?;
    let payees = match &cascade {
        Some(cascade) => Some(Payees::of_cascade(&history, cascade, repair.outputs())?),
        None => Payees::of_recovery(&history, &plan.recover, debits.iter().flat_map(|debit| &debit.payouts))?,
    };
    Ok(Preview {
        briefing: Briefing::default(),
        payees,
        recovery: recovery.map(|recovery| RecoveryJson { proposals: parts, ..recovery }),
        overlaps: cautions::overlaps(state, None, repair, &debits),
        weight: cautions::weight(state, poll.opens.epoch, &effect),
        deadline: cautions::deadline(rules, view, repair, &plan.recover, rule.rounds, epoch)?,
        poll,
        cost,
        effect,
        cascade,
        reason_quotes_content: may_quote(
            view,
            plan.reason.as_deref().unwrap_or_default(),
            repair.redacted(),
        )?,
        repair_address: layer.repair_address.clone(),
        datum,
        plan,
    })
}

fn price_repair<'s>(
    layer: &Rules,
    view: &View,
    ahead: &'s impl Ahead,
    plan: &Plan,
    return_address: Address,
) -> Result<Priced<'s>, Error> {
    let proposal = Proposal { return_address, bounty: plan.bounty.0, repair: plan.repair(view)? };
    let state = ahead.meets(plan.hold.then_some(&plan.targets));
    let (ledger, datum) = (state.ledger(), proposal.to_datum().to_cbor());
    check_size(plan, datum.len(), ledger.params().max_tx_size)?;
    let quote = state.repairs().quote(layer, ledger, &proposal).map_err(Error::refused)?;
    let (moved, limit) = (quote.moved, layer.movable(ledger));
    if moved > limit {
        return Err(Error::refused(Rejection::MovesTooMuch { moved, limit }));
    }
    let parts = vec![part(plan, &proposal.repair, quote, 0, &datum)];
    Ok(Priced {
        state,
        parts,
        repair: proposal.repair,
        debits: Vec::new(),
        taken: Vec::new(),
        recovery: None,
    })
}

fn price_recovery<'s>(
    layer: &Rules,
    view: &View,
    ahead: &'s impl Ahead,
    plan: &Plan,
    return_address: Address,
) -> Result<Priced<'s>, Error> {
    check_size(plan, 0, ahead.meets(None).ledger().params().max_tx_size)?;
    let (debits, state, recovery) =
        recovery::plan(layer, view, ahead, plan, return_address, message_bytes(plan))?;
    let mut all = Reassignment { targets: Vec::new(), outputs: Vec::new(), hold: plan.hold, replaces: None };
    let (mut parts, mut taken) = (Vec::new(), Vec::new());
    for debit in &debits {
        let (quote, repair) =
            state.repairs().quote_debit(layer, state.ledger(), debit).map_err(Error::refused)?;
        parts.push(part(plan, &repair, quote, parts.len(), &debit.to_datum().to_cbor()));
        taken.extend(effect::debits(debit, &repair, &held_by(state, &repair)));
        all.targets.extend(repair.targets());
        all.outputs.extend_from_slice(repair.outputs());
    }
    Ok(Priced { state, parts, repair: Repair::Reassign(all), debits, taken, recovery: Some(recovery) })
}

/// Each of the `earlier` parts takes a place, and so doubles the price.
fn part(plan: &Plan, repair: &Repair, quote: Quote, earlier: usize, datum: &[u8]) -> PartJson {
    let Quote { bond, bounty, .. } = quote;
    let price = Lovelace(quote.price.0.saturating_mul(1 << earlier));
    let deposit = Lovelace::checked_sum([price, bond, bounty]).unwrap_or(Lovelace(u64::MAX));
    PartJson {
        targets: repair.targets().len(),
        cost: CostJson { deposit, price, bond, bounty },
        datum: plan.return_address.as_ref().map(|_| hex::encode(datum)),
    }
}

fn held_by(state: &ChainState, repair: &Repair) -> Vec<Output> {
    repair.targets().iter().filter_map(|target| state.ledger().output(target).cloned()).collect()
}

fn message_bytes(plan: &Plan) -> usize {
    plan.reason.as_deref().map_or(0, |reason| AuxData::message(reason).cbor().len())
}

fn check_size(plan: &Plan, datum_bytes: usize, limit: u64) -> Result<(), Error> {
    let message_bytes = message_bytes(plan);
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
