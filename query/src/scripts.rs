//! The threads that run scripts. They are few, so that the engine always gets a core.

use std::{num::NonZeroUsize, sync::LazyLock, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::oneshot;

use crate::Stopped;

/// Apart, so that neither kind of sender can hold up the other.
static FOR_USERS: LazyLock<ThreadPool> = LazyLock::new(half_the_cores);
static FOR_PEERS: LazyLock<ThreadPool> = LazyLock::new(half_the_cores);

fn half_the_cores() -> ThreadPool {
    let threads = (thread::available_parallelism().map_or(1, NonZeroUsize::get) / 2).max(1);
    let pool = ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "scripts".into());
    pool.build().expect("the system has a thread to spare")
}

pub fn run_for_peer(work: impl FnOnce() + Send + 'static) {
    FOR_PEERS.spawn(work);
}

/// Work whose asker has left by its turn is not done.
pub(crate) async fn run_for_user<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Stopped> {
    let (reply, answer) = oneshot::channel();
    FOR_USERS.spawn(move || drop((!reply.is_closed()).then(|| reply.send(work()))));
    answer.await.map_err(|_| Stopped)
}
