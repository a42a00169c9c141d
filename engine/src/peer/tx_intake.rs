//! The tx-submission server: pulls from one peer the transactions that we lack, while there is room.
//!
//! Without room it still asks a Reparo node for holds, or a flood of payments would keep them from the leader.

use std::collections::VecDeque;

use reparo_chain::Bytes;
use reparo_governance::BALLOT_PLACES;
use reparo_ledger::VerifiedTx;
use reparo_primitives::TxId;
use reparo_wire::n2n::tx_submission::{self, REPARO_WINDOW, TIMEOUT_MILLIS, TxSubmission, WINDOW};

use super::{Fault, Outbox, fault::require};
use crate::{Mempool, ScriptJob, Uptime, mempool::Room};

const PROTOCOL: &str = tx_submission::PROTOCOL.name;
const HOLDS_PER_REQUEST: u16 = BALLOT_PLACES as u16;
const ASK_FOR_HOLDS_MILLIS: u64 = 100;

#[derive(Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Closed,
    OurTurn,
    AwaitingIds {
        wanted: u16,
    },
    AwaitingHoldIds,
    AwaitingTxs {
        count: usize,
        since: Uptime,
        are_holds: bool,
    },
}

#[derive(Default)]
pub struct TxIntake {
    stage: Stage,
    offered: Vec<TxId>,
    unacknowledged: u16,
    received: Vec<Bytes>,
    offered_holds: Vec<TxId>,
    received_holds: Vec<Bytes>,
    asked_for_holds_at: Uptime,
    /// Received, and waiting for `running`.
    pub(crate) verified: VecDeque<(VerifiedTx, Room)>,
    pub(crate) running: Option<ScriptJob>,
}

impl TxIntake {
    pub fn init(&mut self) -> Result<(), Fault> {
        self.take_turn(self.stage == Stage::Closed)
    }

    pub fn done(&mut self) {
        *self = Self { running: self.running.take(), ..Self::default() };
    }

    pub fn ids(&mut self, ids: Vec<(TxId, u32)>) -> Result<(), Fault> {
        let (counts, offered) = match self.stage {
            Stage::AwaitingIds { wanted } => (1..=usize::from(wanted), &mut self.offered),
            Stage::AwaitingHoldIds => (0..=usize::from(HOLDS_PER_REQUEST), &mut self.offered_holds),
            _ => return self.take_turn(false),
        };
        require(counts.contains(&ids.len()), PROTOCOL, "too few or too many ids")?;
        self.unacknowledged += ids.len() as u16;
        *offered = ids.into_iter().map(|(id, _size)| id).collect();
        self.take_turn(true)
    }

    pub fn txs(&mut self, txs: Vec<Bytes>) -> Result<(), Fault> {
        let are_holds = matches!(self.stage, Stage::AwaitingTxs { are_holds: true, .. });
        self.take_turn(matches!(self.stage, Stage::AwaitingTxs { count, .. } if txs.len() <= count))?;
        *(if are_holds { &mut self.received_holds } else { &mut self.received }) = txs;
        Ok(())
    }

    fn take_turn(&mut self, was_theirs: bool) -> Result<(), Fault> {
        self.stage = Stage::OurTurn;
        require(was_theirs, PROTOCOL, "a message out of turn")
    }

    pub fn take_received(&mut self) -> Vec<Bytes> {
        std::mem::take(&mut self.received)
    }

    /// What the peer called holds.
    pub fn take_holds(&mut self) -> Vec<Bytes> {
        std::mem::take(&mut self.received_holds)
    }

    pub fn pull(
        &mut self,
        mempool: &Mempool,
        is_reparo: bool,
        now: Uptime,
        outbox: &mut Outbox,
    ) -> Result<(), Fault> {
        match self.stage {
            Stage::AwaitingTxs { since, .. } if now.since(since) > TIMEOUT_MILLIS => {
                return Err(Fault::Timeout { protocol: PROTOCOL });
            }
            Stage::OurTurn => {}
            _ => return Ok(()),
        }
        let has_room = mempool.has_room() && self.received.is_empty() && self.verified.is_empty();
        self.offered_holds.retain(|id| !mempool.has_seen(id));
        let are_holds = !self.offered_holds.is_empty();
        let missing: Vec<TxId> = match (are_holds, has_room) {
            (true, _) => std::mem::take(&mut self.offered_holds),
            (false, true) => self.offered.drain(..).filter(|id| !mempool.has_seen(id)).collect(),
            (false, false) => Vec::new(),
        };
        if !missing.is_empty() {
            self.stage = Stage::AwaitingTxs { count: missing.len(), since: now, are_holds };
            outbox.send(TxSubmission::WantTxs(missing));
        } else if has_room {
            let wanted = if is_reparo { REPARO_WINDOW } else { WINDOW };
            let acknowledged = std::mem::take(&mut self.unacknowledged);
            outbox.send(TxSubmission::WantIds { blocking: true, acknowledged, wanted });
            self.stage = Stage::AwaitingIds { wanted };
        } else if is_reparo
            && now.since(self.asked_for_holds_at) >= ASK_FOR_HOLDS_MILLIS
            && self.unacknowledged + HOLDS_PER_REQUEST <= 2 * REPARO_WINDOW
        {
            outbox.send(TxSubmission::WantIds {
                blocking: false,
                acknowledged: 0,
                wanted: HOLDS_PER_REQUEST,
            });
            (self.stage, self.asked_for_holds_at) = (Stage::AwaitingHoldIds, now);
        }
        Ok(())
    }
}
