//! Public verification: every rule, from genesis, with no secret key and no stored state.

use std::collections::{BTreeSet, VecDeque};

use reparo_chain::{Applied, ChainRules, ChainState, EpochSummary, Link, Ticked};
use reparo_governance::{ProposalId, Warrant};
use reparo_primitives::{Timestamp, TxId};
use serde::Serialize;

use super::{ArchiveReader, Failure, pipeline};

#[derive(Debug, Serialize)]
pub struct Verification {
    pub ok: bool,
    /// How many blocks passed.
    pub blocks: u64,
    pub epochs: Vec<EpochSummary>,
    pub failure: Option<Failure>,
}

/// Replays an archive and shows `observe` each valid block. A block whose slot begins after `now` fails.
pub fn verify(
    rules: &ChainRules,
    archive: ArchiveReader,
    now: Timestamp,
    mut observe: impl FnMut(&Link),
) -> Verification {
    let (mut blocks, mut epochs) = (0, vec![rules.genesis.summarise()]);
    let replay = |checked: &mut dyn Iterator<Item = pipeline::Checked>| {
        // Nothing here rolls back, so the state is moved rather than copied, and changes in place.
        let (mut state, mut erasures) = (rules.genesis.clone(), ErasureAudit::default());
        for block in checked {
            let link = Ticked::from(state)
                .apply(rules, block?)
                .map_err(|cause| Failure::of_block(blocks, &cause))?;
            erasures.follow(&link.applied, &link.state, rules.praos.k)?;
            epochs.extend(link.applied.entered.iter().map(|entry| entry.summary().clone()));
            observe(&link);
            (state, blocks) = (link.state, blocks + 1);
        }
        let verdict = state.check_redactions_enacted();
        // The verdict need not wait for every output to be freed.
        rayon::spawn(move || drop(state));
        verdict.map_err(|cause| Failure::of_block(blocks, &cause))
    };
    let failure = pipeline::run(rules, archive, now, |_| false, replay).err();
    Verification { ok: failure.is_none(), blocks, epochs, failure }
}

/// Finds redactions that are stable and were not carried out. The state finds those with no approval.
#[derive(Default)]
struct ErasureAudit {
    /// Transactions whose auxiliary data the archive holds.
    unerased: BTreeSet<TxId>,
    /// Those among them that a later proposal names.
    named: BTreeSet<(ProposalId, TxId)>,
    /// The height at which each enacted erasure is `k` deep.
    due: VecDeque<(u64, Warrant, TxId)>,
}

impl ErasureAudit {
    fn follow(&mut self, applied: &Applied, after: &ChainState, k: u64) -> Result<(), Failure> {
        let height = applied.block.header().height();
        for (warrant, txs) in applied.redactions() {
            let owed = txs.iter().filter(|tx| self.named.contains(&(warrant.proposal, **tx)));
            self.due.extend(owed.map(|tx| (height + k, warrant, *tx)));
        }
        let redactions: Vec<_> =
            after.repairs().cases().filter(|case| !case.proposal.repair.redacted().is_empty()).collect();
        for tx in applied.txs.iter().map(|applied| &applied.tx) {
            if let Some(case) = redactions.iter().find(|case| case.id == tx.id()) {
                let earlier =
                    case.proposal.repair.redacted().iter().filter(|named| self.unerased.contains(named));
                self.named.extend(earlier.map(|named| (case.id, *named)));
            }
            self.unerased.extend(tx.aux_data().map(|_| tx.id()));
        }
        match self.due.front().filter(|(due_at, ..)| *due_at <= height) {
            None => Ok(()),
            Some((_, Warrant { proposal, epoch }, tx)) => Err(Failure::at(
                height,
                format!(
                    "repair {proposal}, enacted in epoch {epoch}, is stable here, but transaction {tx} still has its metadata"
                ),
            )),
        }
    }
}
