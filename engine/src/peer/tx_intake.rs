//! The tx-submission server: pulls from one peer the transactions that we lack, while there is room.

use reparo_chain::Bytes;
use reparo_primitives::TxId;
use reparo_wire::n2n::tx_submission::{self, TIMEOUT_MILLIS, TxSubmission};

use super::{Fault, Outbox, fault::require};
use crate::{Mempool, Uptime};

const PROTOCOL: &str = tx_submission::PROTOCOL.name;

#[derive(Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Closed,
    OurTurn,
    AwaitingIds {
        wanted: u16,
    },
    AwaitingTxs {
        count: usize,
        since: Uptime,
    },
}

#[derive(Default)]
pub struct TxIntake {
    stage: Stage,
    offered: Vec<TxId>,
    unacknowledged: u16,
    received: Vec<Bytes>,
}

impl TxIntake {
    pub fn init(&mut self) -> Result<(), Fault> {
        self.take_turn(self.stage == Stage::Closed)
    }

    pub fn done(&mut self) {
        *self = Self::default();
    }

    pub fn ids(&mut self, ids: Vec<(TxId, u32)>) -> Result<(), Fault> {
        let Stage::AwaitingIds { wanted } = self.stage else { return self.take_turn(false) };
        require((1..=usize::from(wanted)).contains(&ids.len()), PROTOCOL, "too few or too many ids")?;
        self.unacknowledged = ids.len() as u16;
        self.offered = ids.into_iter().map(|(id, _size)| id).collect();
        self.take_turn(true)
    }

    pub fn txs(&mut self, txs: Vec<Bytes>) -> Result<(), Fault> {
        self.take_turn(matches!(self.stage, Stage::AwaitingTxs { count, .. } if txs.len() <= count))?;
        self.received = txs;
        Ok(())
    }

    fn take_turn(&mut self, was_theirs: bool) -> Result<(), Fault> {
        self.stage = Stage::OurTurn;
        require(was_theirs, PROTOCOL, "a message out of turn")
    }

    pub fn take_received(&mut self) -> Vec<Bytes> {
        std::mem::take(&mut self.received)
    }

    /// Asks for `wanted` ids at a time.
    pub fn pull(
        &mut self,
        mempool: &Mempool,
        wanted: u16,
        now: Uptime,
        outbox: &mut Outbox,
    ) -> Result<(), Fault> {
        match self.stage {
            Stage::AwaitingTxs { since, .. } if now.since(since) > TIMEOUT_MILLIS => {
                return Err(Fault::Timeout { protocol: PROTOCOL });
            }
            Stage::OurTurn if mempool.has_room() && self.received.is_empty() => {
                let missing: Vec<TxId> = self.offered.drain(..).filter(|id| !mempool.has_seen(id)).collect();
                if missing.is_empty() {
                    let acknowledged = std::mem::take(&mut self.unacknowledged);
                    outbox.send(TxSubmission::WantIds { blocking: true, acknowledged, wanted });
                    self.stage = Stage::AwaitingIds { wanted };
                } else {
                    self.stage = Stage::AwaitingTxs { count: missing.len(), since: now };
                    outbox.send(TxSubmission::WantTxs(missing));
                }
            }
            _ => {}
        }
        Ok(())
    }
}
