//! The redb file. All of it can be rebuilt, so any doubt about it is settled by starting over.

use std::{
    cell::Cell,
    fmt::Display,
    fs,
    panic::{self, AssertUnwindSafe},
    path::{Path, PathBuf},
    sync::Once,
};

use redb::{ReadOnlyTable, ReadableDatabase, ReadableTable, TableDefinition, WriteTransaction};

use super::{Entries, Record, entries::Change};
use crate::store::{StoreError, error::AtPath};

const TABLE: TableDefinition<&[u8], &[u8]> = TableDefinition::new("index");
/// The operating system caches the file too, so this need only hold the upper levels of the tree.
const CACHE_BYTES: usize = 16 << 20;

pub(in crate::store) struct Database {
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
        let open = || match self.database.begin_read()?.open_table(TABLE) {
            Err(redb::TableError::TableDoesNotExist(_)) => Ok(None),
            table => Ok(Some(table?)),
        };
        let table = open().map_err(|cause: redb::Error| failure(&self.path, cause))?;
        Ok(Snapshot { table, path: self.path.clone() })
    }

    /// Applies the batches, oldest first, in one durable commit.
    pub fn write<'e>(&self, batches: impl Iterator<Item = &'e Entries>) -> Result<(), StoreError> {
        let changes = batches.flat_map(|entries| entries.with_prefix(&[]));
        let mut changes: Vec<(u64, Change<'e>)> =
            changes.map(|change| (first_word(change.0), change)).collect();
        // Stable, so a key's changes stay in order. Sorted keys visit each page once.
        changes.sort_by_key(|(word, (key, _))| (*word, *key));
        let last_of_each = changes
            .chunk_by(|(a, (a_key, _)), (b, (b_key, _))| (a, a_key) == (b, b_key))
            .filter_map(|run| match run {
                // An output made and spent within the batch need not touch the file.
                [(_, (_, Some(_))), (_, (_, None))] => None,
                _ => run.last().map(|(_, change)| *change),
            });
        self.commit(|transaction| apply(transaction, last_of_each))
    }

    pub fn start_over(&self, entries: Entries) -> Result<(), StoreError> {
        self.commit(|transaction| {
            transaction.delete_table(TABLE)?;
            apply(transaction, entries.with_prefix(&[]))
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

/// Sorts as the key does, and decides most comparisons without following a pointer.
fn first_word(key: &[u8]) -> u64 {
    u64::from_be_bytes(std::array::from_fn(|at| key.get(at).copied().unwrap_or(0)))
}

fn apply<'e>(
    transaction: &WriteTransaction,
    changes: impl Iterator<Item = Change<'e>>,
) -> Result<(), redb::Error> {
    let mut table = transaction.open_table(TABLE)?;
    for (key, value) in changes {
        match value {
            Some(value) => table.insert(key, value)?,
            None => table.remove(key)?,
        };
    }
    Ok(())
}

/// The file as of one commit.
pub(in crate::store) struct Snapshot {
    /// `None` until the first commit.
    table: Option<ReadOnlyTable<&'static [u8], &'static [u8]>>,
    path: PathBuf,
}

impl Snapshot {
    pub fn damaged(&self, problem: impl Display) -> StoreError {
        StoreError::DamagedIndex { path: self.path.clone(), problem: problem.to_string() }
    }

    pub fn decode<V: Record>(&self, value: &[u8]) -> Result<V, StoreError> {
        minicbor::decode(value).map_err(|cause| self.damaged(cause))
    }

    pub fn get<V: Record>(&self, key: &[u8]) -> Result<Option<V>, StoreError> {
        let found = self.table.as_ref().map(|table| table.get(key)).transpose();
        let found = found.map_err(|cause| failure(&self.path, cause))?.flatten();
        found.map(|value| self.decode(value.value())).transpose()
    }

    /// Reads each entry whose key starts with `prefix`, in key order.
    pub fn scan<T>(
        &self,
        prefix: &[u8],
        read: impl Fn(&[u8], &[u8]) -> T,
    ) -> Result<impl Iterator<Item = Result<T, StoreError>>, StoreError> {
        let range = self.table.as_ref().map(|table| table.range(prefix..)).transpose();
        let entries = range.map_err(|cause| failure(&self.path, cause))?.into_iter().flatten();
        Ok(entries.map_while(move |entry| match entry {
            Ok((key, value)) => key.value().starts_with(prefix).then(|| Ok(read(key.value(), value.value()))),
            Err(cause) => Some(Err(failure(&self.path, cause))),
        }))
    }
}
