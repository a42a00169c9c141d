//! What a run found. It holds nothing that the seed does not determine.

use std::{collections::BTreeMap, fmt};

use reparo_chain::EpochSummary;
use reparo_governance::ProposalId;
use reparo_ledger::OutputRef;
use reparo_primitives::{Hash32, Lovelace, PoolId, Slot, TxId};
use serde::Serialize;

/// One fault usually breaks a check over and over, and its first cases say the most.
const VIOLATIONS_PER_CHECK: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Passed,
    Failed,
    /// Honest nodes parted for more than `k` blocks, after which Praos promises nothing.
    DeepFork,
}

#[derive(Debug, Serialize)]
pub struct Report {
    pub description: String,
    pub seed: u64,
    pub outcome: Outcome,
    /// The length and the last block of the chain that was audited.
    pub blocks: u64,
    pub tip: Option<Hash32>,
    pub pools: Vec<PoolName>,
    pub epochs: Vec<EpochReport>,
    pub nodes: Vec<NodeReport>,
    pub transactions: Vec<TxReport>,
    pub disconnects: Vec<Disconnect>,
    pub deep_fork: Option<DeepFork>,
    pub violations: Vec<Violation>,
    pub expectations: Vec<Expectation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adversary: Option<AdversaryReport>,
}

#[derive(Debug, Serialize)]
pub struct AdversaryReport {
    /// How often each of the thief's moves reached the final chain.
    pub moves: BTreeMap<String, u64>,
    pub victims: Vec<VictimReport>,
}

#[derive(Debug, Serialize)]
pub struct VictimReport {
    pub output: OutputRef,
    pub stolen: Lovelace,
    pub repaid: Lovelace,
    /// The longest that it took to freeze coins that were free, while the ballot had room.
    pub blocks_to_freeze: u64,
}

#[derive(Debug, Serialize)]
pub struct PoolName {
    pub name: String,
    pub id: PoolId,
}

#[derive(Debug, Serialize)]
pub struct EpochReport {
    #[serde(flatten)]
    pub summary: EpochSummary,
    pub blocks: BTreeMap<PoolId, u64>,
    pub polls: Vec<PollReport>,
    /// The CIP-1694 actions that ended on entering it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub actions: Vec<ActionReport>,
}

#[derive(Debug, Serialize)]
pub struct ActionReport {
    pub id: reparo_ledger::GovActionId,
    pub label: Option<String>,
    pub outcome: String,
}

/// One proposal in one poll, as the audit recounted it.
#[derive(Debug, Serialize)]
pub struct PollReport {
    pub proposal: ProposalId,
    pub label: Option<String>,
    pub blocks: u64,
    pub yes: u64,
    pub no: u64,
    pub verdict: String,
}

#[derive(Debug, Serialize)]
pub struct NodeReport {
    pub name: String,
    pub honest: bool,
    pub blocks: u64,
    pub forged: u64,
    pub rolled_back: u64,
}

/// What became of one step that sends a transaction.
#[derive(Debug, Clone, Serialize)]
pub struct TxReport {
    pub line: usize,
    pub label: Option<String>,
    pub id: Option<TxId>,
    /// Why it could not be built, or why the node refused it.
    pub refusal: Option<String>,
    /// The block that holds it on the final chain.
    pub height: Option<u64>,
}

/// An honest node dropped a peer.
#[derive(Debug, Serialize)]
pub struct Disconnect {
    pub slot: Slot,
    pub node: String,
    pub peer: String,
    pub reason: String,
}

#[derive(Debug, Clone, Serialize)]
pub struct DeepFork {
    pub nodes: [String; 2],
    pub shared_blocks: u64,
}

impl fmt::Display for DeepFork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { nodes: [one, other], shared_blocks } = self;
        write!(f, "a fork deeper than k: {one} and {other} share only their first {shared_blocks} blocks")
    }
}

#[derive(Debug, Serialize)]
pub struct Expectation {
    pub line: usize,
    pub expected: String,
    pub found: String,
    pub met: bool,
}

/// What holds in every run, whatever the scenario.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Check {
    Supply,
    Schedule,
    Tally,
    Verdict,
    Enactment,
    Redaction,
    Agreement,
    Convergence,
    Peers,
    Signing,
    Store,
    // The six promises to a victim, in their order.
    Freeze,
    Reach,
    Share,
    Gap,
    Bond,
    Forfeit,
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl Serialize for Check {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Debug, Serialize)]
pub struct Violation {
    pub check: Check,
    pub problem: String,
}

#[derive(Default)]
pub struct Violations(pub Vec<Violation>);

impl Violations {
    pub fn add(&mut self, check: Check, problem: String) {
        if self.0.iter().filter(|known| known.check == check).count() < VIOLATIONS_PER_CHECK {
            self.0.push(Violation { check, problem });
        }
    }
}

impl Report {
    /// Why the run did not pass, a line each.
    pub fn problems(&self) -> Vec<String> {
        let fork = self.deep_fork.iter().filter(|_| self.outcome != Outcome::Passed).map(DeepFork::to_string);
        let broken = self.violations.iter().map(|Violation { check, problem }| format!("{check}: {problem}"));
        let unmet = self.expectations.iter().filter(|expectation| !expectation.met).map(
            |Expectation { line, expected, found, .. }| {
                format!("line {line}: expected {expected}, but {found}")
            },
        );
        fork.chain(broken).chain(unmet).collect()
    }
}
