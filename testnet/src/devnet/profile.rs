//! The pace of a devnet.

use std::{fmt, num::NonZeroU64};

use reparo_files::{FileError, text};
use reparo_primitives::Ratio;
use serde::{Deserialize, Serialize};

const BUILT_IN: [(&str, &str); 2] = [
    ("default", include_str!("../../configs/profiles/default.toml")),
    ("fast", include_str!("../../configs/profiles/fast.toml")),
];

/// Set a field to depart from a named profile. Building a blueprint checks that they fit together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Profile {
    pub slot_millis: NonZeroU64,
    /// `f`
    pub active_slots: Ratio,
    /// `k`
    pub security_param: u64,
    pub epoch_slots: NonZeroU64,
    pub max_block_body_size: u64,
}

impl Profile {
    /// `default`, `fast`, or the path of a profile's file.
    pub fn named(name: &str) -> Result<Self, FileError> {
        let (path, toml) = text::built_in_or_file("profile", name, &BUILT_IN)?;
        text::parse_toml(path, &toml)
    }

    pub fn fast() -> Self {
        Self::named("fast").expect("the built-in profiles are tested")
    }
}

impl Default for Profile {
    fn default() -> Self {
        Self::named("default").expect("the built-in profiles are tested")
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { slot_millis, active_slots, security_param, epoch_slots, .. } = self;
        write!(
            f,
            "{slot_millis} ms slots, f = {active_slots}, k = {security_param}, {epoch_slots}-slot epochs"
        )
    }
}
