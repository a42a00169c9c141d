//! Holds our clock against the slots of our peers' blocks, which are the only other clock that a node sees.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use reparo_chain::MAX_CLOCK_SKEW_MILLIS;
use reparo_engine::Counters;
use reparo_primitives::Timestamp;

use crate::vitals::{Cause, Problem};

/// Any one peer may lie, so its word counts only if no other has sent a good block for this long.
const QUIET: Duration = Duration::from_secs(10);
/// After this long, a sign of a wrong clock that has not come again is forgotten.
const MEMORY: Duration = Duration::from_secs(300);
/// Blocks of at least this span must all be late alike. In a sync, each is less late than the last.
const SPAN_MILLIS: u64 = 3 * MAX_CLOCK_SKEW_MILLIS;
/// More than a block needs to spread.
const LATE_MILLIS: u64 = 5_000;

#[derive(Default)]
pub struct ClockCheck {
    counters: Counters,
    last_arrival: Option<Instant>,
    /// When each of the latest tips from a peer was made, and how late it came.
    arrivals: VecDeque<(Timestamp, u64)>,
    found: Option<(Instant, String)>,
}

impl ClockCheck {
    /// A peer has announced a block that is this far in our future.
    pub fn saw_early_block(&mut self, millis: u64) {
        if self.last_arrival.is_none_or(|last| last.elapsed() > QUIET) {
            self.find(format!(
                "peers' blocks are {} s in the future, so the clock seems to be behind",
                millis / 1000
            ));
        }
    }

    /// After each poll. The tip's slot began at `made`.
    pub fn saw_tip(&mut self, counters: Counters, made: Timestamp, now: Timestamp) {
        let before = std::mem::replace(&mut self.counters, counters);
        if counters.blocks_adopted == before.blocks_adopted || counters.blocks_forged != before.blocks_forged
        {
            return;
        }
        self.last_arrival = Some(Instant::now());
        let late = now.millis_since(made);
        let is_alike = |(_, other): &(Timestamp, u64)| other.abs_diff(late) <= MAX_CLOCK_SKEW_MILLIS;
        let unlike = self.arrivals.iter().rposition(|arrival| !is_alike(arrival));
        self.arrivals.drain(..unlike.map_or(0, |last| last + 1));
        if late <= LATE_MILLIS {
            self.arrivals.clear();
            self.found = None;
            return;
        }
        self.arrivals.push_back((made, late));
        if self.arrivals.pop_front_if(|(first, _)| made.millis_since(*first) >= SPAN_MILLIS).is_some() {
            self.find(format!(
                "peers' blocks all come {} s late, so the clock seems to be ahead",
                late / 1000
            ));
        }
    }

    fn find(&mut self, text: String) {
        self.found = Some((Instant::now(), text));
    }

    pub fn problem(&self) -> Option<Problem> {
        let (_, text) = self.found.as_ref().filter(|(when, _)| when.elapsed() < MEMORY)?;
        Some(Cause::ClockOff.grave(text, Cause::SET_THE_CLOCK))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sync_is_not_a_clock_that_is_ahead() {
        let is_off = |millis_between_arrivals: u64| {
            let mut check = ClockCheck::default();
            for block in 1..100 {
                let counters = Counters { blocks_adopted: block, ..Counters::default() };
                check.saw_tip(
                    counters,
                    Timestamp(block * 1_000),
                    Timestamp(500_000 + block * millis_between_arrivals),
                );
            }
            check.problem().is_some()
        };
        assert_eq!([is_off(10), is_off(1_000)], [false, true]);
    }
}
