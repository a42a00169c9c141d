//! The system's libsodium, which cardano-node checks signatures with.

use std::{env, fs, process::Command};

use reparo_primitives::ed25519::{PublicKey, Signature};
use tempfile::{NamedTempFile, TempDir};

use crate::vectors::report;

pub type Check = (PublicKey, Signature, [u8; 32]);

/// The folder of a program that calls it.
pub struct Sodium(TempDir);

impl Sodium {
    /// Without the library this says that the test is skipped and returns `None`; in CI it fails the test.
    pub fn find() -> Option<Self> {
        let folder = TempDir::new().expect("a scratch folder");
        let links = |library: &str| {
            let mut cc = Command::new("cc");
            cc.args([
                "-O2",
                "-Wall",
                "-Wextra",
                "-Werror",
                concat!(env!("CARGO_MANIFEST_DIR"), "/src/sodium.c"),
                library,
            ]);
            cc.arg("-o").arg(folder.path().join("verify")).output().is_ok_and(|built| built.status.success())
        };
        if ["-lsodium", "-l:libsodium.so.26", "-l:libsodium.so.23"].into_iter().any(links) {
            return Some(Self(folder));
        }
        assert!(env::var_os("CI").is_none(), "libsodium is not installed");
        report("skipped: libsodium is not installed");
        None
    }

    /// A closure that gives its verdict on each, on one core.
    pub fn prepare(&self, checks: &[Check]) -> impl Fn() -> Vec<bool> + use<'_> {
        let records = NamedTempFile::new_in(self.0.path()).expect("a scratch file");
        let record = |(key, signature, message): &Check| [&key.0[..], &signature.0, message].concat();
        fs::write(&records, Vec::from_iter(checks.iter().flat_map(record))).expect("the file is ours");
        move || {
            let mut program = Command::new(self.0.path().join("verify"));
            let output =
                program.stdin(records.reopen().expect("it was written")).output().expect("it was built");
            output.stdout.into_iter().map(|verdict| verdict == 1).collect()
        }
    }
}
