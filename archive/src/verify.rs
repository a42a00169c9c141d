//! Public verification: every rule, from genesis, with no secret key and no stored state.

use std::{
    collections::{BTreeSet, VecDeque},
    ops::Range,
};

use reparo_chain::{Applied, ChainRules, ChainState, EpochSummary, Link, Rest, Ticked};
use reparo_governance::{ProposalId, Warrant};
use reparo_primitives::{Timestamp, TxId};
use serde::Serialize;

use super::{ArchiveReader, Failure, pipeline};

/// A longer run of empty epochs is not listed one by one, as that would take over 100 MB.
const LONGEST_LISTED_REST: u64 = 200_000;

#[derive(Debug, Serialize)]
pub struct Verification {
    pub ok: bool,
    /// How many blocks passed.
    pub blocks: u64,
    pub epochs: Vec<EpochSummary>,
    /// The runs of empty epochs that `epochs` leaves out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unlisted: Vec<Range<u64>>,
    pub failure: Option<Failure>,
}

/// Replays an archive and shows `observe` each valid block. A block whose slot begins after `now` fails.
pub fn verify(
    rules: &ChainRules,
    archive: ArchiveReader,
    now: Timestamp,
    mut observe: impl FnMut(&Link),
) -> Verification {
    let (mut blocks, mut epochs, mut unlisted) = (0, vec![rules.genesis.summarise()], Vec::new());
    let replay = |checked: &mut dyn Iterator<Item = pipeline::Checked>| {
        // Nothing here rolls back, so the state is moved rather than copied, and changes in place.
        let (mut state, mut erasures) = (rules.genesis.clone(), ErasureAudit::default());
        for block in checked {
            let link = Ticked::from(state)
                .apply(rules, block?)
                .map_err(|cause| Failure::of_block(blocks, &cause))?;
            erasures.follow(&link.applied, &link.state, rules.praos.k)?;
            for entry in &link.applied.entered {
                match entry.rest() {
                    Some(rest) if rest.epochs.end - rest.epochs.start > LONGEST_LISTED_REST => {
                        unlisted.push(rest.epochs)
                    }
                    rest => epochs.extend(rest.into_iter().flat_map(Rest::summaries)),
                }
                epochs.push(entry.summary().clone());
            }
            observe(&link);
            (state, blocks) = (link.state, blocks + 1);
        }
        let verdict = state.check_redactions_enacted();
        // The verdict need not wait for every output to be freed.
        rayon::spawn(move || drop(state));
        verdict.map_err(|cause| Failure::of_block(blocks, &cause))
    };
    let failure = pipeline::run(rules, archive, now, |_| false, replay).err();
    Verification { ok: failure.is_none(), blocks, epochs, unlisted, failure }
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
