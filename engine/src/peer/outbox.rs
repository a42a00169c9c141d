//! What we have to say to one peer, with backpressure so that a slow reader costs bounded memory.

use reparo_wire::{Message, PeerId, Reply, Request};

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
    pub fn request(&mut self, request: Request) {
        let payload = match &request {
            Request::Txs(txs) => txs.iter().map(|tx| tx.len()).sum(),
            Request::TxIds(ids) => ids.len() * size_of::<(reparo_primitives::TxId, u32)>(),
            _ => 0,
        };
        self.push(Message::Request(request), payload);
    }

    pub fn reply(&mut self, reply: Reply) {
        let payload = match &reply {
            Reply::Block(bytes)
            | Reply::RollForward { header: bytes, .. }
            | Reply::Tombstone(Some(bytes)) => bytes.len(),
            _ => 0,
        };
        self.push(Message::Reply(reply), payload);
    }

    fn push(&mut self, message: Message, payload: usize) {
        self.unflushed_bytes += MESSAGE_BYTES + payload;
        self.messages.push(message);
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
