//! Reads block files from first to last without changing them, so it is safe beside a running node.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader, ErrorKind},
    path::{Path, PathBuf},
};

use reparo_chain::storage::{StoreError, StoredBlock};

use super::{
    record::{self, Next},
    torn::is_torn,
    written::Written,
};
use crate::at_path::AtPath;

/// A redaction rewrites one file, so this bounds its cost.
pub const BLOCKS_PER_FILE: u64 = 256;

/// The file that holds the block at `height`.
pub fn file_of(folder: &Path, height: u64) -> PathBuf {
    folder.join(format!("{:08}.blocks", height / BLOCKS_PER_FILE))
}

/// In the order of their names. A folder that is missing has none.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>, StoreError> {
    let mut paths: Vec<PathBuf> = match fs::read_dir(folder) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Vec::new(),
        entries => entries.and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect()).at(folder)?,
    };
    paths.sort();
    Ok(paths)
}

pub fn is_block_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "blocks")
}

/// The files that follow the one for `height`.
pub fn files_after(folder: &Path, height: u64) -> Result<Vec<PathBuf>, StoreError> {
    let own = file_of(folder, height);
    Ok(list(folder)?.into_iter().filter(|path| is_block_file(path) && *path > own).collect())
}

/// Yields blocks in order. A torn last write ends it quietly; any other damage is its last item.
pub struct Scan {
    folder: PathBuf,
    height: u64,
    /// The fewest blocks that there can be.
    written: u64,
    file: Option<BufReader<File>>,
    finished: bool,
}

impl Scan {
    pub fn new(folder: &Path) -> Self {
        let written = Written::beside(folder).read();
        Self { folder: folder.into(), height: 0, written, file: None, finished: false }
    }

    fn read(&mut self, path: &Path) -> std::io::Result<Next> {
        let file = match &mut self.file {
            Some(file) if !self.height.is_multiple_of(BLOCKS_PER_FILE) => file,
            slot => match File::open(path) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Next::End),
                opened => {
                    let file = slot.insert(BufReader::with_capacity(1 << 16, opened?));
                    if let Some(instead) = record::read_file_header(file)? {
                        return Ok(instead);
                    }
                    file
                }
            },
        };
        let next = record::read_record(file)?;
        let fills_file = matches!(next, Next::Block(_)) && (self.height + 1).is_multiple_of(BLOCKS_PER_FILE);
        Ok(if fills_file && !file.fill_buf()?.is_empty() { Next::Corrupt } else { next })
    }

    fn step(&mut self) -> Result<Option<StoredBlock>, StoreError> {
        let (height, path) = (self.height, file_of(&self.folder, self.height));
        let is_clean_end = match self.read(&path).at(&path)? {
            Next::Block(block) if block.height == height => return Ok(Some(block)),
            Next::End => true,
            Next::Short(tail) => is_torn(&tail, height),
            Next::Block(_) | Next::Corrupt => false,
        };
        match is_clean_end && height >= self.written && files_after(&self.folder, height)?.is_empty() {
            true => Ok(None),
            false => Err(StoreError::DamagedBlock { path, height }),
        }
    }
}

impl Iterator for Scan {
    type Item = Result<StoredBlock, StoreError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let item = self.step().transpose();
        self.finished = !matches!(item, Some(Ok(_)));
        self.height += 1;
        item
    }
}
