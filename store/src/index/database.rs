//! The redb file. All of it can be rebuilt, so any doubt about it is settled by starting over.

use std::{
    cell::Cell,
    fmt::Display,
    fs,
    ops::RangeInclusive,
    panic::{self, AssertUnwindSafe},
    path::{Path, PathBuf},
    sync::Once,
    thread,
};

use redb::{ReadOnlyTable, ReadableDatabase, ReadableTable, TableDefinition, WriteTransaction};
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

/// `None` if `work` panics. That is how redb reports some damage, so it is not printed as a bug.
fn catch_quietly<T>(work: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static EXPECTED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !EXPECTED.get() {
                print(panic);
            }
        }));
    });
    EXPECTED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    EXPECTED.set(false);
    outcome.ok()
}

impl Database {
    /// Checks every page, as redb does not on ordinary reads, and replaces a file that fails.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        // A damaged file can make redb panic, and on a wild length even abort. The marker tells of the latter.
        let marker = path.with_extension("checking");
        let died_checking = marker.exists();
        fs::write(&marker, "").at(&marker)?;
        let checked = || Self::create(path).and_then(|mut opened| opened.check().map(|()| opened));
        let opened = match (!died_checking).then(|| catch_quietly(checked)).flatten() {
            Some(Ok(opened)) => opened,
            _ => {
                tracing::warn!(
                    "{} is damaged or was not closed; rebuilding it from the blocks",
                    path.display()
                );
                fs::write(path, "").at(path)?;
                Self::create(path)?
            }
        };
        fs::remove_file(&marker).at(&marker)?;
        Ok(opened)
    }

    fn create(path: &Path) -> Result<Self, StoreError> {
        let database = redb::Builder::new().set_cache_size(CACHE_BYTES).create(path);
        Ok(Self { database: database.map_err(|cause| failure(path, cause))?, path: path.into() })
    }

    fn check(&mut self) -> Result<(), StoreError> {
        self.database.check_integrity().map(drop).map_err(|cause| failure(&self.path, cause))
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
