//! Each action with its votes, and while it is open, its tallies against the thresholds.

use std::fmt;

use reparo_chain::storage::StoreError;
use reparo_files::{amount::ada, ids, params};
use reparo_ledger::{
    GovAction, GovActionId, GovOutcome, GovVote, LedgerState, OpenAction, RewardAddress, VoteCount, Voter,
};
use reparo_primitives::{Epoch, Lovelace, Ratio};
use reparo_store::{View, index::CONCLUDED_ACTIONS};
use serde::{Deserialize, Serialize};

use super::{AnchorJson, CredentialJson};

const PAGE: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ActionStatus {
    /// In the mempool.
    Waiting,
    Voting,
    /// The next boundary enacts it.
    Ratified,
    Enacted,
    Expired,
    Dropped,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Body {
    Committee,
    Dreps,
    Pools,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ActionJson {
    pub id: GovActionId,
    pub kind: String,
    /// In words, a line each. They may hold the proposer's text.
    pub changes: Vec<String>,
    pub status: ActionStatus,
    pub proposed_in: Epoch,
    /// The last epoch in which it takes votes.
    pub expires_after: Epoch,
    /// The epoch on entering which it takes effect or is removed, and its deposit returns. `None` until decided.
    pub ends_in: Option<Epoch>,
    pub previous: Option<GovActionId>,
    pub deposit: Lovelace,
    pub return_address: RewardAddress,
    pub anchor: AnchorJson,
    /// `None` once it is decided.
    pub tally: Option<TallyJson>,
    pub votes: Vec<VoteJson>,
}

/// By the stake of this moment. The next boundary counts again.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TallyJson {
    pub passing: bool,
    /// Those that have a say.
    pub bodies: Vec<CountJson>,
}

/// The counts are members for the committee, and otherwise lovelace. Silence is under its default vote.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CountJson {
    pub body: Body,
    pub yes: Lovelace,
    pub no: Lovelace,
    pub abstain: Lovelace,
    /// The share of `yes + no` that must be yes. `None` if no share would do.
    pub threshold: Option<Ratio>,
    pub met: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct VoteJson {
    pub body: Body,
    pub voter: CredentialJson,
    pub vote: String,
}

/// Page 0 holds the open actions and then the last to be concluded. Each page has the latest first.
pub fn actions(view: &View, page: usize) -> Result<Vec<ActionJson>, StoreError> {
    let (ledger, skipped) = (view.state().ledger(), page.saturating_mul(PAGE));
    let open = ledger.gov().actions.iter().rev().skip(skipped).map(|open| ActionJson::open(ledger, open));
    let concluded = concluded(view)?.rev().skip(skipped.saturating_sub(ledger.gov().actions.len()));
    Ok(open.chain(concluded).take(PAGE).collect())
}

/// `pending` is the ledger that the next transaction meets.
pub fn action(view: &View, pending: &LedgerState, id: GovActionId) -> Result<Option<ActionJson>, StoreError> {
    let ledger = view.state().ledger();
    if let Some(open) = ledger.gov().action(&id) {
        return Ok(Some(ActionJson::open(ledger, open)));
    }
    let waiting = |open| ActionJson { status: ActionStatus::Waiting, ..ActionJson::open(pending, open) };
    Ok(concluded(view)?.find(|action| action.id == id).or_else(|| pending.gov().action(&id).map(waiting)))
}

/// The id that `text` names: `txid#index`, where the index may be left out if it is 0, and the start of the
/// transaction's id is enough.
pub fn find_action(
    view: &View,
    pending: &LedgerState,
    text: &str,
) -> Result<Result<GovActionId, ids::IdError>, StoreError> {
    let (tx, index) = (text.split_once('#').and_then(|(tx, index)| Some((tx, index.trim().parse().ok()?))))
        .unwrap_or((text, 0));
    let open = [view.state().ledger(), pending].into_iter().flat_map(|ledger| &ledger.gov().actions);
    let known = open.map(|open| open.id.tx).chain(concluded(view)?.map(|action| action.id.tx));
    let known: std::collections::BTreeSet<_> = known.collect();
    Ok(ids::resolve("action", tx, known).map(|tx| GovActionId { tx, index }))
}

fn concluded(view: &View) -> Result<impl DoubleEndedIterator<Item = ActionJson>, StoreError> {
    Ok(view.scan(CONCLUDED_ACTIONS, &[])?.into_iter().map(|(_, (epoch, concluded))| {
        let status = match concluded.outcome {
            GovOutcome::Enacted => ActionStatus::Enacted,
            GovOutcome::Expired => ActionStatus::Expired,
            GovOutcome::Dropped => ActionStatus::Dropped,
        };
        ActionJson::new(&concluded.action, status, Some(epoch))
    }))
}

impl ActionJson {
    fn open(ledger: &LedgerState, open: &OpenAction) -> Self {
        let (decided, next) = (&ledger.gov().ratified, Some(ledger.epoch().next()));
        if decided.enacted.contains(&open.id) {
            return Self::new(open, ActionStatus::Ratified, next);
        }
        if decided.expired.contains(&open.id) {
            return Self::new(open, ActionStatus::Expired, next);
        }
        let tally = ledger.tally(open);
        let counts =
            [(Body::Committee, tally.committee), (Body::Dreps, tally.dreps), (Body::Pools, tally.pools)];
        let bodies =
            counts.into_iter().filter_map(|(body, count)| Some(CountJson::new(body, count?))).collect();
        let tally = Some(TallyJson { passing: tally.accepted(), bodies });
        Self { tally, ..Self::new(open, ActionStatus::Voting, None) }
    }

    fn new(open: &OpenAction, status: ActionStatus, ends_in: Option<Epoch>) -> Self {
        let (kind, changes) = describe(&open.proposal.action);
        Self {
            id: open.id,
            kind: kind.into(),
            changes,
            status,
            proposed_in: open.proposed_in,
            expires_after: open.expires_after,
            ends_in,
            previous: open.proposal.action.previous(),
            deposit: open.proposal.deposit,
            return_address: open.proposal.return_address,
            anchor: (&open.proposal.anchor).into(),
            tally: None,
            votes: open.votes.iter().map(|(voter, vote)| VoteJson::new(*voter, *vote)).collect(),
        }
    }
}

impl CountJson {
    fn new(body: Body, count: VoteCount) -> Self {
        let [yes, no, abstain] = [count.yes, count.no, count.abstain].map(Lovelace);
        Self { body, yes, no, abstain, threshold: count.threshold, met: count.accepted() }
    }
}

impl VoteJson {
    fn new(voter: Voter, vote: GovVote) -> Self {
        let vote = match vote {
            GovVote::Yes => "yes",
            GovVote::No => "no",
            GovVote::Abstain => "abstain",
        };
        Self { body: Body::of(voter), voter: voter.credential().into(), vote: vote.into() }
    }
}

impl Body {
    pub fn of(voter: Voter) -> Self {
        match voter {
            Voter::Committee(_) => Self::Committee,
            Voter::DRep(_) => Self::Dreps,
            Voter::Pool(_) => Self::Pools,
        }
    }
}

impl fmt::Display for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Committee => "committee",
            Self::Dreps => "DReps",
            Self::Pools => "pools",
        })
    }
}

