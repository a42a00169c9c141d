//! While a command is prepared, no pool forges and no other command runs. A crash releases the lock.

use std::{
    fs::{self, File, TryLockError},
    path::Path,
};

use reparo_files::{FileError, course::STEERING};

pub(crate) struct Lock(File);

impl Lock {
    pub fn open(devnet: &Path) -> Result<Self, FileError> {
        let folder = devnet.join(STEERING);
        let opened = fs::create_dir_all(&folder).and_then(|()| File::open(&folder));
        opened.map(Self).map_err(|cause| FileError::io(&folder, "use", &cause))
    }

    /// Waits for it, and holds it until dropped.
    pub fn take(devnet: &Path) -> Result<Self, FileError> {
        let lock = Self::open(devnet)?;
        lock.0.lock().map(|()| lock).map_err(|cause| FileError::io(&devnet.join(STEERING), "lock", &cause))
    }

    pub fn is_taken(&self) -> bool {
        match self.0.try_lock_shared() {
            Ok(()) => self.0.unlock().is_err(),
            Err(cause) => matches!(cause, TryLockError::WouldBlock),
        }
    }
}
