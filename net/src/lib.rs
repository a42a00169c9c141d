//! The TCP transport: it dials, accepts, shakes hands, keeps alive, and moves the core's messages.
//!
//! It knows no mini-protocol's state, so whose turn it is and how long a reply may take are the core's
//! business. What it does enforce is that no peer can grow our memory or hold up another.

mod connection;
mod inbox;
mod patience;
mod send_queue;
mod shunned;
mod socket;
mod supervisor;
#[cfg(test)]
mod tests;

use std::{
    collections::HashMap,
    io,
    net::IpAddr,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, AtomicUsize, Ordering},
    },
    time::Duration,
};

use reparo_chain::printable;
use reparo_files::config::DEFAULT_MAX_INBOUND;
use reparo_wire::{Message, PeerEvent, PeerId, Traffic, n2n::Packet};
use tokio::{sync::mpsc, task::JoinSet};
use tracing::Instrument;

use self::{send_queue::SendQueue, shunned::Shunned};

#[derive(Debug, Clone)]
pub struct Settings {
    pub network_magic: u32,
    /// Each as `host:port`. They are dialled for as long as the network runs.
    pub peers: Vec<String>,
    /// Bytes in the largest header and body together, at first.
    pub largest_block: usize,
    /// Further connections are closed at once.
    pub max_inbound: usize,
    pub timeouts: Timeouts,
}

impl Settings {
    pub fn new(network_magic: u32, peers: Vec<String>, largest_block: usize) -> Self {
        let (max_inbound, timeouts) = (DEFAULT_MAX_INBOUND, Timeouts::default());
        Self { network_magic, peers, largest_block, max_inbound, timeouts }
    }
}

/// How long a peer may take. Time during which this process is suspended hardly counts.
#[derive(Debug, Clone, Copy)]
pub struct Timeouts {
    pub handshake: Duration,
    /// From a frame's first byte to its last.
    pub frame: Duration,
    /// To take 64 KiB from us.
    pub write: Duration,
    /// Between frames. We ping ten times as often.
    pub silence: Duration,
}

impl Default for Timeouts {
    fn default() -> Self {
        let [handshake, frame, write, silence] = [10, 30, 30, 97].map(Duration::from_secs);
        Self { handshake, frame, write, silence }
    }
}

/// A handle whose methods never block, on any thread. Naming a peer that has gone does nothing.
/// Dropping the last clone closes the listener and every connection.
#[derive(Clone)]
pub struct Network {
    shared: Arc<Shared>,
    _tasks: Arc<JoinSet<()>>,
}

struct Shared {
    settings: Settings,
    /// The setting, or more since the chain has raised its limit.
    largest_block: AtomicUsize,
    state: Mutex<State>,
    counters: Counters,
}

#[derive(Default)]
struct State {
    send_queues: HashMap<PeerId, Arc<SendQueue>>,
    /// For each dialler's latest connection. It outlives the connection, which the peer may close first.
    cool_offs: HashMap<PeerId, Duration>,
    /// Where each inbound connection comes from.
    callers: HashMap<PeerId, IpAddr>,
    shunned: Shunned,
}

#[derive(Default)]
struct Counters {
    bytes_received: AtomicU64,
    bytes_sent: AtomicU64,
    connections: AtomicU64,
    dropped: AtomicU64,
}

impl Shared {
    fn largest_block(&self) -> usize {
        self.largest_block.load(Ordering::Relaxed)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send_queue(&self, peer: PeerId) -> Option<Arc<SendQueue>> {
        self.state().send_queues.get(&peer).cloned()
    }
}

impl Network {
    /// Call it within a tokio runtime. Each peer's events open with `Connected` and end with `Disconnected`.
    ///
    /// A busy peer briefly reserves all of `events` to learn that its messages were taken, so other senders
    /// on that channel should wait for room rather than use `try_send`.
    pub fn start<E>(
        listener: std::net::TcpListener,
        settings: Settings,
        events: mpsc::Sender<E>,
    ) -> io::Result<Self>
    where
        E: From<(PeerId, PeerEvent)> + Send + 'static,
    {
        listener.set_nonblocking(true)?;
        let listener = tokio::net::TcpListener::from_std(listener)?;
        let largest_block = settings.largest_block.into();
        let shared = Arc::new(Shared {
            settings,
            largest_block,
            state: Mutex::default(),
            counters: Counters::default(),
        });
        let mut tasks = JoinSet::new();
        for address in &shared.settings.peers {
            let span = tracing::info_span!("peer", address = %printable(address), outbound = true);
            tasks.spawn(supervisor::dial(shared.clone(), address.clone(), events.clone()).instrument(span));
        }
        tasks.spawn(supervisor::listen(shared.clone(), listener, events));
        Ok(Self { shared, _tasks: Arc::new(tasks) })
    }

    /// Raises the limit on a block's bytes. It never falls, as the chain's older blocks keep their size.
    pub fn allow_blocks_of(&self, bytes: usize) {
        self.shared.largest_block.fetch_max(bytes, Ordering::Relaxed);
    }

    /// Queues a message. A peer with over 8 MiB and two blocks queued is dropped.
    pub fn send(&self, peer: PeerId, message: Message) {
        if let Some(send_queue) = self.shared.send_queue(peer) {
            send_queue.send(&Packet::Core(message));
        }
    }

    /// Asks for a [`PeerEvent::Flushed`] once everything queued so far is written.
    pub fn flush(&self, peer: PeerId) {
        if let Some(send_queue) = self.shared.send_queue(peer) {
            send_queue.flush();
        }
    }

    /// Ends a connection after a moment for what is queued. For `cool_off` we neither redial the peer nor,
    /// if it dialled us, take a connection from its host.
    pub fn disconnect(&self, peer: PeerId, cool_off: Duration) {
        let mut state = self.shared.state();
        state.cool_offs.entry(peer).and_modify(|wait| *wait = cool_off.max(*wait));
        if let Some(caller) = state.callers.remove(&peer) {
            state.shunned.add(caller, cool_off);
        }
        if let Some(send_queue) = state.send_queues.remove(&peer) {
            send_queue.close();
        }
    }

    pub fn traffic(&self) -> Traffic {
        let counters = &self.shared.counters;
        Traffic {
            bytes_received: counters.bytes_received.load(Ordering::Relaxed),
            bytes_sent: counters.bytes_sent.load(Ordering::Relaxed),
            connections: counters.connections.load(Ordering::Relaxed),
            dropped: counters.dropped.load(Ordering::Relaxed),
        }
    }
}
