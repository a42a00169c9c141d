//! What we have to say to one peer, with backpressure so that a slow reader costs bounded memory.

use reparo_wire::{
    Message, PeerId,
    n2n::{BlockFetch, ChainSync, RepairSync, TxSubmission},
};

use crate::Action;

/// Servers pause once this many bytes await the peer.
const WINDOW_BYTES: usize = 512 * 1024;
/// What a message counts for beside its payload.
const MESSAGE_BYTES: usize = 128;

#[derive(Default)]
pub struct Outbox {
    messages: Vec<Message>,
    unflushed_bytes: usize,
    flushing: bool,
}

impl Outbox {
    pub fn send(&mut self, message: impl Into<Message>) {
        let message = message.into();
        self.charge(match &message {
            Message::TxSubmission(TxSubmission::Txs(txs)) => txs.iter().map(|tx| tx.len()).sum(),
            Message::TxSubmission(TxSubmission::Ids(ids)) => size_of_val(ids.as_slice()),
            Message::BlockFetch(BlockFetch::Block(bytes))
            | Message::ChainSync(ChainSync::RollForward { header: bytes, .. })
            | Message::RepairSync(RepairSync::Tombstone(Some(bytes))) => bytes.len(),
            _ => 0,
        });
        self.messages.push(message);
    }

    /// Counts bytes against the window. Those that are only read for the peer take their turn in the same way.
    pub fn charge(&mut self, payload: usize) {
        self.unflushed_bytes += MESSAGE_BYTES + payload;
    }

    pub fn has_room(&self) -> bool {
        self.unflushed_bytes < WINDOW_BYTES
    }

    pub fn flushed(&mut self) {
        (self.unflushed_bytes, self.flushing) = (0, false);
    }

    pub fn drain_into(&mut self, peer: PeerId, actions: &mut Vec<Action>) {
        actions.extend(self.messages.drain(..).map(|message| Action::Send { peer, message }));
        if !self.has_room() && !self.flushing {
            self.flushing = true;
            actions.push(Action::Flush { peer });
        }
    }
}
