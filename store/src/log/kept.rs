//! Block files that were damaged or came after damage, and exports of branches that were given up. They may be
//! the only copy of a chain, so they are kept for the operator, each time in a new numbered folder.

use std::{
    fs::{self, File},
    io::ErrorKind,
    path::{Path, PathBuf},
};

use reparo_chain::storage::{StoreError, StoredBlock};
use reparo_files::atomic;

use super::scan::{file_of, files_after, list};
use crate::at_path::AtPath;

const DAMAGED: &str = "damaged";
const BRANCHES: &str = "branches";
const EXPORT: &str = "chain.cbor";

pub struct Kept(PathBuf);

impl Kept {
    pub fn beside(blocks: &Path) -> Self {
        Self(blocks.with_file_name(DAMAGED))
    }

    /// Where to export a branch.
    pub fn place_for_branch(&self) -> Result<PathBuf, StoreError> {
        let folder = free_folder(&self.0.with_file_name(BRANCHES));
        fs::create_dir_all(&folder).at(&folder).map(|()| folder.join(EXPORT))
    }

    /// Copies the file of the damaged block at `height`, whose first blocks stay in use, and moves the later ones.
    pub fn keep_from(&self, blocks: &Path, height: u64) -> Result<(), StoreError> {
        let (broken, later) = (file_of(blocks, height), files_after(blocks, height)?);
        let folder = free_folder(&self.0);
        let is_anything_left = broken.exists() || !later.is_empty();
        tracing::warn!(
            height,
            file = %broken.display(),
            kept_in = is_anything_left.then(|| tracing::field::display(folder.display())),
            "a block is damaged or missing; keeping the blocks before it and fetching the rest from peers"
        );
        if !is_anything_left {
            return Ok(());
        }
        fs::create_dir_all(&folder).at(&folder)?;
        let new_path = |path: &Path| folder.join(path.file_name().unwrap_or_default());
        let copy = new_path(&broken);
        if broken.exists() {
            fs::copy(&broken, &copy).and_then(|_| File::open(&copy)?.sync_all()).at(&copy)?;
        }
        later.iter().rev().try_for_each(|path| fs::rename(path, new_path(path)).at(path))?;
        [&copy, &folder, &self.0].into_iter().try_for_each(|made| atomic::sync_parent(made).at(made))
    }

    /// Erasure outranks keeping. Damaged bytes cannot be searched for content, so a folder goes unless it
    /// begins after each redacted block, or has that block as it is now.
    pub fn make_way_for(&self, blocks: &[StoredBlock]) -> Result<(), StoreError> {
        for block in blocks.iter().filter(|block| block.tombstone.is_some()) {
            let folders = [list(&self.0)?, list(&self.0.with_file_name(BRANCHES))?].concat();
            for folder in folders.into_iter().filter(|folder| folder.is_dir()) {
                if may_hold_unerased(&folder, block)? {
                    fs::remove_dir_all(&folder).and_then(|()| atomic::sync_parent(&folder)).at(&folder)?;
                    tracing::warn!(
                        height = block.height,
                        folder = %folder.display(),
                        "deleted kept files, as they may hold what a redaction erases"
                    );
                }
            }
        }
        Ok(())
    }
}

fn free_folder(parent: &Path) -> PathBuf {
    let mut folders = (1u64..).map(|number| parent.join(number.to_string()));
    folders.find(|folder| !folder.exists()).expect("some number is free")
}

fn may_hold_unerased(folder: &Path, block: &StoredBlock) -> Result<bool, StoreError> {
    let export = Some(folder.join(EXPORT)).filter(|export| export.exists());
    let path = export.unwrap_or_else(|| file_of(folder, block.height));
    match fs::read(&path) {
        // On another fork, its transactions may have been in an earlier file.
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            Ok(list(folder)?.iter().any(|kept| *kept < path))
        }
        read => Ok(!read.at(&path)?.windows(block.cbor.len()).any(|bytes| bytes == &*block.cbor)),
    }
}