impl fmt::Display for ActionStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

fn describe(action: &GovAction) -> (&'static str, Vec<String>) {
    match action {
        GovAction::ParameterChange { update, .. } => {
            ("parameter_change", update.iter().map(|(param, value)| params::describe(param, value)).collect())
        }
        GovAction::HardFork { major, minor, .. } => {
            ("hard_fork", vec![format!("protocol version {major}.{minor}")])
        }
        GovAction::TreasuryWithdrawals { withdrawals, .. } => {
            let each = withdrawals.iter().map(|(to, amount)| format!("{} to {to}", ada(*amount)));
            ("treasury_withdrawals", each.collect())
        }
        GovAction::NoConfidence { .. } => ("no_confidence", vec!["no committee".into()]),
        GovAction::UpdateCommittee { remove, add, threshold, .. } => {
            let removed = remove.iter().map(|cold| format!("remove {cold}"));
            let added = add.iter().map(|(cold, term)| format!("seat {cold} through epoch {term}"));
            (
                "update_committee",
                [format!("threshold {threshold}")].into_iter().chain(removed).chain(added).collect(),
            )
        }
        GovAction::NewConstitution { constitution, .. } => {
            let guardrail =
                constitution.guardrail.map_or("no guardrail".into(), |hash| format!("guardrail {hash}"));
            ("new_constitution", vec![format!("constitution {}", constitution.anchor.url), guardrail])
        }
        GovAction::Info => ("info", Vec::new()),
    }
}
