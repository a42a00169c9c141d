//! What waits to be written to one peer. Adding to it never blocks, so a limit on its bytes ends the
//! connection instead.

use std::{
    collections::VecDeque,
    sync::{Mutex, MutexGuard, PoisonError},
};

use reparo_wire::{frame::Channel, n2n::Packet};
use tokio::sync::Notify;

use super::socket::End;

/// The core keeps about 1 MiB of blocks in flight, and may add a full reply of transactions.
const MAX_QUEUED_BYTES: usize = 8 << 20;

pub(super) enum Outgoing {
    Message(Channel, Vec<u8>),
    Flush,
    Close,
}

impl Outgoing {
    /// Counts the bookkeeping too, or tiny messages would be nearly free.
    fn cost(&self) -> usize {
        64 + if let Self::Message(_, bytes) = self { bytes.len() } else { 0 }
    }
}

pub(super) struct SendQueue {
    limit: usize,
    queue: Mutex<Queue>,
    filled: Notify,
    overflowed: Notify,
    closed: Notify,
}

#[derive(Default)]
struct Queue {
    items: VecDeque<Outgoing>,
    bytes: usize,
    /// Once an item is lost, no later one may go out.
    overflowed: bool,
}

impl SendQueue {
    pub(super) fn new(largest_block: usize) -> Self {
        let limit = MAX_QUEUED_BYTES.saturating_add(largest_block.saturating_mul(2));
        let [filled, overflowed, closed] = std::array::from_fn(|_| Notify::new());
        Self { limit, queue: Mutex::default(), filled, overflowed, closed }
    }

    pub(super) fn send(&self, packet: &Packet) {
        let (channel, bytes) = packet.encode();
        self.push(Outgoing::Message(channel, bytes));
    }

    pub(super) fn flush(&self) {
        self.push(Outgoing::Flush);
    }

    pub(super) fn close(&self) {
        self.closed.notify_one();
        self.push(Outgoing::Close);
    }

    fn push(&self, item: Outgoing) {
        let mut queue = self.queue();
        queue.overflowed |= queue.bytes + item.cost() > self.limit;
        if queue.overflowed {
            self.overflowed.notify_one();
        } else {
            queue.bytes += item.cost();
            queue.items.push_back(item);
            self.filled.notify_one();
        }
    }

    pub(super) fn try_take(&self) -> Option<Outgoing> {
        let mut queue = self.queue();
        queue.items.pop_front().inspect(|item| queue.bytes -= item.cost())
    }

    /// Returns when there may be something to take.
    pub(super) async fn filled(&self) {
        self.filled.notified().await;
    }

    /// Returns when this side wants the connection over.
    pub(super) async fn ended(&self) -> End {
        tokio::select! {
            () = self.overflowed.notified() => End::Backlog { limit: self.limit },
            () = self.closed.notified() => End::Dismissed,
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
