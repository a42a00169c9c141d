//! `mempool.cbor`: the waiting transactions, one after another. It is not synced, so it outlasts the process
//! but maybe not the machine.

use std::{
    fs::{self, File},
    io::{ErrorKind, Write},
    iter,
    path::PathBuf,
};

use reparo_chain::{
    Bytes,
    storage::{MempoolStore, StoreError},
};
use reparo_primitives::cbor::{self, Reader};

use super::{DataFolder, at_path::AtPath};

pub struct MempoolFile {
    path: PathBuf,
    appending: Option<File>,
}

impl MempoolFile {
    /// Only for the holder of the folder's lock.
    pub fn within(folder: &DataFolder) -> Self {
        Self { path: folder.join("mempool.cbor"), appending: None }
    }
}

/// As strings of bytes, so that one damaged transaction does not hide the next.
fn records(txs: &[Vec<u8>]) -> Vec<u8> {
    cbor::encode(|w| txs.iter().for_each(|tx| _ = w.bytes(tx)))
}

impl MempoolStore for MempoolFile {
    fn load(&mut self) -> Result<Vec<Bytes>, StoreError> {
        let bytes = match fs::read(&self.path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Vec::new(),
            read => read.at(&self.path)?,
        };
        let mut reader = Reader::new(&bytes);
        Ok(iter::from_fn(|| reader.bytes().ok().map(Bytes::from)).collect())
    }

    fn append(&mut self, txs: &[Vec<u8>]) -> Result<(), StoreError> {
        let open = || File::options().create(true).append(true).open(&self.path);
        let file = self.appending.take().map_or_else(open, Ok).at(&self.path)?;
        self.appending.insert(file).write_all(&records(txs)).at(&self.path)
    }

    fn replace(&mut self, txs: &[Vec<u8>]) -> Result<(), StoreError> {
        self.appending = None;
        let draft = self.path.with_extension("draft");
        fs::write(&draft, records(txs)).and_then(|()| fs::rename(&draft, &self.path)).at(&self.path)
    }
}
