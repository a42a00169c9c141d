//! The policies that a chain follows, one after another, and the version of the rules under each.

use std::fmt;

use reparo_primitives::{Epoch, Hash32, cbor};

use crate::Policy;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PolicyVersion {
    #[default]
    V1,
    /// Adds debits, void polls, and repairs that wait for room under `maxMoved`.
    V2,
}

impl PolicyVersion {
    pub fn number(self) -> u8 {
        match self {
            Self::V1 => 1,
            Self::V2 => 2,
        }
    }

    pub fn from_number(number: u64) -> Option<Self> {
        [Self::V1, Self::V2].into_iter().find(|version| u64::from(version.number()) == number)
    }
}

impl fmt::Display for PolicyVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

/// A policy with the version of the rules that read it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edition {
    pub version: PolicyVersion,
    pub policy: Policy,
}

impl Edition {
    /// What peers compare. At version 1 it is the policy's own hash.
    pub fn hash(&self) -> Hash32 {
        match self.version {
            PolicyVersion::V1 => self.policy.hash(),
            later => {
                Hash32::of(&cbor::encode(|w| _ = w.array(2).uint(later.number()).bytes(self.policy.hash())))
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScheduleError {
    #[error(
        "a policy from epoch {found} follows one from epoch {previous}; each needs a later activationEpoch"
    )]
    NotLater { previous: Epoch, found: Epoch },
    #[error(
        "a policy of version {found} follows one of version {previous}; a chain cannot go back a version"
    )]
    Downgrade { previous: PolicyVersion, found: PolicyVersion },
}

/// One or more editions. Each is in force from its activation until the next one's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schedule {
    pub(crate) first: Edition,
    pub(crate) later: Vec<Edition>,
}

impl From<Policy> for Schedule {
    fn from(policy: Policy) -> Self {
        Self::of(PolicyVersion::V1, policy)
    }
}

impl Schedule {
    pub fn of(version: PolicyVersion, policy: Policy) -> Self {
        Self { first: Edition { version, policy }, later: Vec::new() }
    }

    /// The default policy at version 2.
    pub fn recovery() -> Self {
        Self::of(PolicyVersion::V2, Policy::default())
    }

    pub fn then(mut self, version: PolicyVersion, policy: Policy) -> Result<Self, ScheduleError> {
        let last = self.last();
        let (previous, found) = (last.policy.activation_epoch, policy.activation_epoch);
        if found <= previous {
            return Err(ScheduleError::NotLater { previous, found });
        }
        if version < last.version {
            return Err(ScheduleError::Downgrade { previous: last.version, found: version });
        }
        self.later.push(Edition { version, policy });
        Ok(self)
    }

    pub fn first(&self) -> &Edition {
        &self.first
    }

    pub fn last(&self) -> &Edition {
        self.later.last().unwrap_or(&self.first)
    }

    pub fn editions(&self) -> impl Iterator<Item = &Edition> {
        [&self.first].into_iter().chain(&self.later)
    }

    /// Each edition's hash and activation, which is all that a peer or a store needs of a schedule.
    pub fn marks(&self) -> Vec<(Hash32, Epoch)> {
        self.editions().map(|edition| (edition.hash(), edition.policy.activation_epoch)).collect()
    }

    /// The first epoch in which two schedules, given by their [marks](Self::marks), have different rules.
    pub fn parting(ours: &[(Hash32, Epoch)], theirs: &[(Hash32, Epoch)]) -> Option<Epoch> {
        let shared = ours.iter().zip(theirs).take_while(|(ours, theirs)| ours == theirs).count();
        ours.get(shared).into_iter().chain(theirs.get(shared)).map(|(_, activation)| *activation).min()
    }
}

#[cfg(test)]
mod tests {
    use super::{PolicyVersion::*, *};

    fn from(epoch: u64) -> Policy {
        Policy { activation_epoch: Epoch(epoch), ..Policy::default() }
    }

    #[test]
    fn only_version_2_changes_a_hash() {
        let hash = Policy::default().hash();
        assert_eq!(Schedule::from(Policy::default()).marks(), [(hash, Epoch(0))]);
        assert_eq!(Schedule::recovery().first().hash(), Hash32::of_parts(&[&[0x82, 2, 0x58, 32], &hash.0]));
    }

    #[test]
    fn a_schedule_only_goes_forward() {
        let then = |version, epoch| Schedule::of(V2, from(3)).then(version, from(epoch)).map(drop);
        assert_eq!(then(V2, 4), Ok(()));
        assert!(matches!(then(V2, 3), Err(ScheduleError::NotLater { .. })));
        assert!(matches!(then(V1, 4), Err(ScheduleError::Downgrade { .. })));
    }

    #[test]
    fn schedules_part_at_their_first_difference() {
        let adding = |epoch| Schedule::from(from(2)).then(V2, from(epoch)).unwrap().marks();
        assert_eq!(Schedule::parting(&adding(9), &adding(9)), None);
        assert_eq!(Schedule::parting(&adding(9), &adding(7)), Some(Epoch(7)));
        assert_eq!(Schedule::parting(&Schedule::from(from(2)).marks(), &adding(9)), Some(Epoch(9)));
        assert_eq!(Schedule::parting(&adding(9), &[]), Some(Epoch(2)));
    }
}
