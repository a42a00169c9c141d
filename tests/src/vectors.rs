//! Finds other projects' public test data, which is not part of this repository.

use std::{
    env,
    io::{Write, stderr},
    path::{Path, PathBuf},
};

/// The folder of one set, under `$REPARO_VECTORS` or else `../shared/vectors`.
///
/// Without the data this says that the test is skipped and returns `None`; in CI it fails the test.
pub fn set(name: &str) -> Option<PathBuf> {
    let beside_checkout = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/vectors");
    let root = env::var_os("REPARO_VECTORS").map_or_else(beside_checkout, PathBuf::from);
    if root.is_dir() {
        return Some(root.join(name));
    }
    assert!(env::var_os("CI").is_none(), "no test vectors at {}; set REPARO_VECTORS", root.display());
    report(&format!("skipped {name}: no test vectors; set REPARO_VECTORS to run it"));
    None
}

/// Prints a line that the test harness does not capture, so that counts show in a passing run.
pub fn report(line: &str) {
    writeln!(stderr(), "{line}").expect("stderr is open");
}
