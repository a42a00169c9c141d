//! Keeps a pool's KES key and certificate on disk, so that a crash at any point leaves a matching pair.
//!
//! Evolving replaces one file, which is atomic. Renewing changes two, so the new key is first staged as
//! `<key>.next`; writing the certificate commits to it, and whoever opens the files next finishes the move.
//! A lock on the key's folder keeps the node and `rotate-kes` out of each other's way.

use std::{
    fs::{self, File},
    io::{self, Read},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use reparo_consensus::{OperationalCertificate, Params, kes};
use reparo_primitives::{Slot, ed25519};

use super::{
    IssueCounter, IssuedCertificate, KeyFile, KeyPaths, PoolOnChain, PublicKey, Role, SigningKey,
    hot::{HotKey, next_counter},
    random_seed,
};
use crate::{FileError, atomic};

/// Replaces the pool's KES key and certificate with new ones that start at `slot`. It needs the cold key,
/// and works even if the old files are damaged or gone. A running node takes the new ones up by itself.
///
/// The counter follows `chain` if that is known, and otherwise the counter file or the old certificate.
pub fn rotate_kes(
    paths: &KeyPaths,
    params: &Params,
    slot: Slot,
    chain: Option<PoolOnChain>,
) -> Result<OperationalCertificate, FileError> {
    let no_cold_key = || FileError::new(&paths.certificate, "renewing it needs the pool's cold signing key");
    let cold_path = paths.cold_key.as_deref().ok_or_else(no_cold_key)?;
    let cold = read_cold_key(cold_path)?;
    let store = Store::lock(paths)?;
    let old = IssuedCertificate::read(&paths.certificate);
    if let Ok(old) = &old {
        check_issuer(cold_path, cold.public(), old.issuer)?;
    }
    let counter = match (chain, store.read_counter(cold.public())?) {
        (Some(chain), _) => next_counter(chain.counter),
        (None, Some(next)) => next,
        (None, None) => next_counter(Some(old?.certificate.counter)),
    };
    let hot = HotKey::issue(&cold, &random_seed(), counter, params.kes_period(slot));
    store.install(&hot).map(|()| *hot.certificate())
}

/// Makes the next KES key for a cold key elsewhere to certify. One that is already waiting is kept, as its
/// certificate may be on the way.
pub fn stage_kes(paths: &KeyPaths) -> Result<kes::PublicKey, FileError> {
    let store = Store::lock(paths)?;
    // Reading finishes a renewal that was cut short. If the files in use are damaged, this one mends them.
    drop(store.read());
    if let Ok(waiting) = kes::SecretKey::read(&store.staged) {
        return Ok(waiting.public());
    }
    let key = kes::SecretKey::from_seed(&random_seed());
    key.replace(&store.staged).map(|()| key.public())
}

/// Switches to the key that [`stage_kes`] made, which `issued` must certify.
pub fn install_staged_kes(paths: &KeyPaths, issued: IssuedCertificate) -> Result<(), FileError> {
    let store = Store::lock(paths)?;
    let certified = |key: &kes::SecretKey| key.public() == issued.certificate.kes_key;
    let key = kes::SecretKey::read(&store.staged).ok().filter(certified).ok_or_else(|| {
        let remedy = "certify the key that `reparo pool rotate-kes --request` writes";
        FileError::new(&store.staged, format!("no key that this certificate names is waiting here; {remedy}"))
    })?;
    store.install(&HotKey { key, issued })
}

/// The next issue number in a counter file, which must be `issuer`'s.
pub fn read_counter(path: &Path, issuer: ed25519::PublicKey) -> Result<u64, FileError> {
    let counter = IssueCounter::read(path)?;
    check_issuer(path, counter.issuer, issuer).map(|()| counter.next)
}

pub fn read_cold_key(path: &Path) -> Result<SigningKey, FileError> {
    match SigningKey::read(path)? {
        key if key.role().serves_as(Role::Cold) => Ok(key),
        key => Err(PublicKey::Ed25519(key.verification_key()).mistaken_for(Role::Cold, path)),
    }
}

/// The file at `path`, which names the cold key `found`, must be the `expected` pool's.
pub(super) fn check_issuer(
    path: &Path,
    found: ed25519::PublicKey,
    expected: ed25519::PublicKey,
) -> Result<(), FileError> {
    if found == expected {
        return Ok(());
    }
    let (found, expected) = (found.hash(), expected.hash());
    Err(FileError::new(
        path,
        format!("it belongs to pool {found}, not {expected}; use the files of one pool"),
    ))
}

/// Changes whenever the key or the certificate is written.
pub(super) type Stamp = [Option<(u64, i64, i64)>; 2];

pub(super) fn stamp(paths: &KeyPaths) -> Stamp {
    [&paths.kes_key, &paths.certificate]
        .map(|path| fs::metadata(path).ok().map(|file| (file.ino(), file.mtime(), file.mtime_nsec())))
}

/// The files, locked until this is dropped.
pub(super) struct Store<'p> {
    paths: &'p KeyPaths,
    /// With links followed, or replacing the key would leave the old one at the link's target.
    key: PathBuf,
    staged: PathBuf,
    _lock: File,
}

