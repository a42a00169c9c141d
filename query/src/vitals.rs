//! What only the host can see of a node's health: its keys, its disk, its clock and its deliveries.

use std::{
    collections::BTreeMap,
    fmt::Display,
    sync::{Arc, Mutex, PoisonError},
};

use reparo_primitives::Hash32;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    DiskFailing,
    ClockOff,
    CannotForge,
    NoPeers,
    DeepFork,
    StaleTip,
    NotSynced,
    KeysExpiring,
    NotifyFailing,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problem {
    pub code: Cause,
    /// The node is not doing its job. Any other problem is one to mend before it comes to that.
    pub grave: bool,
    pub text: String,
    pub remedy: String,
}

impl Cause {
    pub const ALL: [Self; 9] = [
        Self::DiskFailing,
        Self::ClockOff,
        Self::CannotForge,
        Self::NoPeers,
        Self::DeepFork,
        Self::StaleTip,
        Self::NotSynced,
        Self::KeysExpiring,
        Self::NotifyFailing,
    ];
    pub const SET_THE_CLOCK: &str = "check the clock, and keep it right, as with NTP";

    pub fn name(self) -> &'static str {
        match self {
            Self::DiskFailing => "disk_failing",
            Self::ClockOff => "clock_off",
            Self::CannotForge => "cannot_forge",
            Self::NoPeers => "no_peers",
            Self::DeepFork => "deep_fork",
            Self::StaleTip => "stale_tip",
            Self::NotSynced => "not_synced",
            Self::KeysExpiring => "keys_expiring",
            Self::NotifyFailing => "notify_failing",
        }
    }

    pub fn grave(self, text: impl Into<String>, remedy: &str) -> Problem {
        Problem { grave: true, ..self.mild(text, remedy) }
    }

    pub fn mild(self, text: impl Into<String>, remedy: &str) -> Problem {
        Problem { code: self, grave: false, text: text.into(), remedy: remedy.into() }
    }

    /// From an error in the usual form: the cause, a semicolon and the remedy.
    pub fn mild_from(self, error: &impl Display) -> Problem {
        let error = error.to_string();
        let (text, remedy) = error.rsplit_once("; ").unwrap_or((&error, "read the node's log"));
        self.mild(text, remedy)
    }
}

/// Its clones share their problems.
#[derive(Clone, Default)]
pub struct Vitals {
    /// How many peers the topology names.
    pub(crate) dials: usize,
    pub(crate) vrf_key_hash: Option<Hash32>,
    problems: Arc<Mutex<BTreeMap<&'static str, Problem>>>,
}

impl Vitals {
    pub fn new(dials: usize, vrf_key_hash: Option<Hash32>) -> Self {
        Self { dials, vrf_key_hash, problems: Arc::default() }
    }

    /// Replaces what the `check` of that name found before.
    pub fn report(&self, check: &'static str, problem: Option<Problem>) {
        let mut problems = self.problems.lock().unwrap_or_else(PoisonError::into_inner);
        match problem {
            Some(problem) => problems.insert(check, problem),
            None => problems.remove(check),
        };
    }

    pub(crate) fn problems(&self) -> Vec<Problem> {
        self.problems.lock().unwrap_or_else(PoisonError::into_inner).values().cloned().collect()
    }
}
