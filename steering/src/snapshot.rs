//! A devnet as it was: its blocks, its clock, its waiting transactions and its pools' votes.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use reparo_files::{
    FileError, atomic,
    config::Config,
    course::{Clock, SNAPSHOTS},
    text,
};
use reparo_ledger::{Tx, VerifiedTx};
use reparo_primitives::Timestamp;
use reparo_query::{Error, Node, repairs::Votes};
use reparo_store::DataFolder;
use rustix::fs::{CWD, RenameFlags, renameat_with};
use serde::{Deserialize, Serialize};

const FILE: &str = "snapshot.json";
const CHAIN: &str = "chain.cbor";
const VERSION: u32 = 1;
const MAX_NAME_BYTES: usize = 64;

#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot {
    version: u32,
    millis: u64,
    paused: bool,
    /// Each transaction's CBOR, in hex.
    waiting: Vec<String>,
    /// The text of each pool's file, if it has one.
    votes: BTreeMap<String, Option<String>>,
}

/// From the devnet's folder.
pub(crate) fn folder_of(name: &str) -> Result<PathBuf, Error> {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    match (1..=MAX_NAME_BYTES).contains(&name.len()) && name.bytes().all(plain) {
        true => Ok(Path::new(SNAPSHOTS).join(name)),
        false => Err(Error::refused(format!(
            "a snapshot's name is 1 to {MAX_NAME_BYTES} letters, digits, - and _"
        ))),
    }
}

pub(crate) fn chain_of(name: &str) -> Result<PathBuf, Error> {
    Ok(folder_of(name)?.join(CHAIN))
}

impl Snapshot {
    pub fn take(clock: Clock, waiting: &[VerifiedTx], pools: &[&Config]) -> anyhow::Result<Self> {
        let votes = |pool: &&Config| {
            let path = pool.data.join(Votes::FILE);
            Ok((pool.name.clone(), path.exists().then(|| text::read(&path)).transpose()?))
        };
        Ok(Self {
            version: VERSION,
            millis: clock.now().0,
            paused: clock.is_paused(),
            waiting: waiting.iter().map(|tx| hex::encode(tx.to_cbor())).collect(),
            votes: pools.iter().map(votes).collect::<Result<_, FileError>>()?,
        })
    }

    /// Fills `draft`, and then puts it in the place of any snapshot of that name, all at once.
    pub fn save(&self, node: &Node, draft: &Path, folder: &Path) -> anyhow::Result<()> {
        fs::create_dir_all(draft)?;
        reparo_archive::export(&DataFolder::at(&node.config.data), &node.rules, &draft.join(CHAIN))?;
        atomic::write(&draft.join(FILE), text::to_json(self))?;
        fs::create_dir_all(folder)?;
        renameat_with(CWD, draft, CWD, folder, RenameFlags::EXCHANGE)?;
        Ok(atomic::sync_parent(folder)?)
    }

    pub fn open(devnet: &Path, name: &str) -> Result<Self, Error> {
        let path = devnet.join(folder_of(name)?).join(FILE);
        if !path.exists() {
            let folders = fs::read_dir(devnet.join(SNAPSHOTS)).into_iter().flatten().flatten();
            let mut known: Vec<String> =
                folders.filter_map(|entry| entry.file_name().into_string().ok()).collect();
            known.sort();
            return Err(Error::unknown(match known.is_empty() {
                true => format!("there is no snapshot yet; take one with `reparo devnet snapshot {name}`"),
                false => text::unknown("snapshot", name, known.iter().map(String::as_str)),
            }));
        }
        match text::load_json(&path).map_err(Error::refused)? {
            snapshot @ Self { version: VERSION, .. } => Ok(snapshot),
            _ => Err(Error::refused(format!("a newer reparo took the snapshot {name}; use that one"))),
        }
    }

    pub fn clock(&self) -> Clock {
        Clock::showing(Timestamp(self.millis), self.paused)
    }

    /// Puts one node's votes back, and returns the transactions that waited.
    pub fn restore(&self, node: &str, data: &Path) -> anyhow::Result<Vec<VerifiedTx>> {
        let path = data.join(Votes::FILE);
        match self.votes.get(node) {
            Some(Some(votes)) => atomic::write(&path, votes)?,
            Some(None) if path.exists() => fs::remove_file(&path)?,
            _ => {}
        }
        self.waiting.iter().map(|tx| Ok(Tx::decode(&hex::decode(tx)?)?.verify()?)).collect()
    }
}
