//! Copies a store's chain into an archive, while its node runs or not.
//!
//! It takes no lock, so that it cannot stall a node. Instead it notices when a rollback or an erasure
//! has crossed its path, and starts again.

use std::{path::Path, thread, time::Duration};

use reparo_chain::{Block, ChainRules, storage::StoreError};
use reparo_primitives::Hash32;
use reparo_store::DataFolder;
use serde::Serialize;

use super::{ArchiveReader, ArchiveWriter};

const ATTEMPTS: u32 = 20;
const RETRY_AFTER: Duration = Duration::from_millis(100);

#[derive(Debug, Default, Serialize)]
pub struct Exported {
    pub blocks: u64,
    pub redacted_blocks: u64,
    pub tip: Option<Hash32>,
}

pub fn export(folder: &DataFolder, rules: &ChainRules, out: &Path) -> Result<Exported, StoreError> {
    for _ in 1..ATTEMPTS {
        match try_export(folder, rules, out) {
            Err(StoreError::Erasing { .. } | StoreError::DamagedBlock { .. }) => thread::sleep(RETRY_AFTER),
            outcome => return outcome,
        }
    }
    try_export(folder, rules, out)
}

/// A store's chain as it is now, to read at leisure. The copy has no name, so it goes when the reader does.
pub fn snapshot(folder: &DataFolder, rules: &ChainRules) -> anyhow::Result<ArchiveReader> {
    let scratch = tempfile::tempdir()?;
    let path = scratch.path().join("chain");
    export(folder, rules, &path)?;
    Ok(ArchiveReader::open(&path, rules.max_block_bytes())?)
}

fn try_export(folder: &DataFolder, rules: &ChainRules, out: &Path) -> Result<Exported, StoreError> {
    let (erasures, blocks) = (folder.erasure_count()?, folder.scan(rules)?);
    let (mut writer, mut exported) = (ArchiveWriter::create(out)?, Exported::default());
    for block in blocks {
        let block = block?;
        if Block::header_of(&block.cbor).map(|header| header.previous()) != Ok(exported.tip) {
            return Err(StoreError::DamagedBlock { path: folder.join("blocks"), height: block.height });
        }
        writer.push(&block)?;
        exported.blocks += 1;
        exported.redacted_blocks += u64::from(block.tombstone.is_some());
        exported.tip = Some(block.hash);
    }
    if erasures % 2 == 1 || folder.erasure_count()? != erasures {
        return Err(StoreError::Erasing { path: folder.join("blocks") });
    }
    writer.finish()?;
    Ok(exported)
}
