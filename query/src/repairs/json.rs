//! Repairs as the API serves them and the command line reads them. Text from the chain is not escaped here.

use std::collections::{BTreeMap, BTreeSet};

use reparo_chain::ChainRules;
use reparo_governance::{ProposalId, RepairKind, Round, Status, Tally, Vote};
use reparo_ledger::{Address, Output, OutputRef, Value};
use reparo_primitives::{Epoch, Hash28, Hash32, Lovelace, PoolId, Ratio, Slot, TxId};
use serde::{Deserialize, Serialize};

use super::{Briefing, DeadlineJson, OverlapJson, Payees, RecoveryJson, WeightJson};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ProposalJson {
    pub id: ProposalId,
    #[serde(with = "KindName")]
    pub kind: RepairKind,
    #[serde(with = "StatusName")]
    pub status: Status,
    /// A boundary has dealt with it.
    pub settled: bool,
    /// No rollback can undo that, and what it redacts is erased.
    pub stable: bool,
    pub proposed: Moment,
    /// The proposer's CIP-20 message.
    pub reason: Option<String>,
    /// The redaction for which `reason` is left out. It is this proposal if its reason may quote what it erases.
    pub reason_withheld_by: Option<ProposalId>,
    /// The closed polls, and then the running one.
    pub rounds: Vec<RoundJson>,
    pub poll: PollJson,
    pub cost: CostJson,
    pub return_address: Address,
    /// What goes back to the proposer, once it is decided.
    pub refund: Option<Lovelace>,
    pub effect: EffectJson,
    /// `None` unless it claims to replace a transaction.
    pub cascade: Option<CascadeJson>,
    /// `None` unless it is a debit that claims to recover a theft.
    pub recovery: Option<RecoveryJson>,
    /// Empty once it is decided.
    #[serde(default)]
    pub overlaps: Vec<OverlapJson>,
    /// For its running or next poll.
    pub weight: Option<WeightJson>,
    /// As it stood when the proposal landed.
    pub deadline: Option<DeadlineJson>,
    /// `None` on a relay.
    pub own: Option<OwnVoteJson>,
    /// Empty until it is [`briefed`](Self::briefed).
    #[serde(default)]
    pub briefing: Briefing,
    #[serde(skip)]
    pub payees: Option<Payees>,
}

