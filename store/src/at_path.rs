//! Names the file in an I/O error.

use std::{io, path::Path};

use reparo_chain::storage::StoreError;
use reparo_files::FileError;

pub(crate) trait AtPath<T> {
    fn at(self, path: &Path) -> Result<T, StoreError>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, StoreError> {
        self.map_err(|cause| FileError::io(path, "use", &cause).into())
    }
}
