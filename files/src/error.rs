//! The one error for a file that cannot be read, understood or written.

use std::{
    fmt, io,
    path::{Path, PathBuf},
};

use reparo_chain::{printable, storage::StoreError};

/// Shown as `path:line: problem`, safe for a terminal whatever the file held.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileError {
    pub path: PathBuf,
    /// Counted from 1.
    pub line: Option<usize>,
    pub problem: String,
}

impl FileError {
    pub fn new(path: &Path, problem: impl fmt::Display) -> Self {
        Self { path: path.to_owned(), line: None, problem: problem.to_string() }
    }

    #[must_use]
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Says why we cannot `verb` the file, with the remedy where there is a usual one.
    pub fn io(path: &Path, verb: &str, error: &io::Error) -> Self {
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "no such file or folder; check the path".to_owned(),
            io::ErrorKind::PermissionDenied => "permission denied; check its owner and mode".to_owned(),
            io::ErrorKind::IsADirectory => "it is a folder; name a file".to_owned(),
            io::ErrorKind::NotADirectory => "a file stands where a folder should; check the path".to_owned(),
            io::ErrorKind::StorageFull => "the disk is full; free some space".to_owned(),
            io::ErrorKind::QuotaExceeded => "the disk quota is used up; free some space".to_owned(),
            io::ErrorKind::FileTooLarge => "it is over the limit on file size; raise `ulimit -f`".to_owned(),
            _ => error.to_string(),
        };
        Self::new(path, format!("cannot {verb} it: {cause}"))
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        f.write_str(&printable(&format!("{}{line}: {}", self.path.display(), self.problem)))
    }
}

impl std::error::Error for FileError {}

impl From<FileError> for StoreError {
    fn from(cause: FileError) -> Self {
        Self::File(cause.into())
    }
}
