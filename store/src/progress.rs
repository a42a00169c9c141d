//! Tells the operator how far a rebuild of the indexes has come.

use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Progress {
    blocks: u64,
    last_told: Instant,
}

impl Progress {
    pub fn start(blocks: u64) -> Self {
        tracing::info!(blocks, "rebuilding the state and the indexes");
        Self { blocks, last_told: Instant::now() }
    }

    /// `None` once every block is done.
    pub fn reached(mut self, done: u64) -> Option<Self> {
        if done >= self.blocks || self.last_told.elapsed() >= INTERVAL {
            self.last_told = Instant::now();
            tracing::info!(
                done,
                blocks = self.blocks,
                "rebuilt {}% of the indexes",
                done * 100 / self.blocks
            );
        }
        (done < self.blocks).then_some(self)
    }
}
