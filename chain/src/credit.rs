//! Redactions that a chain has shown us before their approval.
//!
//! A syncing node meets a tombstone epochs before the repair that it cites. Each erased entry is a debt
//! until that repair is proposed after it, enacted in the cited epoch, and `k` deep. Debts describe our
//! copy of the chain, not the chain, so no digest covers them.

use std::sync::Arc;

use minicbor::{Decode, Encode};
use reparo_governance::{Case, ProposalId, Warrant};
use reparo_primitives::{Epoch, TxId};

use super::BlockRefusal;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
enum Progress {
    #[n(0)]
    Cited,
    #[n(1)]
    Proposed,
    /// By the block at this height.
    #[n(2)]
    Enacted(#[n(0)] u64),
}

#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub(super) struct Debt {
    #[n(0)]
    height: u64,
    #[n(1)]
    tx: TxId,
    #[n(2)]
    warrant: Warrant,
    #[n(3)]
    progress: Progress,
}

/// In chain order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Debts(pub Arc<Vec<Debt>>);

impl Debt {
    fn unapproved(&self) -> BlockRefusal {
        let Self { height, tx, warrant: Warrant { proposal, epoch }, .. } = *self;
        BlockRefusal::UnapprovedRedaction { height, tx, proposal, epoch }
    }
}

impl Debts {
    pub fn oldest(&self) -> Option<u64> {
        self.0.first().map(|debt| debt.height)
    }

    /// Whether every debt's repair has at least been enacted.
    pub fn check_all_enacted(&self) -> Result<(), BlockRefusal> {
        let open = self.0.iter().find(|debt| !matches!(debt.progress, Progress::Enacted(_)));
        open.map_or(Ok(()), |debt| Err(debt.unapproved()))
    }

    pub fn incur(&mut self, height: u64, tx: TxId, warrant: Warrant) {
        Arc::make_mut(&mut self.0).push(Debt { height, tx, warrant, progress: Progress::Cited });
    }

    pub fn proposed(&mut self, case: &Case) {
        let covered = |debt: &Debt| {
            debt.warrant.proposal == case.id && case.proposal.repair.redacted().contains(&debt.tx)
        };
        if self.0.iter().any(covered) {
            Arc::make_mut(&mut self.0)
                .iter_mut()
                .filter(|debt| covered(debt))
                .for_each(|debt| debt.progress = Progress::Proposed);
        }
    }

    /// Moves on to the block at `height`, on the way to which the chain `entered` these epochs, each with the
    /// repairs that it enacted.
    pub fn advance(
        &mut self,
        height: u64,
        entered: impl Iterator<Item = (Epoch, Vec<ProposalId>)>,
        k: u64,
    ) -> Result<(), BlockRefusal> {
        if self.0.is_empty() {
            return Ok(());
        }
        let debts = Arc::make_mut(&mut self.0);
        for (epoch, repairs) in entered {
            for debt in debts.iter_mut().filter(|debt| debt.warrant.epoch <= epoch) {
                let enacted = debt.warrant.epoch == epoch && repairs.contains(&debt.warrant.proposal);
                match debt.progress {
                    Progress::Enacted(_) => {}
                    Progress::Proposed if enacted => debt.progress = Progress::Enacted(height),
                    Progress::Proposed | Progress::Cited => return Err(debt.unapproved()),
                }
            }
        }
        debts
            .retain(|debt| !matches!(debt.progress, Progress::Enacted(at) if height.saturating_sub(at) >= k));
        Ok(())
    }
}
