mod credentials;
mod files;

use std::{fs, path::Path};

use reparo_consensus::{kes, vrf};
use tempfile::TempDir;

use super::*;

/// A folder with a new pool's files.
fn pool_folder(seed: u8) -> (TempDir, KeyPaths) {
    let folder = tempfile::tempdir().unwrap();
    let paths = PoolKeys::from_seed(&[seed; 32], 0).write(folder.path()).unwrap();
    (folder, paths)
}

fn problem<T: KeyFile>(path: &Path) -> String {
    T::read(path).err().expect("the file is refused").problem
}
