//! How many blocks lay before the last write. Block files that hold fewer have lost more than a crash can take.

use std::{
    fs::{self, File},
    io,
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

use reparo_chain::storage::StoreError;

use crate::at_path::AtPath;

pub struct Written(PathBuf);

impl Written {
    pub fn beside(blocks: &Path) -> Self {
        Self(blocks.with_file_name("blocks-written"))
    }

    /// Zero if the note is missing or damaged: it is only ever a lower bound.
    pub fn read(&self) -> u64 {
        fs::read_to_string(&self.0).ok().and_then(|line| line.trim().parse().ok()).unwrap_or(0)
    }

    /// For blocks that are durable. The note need not be, as an older one is still true.
    pub fn raise_to(&self, len: u64) -> Result<(), StoreError> {
        self.write(len).map(drop).at(&self.0)
    }

    /// Durable, and to be called before the blocks go.
    pub fn lower_to(&self, len: u64) -> Result<(), StoreError> {
        match self.read() > len {
            true => self.write(len).and_then(|file| file.sync_data()).at(&self.0),
            false => Ok(()),
        }
    }

    fn write(&self, len: u64) -> io::Result<File> {
        let file = File::options().write(true).create(true).truncate(false).open(&self.0)?;
        file.write_all_at(format!("{len:020}\n").as_bytes(), 0).map(|()| file)
    }
}