/// The start of a slot.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Moment {
    pub epoch: Epoch,
    pub slot: Slot,
    /// Milliseconds since the Unix epoch.
    pub time: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct TallyJson {
    pub blocks: u64,
    pub yes: u64,
    pub no: u64,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct RoundJson {
    pub epoch: Epoch,
    pub blocks: u64,
    pub yes: u64,
    pub no: u64,
    /// The yes votes that win a poll of this many blocks. As many no votes veto.
    pub needed: u64,
    pub running: bool,
    /// It closed with so few blocks that the missing ones could have carried it, and decided nothing.
    #[serde(default)]
    pub void: bool,
    pub pools: BTreeMap<PoolId, TallyJson>,
}

/// The running or next poll, or the last one of a decided proposal.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PollJson {
    pub threshold: Ratio,
    /// Consecutive polls to win.
    pub rounds: u32,
    pub expected_blocks: u64,
    /// By the blocks so far. It rises once they pass the quorum.
    pub needed: u64,
    /// Zero once it is decided.
    pub still_needed: u64,
    pub opens: Moment,
    pub closes: Moment,
    /// The boundary that settles it, if it wins every poll still to come.
    pub applies: Moment,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct CostJson {
    /// At least the sum of the other three.
    pub deposit: Lovelace,
    pub price: Lovelace,
    pub bond: Lovelace,
    pub bounty: Lovelace,
}

/// What a repair does if it is enacted.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct EffectJson {
    pub moved: Lovelace,
    pub hold: bool,
    pub before: Vec<OutputJson>,
    pub after: Vec<OutputJson>,
    /// For a debit, what it takes from each of `before`. What they keep is in `after`.
    #[serde(default)]
    pub debits: Vec<DebitJson>,
    pub balances: Vec<BalanceJson>,
    pub stake: StakeJson,
    pub redacts: Vec<RedactionJson>,
    /// Other transactions that hold the same metadata as those, and keep it.
    #[serde(default)]
    pub copies: Vec<TxId>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct DebitJson {
    pub target: OutputRef,
    pub taken: ValueJson,
    /// A script guards it, whose contract may count on what it holds.
    pub script: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ValueJson {
    pub lovelace: Lovelace,
    /// Decimal quantities by `policy.name` in hex.
    pub assets: BTreeMap<String, String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OutputJson {
    /// `None` for an output of a plan, as its id follows from the proposal's.
    pub id: Option<OutputRef>,
    pub address: Address,
    #[serde(flatten)]
    pub value: ValueJson,
    /// An inline datum's CBOR in hex.
    pub datum: Option<String>,
    pub datum_hash: Option<Hash32>,
    pub script_hash: Option<Hash28>,
    /// A transaction, or the id under which a settlement's outputs appear.
    pub spent_by: Option<TxId>,
}

/// One address's net change.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct BalanceJson {
    pub address: Address,
    pub loses: ValueJson,
    pub gets: ValueJson,
}

/// The stake that elects `epoch`, without and with the repair.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StakeJson {
    pub epoch: Epoch,
    /// False once it is decided: the figures are then the chain's own, and equal unless it won.
    pub forecast: bool,
    /// Other reassignments of the same boundary, which the chain's figures include.
    pub together_with: Vec<ProposalId>,
    pub pools: Vec<PoolStakeJson>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PoolStakeJson {
    pub pool_id: PoolId,
    pub before: Lovelace,
    pub after: Lovelace,
    /// The slots that it can expect to lead in an epoch, to a tenth.
    pub blocks_before: f64,
    pub blocks_after: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RedactionJson {
    pub tx: TxId,
    /// `None` if it does not precede the proposal, which then leaves it alone.
    pub height: Option<u64>,
    /// Whether this node holds auxiliary data of it.
    pub has_metadata: bool,
    pub erased: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Verified,
    Mismatch,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CascadeJson {
    pub replaces: TxId,
    pub verdict: Verdict,
    /// Why it is a mismatch.
    pub problem: Option<String>,
    /// The replaced transaction and its descendants as of the proposal, in chain order.
    pub transactions: Vec<CascadeTxJson>,
}

/// An input that no transaction of the cascade made came from outside. An output with no `spent_by` is a target.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CascadeTxJson {
    pub id: TxId,
    pub fee: Lovelace,
    pub inputs: Vec<OutputJson>,
    pub outputs: Vec<OutputJson>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum VoteSource {
    Operator,
    Rule,
    Default,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OwnVoteJson {
    pub pool_id: PoolId,
    pub vote: Vote,
    pub source: VoteSource,
    /// The standing rule that applies, counted from 1.
    pub rule: Option<usize>,
    pub stake_before: Lovelace,
    pub stake_after: Lovelace,
    /// Whether a vote that is set now can still reach a block.
    #[serde(default)]
    pub counts: bool,
    /// The height of the first block that carried this vote.
    pub carried_in: Option<u64>,
}

/// The body of `PUT /votes/{id}`.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VoteRequest {
    pub vote: Vote,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct VoteJson {
    pub id: ProposalId,
    pub pool_id: PoolId,
    pub vote: Vote,
    /// `None` while the proposal waits for a block.
    pub briefing: Option<Briefing>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "RepairKind", rename_all = "snake_case")]
pub(super) enum KindName {
    Reassign,
    Redact,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Status", rename_all = "snake_case")]
pub(crate) enum StatusName {
    Pending,
    Voting,
    Approved,
    Enacted,
    Vetoed,
    Lapsed,
    Stale,
    OverLimit,
}

impl Moment {
    pub(super) fn at(rules: &ChainRules, slot: Slot) -> Self {
        Self { epoch: rules.epoch_of(slot), slot, time: rules.clock.start_of(slot).0 }
    }
}

impl EffectJson {
    /// How many kinds of token change hands.
    pub fn tokens_moved(&self) -> usize {
        self.balances.iter().flat_map(|balance| balance.loses.assets.keys()).collect::<BTreeSet<_>>().len()
    }

    /// For an open proposal. A debit takes from whichever targets are left.
    pub(super) fn cannot_apply(&self) -> bool {
        let spent = self.before.iter().filter(|target| target.spent_by.is_some()).count();
        self.redacts.is_empty() && (spent == self.before.len() || spent > 0 && self.debits.is_empty())
    }
}

impl RoundJson {
    pub(super) fn new(round: &Round, needed: u64, running: bool, void: bool) -> Self {
        let Tally { blocks, yes, no } = round.total;
        let pools = round
            .by_pool
            .iter()
            .map(|(pool, &Tally { blocks, yes, no })| (*pool, TallyJson { blocks, yes, no }));
        Self { epoch: round.epoch, blocks, yes, no, needed, running, void, pools: pools.collect() }
    }
}

impl From<&Value> for ValueJson {
    fn from(value: &Value) -> Self {
        let assets = value.assets().iter().map(|(asset, quantity)| {
            (format!("{}.{}", asset.policy, hex::encode(asset.name.as_bytes())), quantity.to_string())
        });
        Self { lovelace: value.lovelace, assets: assets.collect() }
    }
}

impl OutputJson {
    pub(super) fn new(id: Option<OutputRef>, output: &Output, spent_by: Option<TxId>) -> Self {
        Self {
            id,
            address: output.address(),
            value: (&output.value()).into(),
            datum: output.inline_datum_cbor().map(hex::encode),
            datum_hash: output.datum_hash(),
            script_hash: output.script().map(|script| script.hash()),
            spent_by,
        }
    }
}
