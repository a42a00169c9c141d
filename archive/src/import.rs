//! Extends a stopped node's chain from an archive, with every check that a peer's blocks would get.

use reparo_chain::{BlockRefusal, storage::StoreError};
use reparo_consensus::Header;
use reparo_engine::Chain;
use reparo_primitives::{Hash32, Timestamp};
use serde::Serialize;

use super::{ArchiveReader, Failure, pipeline};

/// Blocks between durable commits.
const COMMIT_EVERY: u64 = 16;

#[derive(Debug, Serialize)]
pub struct Imported {
    pub ok: bool,
    /// How many blocks the chain had before, and has now. The valid blocks before a failure are kept.
    pub blocks_before: u64,
    pub blocks: u64,
    pub failure: Option<Failure>,
}

/// `progress` gets the size in bytes of each block taken.
pub fn import(
    chain: &mut Chain,
    archive: ArchiveReader,
    now: Timestamp,
    progress: impl Fn(u64),
) -> Result<Imported, StoreError> {
    let (rules, blocks_before) = (chain.rules().clone(), chain.len());
    let held: Vec<Option<Hash32>> = (1..=blocks_before).map(|len| chain.point_at(len).hash()).collect();
    let is_held = move |header: &Header| held.get(header.height() as usize) == Some(&Some(header.hash()));
    let mut failure = pipeline::run(&rules, archive, now, is_held, |blocks| {
        for block in blocks {
            let block = match block {
                Ok(block) => block,
                Err(failure) => return Ok(Some(failure)),
            };
            let height = block.header().height();
            progress(block.block().cbor().len() as u64);
            match chain.extend(block) {
                Ok(()) if height.is_multiple_of(COMMIT_EVERY) => drop(chain.commit()?),
                Ok(()) => {}
                Err(BlockRefusal::UnknownParent) => {
                    let remedy = format!("run `reparo chain truncate --keep {height}` first");
                    return Ok(Some(Failure::at(
                        height,
                        format!("here the file forks from this node's chain, deeper than k; {remedy}"),
                    )));
                }
                Err(cause) => return Ok(Some(Failure::of_block(height, &cause))),
            }
        }
        Ok::<_, StoreError>(None)
    })?;
    chain.commit()?;
    if let Err(cause) = chain.tip().check_redactions_enacted() {
        let unapproved = Failure::of_block(chain.len(), &cause);
        chain.truncate(unapproved.height.max(blocks_before))?;
        failure.get_or_insert(unapproved);
    }
    Ok(Imported { ok: failure.is_none(), blocks_before, blocks: chain.len(), failure })
}
