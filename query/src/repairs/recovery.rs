//! Plans a recovery on the stored chain, and judges a debit's claim to be one.

use std::collections::BTreeSet;

use reparo_chain::{ChainState, storage::StoreError};
use reparo_files::amount::ada;
use reparo_governance::{
    Case, Cause, Debit, Hop, Loss, Losses, PolicyVersion, ProposalId, Provenance, Recovery, RepairKind,
    Rules, Spender, Trail, Wish, settlement_id,
};
use reparo_ledger::{Address, OutputRef};
use reparo_primitives::{Lovelace, TxId};
use reparo_store::View;
use serde::{Deserialize, Serialize};

use super::{
    Ahead, CostJson, Error, Plan, ValueJson, Verdict,
    history::{Before, Remembered, known_output},
};

/// As many as a graph can show.
const MAX_PATH: usize = 40;

/// A theft as a trace finds it: when the plan is made, or as of the proposal.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RecoveryJson {
    pub recovers: Vec<OutputRef>,
    /// Verified if no output loses more than its traced share.
    pub verdict: Verdict,
    /// Why it is a mismatch.
    pub problem: Option<String>,
    pub stolen: ValueJson,
    /// Taken back by earlier repairs or, in a plan, at the payee's address already.
    pub repaid: ValueJson,
    pub hops: usize,
    /// The first of those, in chain order. A plan has none.
    #[serde(default)]
    pub path: Vec<StepJson>,
    /// What is out of reach. Only a plan has the causes that depend on the proposer's choices.
    pub losses: Vec<LossJson>,
    /// In a plan: what open proposals would take back already.
    pub claimed: Vec<ClaimedJson>,
    /// In a plan: the proposals to make, in order.
    pub proposals: Vec<PartJson>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StepJson {
    /// A transaction, or the id under which a settlement's outputs appear.
    pub id: TxId,
    /// The stolen ada that went in.
    pub traced: Lovelace,
    /// The thefts and earlier steps whose outputs it spent.
    pub spends: BTreeSet<TxId>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct LossJson {
    pub cause: String,
    /// The same in words.
    pub reason: String,
    pub amount: ValueJson,
    /// How many transactions or outputs it is spread over, and the transaction of the first.
    pub count: u64,
    pub first: TxId,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ClaimedJson {
    pub proposal: ProposalId,
    pub amount: ValueJson,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PartJson {
    pub targets: usize,
    /// With the least deposit that would do, if the earlier parts land just before it.
    pub cost: CostJson,
    /// The deposit's inline datum as CBOR in hex, if the plan has a return address.
    pub datum: Option<String>,
}

impl RecoveryJson {
    fn of(trail: &Trail) -> Self {
        Self {
            recovers: trail.starts.clone(),
            verdict: Verdict::Verified,
            problem: None,
            stolen: (&trail.stolen).into(),
            repaid: (&trail.repaid).into(),
            hops: trail.hops.len(),
            path: Vec::new(),
            losses: losses(&trail.losses),
            claimed: Vec::new(),
            proposals: Vec::new(),
        }
    }
}

pub(super) fn losses(losses: &Losses) -> Vec<LossJson> {
    let row = |(cause, loss): (&Cause, &Loss)| LossJson {
        cause: cause.name().into(),
        reason: cause.to_string(),
        amount: (&loss.value).into(),
        count: loss.count,
        first: loss.first,
    };
    losses.iter().map(row).collect()
}

/// The debits of a plan with `recover`, the state that the first would meet, and the account of the theft.
pub(super) fn plan<'s>(
    layer: &Rules,
    view: &View,
    ahead: &'s impl Ahead,
    plan: &Plan,
    return_address: Address,
    reserved_bytes: usize,
) -> Result<(Vec<Debit>, &'s ChainState, RecoveryJson), Error> {
    check_policy(layer, ahead.meets(None))?;
    let payee = plan.payee()?;
    plan.recover.iter().try_for_each(|stolen| known_output(view, stolen).map(drop))?;
    let trail = Trail::follow(&Before::next_block(view), &plan.recover)?;
    let holdings: Vec<_> = trail.holdings.keys().copied().collect();
    let state = ahead.meets(plan.hold.then_some(&holdings));
    let mut wish = Wish::new(payee, return_address);
    (wish.hold, wish.bounty, wish.spare) = (plan.hold, plan.bounty.0, plan.spare.clone());
    wish.reserved_bytes = wish.reserved_bytes.saturating_add(reserved_bytes as u64);
    let recovery = trail.plan(layer, state.repairs(), state.ledger(), &wish);
    if recovery.debits.is_empty() {
        return Err(Error::Refused(nothing_to_take(&recovery)));
    }
    let mut targets = recovery.debits.iter().flat_map(|debit| &debit.takes).map(|(target, _)| target);
    if let Some(gone) = targets.find(|target| state.ledger().output(target).is_none()) {
        let remedy = if plan.hold { "" } else { "add --hold, which goes before a waiting payment, or " };
        return Err(Error::Moving(format!("{gone} is being spent; {remedy}ask again after the next block")));
    }
    let claimed =
        recovery.claimed.iter().map(|(id, value)| ClaimedJson { proposal: *id, amount: value.into() });
    let json = RecoveryJson {
        repaid: (&recovery.repaid).into(),
        losses: losses(&recovery.losses),
        claimed: claimed.collect(),
        ..RecoveryJson::of(&trail)
    };
    Ok((recovery.debits, state, json))
}

fn check_policy(layer: &Rules, state: &ChainState) -> Result<(), Error> {
    let allows = |rules: &&Rules| rules.version() >= PolicyVersion::V2;
    let now = layer.at(state.epoch());
    let remedy = match now.onward().find(allows) {
        _ if allows(&now) => return Ok(()),
        Some(later) => format!("one is in force from epoch {}", later.policy.activation_epoch),
        None => "the pools can adopt one, such as `recovery`".into(),
    };
    Err(Error::Refused(format!(
        "a recovery needs a policy of version 2, and this chain's is version 1; {remedy}, and until then use --replace or --target"
    )))
}

fn nothing_to_take(recovery: &Recovery) -> String {
    let losses = recovery.losses.iter().map(|(cause, loss)| format!("{} {cause}", ada(loss.value.lovelace)));
    let losses = losses.collect::<Vec<_>>().join(", ");
    let rest = if losses.is_empty() { losses } else { format!(" (out of reach: {losses})") };
    let can_wait = recovery.losses.contains_key(&Cause::Ballot);
    match recovery.claimed.keys().next() {
        Some(open) if !can_wait => {
            format!("open proposal {open} recovers this already; vote on that one{rest}")
        }
        _ if !can_wait && recovery.repaid != Default::default() => {
            format!("this is already repaid: {} is back with its payee{rest}", ada(recovery.repaid.lovelace))
        }
        _ => format!("there is nothing that a recovery can take now{rest}"),
    }
}

/// The debit that a case proposed, if it is one.
pub(super) fn debit_of(view: &View, case: &Case) -> Result<Option<Debit>, StoreError> {
    if case.proposal.repair.kind() != RepairKind::Reassign {
        return Ok(None);
    }
    Ok(view.output(&case.deposit_ref)?.as_ref().and_then(Debit::of_deposit))
}

/// The verdict on a debit's claim to recover a theft, by the history before it.
pub(super) fn claim_of(view: &View, case: &Case, debit: &Debit) -> Result<Option<RecoveryJson>, StoreError> {
    static VERDICTS: Remembered<RecoveryJson> = Remembered::new();
    if debit.recovers.is_empty() {
        return Ok(None);
    }
    let judged = VERDICTS.get_or_judge(view, case.id, |history| judge(history, debit).map(Some))?;
    Ok(judged.map(std::sync::Arc::unwrap_or_clone))
}

fn judge<H: Provenance>(history: &H, debit: &Debit) -> Result<RecoveryJson, H::Error> {
    let trail = Trail::follow(history, &debit.recovers)?;
    let problem = trail.check(debit).err().map(|excess| excess.to_string());
    let verdict = if problem.is_none() { Verdict::Verified } else { Verdict::Mismatch };
    Ok(RecoveryJson { verdict, problem, path: path(history, &trail)?, ..RecoveryJson::of(&trail) })
}

fn path<H: Provenance>(history: &H, trail: &Trail) -> Result<Vec<StepJson>, H::Error> {
    let mut earlier: BTreeSet<_> = trail.starts.iter().map(|start| start.tx).collect();
    let step = |hop: &Hop| {
        let (id, inputs): (_, Option<Vec<_>>) = match hop.by {
            Spender::Tx(id) => (id, history.tx(id)?.map(|tx| tx.consumed().copied().collect())),
            Spender::Settlement(proposal) => {
                let inputs = |case: Case| [case.proposal.repair.targets(), &[case.deposit_ref]].concat();
                (settlement_id(proposal), history.settled(proposal)?.map(inputs))
            }
        };
        let spends =
            inputs.iter().flatten().map(|input| input.tx).filter(|tx| earlier.contains(tx)).collect();
        earlier.insert(id);
        Ok(StepJson { id, traced: hop.traced, spends })
    };
    trail.hops.iter().take(MAX_PATH).map(step).collect()
}
