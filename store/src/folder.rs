//! A node's data folder: what lies where, whose chain it holds, and who may write to it.

use std::{
    fs::{self, File, TryLockError},
    io::ErrorKind,
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

use reparo_chain::{ChainRules, storage::StoreError};
use reparo_files::{FileError, atomic, text};
use reparo_governance::Schedule;
use reparo_primitives::{Epoch, Hash32, Slot};
use serde::{Deserialize, Serialize};

use super::{
    at_path::AtPath,
    log::{BlockLog, Scan},
};

/// The version of the folder's layout and of its block files.
const FORMAT: u32 = 1;
const LAST_SIGNED_SLOT: &str = "last-signed-slot";

#[derive(Deserialize)]
struct Versioned {
    format: u32,
}

/// `store.json`: the rules under which the blocks were accepted.
#[derive(PartialEq, Eq, Serialize, Deserialize)]
struct Identity {
    format: u32,
    genesis: Hash32,
    policy: Option<PolicyId>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    later_policies: Vec<PolicyId>,
}

#[derive(PartialEq, Eq, Serialize, Deserialize)]
struct PolicyId {
    hash: Hash32,
    activation_epoch: Epoch,
}

impl Identity {
    fn of(rules: &ChainRules) -> Self {
        let mut policies = rules
            .policy_marks()
            .into_iter()
            .map(|(hash, activation_epoch)| PolicyId { hash, activation_epoch });
        Self {
            format: FORMAT,
            genesis: rules.genesis_hash,
            policy: policies.next(),
            later_policies: policies.collect(),
        }
    }

    fn policy_marks(&self) -> Vec<(Hash32, Epoch)> {
        self.policy.iter().chain(&self.later_policies).map(|id| (id.hash, id.activation_epoch)).collect()
    }
}

#[derive(Clone)]
pub struct DataFolder(PathBuf);

impl DataFolder {
    pub fn at(path: &Path) -> Self {
        Self(path.into())
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    /// Creates the folder if need be, and keeps other writers out until the file is dropped.
    pub(super) fn lock(&self) -> Result<File, StoreError> {
        fs::create_dir_all(&self.0).at(&self.0)?;
        let path = self.join("lock");
        let file = File::options().write(true).create(true).truncate(false).open(&path).at(&path)?;
        match file.try_lock() {
            Ok(()) => Ok(file),
            Err(TryLockError::WouldBlock) => Err(StoreError::InUse { path: self.0.clone() }),
            Err(TryLockError::Error(cause)) => Err(cause).at(&path),
        }
    }

    /// `None` for a new folder. Refuses another chain's, and a format that this build does not know.
    fn identity(&self, rules: &ChainRules) -> Result<Option<Identity>, StoreError> {
        let path = self.join("store.json");
        if !path.exists() {
            return Ok(None);
        }
        let with_remedy = |error: FileError| FileError {
            problem: format!(
                "{}; if these blocks are of the config's genesis and policy, delete it",
                error.problem
            ),
            ..error
        };
        let Versioned { format } = text::load_json(&path).map_err(with_remedy)?;
        if format > FORMAT {
            return Err(StoreError::NewerFormat { path: self.0.clone(), found: format, supported: FORMAT });
        }
        let identity: Identity = text::load_json(&path).map_err(with_remedy)?;
        match identity.genesis == rules.genesis_hash {
            true => Ok(Some(identity)),
            false => Err(StoreError::OtherGenesis { path: self.0.clone() }),
        }
    }

    /// Opens the blocks for writing. A new policy is taken only if it leaves their rules as they were.
    pub(super) fn open_log(&self, rules: &ChainRules) -> Result<BlockLog, StoreError> {
        let (stored, wanted) = (self.identity(rules)?, Identity::of(rules));
        let log = BlockLog::open(&self.join("blocks"))?;
        if stored.as_ref() == Some(&wanted) {
            return Ok(log);
        }
        let parting =
            stored.and_then(|stored| Schedule::parting(&stored.policy_marks(), &wanted.policy_marks()));
        let reached =
            log.len().checked_sub(1).and_then(|height| log.id(height)).map(|(slot, _)| rules.epoch_of(slot));
        if let Some((from, reached)) = parting.zip(reached)
            && from <= reached
        {
            return Err(StoreError::PolicyRewritesPast { from, reached });
        }
        let json = serde_json::to_string_pretty(&wanted).expect("an identity is plain data");
        atomic::write(&self.join("store.json"), json + "\n")?;
        Ok(log)
    }

    /// Cuts a stopped node's chain to the length that `keep` picks, given a way to count the blocks before
    /// a slot. Returns the old length and the new. The state is rebuilt at the next start.
    pub fn truncate(
        &self,
        rules: &ChainRules,
        keep: impl FnOnce(&dyn Fn(Slot) -> u64) -> u64,
    ) -> Result<(u64, u64), StoreError> {
        self.require_chain(rules)?;
        let _lock = self.lock()?;
        let mut log = BlockLog::open(&self.join("blocks"))?;
        let before = log.len();
        log.truncate(keep(&|slot| log.blocks_before(slot)))?;
        Ok((before, log.len()))
    }

    /// Where to export a branch that is about to be given up. A redaction that may touch it deletes it.
    pub fn place_for_branch(&self) -> Result<PathBuf, StoreError> {
        crate::log::Kept::beside(&self.join("blocks")).place_for_branch()
    }

    /// Reads the blocks as they are, which a running node allows.
    pub fn scan(&self, rules: &ChainRules) -> Result<Scan, StoreError> {
        self.require_chain(rules).map(|()| Scan::new(&self.join("blocks")))
    }

    fn require_chain(&self, rules: &ChainRules) -> Result<(), StoreError> {
        self.identity(rules)?.map(drop).ok_or_else(|| StoreError::Missing { path: self.0.clone() })
    }

    /// Rises as an erasure begins and as it ends, so it is odd during one.
    pub fn erasure_count(&self) -> Result<u64, StoreError> {
        Ok(self.read_number("erasures")?.unwrap_or(0))
    }

    pub(super) fn set_erasing(&self, erasing: bool) -> Result<(), StoreError> {
        match self.erasure_count()? {
            count if (count % 2 == 1) == erasing => Ok(()),
            count => self.write_number("erasures", count + 1),
        }
    }

    /// Notes that the pool signs for `slot`, unless it may have signed for that one or a later one.
    pub(super) fn claim_slot(&self, slot: Slot) -> Result<bool, StoreError> {
        let last = self.read_number(LAST_SIGNED_SLOT)?;
        if last >= Some(slot.0) {
            return Ok(false);
        }
        // An unreadable note may have named this very slot, so the pool gives up this one block.
        let is_damaged = last.is_none() && self.join(LAST_SIGNED_SLOT).exists();
        self.write_number(LAST_SIGNED_SLOT, slot.0).map(|()| !is_damaged)
    }

    /// For a devnet whose clock was set back on purpose.
    pub fn forget_signed_slot(&self) -> Result<(), StoreError> {
        let path = self.join(LAST_SIGNED_SLOT);
        if path.exists() { fs::remove_file(&path).at(&path) } else { Ok(()) }
    }

    /// `None` if the file is missing or damaged.
    fn read_number(&self, name: &str) -> Result<Option<u64>, StoreError> {
        let path = self.join(name);
        match fs::read(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            read => Ok(String::from_utf8_lossy(&read.at(&path)?).trim().parse().ok()),
        }
    }

    /// Durable. Every number has the same width and fits one sector, so it is overwritten in place.
    fn write_number(&self, name: &str, number: u64) -> Result<(), StoreError> {
        let path = self.join(name);
        let is_new = !path.exists();
        let file = File::options().write(true).create(true).truncate(false).open(&path).at(&path)?;
        let line = format!("{number:020}\n");
        file.write_all_at(line.as_bytes(), 0)
            .and_then(|()| file.set_len(line.len() as u64))
            .and_then(|()| file.sync_data())
            .at(&path)?;
        if is_new { atomic::sync_parent(&path).at(&path) } else { Ok(()) }
    }
}
