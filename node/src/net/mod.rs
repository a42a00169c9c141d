//! The TCP transport: it dials, accepts, shakes hands, keeps alive, and moves the core's messages.
//!
//! It knows no mini-protocol's state, so whose turn it is and how long a reply may take are the core's
//! business. What it does enforce is that no peer can grow our memory or hold up another.

mod connection;
mod inbox;
mod outbox;
mod patience;
mod socket;
mod supervisor;
#[cfg(test)]
mod tests;

use std::{
    collections::HashMap,
    io,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use tokio::{sync::mpsc, task::JoinSet};

use self::outbox::Outbox;
use crate::protocol::{Message, Packet, PeerEvent, PeerId};

#[derive(Debug, Clone)]
pub struct Settings {
    pub network_magic: u32,
    /// Each as `host:port`. They are dialled for as long as the network runs.
    pub peers: Vec<String>,
    /// Bytes in the largest header and body together.
    pub largest_block: usize,
    /// Further connections are closed at once.
    pub max_inbound: usize,
    pub timeouts: Timeouts,
}

impl Settings {
    pub const DEFAULT_MAX_INBOUND: usize = 64;

    pub fn new(network_magic: u32, peers: Vec<String>, largest_block: usize) -> Self {
        let (max_inbound, timeouts) = (Self::DEFAULT_MAX_INBOUND, Timeouts::default());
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

/// Totals since the start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Traffic {
    pub bytes_received: u64,
    pub bytes_sent: u64,
    /// Handshakes completed.
    pub connections: u64,
    /// Connections that we ended or refused because of a limit or a malformed message.
    pub dropped: u64,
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
    state: Mutex<State>,
    counters: Counters,
}

#[derive(Default)]
struct State {
    outboxes: HashMap<PeerId, Arc<Outbox>>,
    /// For each dialler's latest connection. It outlives the connection, which the peer may close first.
    cool_offs: HashMap<PeerId, Duration>,
}

#[derive(Default)]
struct Counters {
    bytes_received: AtomicU64,
    bytes_sent: AtomicU64,
    connections: AtomicU64,
    dropped: AtomicU64,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn outbox(&self, peer: PeerId) -> Option<Arc<Outbox>> {
        self.state().outboxes.get(&peer).cloned()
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
        let shared = Arc::new(Shared { settings, state: Mutex::default(), counters: Counters::default() });
        let mut tasks = JoinSet::new();
        for address in &shared.settings.peers {
            tasks.spawn(supervisor::dial(shared.clone(), address.clone(), events.clone()));
        }
        tasks.spawn(supervisor::listen(shared.clone(), listener, events));
        Ok(Self { shared, _tasks: Arc::new(tasks) })
    }

    /// Queues a message. A peer with over 8 MiB and two blocks queued is dropped.
    pub fn send(&self, peer: PeerId, message: Message) {
        if let Some(outbox) = self.shared.outbox(peer) {
            outbox.send(&Packet::Core(message));
        }
    }

    /// Asks for a [`PeerEvent::Flushed`] once everything queued so far is written.
    pub fn flush(&self, peer: PeerId) {
        if let Some(outbox) = self.shared.outbox(peer) {
            outbox.flush();
        }
    }

    /// Ends a connection after a moment for what is queued. If we dialled it, we redial after `cool_off`.
    pub fn disconnect(&self, peer: PeerId, cool_off: Duration) {
        let mut state = self.shared.state();
        state.cool_offs.entry(peer).and_modify(|wait| *wait = cool_off.max(*wait));
        if let Some(outbox) = state.outboxes.remove(&peer) {
            outbox.close();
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
