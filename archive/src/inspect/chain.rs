//! A run of `[era, block]` items: one of cardano-node's chunks, or an export. It is read in batches, so
//! its length does not matter.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::Read,
};

use anyhow::{bail, ensure};
use rayon::prelude::*;
use reparo_consensus::{Header, Tip};
use reparo_files::text::MAX_FILE_BYTES;
use reparo_primitives::{PoolId, Slot, cbor::Reader};
use serde::Serialize;
use serde_json::{Value, json};

use super::{
    Findings, Inspected,
    block::{self, InspectedBlock, Tombstones},
};

/// By the number that wraps a block. Byron has two kinds of block.
const ERAS: [&str; 8] = ["Byron", "Byron", "Shelley", "Allegra", "Mary", "Alonzo", "Babbage", "Conway"];
const BABBAGE: usize = 6;
const BATCH_BYTES: u64 = 4 << 20;
/// Beyond this many, runs of votes and redactions are only counted.
const MAX_LISTED: usize = 100;

pub(super) fn inspect(input: impl Read, tombstones: Tombstones) -> Inspected {
    let mut summary = Summary { findings: Findings::of("chain"), tombstones, ..Summary::default() };
    if let Err(error) = summary.read(input) {
        let Some(last) = summary.last else { return Err(error) };
        summary.findings.problem(format!("after block {}: {error}", last.height));
    }
    let point = |tip: Tip| json!({"height": tip.height, "slot": tip.slot, "hash": tip.hash});
    Ok(summary.findings.with(json!({
        "eras": summary.eras,
        "blocks": summary.blocks,
        "first": summary.first.map(point),
        "last": summary.last.map(point),
        "pools": summary.pools.len(),
        "transactions": summary.transactions,
        "key_witnesses": summary.key_witnesses,
        "blocks_with_votes": summary.blocks_with_votes,
        "votes": summary.vote_runs,
        "redacted_transactions": summary.redacted,
        "redactions": summary.redactions,
        "not_checked": block::NOT_CHECKED,
    })))
}

/// Successive blocks of one pool that vote alike.
#[derive(Serialize)]
struct VoteRun {
    pool_id: PoolId,
    first_slot: Slot,
    last_slot: Slot,
    blocks: u64,
    #[serde(flatten)]
    votes: Value,
}

#[derive(Default)]
struct Summary {
    findings: Findings,
    tombstones: Tombstones,
    eras: BTreeSet<&'static str>,
    blocks: u64,
    first: Option<Tip>,
    last: Option<Tip>,
    /// With the index of the run of votes that the pool's last block is in.
    pools: BTreeMap<PoolId, Option<usize>>,
    transactions: usize,
    key_witnesses: usize,
    blocks_with_votes: u64,
    vote_runs: Vec<VoteRun>,
    redacted: usize,
    redactions: Vec<Value>,
}

impl Summary {
    fn read(&mut self, mut input: impl Read) -> anyhow::Result<()> {
        let mut pending = Vec::new();
        while input.by_ref().take(BATCH_BYTES).read_to_end(&mut pending)? > 0 {
            let used = self.add_whole_items(&pending)?;
            pending.drain(..used);
            ensure!(pending.len() as u64 <= MAX_FILE_BYTES, "an item is over {} MiB", MAX_FILE_BYTES >> 20);
        }
        ensure!(pending.is_empty(), "the file ends in the middle of a block; it was cut short");
        Ok(())
    }

    /// Returns how many bytes the items took.
    fn add_whole_items(&mut self, bytes: &[u8]) -> anyhow::Result<usize> {
        let (mut reader, mut items, mut used) = (Reader::new(bytes), Vec::new(), 0);
        let stop = loop {
            match reader.record("an item", 2, |r| Ok((r.uint()?, r.raw()?))) {
                Ok(item) => items.push(item),
                Err(error) => break error,
            }
            used = reader.position();
        };
        let checked: Vec<_> =
            items.into_par_iter().map(|(era, block)| check(era, block, &self.tombstones)).collect();
        for item in checked {
            let (era, block) = item?;
            self.eras.insert(era);
            self.add(block);
        }
        ensure!(stop.truncated, "the next item is not `[era, block]`: {}", stop.problem);
        Ok(used)
    }

    fn add(&mut self, block: InspectedBlock) {
        let header = &block.header;
        let broken_link = self.last.filter(|last| !follows(header, *last));
        let broken_link =
            broken_link.map(|last| format!("it does not follow block {}, {}", last.height, last.hash));
        for problem in broken_link.iter().chain(&block.problems) {
            self.findings.problem(format!("block {}: {problem}", header.height()));
        }
        self.first.get_or_insert(header.tip());
        self.last = Some(header.tip());
        self.blocks += 1;
        self.transactions += block.tx_ids.len();
        self.key_witnesses += block.key_witnesses;
        self.redacted += block.redacted.len();
        for (tx, warrant) in block.redacted.iter().take(MAX_LISTED - self.redactions.len()) {
            let (height, proposal, epoch) = (header.height(), warrant.proposal, warrant.epoch);
            self.redactions.push(json!({"height": height, "tx": tx, "proposal": proposal, "epoch": epoch}));
        }
        let run = block::votes(header).and_then(|votes| self.add_votes(header, votes));
        self.pools.insert(header.pool_id(), run);
    }

    /// Returns the run that the block joined or began.
    fn add_votes(&mut self, header: &Header, votes: Value) -> Option<usize> {
        self.blocks_with_votes += 1;
        let (pool_id, slot) = (header.pool_id(), header.slot());
        let open = self.pools.get(&pool_id).copied().flatten();
        if let Some(run) = open.map(|index| &mut self.vote_runs[index]).filter(|run| run.votes == votes) {
            (run.last_slot, run.blocks) = (slot, run.blocks + 1);
            return open;
        }
        let index = Some(self.vote_runs.len()).filter(|runs| *runs < MAX_LISTED)?;
        self.vote_runs.push(VoteRun { pool_id, first_slot: slot, last_slot: slot, blocks: 1, votes });
        Some(index)
    }
}

fn check(
    era: usize,
    block: &[u8],
    tombstones: &Tombstones,
) -> anyhow::Result<(&'static str, InspectedBlock)> {
    match ERAS.get(era) {
        Some(name) if era >= BABBAGE => Ok((name, InspectedBlock::decode(block, tombstones)?)),
        Some(name) => bail!("a block is from the older {name} era; inspect reads Babbage and Conway"),
        None => bail!("a block is from unknown era {era}; inspect reads Babbage (6) and Conway (7)"),
    }
}

fn follows(header: &Header, parent: Tip) -> bool {
    header.previous() == Some(parent.hash)
        && header.slot() > parent.slot
        && header.height().checked_sub(1) == Some(parent.height)
}
