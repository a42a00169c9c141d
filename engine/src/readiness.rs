//! When a node that has just started or woken has heard enough from its peers to forge.

use super::Uptime;

/// How long to wait for configured peers that have not connected.
const CONNECT_MILLIS: u64 = 1_500;
/// How long a peer's mere claim to a longer chain holds us back without blocks to show for it.
const CLAIM_MILLIS: u64 = 5_000;

pub struct Readiness {
    expected_peers: usize,
    /// When the wait began, or last brought us old blocks. `None` once it is over.
    waiting_since: Option<Uptime>,
}

impl Readiness {
    pub fn new(expected_peers: usize) -> Self {
        Self { expected_peers, waiting_since: Some(Uptime::default()) }
    }

    pub fn is_caught_up(&self) -> bool {
        self.waiting_since.is_none()
    }

    /// The process was suspended, so what it knew of its peers is stale.
    pub fn woke(&mut self, now: Uptime) {
        self.waiting_since = Some(now);
    }

    pub fn fetched_old_blocks(&mut self, now: Uptime) {
        self.waiting_since = self.waiting_since.and(Some(now));
    }

    pub fn update(&mut self, now: Uptime, peers: usize, any_may_be_ahead: bool) {
        let patience = match (any_may_be_ahead, peers < self.expected_peers) {
            (true, _) => CLAIM_MILLIS,
            (false, true) => CONNECT_MILLIS,
            (false, false) => 0,
        };
        self.waiting_since.take_if(|since| now.since(*since) >= patience);
    }
}
