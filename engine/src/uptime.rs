//! Time for deadlines, which a suspended laptop or a corrected clock must not trip.

use reparo_primitives::Timestamp;

/// The driver polls more often than this, so a longer step is a jump of the wall clock or a pause.
const LONGEST_STEP_MILLIS: u64 = 1_000;

/// Milliseconds for which the engine has been running. It never goes back.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Uptime(u64);

impl Uptime {
    pub fn since(self, earlier: Self) -> u64 {
        self.0.saturating_sub(earlier.0)
    }
}

#[derive(Default)]
pub struct Stopwatch {
    uptime: Uptime,
    last_reading: Option<Timestamp>,
}

impl Stopwatch {
    pub fn uptime(&self) -> Uptime {
        self.uptime
    }

    /// Returns how far the wall clock has moved forward since the last call.
    pub fn advance(&mut self, now: Timestamp) -> u64 {
        let step = self.last_reading.replace(now).map_or(0, |last| now.millis_since(last));
        self.uptime.0 += step.min(LONGEST_STEP_MILLIS);
        step
    }
}
