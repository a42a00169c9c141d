//! Copies a store's chain into an archive, while its node runs or not.
//!
//! It takes no lock, so that it cannot stall a node. Instead it notices when a rollback or an erasure
//! has crossed its path, and starts again.

use std::{path::Path, thread, time::Duration};

use reparo_chain::{Block, ChainRules, storage::StoreError};
use reparo_consensus::Header;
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

/// The blocks up to the first damage, if there is any.
struct Draft {
    writer: ArchiveWriter,
    exported: Exported,
    damage: Option<StoreError>,
}

pub fn export(folder: &DataFolder, rules: &ChainRules, out: &Path) -> Result<Exported, StoreError> {
    let Draft { writer, exported, damage } = copy(folder, rules, out)?;
    damage.map_or(Ok(()), Err)?;
    writer.finish()?;
    Ok(exported)
}

/// A store's chain as it is now, to read at leisure, with any damage as its last item. The copy has no name,
/// so it goes when the reader does.
pub fn snapshot(folder: &DataFolder, rules: &ChainRules) -> anyhow::Result<ArchiveReader> {
    let scratch = tempfile::tempdir()?;
    let path = scratch.path().join("chain");
    let Draft { writer, damage, .. } = copy(folder, rules, &path)?;
    writer.finish()?;
    let mut reader = ArchiveReader::open(&path, rules.max_block_bytes())?;
    reader.cut_short_by = damage.map(|damage| damage.to_string());
    Ok(reader)
}

fn copy(folder: &DataFolder, rules: &ChainRules, out: &Path) -> Result<Draft, StoreError> {
    for _ in 1..ATTEMPTS {
        match try_copy(folder, rules, out) {
            Err(StoreError::Erasing { .. }) | Ok(Draft { damage: Some(_), .. }) => thread::sleep(RETRY_AFTER),
            outcome => return outcome,
        }
    }
    try_copy(folder, rules, out)
}

fn try_copy(folder: &DataFolder, rules: &ChainRules, out: &Path) -> Result<Draft, StoreError> {
    let (erasures, mut blocks) = (folder.erasure_count()?, folder.scan(rules)?);
    let (mut writer, mut exported) = (ArchiveWriter::create(out)?, Exported::default());
    let copied = blocks.try_for_each(|block| {
        let block = block?;
        let place = |header: Header| (header.previous(), header.slot(), header.hash());
        if Block::header_of(&block.cbor).map(place) != Ok((exported.tip, block.slot, block.hash)) {
            return Err(StoreError::DamagedBlock { path: folder.join("blocks"), height: block.height });
        }
        writer.push(&block)?;
        exported.blocks += 1;
        exported.redacted_blocks += u64::from(block.tombstone.is_some());
        exported.tip = Some(block.hash);
        Ok(())
    });
    match copied {
        Err(damage @ StoreError::DamagedBlock { .. }) => Ok(Draft { writer, exported, damage: Some(damage) }),
        Err(cause) => Err(cause),
        Ok(()) if erasures % 2 == 1 || folder.erasure_count()? != erasures => {
            Err(StoreError::Erasing { path: folder.join("blocks") })
        }
        Ok(()) => Ok(Draft { writer, exported, damage: None }),
    }
}
