//! Bounds the memory in answers to state queries, which can be as large as the ledger.
//!
//! No answer waits for room: it takes it from the oldest that are still unread, whose clients are dropped.

use std::{
    collections::VecDeque,
    sync::{Mutex, PoisonError},
};

use tokio::sync::{Semaphore, oneshot};

const MAX_UNREAD_BYTES: usize = 16 << 20;
/// An answer of at most this size neither counts nor costs anyone their connection.
const SMALL_BYTES: usize = 64 << 10;
const BUILT_AT_ONCE: usize = 2;

pub struct Backlog {
    pub builders: Semaphore,
    /// Oldest first. Dropping a sender evicts its answer.
    unread: Mutex<VecDeque<(usize, oneshot::Sender<()>)>>,
}

impl Default for Backlog {
    fn default() -> Self {
        Self { builders: Semaphore::new(BUILT_AT_ONCE), unread: Mutex::default() }
    }
}

impl Backlog {
    /// Counts an answer for as long as the future lives. The future ends if the answer must give way.
    pub fn hold(&self, bytes: usize) -> impl Future<Output = ()> + use<> {
        let evicted = (bytes > SMALL_BYTES).then(|| {
            let mut unread = self.unread.lock().unwrap_or_else(PoisonError::into_inner);
            unread.retain(|(_, holder)| !holder.is_closed());
            let mut total = bytes + unread.iter().map(|(bytes, _)| bytes).sum::<usize>();
            while let Some((freed, _)) = unread.pop_front_if(|_| total > MAX_UNREAD_BYTES) {
                total -= freed;
            }
            let (holder, evicted) = oneshot::channel();
            unread.push_back((bytes, holder));
            evicted
        });
        async move {
            match evicted {
                Some(evicted) => _ = evicted.await,
                None => std::future::pending().await,
            }
        }
    }
}
