//! The export format: blocks as concatenated `[7, block]`, and beside them `[block hash, tombstone]` pairs.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, BufWriter, ErrorKind, Read, Write},
    path::{Path, PathBuf},
};

use reparo_chain::{Block, Bytes, storage::StoredBlock};
use reparo_files::FileError;
use reparo_governance::Tombstone;
use reparo_primitives::{
    Hash32,
    cbor::{self, DecodeError, Reader},
};

const CONWAY_ERA: u64 = 7;
const READ_BYTES: usize = 1 << 20;

pub fn tombstones_path(archive: &Path) -> PathBuf {
    let mut name = archive.as_os_str().to_owned();
    name.push(".tombstones");
    name.into()
}

/// Writes an archive that appears under its name only when it is whole.
pub struct ArchiveWriter {
    path: PathBuf,
    draft: BufWriter<tempfile::NamedTempFile>,
    tombstones: Vec<u8>,
}

impl ArchiveWriter {
    pub fn create(path: &Path) -> Result<Self, FileError> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let readable = std::os::unix::fs::PermissionsExt::from_mode(0o644);
        let draft = tempfile::Builder::new().permissions(readable).tempfile_in(folder);
        let draft = draft.map_err(|cause| FileError::io(path, "write", &cause))?;
        Ok(Self {
            path: path.into(),
            draft: BufWriter::with_capacity(READ_BYTES, draft),
            tombstones: Vec::new(),
        })
    }

    pub fn push(&mut self, block: &StoredBlock) -> Result<(), FileError> {
        if let Some(tombstone) = &block.tombstone {
            self.tombstones.extend(cbor::encode(|w| _ = w.array(2).bytes(block.hash).raw(tombstone)));
        }
        let wrapper = cbor::encode(|w| _ = w.array(2).uint(CONWAY_ERA));
        let written = self.draft.write_all(&wrapper).and_then(|()| self.draft.write_all(&block.cbor));
        written.map_err(|cause| FileError::io(&self.path, "write", &cause))
    }

    pub fn finish(self) -> Result<(), FileError> {
        let Self { path, draft, tombstones } = self;
        let persist = || draft.into_inner().map_err(io::Error::from)?.persist(&path)?.sync_all();
        persist().map_err(|cause| FileError::io(&path, "write", &cause))?;
        let beside = tombstones_path(&path);
        match tombstones.is_empty() {
            false => reparo_files::atomic::write(&beside, tombstones),
            // One left by an earlier export would describe another chain.
            true if beside.exists() => {
                fs::remove_file(&beside).map_err(|cause| FileError::io(&beside, "remove", &cause))
            }
            true => Ok(()),
        }
    }
}

/// Yields each block's CBOR, holding only a few in memory. Its last item is the error, if there is one.
pub struct ArchiveReader {
    file: File,
    size: u64,
    max_block_bytes: usize,
    buffer: Vec<u8>,
    /// How much of the buffer has been yielded.
    consumed: usize,
    failed: bool,
    pub(super) tombstones: BTreeMap<Hash32, Tombstone>,
    /// Why the chain that was copied here goes no further, if it should.
    pub(super) cut_short_by: Option<String>,
}

impl ArchiveReader {
    pub fn open(path: &Path, max_block_bytes: usize) -> Result<Self, FileError> {
        let opened = File::open(path).and_then(|file| match file.metadata()? {
            metadata if metadata.is_dir() => Err(ErrorKind::IsADirectory.into()),
            metadata => Ok((metadata.len(), file)),
        });
        let (size, file) = opened.map_err(|cause| FileError::io(path, "read", &cause))?;
        let tombstones = read_tombstones(&tombstones_path(path))?;
        Ok(Self {
            file,
            size,
            max_block_bytes,
            buffer: Vec::new(),
            consumed: 0,
            failed: false,
            tombstones,
            cut_short_by: None,
        })
    }

    /// In bytes, for progress bars.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Each block with its tombstone. Only their hashes are checked.
    pub fn blocks(mut self) -> impl Iterator<Item = Result<Block, String>> {
        let mut tombstones = std::mem::take(&mut self.tombstones);
        self.map(move |cbor| {
            let cbor = cbor?;
            let tombstone = Block::header_of(&cbor).ok().and_then(|header| tombstones.remove(&header.hash()));
            Block::decode(cbor, tombstone).map_err(|cause| cause.to_string())
        })
    }

    fn read_block(&mut self) -> Result<Option<Bytes>, String> {
        loop {
            let mut reader = Reader::new(&self.buffer[self.consumed..]);
            let cause = match unwrap_era(&mut reader) {
                Ok(block) => {
                    self.consumed += reader.position();
                    return Ok(Some(block.into()));
                }
                Err(cause) => cause,
            };
            if !cause.truncated {
                return Err(format!("this is not a chain export ({cause})"));
            }
            self.buffer.drain(..std::mem::take(&mut self.consumed));
            if self.buffer.len() > self.max_block_bytes {
                return Err(format!("it is larger than the limit of {} bytes", self.max_block_bytes));
            }
            let more = READ_BYTES.max(self.buffer.len()) as u64;
            match (&self.file).take(more).read_to_end(&mut self.buffer).map_err(|cause| cause.to_string())? {
                0 if self.buffer.is_empty() => return self.cut_short_by.take().map_or(Ok(None), Err),
                0 => return Err("the file ends inside it; export the chain again".into()),
                _ => {}
            }
        }
    }
}

impl Iterator for ArchiveReader {
    type Item = Result<Bytes, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = if self.failed { None } else { self.read_block().transpose() };
        self.failed = !matches!(item, Some(Ok(_)));
        item
    }
}

fn unwrap_era<'b>(reader: &mut Reader<'b>) -> Result<&'b [u8], DecodeError> {
    reader.record("an [era, block] pair", 2, |r| match r.u64()? {
        CONWAY_ERA => r.raw(),
        era => Err(r.error(format!("era {era} is not Conway; `reparo inspect` reads older chains"))),
    })
}

/// By the hash of their block. There are none if the file is absent.
pub fn read_tombstones(path: &Path) -> Result<BTreeMap<Hash32, Tombstone>, FileError> {
    let bytes = match fs::read(path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Vec::new(),
        read => read.map_err(|cause| FileError::io(path, "read", &cause))?,
    };
    let (mut reader, mut tombstones) = (Reader::new(&bytes), BTreeMap::new());
    while !reader.rest().is_empty() {
        let pair =
            reader.record("a [block hash, tombstone] pair", 2, |r| Ok((r.hash()?, Tombstone::read(r)?)));
        tombstones.extend([pair.map_err(|cause| FileError::new(path, cause))?]);
    }
    Ok(tombstones)
}
