//! The selected chain, and nothing else, in checksummed files. It is the truth that the rest is built from.
//!
//! A rollback truncates, so no dead fork stays on disk for a redaction to miss. To make that safe, the
//! new branch is first written to a journal, which recovery replays.

mod kept;
mod record;
mod scan;
#[cfg(test)]
mod tests;
mod torn;
mod written;

use std::{
    fs::{self, File},
    io::{BufReader, ErrorKind, Seek, SeekFrom},
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

pub(crate) use kept::Kept;
use record::{FILE_HEADER, Next};
use reparo_chain::storage::{StoreError, StoredBlock};
use reparo_files::atomic;
use reparo_primitives::{Hash32, Slot};
pub use scan::Scan;
use scan::{BLOCKS_PER_FILE, file_of, is_block_file, list};
use written::Written;

use super::at_path::AtPath;

const JOURNAL: &str = "switch.journal";

#[derive(Clone, Copy)]
struct Entry {
    slot: Slot,
    hash: Hash32,
    /// Where the record ends in its file.
    end: u64,
    is_redacted: bool,
}

pub struct BlockLog {
    folder: PathBuf,
    entries: Vec<Entry>,
    kept: Kept,
    written: Written,
}

impl BlockLog {
    /// Goes on from the longest valid prefix, sets damage aside, and completes a fork switch that a crash cut short.
    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        fs::create_dir_all(folder).at(folder)?;
        let (kept, written) = (Kept::beside(folder), Written::beside(folder));
        let mut log = Self { folder: folder.into(), entries: Vec::new(), kept, written };
        for block in Scan::new(folder) {
            match block {
                Ok(block) => log.note(&block),
                Err(StoreError::DamagedBlock { height, .. }) => log.kept.keep_from(folder, height)?,
                Err(error) => return Err(error),
            }
        }
        if fs::metadata(file_of(folder, log.len())).is_ok_and(|file| file.len() > log.start_of(log.len())) {
            tracing::info!(height = log.len(), "dropping a block that is not whole");
        }
        let journalled = log.read_journal()?;
        if let Some(first) = journalled.first().filter(|first| first.height <= log.len()) {
            log.truncate(first.height)?;
            log.append(&journalled)?;
        }
        log.truncate(log.len())?;
        log.remove_strays()?;
        Ok(log)
    }

    pub fn len(&self) -> u64 {
        self.entries.len() as u64
    }

    pub fn id(&self, height: u64) -> Option<(Slot, Hash32)> {
        self.entries.get(height as usize).map(|entry| (entry.slot, entry.hash))
    }

    pub fn redacted(&self) -> Vec<u64> {
        (0..).zip(&self.entries).filter(|(_, entry)| entry.is_redacted).map(|(height, _)| height).collect()
    }

    /// How many blocks lie before `slot`.
    pub fn blocks_before(&self, slot: Slot) -> u64 {
        self.entries.partition_point(|entry| entry.slot < slot) as u64
    }

    pub fn read(&self, height: u64) -> Result<Option<StoredBlock>, StoreError> {
        if height >= self.len() {
            return Ok(None);
        }
        let path = file_of(&self.folder, height);
        let mut file = File::open(&path).at(&path)?;
        file.seek(SeekFrom::Start(self.start_of(height))).at(&path)?;
        match record::read_record(&mut file).at(&path)? {
            Next::Block(block) if block.height == height => Ok(Some(block)),
            _ => Err(StoreError::DamagedBlock { path, height }),
        }
    }

    /// Makes `blocks`, which are consecutive, the end of the chain. Durable and all-or-nothing if it rolls back.
    pub fn switch(&mut self, blocks: &[StoredBlock]) -> Result<(), StoreError> {
        let Some(from) = blocks.first().map(|first| first.height).filter(|from| *from < self.len()) else {
            return self.append(blocks);
        };
        let journal = self.folder.join(JOURNAL);
        atomic::write(&journal, file_bytes(blocks))?;
        self.truncate(from)?;
        self.append(blocks)?;
        fs::remove_file(&journal).at(&journal)?;
        self.sync_folder()
    }

    /// Replaces blocks, given in chain order. Each file is written anew, so the old bytes go with the old file.
    pub fn rewrite(&mut self, redacted: &[StoredBlock]) -> Result<(), StoreError> {
        self.kept.make_way_for(redacted)?;
        redacted
            .chunk_by(|a, b| a.height / BLOCKS_PER_FILE == b.height / BLOCKS_PER_FILE)
            .try_for_each(|in_one_file| self.rewrite_file(in_one_file))
    }

    fn rewrite_file(&mut self, redacted: &[StoredBlock]) -> Result<(), StoreError> {
        let first = redacted[0].height - redacted[0].height % BLOCKS_PER_FILE;
        let mut blocks = Vec::new();
        for height in first..first + BLOCKS_PER_FILE {
            blocks.extend(match redacted.iter().find(|block| block.height == height) {
                Some(block) => Some(block.clone()),
                None => self.read(height)?,
            });
        }
        let path = file_of(&self.folder, first);
        atomic::write(&path, file_bytes(&blocks))?;
        for block in &blocks {
            self.entries[block.height as usize] = self.entry(block);
        }
        Ok(())
    }

    /// Keeps the first `len` blocks. Later files go first, so a crash leaves a prefix.
    pub fn truncate(&mut self, len: u64) -> Result<(), StoreError> {
        let len = len.min(self.len());
        self.written.lower_to(len)?;
        let first_unused = file_of(&self.folder, len.next_multiple_of(BLOCKS_PER_FILE));
        for path in
            list(&self.folder)?.iter().rev().filter(|path| is_block_file(path) && **path >= first_unused)
        {
            fs::remove_file(path).at(path)?;
        }
        if !len.is_multiple_of(BLOCKS_PER_FILE) {
            let path = file_of(&self.folder, len);
            let file = File::options().write(true).open(&path).at(&path)?;
            file.set_len(self.start_of(len)).and_then(|()| file.sync_data()).at(&path)?;
        }
        self.entries.truncate(len as usize);
        self.sync_folder()
    }

    fn append(&mut self, blocks: &[StoredBlock]) -> Result<(), StoreError> {
        self.kept.make_way_for(blocks)?;
        self.written.raise_to(self.len())?;
        for run in blocks.chunk_by(|_, next| !next.height.is_multiple_of(BLOCKS_PER_FILE)) {
            let height = self.len();
            assert_eq!(run[0].height, height, "blocks are stored without gaps");
            let (path, bytes) = (file_of(&self.folder, height), file_bytes(run));
            let starts_file = height.is_multiple_of(BLOCKS_PER_FILE);
            let (bytes, offset) = if starts_file {
                (&bytes[..], 0)
            } else {
                (&bytes[FILE_HEADER.len()..], self.start_of(height))
            };
            let file =
                File::options().write(true).create(true).truncate(starts_file).open(&path).at(&path)?;
            file.write_all_at(bytes, offset).and_then(|()| file.sync_data()).at(&path)?;
            if starts_file {
                self.sync_folder()?;
            }
            run.iter().for_each(|block| self.note(block));
        }
        Ok(())
    }

    fn note(&mut self, block: &StoredBlock) {
        self.entries.push(self.entry(block));
    }

    fn entry(&self, block: &StoredBlock) -> Entry {
        let end = self.start_of(block.height) + record::record_len(block);
        Entry { slot: block.slot, hash: block.hash, end, is_redacted: block.tombstone.is_some() }
    }

    fn start_of(&self, height: u64) -> u64 {
        match height % BLOCKS_PER_FILE {
            0 => FILE_HEADER.len() as u64,
            _ => self.entries[height as usize - 1].end,
        }
    }

    /// The journal's blocks, or none unless it is whole.
    fn read_journal(&self) -> Result<Vec<StoredBlock>, StoreError> {
        let (path, mut blocks) = (self.folder.join(JOURNAL), Vec::new());
        let mut file = match File::open(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(blocks),
            opened => BufReader::new(opened.at(&path)?),
        };
        if record::read_file_header(&mut file).at(&path)?.is_some() {
            return Ok(blocks);
        }
        loop {
            match record::read_record(&mut file).at(&path)? {
                Next::Block(block) => blocks.push(block),
                Next::End => return Ok(blocks),
                Next::Short(_) | Next::Corrupt => return Ok(Vec::new()),
            }
        }
    }

    /// Journals and half-written files can hold bytes that a later redaction must erase.
    fn remove_strays(&self) -> Result<(), StoreError> {
        for path in list(&self.folder)?.iter().filter(|path| !is_block_file(path) && path.is_file()) {
            fs::remove_file(path).at(path)?;
        }
        self.sync_folder()
    }

    fn sync_folder(&self) -> Result<(), StoreError> {
        File::open(&self.folder).and_then(|folder| folder.sync_all()).at(&self.folder)
    }
}

fn file_bytes(blocks: &[StoredBlock]) -> Vec<u8> {
    let mut bytes = FILE_HEADER.to_vec();
    blocks.iter().for_each(|block| record::write_record(block, &mut bytes));
    bytes
}
