//! cardano-cli's and cardano-node's own files, through the key readers and `inspect`.

mod blocks;
mod cli;
mod commands;
mod pools;

use std::{fs, path::Path};

use reparo_archive::inspect::{Report, inspect};
use reparo_tests::vectors;
use serde_json::Value;

use crate::praos::{files, tally};

/// The details of a file that must have no problem.
fn details(path: &Path) -> Value {
    let report = inspect(path);
    assert!(report.ok, "{report}");
    report.details.into()
}

fn inspect_bytes(bytes: impl AsRef<[u8]>) -> Report {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    inspect(file.path())
}