impl<'p> Store<'p> {
    pub fn lock(paths: &'p KeyPaths) -> Result<Self, FileError> {
        let key = fs::canonicalize(&paths.kes_key).unwrap_or_else(|_| Path::new(".").join(&paths.kes_key));
        let folder = key.parent().unwrap_or(&key);
        let lock = File::open(folder).and_then(|file| file.lock().map(|()| file));
        let lock = lock.map_err(|error| FileError::io(folder, "lock", &error))?;
        Ok(Self { paths, staged: key.with_added_extension("next"), key, _lock: lock })
    }

    pub fn certificate_path(&self) -> &Path {
        &self.paths.certificate
    }

    /// The certificate and its key, after finishing a renewal that was cut short.
    pub fn read(&self) -> Result<HotKey, FileError> {
        let issued = IssuedCertificate::read(&self.paths.certificate)?;
        let certified = |key: &kes::SecretKey| key.public() == issued.certificate.kes_key;
        if let Some(key) = kes::SecretKey::read(&self.staged).ok().filter(certified) {
            self.promote(&key)?;
        }
        let key = kes::SecretKey::read(&self.paths.kes_key)?;
        if !certified(&key) {
            let certificate = self.paths.certificate.display();
            let remedy = "use the pair that was issued together, or run `reparo pool rotate-kes`";
            let problem = format!("it is not the KES key that {certificate} certifies; {remedy}");
            return Err(FileError::new(&self.paths.kes_key, problem));
        }
        Ok(HotKey { key, issued })
    }

    /// The next issue number, if there is a counter file.
    pub fn read_counter(&self, issuer: ed25519::PublicKey) -> Result<Option<u64>, FileError> {
        self.paths.counter.as_deref().map(|path| read_counter(path, issuer)).transpose()
    }

    pub fn save_evolved(&self, key: &kes::SecretKey) -> Result<(), FileError> {
        self.erasing_old_key(|| key.replace(&self.key))
    }

    pub fn install(&self, hot: &HotKey) -> Result<(), FileError> {
        let (issuer, next) = (hot.issued.issuer, hot.certificate().counter.saturating_add(1));
        let save_counter =
            |next| self.paths.counter.iter().try_for_each(|to| IssueCounter { next, issuer }.replace(to));
        // At every step the counter file stays ahead of whichever certificate is on disk.
        let ahead_of_both = self.read_counter(issuer)?.map_or(next, |old| old.max(next));
        save_counter(ahead_of_both)?;
        hot.key.replace(&self.staged)?;
        hot.issued.replace(&self.paths.certificate)?;
        self.promote(&hot.key)?;
        if ahead_of_both == next { Ok(()) } else { save_counter(next) }
    }

    /// Moves the staged `key` into place.
    fn promote(&self, key: &kes::SecretKey) -> Result<(), FileError> {
        let public = self.paths.kes_key.with_extension("vkey");
        if kes::PublicKey::read(&public).is_ok() {
            key.public().replace(&public)?;
        }
        self.erasing_old_key(|| {
            let moved = fs::rename(&self.staged, &self.key).and_then(|()| atomic::sync_parent(&self.key));
            moved.map_err(|error| FileError::io(&self.key, "replace", &error))
        })
    }

    /// Runs `replace`, then destroys what it can of the key that was there.
    fn erasing_old_key(&self, replace: impl FnOnce() -> Result<(), FileError>) -> Result<(), FileError> {
        let old = File::options().write(true).open(&self.key);
        replace()?;
        let erased = old.map_or(Ok(()), overwrite_unlinked).and_then(|()| self.remove_drafts());
        erased.map_err(|error| FileError::io(&self.key, "erase earlier copies of", &error))
    }

    /// A crash in the middle of a write leaves a hidden draft, which holds an earlier evolution.
    fn remove_drafts(&self) -> io::Result<()> {
        let (Some(folder), Some(name)) = (self.key.parent(), self.key.file_name()) else { return Ok(()) };
        let prefix = format!(".{}.", name.display());
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if entry.file_name().to_str().is_some_and(|n| n.starts_with(&prefix) && n.ends_with(".tmp")) {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(())
    }
}

/// Zeroes a file's blocks before they are freed, unless another name still leads to it.
fn overwrite_unlinked(mut file: File) -> io::Result<()> {
    let metadata = file.metadata()?;
    if metadata.nlink() == 0 {
        io::copy(&mut io::repeat(0).take(metadata.len()), &mut file)?;
        file.sync_data()?;
    }
    Ok(())
}
