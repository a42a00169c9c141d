//! `InjectionData` (`Shelley/Genesis.hs`): initial state given under `extraConfig` instead of its own key.

use std::collections::BTreeMap;

use serde::{Deserialize, de::IgnoredAny};

#[derive(Deserialize)]
#[serde(bound = "K: Deserialize<'de> + Ord, V: Deserialize<'de>", expecting = "an object with `data`")]
pub(super) struct Injection<K, V> {
    data: Option<BTreeMap<K, V>>,
    file: Option<IgnoredAny>,
}

/// The entries of whichever form has any. `key` is the one under `extraConfig`.
pub(super) fn either<'f, K, V>(
    key: &str,
    injection: Option<&'f Injection<K, V>>,
    own: &'f BTreeMap<K, V>,
) -> Result<&'f BTreeMap<K, V>, String> {
    match injection {
        Some(Injection { file: Some(_), .. }) => {
            Err(format!("extraConfig.{key} names a file; put that file's entries under `data` instead"))
        }
        Some(Injection { data: Some(data), .. }) if own.is_empty() => Ok(data),
        Some(Injection { data: Some(data), .. }) if !data.is_empty() => {
            Err(format!("extraConfig.{key} is also given outside extraConfig; keep one of the two"))
        }
        _ => Ok(own),
    }
}
