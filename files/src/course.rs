//! A devnet's course: the one file that says what time it is, and how its chain was last changed by hand.
//!
//! Every node reads it before each step. Replacing it is what makes a steering command happen, so a crash
//! leaves all of the command or none of it.

use std::path::{Path, PathBuf};

use reparo_primitives::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{FileError, atomic, text};

/// It marks a devnet's folder.
pub const MANIFEST: &str = "devnet.toml";
/// In a devnet's folder.
pub const STEERING: &str = "steering";
pub const SNAPSHOTS: &str = "snapshots";
const VERSION: u32 = 1;

/// The chain's time, as it follows from the machine's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Clock {
    AheadByMillis(i64),
    PausedAt(u64),
}

impl Default for Clock {
    fn default() -> Self {
        Self::AheadByMillis(0)
    }
}

impl Clock {
    /// One that shows `time` at this moment.
    pub fn showing(time: Timestamp, paused: bool) -> Self {
        match paused {
            true => Self::PausedAt(time.0),
            false => Self::AheadByMillis(time.0.wrapping_sub(crate::now().0).cast_signed()),
        }
    }

    /// That of the devnet whose genesis files are in this folder, and for any other chain the machine's.
    pub fn beside(genesis: &Path) -> Result<Self, FileError> {
        Self::of(devnet_at(&genesis.join("..")).as_deref())
    }

    pub fn of(devnet: Option<&Path>) -> Result<Self, FileError> {
        devnet.map_or(Ok(Self::default()), |devnet| Ok(Course::load(devnet)?.clock))
    }

    pub fn now(self) -> Timestamp {
        match self {
            Self::AheadByMillis(ahead) => Timestamp(crate::now().0.saturating_add_signed(ahead)),
            Self::PausedAt(millis) => Timestamp(millis),
        }
    }

    pub fn is_paused(self) -> bool {
        matches!(self, Self::PausedAt(_))
    }
}

/// The folder's full path, if it holds a devnet.
pub fn devnet_at(folder: &Path) -> Option<PathBuf> {
    folder.canonicalize().ok().filter(|folder| folder.join(MANIFEST).exists())
}

/// What a node must do if it has not followed `turn` yet.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Order<T> {
    pub turn: u64,
    pub what: T,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Course {
    version: u32,
    /// Counts the commands so far.
    pub turn: u64,
    pub clock: Clock,
    /// Keep only this many blocks. A pool that was stopped may have missed several; each keeps more than the last.
    cuts: Vec<Order<u64>>,
    /// End the chain with the blocks of this export, named from the devnet's folder.
    pub blocks: Option<Order<PathBuf>>,
    /// Take the votes and the waiting transactions of this snapshot.
    pub restore: Option<Order<String>>,
}

impl Course {
    pub fn path(devnet: &Path) -> PathBuf {
        devnet.join(STEERING).join("course.json")
    }

    pub fn load(devnet: &Path) -> Result<Self, FileError> {
        let path = Self::path(devnet);
        if !path.exists() {
            let clock = Clock::default();
            return Ok(Self {
                version: VERSION,
                turn: 0,
                clock,
                cuts: Vec::new(),
                blocks: None,
                restore: None,
            });
        }
        match text::load_json(&path)? {
            course @ Self { version: VERSION, .. } => Ok(course),
            _ => Err(FileError::new(&path, "a newer reparo wrote it; use that one")),
        }
    }

    pub fn save(&self, devnet: &Path) -> Result<(), FileError> {
        atomic::write(&Self::path(devnet), text::to_json(self))
    }

    /// Orders are given under the new turn.
    #[must_use]
    pub fn next_turn(self) -> Self {
        Self { turn: self.turn.saturating_add(1), ..self }
    }

    pub fn order<T>(&self, what: T) -> Option<Order<T>> {
        Some(Order { turn: self.turn, what })
    }

    pub fn cut(&mut self, keep: u64) {
        self.cuts.retain(|cut| cut.what < keep);
        self.cuts.extend(self.order(keep));
        self.blocks = None;
    }

    /// How many blocks a node may keep that has followed the course up to `turn`.
    pub fn kept_since(&self, turn: u64) -> Option<u64> {
        self.cuts.iter().find(|cut| cut.turn > turn).map(|cut| cut.what)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_that_missed_cuts_takes_the_deepest_of_them() {
        let mut course = Course::load(Path::new("nowhere")).unwrap();
        for keep in [50, 20, 70, 60] {
            course = course.next_turn();
            course.cut(keep);
        }
        let kept = [0, 1, 2, 3, 4].map(|turn| course.kept_since(turn));
        assert_eq!(kept, [Some(20), Some(20), Some(60), Some(60), None]);
    }
}
