//! One peer's share of the channel that all peers send their events into.
//!
//! A peer may have a window of messages waiting there. Then we stop reading its socket until the core has
//! taken them, so TCP slows a flood at its source and the others wait behind one window at most.

use reparo_wire::{Message, PeerEvent, PeerId};
use tokio::sync::mpsc;

use super::socket::End;

const WINDOW_MESSAGES: usize = 128;
const WINDOW_BYTES: usize = 4 << 20;

pub(super) struct Inbox<'a, E> {
    peer: PeerId,
    events: &'a mpsc::Sender<E>,
    /// What we sent since the channel was last known to be empty.
    messages: usize,
    bytes: usize,
}

impl<'a, E: From<(PeerId, PeerEvent)>> Inbox<'a, E> {
    pub(super) fn new(peer: PeerId, events: &'a mpsc::Sender<E>) -> Self {
        Self { peer, events, messages: 0, bytes: 0 }
    }

    pub(super) async fn report(&self, event: PeerEvent) -> Result<(), End> {
        self.events.send((self.peer, event).into()).await.map_err(|_| End::Dismissed)
    }

    pub(super) async fn deliver(&mut self, message: Message, size: usize) -> Result<(), End> {
        let room = self.events.max_capacity();
        let full = self.messages >= room.div_ceil(4).min(WINDOW_MESSAGES) || self.bytes >= WINDOW_BYTES;
        if full {
            // Every place is free only once all that we sent has been taken. Places go to senders in
            // the order that they asked, so others can neither starve this wait nor be starved by it.
            drop(self.events.reserve_many(room).await);
        }
        if full || self.events.capacity() == room {
            (self.messages, self.bytes) = (0, 0);
        }
        self.messages += 1;
        self.bytes += size;
        self.report(PeerEvent::Received(message)).await
    }
}
