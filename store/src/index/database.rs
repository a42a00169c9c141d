//! The redb file. All of it can be rebuilt, so damage is settled by starting over.

use std::{
    fmt::Display,
    fs,
    io::ErrorKind,
    ops::RangeInclusive,
    panic,
    path::{Path, PathBuf},
    thread,
};

use redb::{
    DatabaseError, ReadOnlyTable, ReadableDatabase, ReadableTable, StorageError, TableDefinition,
    WriteTransaction,
};
use reparo_chain::storage::StoreError;

use super::{Entries, Record, merge::net_changes};
use crate::at_path::AtPath;

/// A range of tags in a tree of its own, so that a flush can use a thread for each.
struct Tree {
    definition: TableDefinition<'static, &'static [u8], &'static [u8]>,
    tags: RangeInclusive<u8>,
}

/// The tables that only queries need have lower-case tags, and take about as long to write as the rest.
static TREES: [Tree; 2] = [
    Tree { definition: TableDefinition::new("node"), tags: u8::MIN..=b'Z' },
    Tree { definition: TableDefinition::new("explorer"), tags: b'Z' + 1..=u8::MAX },
];
/// The operating system caches the file too, so this need only hold the upper levels of the tree.
const CACHE_BYTES: usize = 16 << 20;

pub(crate) struct Database {
    database: redb::Database,
    path: PathBuf,
}

fn failure(path: &Path, cause: impl Into<redb::Error>) -> StoreError {
    match cause.into() {
        redb::Error::Io(cause) => Err::<(), _>(cause).at(path).unwrap_err(),
        cause => StoreError::DamagedIndex { path: path.into(), problem: cause.to_string() },
    }
}

/// Anything else, such as too many open files, says nothing of the file.
fn is_damage(cause: &DatabaseError) -> bool {
    match cause {
        DatabaseError::Storage(StorageError::Corrupted(_)) | DatabaseError::UpgradeRequired(_) => true,
        DatabaseError::Storage(StorageError::Io(cause)) => {
            matches!(cause.kind(), ErrorKind::InvalidData | ErrorKind::UnexpectedEof)
        }
        _ => false,
    }
}

impl Database {
    /// Checks every page, as redb does not on ordinary reads, and replaces a file that fails.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let mut builder = redb::Builder::new();
        builder.set_cache_size(CACHE_BYTES).set_check_integrity_on_open(true);
        let opened = match builder.create(path) {
            Err(cause) if is_damage(&cause) => {
                tracing::warn!(file = %path.display(), %cause, "the index is damaged; rebuilding it from the blocks");
                fs::write(path, "").at(path)?;
                builder.create(path)
            }
            opened => opened,
        };
        Ok(Self { database: opened.map_err(|cause| failure(path, cause))?, path: path.into() })
    }

    pub fn damaged(&self, problem: &str) -> StoreError {
        StoreError::DamagedIndex { path: self.path.clone(), problem: problem.into() }
    }

    pub fn snapshot(&self) -> Result<Snapshot, StoreError> {
        let open = || {
            let transaction = self.database.begin_read()?;
            match TREES.iter().map(|tree| transaction.open_table(tree.definition)).collect() {
                Err(redb::TableError::TableDoesNotExist(_)) => Ok(Vec::new()),
                trees => Ok(trees?),
            }
        };
        let trees = open().map_err(|cause: redb::Error| failure(&self.path, cause))?;
        Ok(Snapshot { trees, path: self.path.clone() })
    }

    /// Applies the batches, oldest first, in one durable commit.
    pub fn write(&self, batches: &[&Entries]) -> Result<(), StoreError> {
        self.commit(|transaction| apply(transaction, batches))
    }

    pub fn start_over(&self, entries: Entries) -> Result<(), StoreError> {
        self.commit(|transaction| {
            TREES.iter().try_for_each(|tree| transaction.delete_table(tree.definition).map(drop))?;
            apply(transaction, &[&entries])
        })
    }

    fn commit(
        &self,
        change: impl FnOnce(&WriteTransaction) -> Result<(), redb::Error>,
    ) -> Result<(), StoreError> {
        let commit = || {
            let transaction = self.database.begin_write()?;
            change(&transaction)?;
            Ok(transaction.commit()?)
        };
        commit().map_err(|cause: redb::Error| failure(&self.path, cause))
    }
}

