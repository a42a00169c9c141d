//! Native scripts in cardano-cli's JSON form.

use std::path::Path;

use reparo_files::text;
use reparo_ledger::{Credential, NativeScript};
use reparo_primitives::{Hash28, Slot};
use serde::Deserialize;
use serde_json::json;

use super::{Findings, Inspected, address};

/// The JSON parser bounds how deep this nests.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase", deny_unknown_fields)]
enum Written {
    Sig { key_hash: Hash28 },
    All { scripts: Vec<Written> },
    Any { scripts: Vec<Written> },
    AtLeast { required: u32, scripts: Vec<Written> },
    After { slot: Slot },
    Before { slot: Slot },
}

impl From<Written> for NativeScript {
    fn from(written: Written) -> Self {
        let each = |scripts: Vec<Written>| scripts.into_iter().map(Self::from).collect();
        match written {
            Written::Sig { key_hash } => Self::Signature(key_hash),
            Written::All { scripts } => Self::All(each(scripts)),
            Written::Any { scripts } => Self::Any(each(scripts)),
            Written::AtLeast { required, scripts } => Self::AtLeast(required.into(), each(scripts)),
            Written::After { slot } => Self::InvalidBefore(slot),
            Written::Before { slot } => Self::InvalidHereafter(slot),
        }
    }
}

pub(super) fn inspect(path: &Path, json: &str) -> Inspected {
    let script = NativeScript::from(text::parse_json::<Written>(path, json)?);
    let findings = Findings::of("native script")
        .with(json!({"hash": script.hash(), "cbor": hex::encode(script.to_cbor())}));
    Ok(findings.with(address::enterprise(Credential::Script(script.hash()))))
}
