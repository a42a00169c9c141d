//! Reads block files from first to last without changing them, so it is safe beside a running node.

use std::{
    fs::File,
    io::{BufReader, ErrorKind},
    path::{Path, PathBuf},
};

use reparo_chain::storage::{StoreError, StoredBlock};

use super::record::{self, Next};
use crate::at_path::AtPath;

/// A redaction rewrites one file, so this bounds its cost.
pub const BLOCKS_PER_FILE: u64 = 256;

/// The file that holds the block at `height`.
pub fn file_of(folder: &Path, height: u64) -> PathBuf {
    folder.join(format!("{:08}.blocks", height / BLOCKS_PER_FILE))
}

/// Yields blocks in order. A torn last record ends it quietly; any other damage is its last item.
pub struct Scan {
    folder: PathBuf,
    height: u64,
    file: Option<BufReader<File>>,
    finished: bool,
}

impl Scan {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), height: 0, file: None, finished: false }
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
        record::read_record(file)
    }

    fn step(&mut self) -> Result<Option<StoredBlock>, StoreError> {
        let (height, path) = (self.height, file_of(&self.folder, self.height));
        match self.read(&path).at(&path)? {
            Next::Block(block) if block.height == height => Ok(Some(block)),
            Next::End | Next::Torn if !file_of(&self.folder, height + BLOCKS_PER_FILE).exists() => Ok(None),
            _ => Err(StoreError::DamagedBlock { path, height }),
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