fn apply(transaction: &WriteTransaction, batches: &[&Entries]) -> Result<(), redb::Error> {
    let write = |tree: &Tree| {
        let mut table = transaction.open_table(tree.definition)?;
        for (key, value) in net_changes(batches.iter().map(|batch| batch.with_tags(tree.tags.clone()))) {
            match value {
                Some(value) => table.insert(key, value)?,
                None => table.remove(key)?,
            };
        }
        Ok(())
    };
    // Not on the thread pool, where it would hold up the checks of new blocks.
    thread::scope(|scope| {
        let writers = TREES.each_ref().map(|tree| scope.spawn(move || write(tree)));
        writers
            .into_iter()
            .try_for_each(|writer| writer.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

/// The file as of one commit.
pub(crate) struct Snapshot {
    /// In the order of [`TREES`]. Empty until the first commit.
    trees: Vec<ReadOnlyTable<&'static [u8], &'static [u8]>>,
    path: PathBuf,
}

impl Snapshot {
    pub fn damaged(&self, problem: impl Display) -> StoreError {
        StoreError::DamagedIndex { path: self.path.clone(), problem: problem.to_string() }
    }

    fn tree_of(&self, key: &[u8]) -> Option<&ReadOnlyTable<&'static [u8], &'static [u8]>> {
        let tag = key.first()?;
        self.trees.get(TREES.iter().position(|tree| tree.tags.contains(tag))?)
    }

    pub fn decode<V: Record>(&self, value: &[u8]) -> Result<V, StoreError> {
        minicbor::decode(value).map_err(|cause| self.damaged(cause))
    }

    pub fn get<V: Record>(&self, key: &[u8]) -> Result<Option<V>, StoreError> {
        let found = self.tree_of(key).map(|tree| tree.get(key)).transpose();
        let found = found.map_err(|cause| failure(&self.path, cause))?.flatten();
        found.map(|value| self.decode(value.value())).transpose()
    }

    /// The keys are those of one table.
    pub fn within<'s, V: Record>(
        &'s self,
        keys: &std::ops::Range<Vec<u8>>,
    ) -> Result<impl DoubleEndedIterator<Item = Result<(Vec<u8>, V), StoreError>> + use<'s, V>, StoreError>
    {
        let range =
            self.tree_of(&keys.start).map(|tree| tree.range(&keys.start[..]..&keys.end[..])).transpose();
        let entries = range.map_err(|cause| failure(&self.path, cause))?.into_iter().flatten();
        Ok(entries.map(|entry| {
            let (key, value) = entry.map_err(|cause| failure(&self.path, cause))?;
            Ok((key.value().to_vec(), self.decode(value.value())?))
        }))
    }

    /// Reads each entry whose key starts with `prefix`, in key order.
    pub fn scan<T>(
        &self,
        prefix: &[u8],
        read: impl Fn(&[u8], &[u8]) -> T,
    ) -> Result<impl Iterator<Item = Result<T, StoreError>>, StoreError> {
        let range = self.tree_of(prefix).map(|tree| tree.range(prefix..)).transpose();
        let entries = range.map_err(|cause| failure(&self.path, cause))?.into_iter().flatten();
        Ok(entries.map_while(move |entry| match entry {
            Ok((key, value)) => key.value().starts_with(prefix).then(|| Ok(read(key.value(), value.value()))),
            Err(cause) => Some(Err(failure(&self.path, cause))),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::{
        super::{BLOCKS, Batch},
        *,
    };

    const KEYS: u64 = 300;

    fn filled(path: &Path) -> Database {
        let (database, mut batch) = (Database::open(path).unwrap(), Batch::default());
        (0..KEYS).for_each(|key| batch.put(BLOCKS, &[&key.to_be_bytes()], &key));
        database.write(&[&batch.finish()]).unwrap();
        database
    }

    /// How many keys have their right value. None has a wrong one.
    fn kept(path: &Path) -> u64 {
        let database = Database::open(path).unwrap();
        let snapshot = database.snapshot().unwrap();
        let found = |key: u64| snapshot.get::<u64>(&BLOCKS.key(&[&key.to_be_bytes()])).unwrap();
        (0..KEYS).filter_map(|key| found(key).map(|value| assert_eq!(value, key))).count() as u64
    }

    #[test]
    fn a_damaged_file_opens_whole_or_empty() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("index");
        drop(filled(&path));
        let (whole, mut emptied) = (fs::read(&path).unwrap(), 0);
        let used_pages = (4096..whole.len()).step_by(4096).filter(|page| whole[*page] != 0);
        // Every byte of redb's header, and the start of each page.
        for at in (0..320).chain(used_pages.flat_map(|page| [page, page + 3, page + 9])) {
            let mut flipped = whole.clone();
            flipped[at] ^= 0x40;
            fs::write(&path, flipped).unwrap();
            let kept = kept(&path);
            assert!(kept == 0 || kept == KEYS, "byte {at}");
            emptied += u32::from(kept == 0);
        }
        assert!(emptied > 0);
    }

    #[test]
    fn another_failure_to_open_leaves_the_file_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("index");
        let in_use = filled(&path);
        assert!(Database::open(&path).is_err());
        drop(in_use);
        assert_eq!(kept(&path), KEYS);
    }
}
