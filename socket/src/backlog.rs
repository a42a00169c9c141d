//! Bounds the memory in answers to state queries, which can be as large as the ledger.
//!
//! No answer waits for room: it takes it from the oldest that are still unread, whose clients are dropped.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, PoisonError},
    thread,
};

use reparo_query::Error;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};

const MAX_UNREAD_BYTES: usize = 4 << 20;
/// An answer of at most this size neither counts nor costs anyone their connection.
const SMALL_BYTES: usize = 64 << 10;
const BUILT_AT_ONCE: usize = 2;

pub struct Backlog {
    builders: Arc<Semaphore>,
    /// Oldest first. Dropping a sender evicts its answer.
    unread: Mutex<VecDeque<(usize, oneshot::Sender<()>)>>,
}

impl Default for Backlog {
    fn default() -> Self {
        Self { builders: Arc::new(Semaphore::new(BUILT_AT_ONCE)), unread: Mutex::default() }
    }
}

impl Backlog {
    /// Builds an answer, and gives it with its turn, which passes on when dropped.
    ///
    /// It gets a thread of its own, as each thread of a pool would keep the large blocks that it had once used.
    pub async fn build<T: Send + 'static>(
        &self,
        answer: impl FnOnce() -> T + Send + 'static,
    ) -> Result<(T, OwnedSemaphorePermit), Error> {
        let turn = self.builders.clone().acquire_owned().await.map_err(Error::internal)?;
        let (done, built) = oneshot::channel();
        thread::Builder::new().spawn(move || drop(done.send((answer(), turn)))).map_err(Error::internal)?;
        built.await.map_err(Error::internal)
    }

    /// Counts an answer for as long as the future lives. The future ends if the answer must give way.
    pub fn hold(&self, bytes: usize) -> impl Future<Output = ()> + use<> {
        let evicted = (bytes > SMALL_BYTES).then(|| {
            let mut unread = self.unread.lock().unwrap_or_else(PoisonError::into_inner);
            unread.retain(|(_, holder)| !holder.is_closed());
            let mut total = bytes + unread.iter().map(|(bytes, _)| bytes).sum::<usize>();
            // Answers that were built side by side have had no time to be read.
            while total > MAX_UNREAD_BYTES && unread.len() >= BUILT_AT_ONCE {
                total -= unread.pop_front().map_or(0, |(freed, _)| freed);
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
