//! The pace of a devnet.

use std::{fmt, num::NonZeroU64};

use reparo_files::{FileError, text};
use reparo_primitives::Ratio;
use serde::{Deserialize, Deserializer, Serialize, de};

const BUILT_IN: [(&str, &str); 3] = [
    ("default", include_str!("../../configs/profiles/default.toml")),
    ("fast", include_str!("../../configs/profiles/fast.toml")),
    ("instant", include_str!("../../configs/profiles/instant.toml")),
];

/// Set a field to depart from a named profile. Building a blueprint checks that they fit together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Profile {
    pub slot_millis: NonZeroU64,
    /// `f`
    #[serde(deserialize_with = "share")]
    pub active_slots: Ratio,
    /// `k`
    pub security_param: u64,
    pub epoch_slots: NonZeroU64,
    pub max_block_body_size: u64,
    /// Pools make a block only when one is of use.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub on_demand: bool,
}

/// A number is taken by its shortest decimal, which is the one that was typed.
fn share<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Ratio, D::Error> {
    let text = match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => text,
        number => number.to_string(),
    };
    text.parse().map_err(de::Error::custom)
}

impl Profile {
    /// `default`, `fast`, `instant`, or the path of a profile's file.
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
