//! Checks an archive's hashes and signatures on the thread pool, ahead of the thread that applies it.

use std::{
    sync::mpsc::{self, SyncSender},
    thread,
};

use rayon::prelude::*;
use reparo_chain::{Block, BlockRefusal, Bytes, ChainRules, CheckedBlock, MAX_CLOCK_SKEW_MILLIS};
use reparo_consensus::{Header, Nonce, PraosState};
use reparo_governance::Tombstone;
use reparo_ledger::BlockBody;
use reparo_primitives::{Timestamp, cbor::Reader};

use super::{ArchiveReader, Failure};

/// One batch is checked while the one before is applied, so these bound memory.
const BATCH_BLOCKS: usize = 128;
const BATCH_BYTES: usize = 1 << 20;

pub type Checked = Result<CheckedBlock, Failure>;

struct Unchecked {
    cbor: Bytes,
    header: Header,
    nonce: Nonce,
    tombstone: Option<Tombstone>,
}

/// Gives `consume` the blocks in order. Those that `skip` accepts are only followed, not checked or passed on.
pub fn run<T>(
    rules: &ChainRules,
    archive: ArchiveReader,
    now: Timestamp,
    skip: impl Fn(&Header) -> bool + Send,
    consume: impl FnOnce(&mut dyn Iterator<Item = Checked>) -> T,
) -> T {
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::scope(|scope| {
        scope.spawn(move || produce(rules, archive, now, skip, &sender));
        consume(&mut receiver.into_iter().flatten())
    })
}

fn produce(
    rules: &ChainRules,
    mut archive: ArchiveReader,
    now: Timestamp,
    skip: impl Fn(&Header) -> bool,
    sender: &SyncSender<Vec<Checked>>,
) {
    let mut praos = rules.genesis.praos().clone();
    let mut ended = false;
    while !ended {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while !ended && batch.len() < BATCH_BLOCKS && bytes < BATCH_BYTES {
            let next = next_block(rules, &mut archive, &mut praos, now).transpose();
            ended = !matches!(next, Some(Ok(_)));
            let next = next.filter(|next| !next.as_ref().is_ok_and(|block| skip(&block.header)));
            bytes += next.iter().flatten().map(|block| block.cbor.len()).sum::<usize>();
            batch.extend(next);
        }
        if sender.send(batch.into_par_iter().map(|block| check(rules, block?)).collect()).is_err() {
            return;
        }
    }
}

/// Headers alone give each block's nonce, which is all that its checks need of the state.
fn next_block(
    rules: &ChainRules,
    archive: &mut ArchiveReader,
    praos: &mut PraosState,
    now: Timestamp,
) -> Result<Option<Unchecked>, Failure> {
    let height = praos.next_height();
    let Some(cbor) = archive.next().transpose().map_err(|reason| Failure::at(height, reason))? else {
        return Ok(None);
    };
    let header = Block::header_of(&cbor).map_err(|cause| Failure::at(height, cause))?;
    praos.check_envelope(&rules.praos, &header).map_err(|cause| Failure::at(height, cause))?;
    if rules.clock.start_of(header.slot()).millis_since(now) > MAX_CLOCK_SKEW_MILLIS {
        return Err(Failure::at(
            height,
            format!("its slot, {}, has not begun; check the clock", header.slot()),
        ));
    }
    praos.reapply(&rules.praos, &header);
    let tombstone = archive.tombstones.remove(&header.hash());
    Ok(Some(Unchecked { cbor, header, nonce: praos.nonces().epoch, tombstone }))
}

fn check(rules: &ChainRules, Unchecked { cbor, header, nonce, tombstone }: Unchecked) -> Checked {
    let at_fault = |cause: BlockRefusal| Failure::of_block(header.height(), &cause);
    let authentic = rules.verifier.authenticate(&header, nonce).map_err(|cause| at_fault(cause.into()))?;
    let restored = tombstone.as_ref().and_then(|tombstone| restored_content(&cbor, tombstone));
    let block = Block::decode(cbor, tombstone).map_err(at_fault)?;
    match restored {
        Some(problem) => Err(Failure::at(header.height(), problem)),
        None => CheckedBlock::verify(block, authentic, |_| None).map_err(at_fault),
    }
}

/// Decoding drops what a tombstone lists, as a peer may be halfway through an erasure. A file has no such excuse.
pub fn restored_content(block: &[u8], tombstone: &Tombstone) -> Option<String> {
    let mut reader = Reader::new(block);
    let body = reader.array().and_then(|_| reader.raw()).and_then(|_| BlockBody::read(&mut reader)).ok()?;
    tombstone.erased.iter().find_map(|(index, warrant)| {
        let tx = body.txs().get(usize::from(*index)).filter(|tx| tx.aux.is_some())?.id();
        Some(format!(
            "transaction {tx} has metadata that its tombstone says repair {} erased",
            warrant.proposal
        ))
    })
}
