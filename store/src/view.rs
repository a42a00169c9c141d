//! Consistent reads for queries: redb as of its last flush, under the entries of each later block.
//!
//! A rollback only drops blocks from the top, so the indexes need no undo log.

use std::{
    ops::Range,
    sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard},
};

use reparo_chain::{
    Applied, Block, ChainState, Link,
    storage::{StoreError, TxPlace},
};
use reparo_governance::{Case, ProposalId};
use reparo_ledger::{Output, OutputRef, Tx};
use reparo_primitives::{Epoch, Hash32, Slot, TxId};

use super::{
    index::{self, Entries, EpochRecord, Position, Record, Snapshot, Table},
    key_filter::{KeyFilter, Probe},
    log::BlockLog,
    rows::{Rows, merge},
};

/// A block that is not in redb yet. Whoever first needs its entries works them out, never the engine.
pub(super) struct Unflushed {
    block: Block,
    tx_count: usize,
    /// Until then it holds the decoded transactions, which take several times the memory.
    indexed: LazyLock<Indexed, Box<dyn FnOnce() -> Indexed + Send>>,
}

struct Indexed {
    entries: Entries,
    keys: KeyFilter,
}

impl Unflushed {
    fn new(applied: Arc<Applied>) -> Self {
        Self {
            block: applied.block.clone(),
            tx_count: applied.txs.len(),
            indexed: LazyLock::new(Box::new(move || {
                let entries = index::of_block(&applied);
                Indexed { keys: KeyFilter::of(entries.with_prefix(&[]).map(|(key, _)| key)), entries }
            })),
        }
    }

    pub fn entries(&self) -> &Entries {
        &self.indexed.entries
    }

    pub fn tx_count(&self) -> usize {
        self.tx_count
    }

    fn height(&self) -> u64 {
        self.block.header().height()
    }
}

/// One moment of the chain. It stays as it is while the node moves on.
#[derive(Clone)]
pub struct View {
    /// The state after each block from the last settled one to the tip. Never empty.
    states: imbl::Vector<Arc<ChainState>>,
    /// The last blocks up to the tip.
    unflushed: imbl::Vector<Arc<Unflushed>>,
    flushed: Arc<Snapshot>,
    log: Arc<RwLock<BlockLog>>,
}

/// Blocks that can no longer be undone.
pub(super) struct Settled {
    pub blocks: Vec<Arc<Unflushed>>,
    /// Handed on with them, so that they are not freed on the engine's thread.
    _states: Vec<Arc<ChainState>>,
}

/// A transaction in its block.
pub struct FoundTx {
    pub place: TxPlace,
    pub tx: Tx,
    pub block: Block,
}

/// Hands out the latest [`View`].
#[derive(Clone)]
pub struct Reader {
    latest: Arc<Mutex<View>>,
    log: Arc<RwLock<BlockLog>>,
}

impl Reader {
    pub(super) fn new(log: BlockLog, state: ChainState, flushed: Snapshot) -> Self {
        let log = Arc::new(RwLock::new(log));
        Self { latest: Arc::new(Mutex::new(View::at_checkpoint(state, flushed, log.clone()))), log }
    }

    pub fn view(&self) -> View {
        self.latest().clone()
    }

    fn latest(&self) -> MutexGuard<'_, View> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn log(&self) -> RwLockReadGuard<'_, BlockLog> {
        self.log.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn log_mut(&self) -> RwLockWriteGuard<'_, BlockLog> {
        self.log.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn restart(&self, state: ChainState, flushed: Snapshot) {
        *self.latest() = View::at_checkpoint(state, flushed, self.log.clone());
    }

    pub(super) fn publish(&self, links: &[Arc<Link>]) {
        let Some(first) = links.first() else { return };
        let mut view = self.latest();
        view.keep(first.header().height());
        view.unflushed.extend(links.iter().map(|link| Arc::new(Unflushed::new(link.applied.clone()))));
        view.states.extend(links.iter().map(|link| Arc::new(link.state.clone())));
    }

    pub(super) fn settle(&self, len: u64) -> Settled {
        let mut view = self.latest();
        let before = view.settled_len();
        let blocks =
            (view.unflushed_before(before)..view.unflushed_before(len)).map(|at| view.unflushed[at].clone());
        Settled {
            blocks: blocks.collect(),
            _states: (before..len).filter_map(|_| view.states.pop_front()).collect(),
        }
    }

    pub(super) fn unflushed_before(&self, height: u64) -> Vec<Arc<Unflushed>> {
        let view = self.latest();
        view.unflushed.iter().take(view.unflushed_before(height)).cloned().collect()
    }

    pub(super) fn flushed(&self, len: u64, snapshot: Snapshot) {
        let mut view = self.latest();
        (view.unflushed, view.flushed) =
            (view.unflushed.skip(view.unflushed_before(len)), Arc::new(snapshot));
    }
}

impl View {
    fn at_checkpoint(state: ChainState, flushed: Snapshot, log: Arc<RwLock<BlockLog>>) -> Self {
        Self {
            states: imbl::Vector::unit(Arc::new(state)),
            unflushed: imbl::Vector::new(),
            flushed: Arc::new(flushed),
            log,
        }
    }

    /// How many unflushed blocks lie below `height`.
    fn unflushed_before(&self, height: u64) -> usize {
        let first = self.unflushed.front().map_or(height, |first| first.height());
        (height.saturating_sub(first) as usize).min(self.unflushed.len())
    }

    /// Drops the blocks after the first `len`, none of which is settled.
    fn keep(&mut self, len: u64) {
        self.unflushed.truncate(self.unflushed_before(len));
        self.states.truncate(self.states.len().min((len - self.settled_len()) as usize + 1));
    }

    /// The chain as it was after its first `len` blocks. `None` if a later block is settled, or it has fewer.
    pub fn rewound(&self, len: u64) -> Option<Self> {
        (self.settled_len()..=self.state().len()).contains(&len).then(|| {
            let mut earlier = self.clone();
            earlier.keep(len);
            earlier
        })
    }

    /// The state after the last block.
    pub fn state(&self) -> &ChainState {
        &self.states[self.states.len() - 1]
    }

    /// How many blocks can no longer be undone.
    pub fn settled_len(&self) -> u64 {
        self.states[0].len()
    }

    pub fn get<V: Record>(&self, table: Table<V>, key: &[&[u8]]) -> Result<Option<V>, StoreError> {
        let key = table.key(key);
        let probe = Probe::of(&key);
        let mut candidates = self.unflushed.iter().rev().filter(|block| block.indexed.keys.may_hold(probe));
        match candidates.find_map(|block| block.entries().get(&key)) {
            Some(change) => change.map(|value| self.flushed.decode(value)).transpose(),
            None => self.flushed.get(&key),
        }
    }

    /// The entries whose keys start with `prefix`, in key order, each with the rest of its key.
    pub fn scan<V: Record>(
        &self,
        table: Table<V>,
        prefix: &[&[u8]],
    ) -> Result<Vec<(Vec<u8>, V)>, StoreError> {
        let prefix_len = table.key(prefix).len();
        let rows = self.between(table, prefix, prefix, false)?;
        rows.map(|row| row.map(|(key, value)| (key[prefix_len..].to_vec(), value))).collect()
    }

    /// The entries from the first key that starts with `from` to the last that starts with `to`, with whole keys.
    pub(super) fn between<V: Record>(
        &self,
        table: Table<V>,
        from: &[&[u8]],
        to: &[&[u8]],
        backward: bool,
    ) -> Result<Rows<'_, (Vec<u8>, V)>, StoreError> {
        let start = table.key(from);
        let keys = Range { end: past_prefix(table.key(to)).max(start.clone()), start };
        let flushed = self.flushed.within(&keys)?.map(|row| row.map(|(key, value)| (key, Some(value))));
        let recent = self.unflushed.iter().filter_map(|block| block.entries().within(&keys)).map(|changes| {
            let decode = |value| self.flushed.decode(value);
            let rows = changes.map(move |(key, value)| Ok((key.to_vec(), value.map(decode).transpose()?)));
            directed(rows, backward)
        });
        let layers = [directed(flushed, backward)].into_iter().chain(recent).collect();
        let rows = merge(layers, backward, |(key, _)| key.clone());
        Ok(Box::new(rows.filter_map(|row| row.map(|(key, value)| Some((key, value?))).transpose())))
    }

    pub(super) fn damaged(&self, problem: impl std::fmt::Display) -> StoreError {
        self.flushed.damaged(problem)
    }

    pub(super) fn is_flushed(&self, position: Position) -> bool {
        self.unflushed.front().is_none_or(|first| position.height() < first.height())
    }

    fn recent_block(&self, height: u64) -> Option<&Block> {
        let recent = self.unflushed.get(self.unflushed_before(height));
        recent.filter(|recent| recent.height() == height).map(|recent| &recent.block)
    }

    /// A block's slot and hash, without reading the disk.
    pub fn block_id(&self, height: u64) -> Option<(Slot, Hash32)> {
        match self.recent_block(height) {
            Some(block) => Some((block.header().slot(), block.header().hash())),
            None if height >= self.state().len() => None,
            None => self.log.read().unwrap_or_else(PoisonError::into_inner).id(height),
        }
    }

    /// The stored form wins, as only it is ever redacted. The one in memory serves if the node has since rolled back.
    pub fn block(&self, height: u64) -> Result<Option<Block>, StoreError> {
        if height >= self.state().len() {
            return Ok(None);
        }
        let stored = self.log.read().unwrap_or_else(PoisonError::into_inner).read(height)?;
        match (stored, self.recent_block(height)) {
            (Some(stored), Some(recent)) if stored.hash != recent.header().hash() => Ok(Some(recent.clone())),
            (Some(stored), _) => Block::from_stored(stored).map(Some),
            (None, recent) => Ok(recent.cloned()),
        }
    }

    pub fn height_of(&self, block: Hash32) -> Result<Option<u64>, StoreError> {
        self.get(index::BLOCKS, &[&block.0])
    }

    /// How many blocks lie before `slot`.
    pub fn blocks_before(&self, slot: Slot) -> u64 {
        // The log may have moved on to another fork, so it speaks only for the settled blocks.
        let settled = self
            .log
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .blocks_before(slot)
            .min(self.settled_len());
        let later = self
            .states
            .iter()
            .skip(1)
            .take_while(|state| state.praos().tip().is_some_and(|tip| tip.slot < slot));
        settled + later.count() as u64
    }

    pub fn locate(&self, tx: TxId) -> Result<Option<TxPlace>, StoreError> {
        self.get(index::TXS, &[&tx.0])
    }

    pub fn tx(&self, id: TxId) -> Result<Option<FoundTx>, StoreError> {
        let Some(place) = self.locate(id)? else { return Ok(None) };
        let Some(block) = self.block(place.height)? else { return Ok(None) };
        let tx = block
            .tx(place.index)
            .map_err(|cause| StoreError::Unreplayable { height: place.height, problem: cause.to_string() })?;
        Ok(tx.map(|tx| FoundTx { place, tx, block }))
    }

    /// Any output that the chain ever had, be it spent, or made by genesis or a repair.
    pub fn output(&self, reference: &OutputRef) -> Result<Option<Output>, StoreError> {
        if let Some(unspent) = self.state().ledger().output(reference) {
            return Ok(Some(unspent.clone()));
        }
        if let Some(FoundTx { tx, .. }) = self.tx(reference.tx)? {
            return Ok(tx.produced().find(|(made, _)| made == reference).map(|(_, output)| output.clone()));
        }
        let issue = self.get(index::ISSUES, &[&reference.tx.0])?;
        let made = issue.and_then(|issue| issue.added(reference.tx).find(|(made, _)| made == reference));
        Ok(made.map(|(_, output)| output))
    }

    /// The transaction that spent an output, or the id of the settlement that removed it.
    pub fn spender(&self, reference: &OutputRef) -> Result<Option<TxId>, StoreError> {
        self.get(index::SPENDERS, &[&index::output_key(reference)])
    }

    pub fn epoch(&self, epoch: Epoch) -> Result<Option<EpochRecord>, StoreError> {
        let key = epoch.0.to_be_bytes();
        if let Some(record) = self.get(index::EPOCHS, &[&key])? {
            return Ok(Some(record));
        }
        let rest = self.values(index::RESTS, &[&key], &[], false)?.next().transpose()?;
        let Some(mut rest) = rest.filter(|rest| rest.epochs.contains(&epoch.0)) else { return Ok(None) };
        let after = self.get(index::EPOCHS, &[&rest.epochs.end.to_be_bytes()])?;
        Ok(after.map(|after| EpochRecord { summary: rest.summarise(epoch), ..after }))
    }

    /// A proposal, open or settled.
    pub fn case(&self, id: ProposalId) -> Result<Option<Case>, StoreError> {
        match self.state().repairs().cases().find(|case| case.id == id) {
            Some(open) => Ok(Some(open.clone())),
            None => self.get(index::SETTLED_CASES, &[&id.0]),
        }
    }

    /// Every proposal, in chain order.
    pub fn cases(&self) -> Result<Vec<Case>, StoreError> {
        let settled = self.scan(index::SETTLED_CASES, &[])?.into_iter().map(|(_, case)| case);
        let placed = settled
            .chain(self.state().repairs().cases().cloned())
            .map(|case| Ok((self.locate(case.id)?, case)));
        let mut cases = placed.collect::<Result<Vec<_>, StoreError>>()?;
        cases.sort_by_key(|(place, _)| *place);
        Ok(cases.into_iter().map(|(_, case)| case).collect())
    }
}

/// The least key that is greater than all that start with `prefix`, whose tag is a letter.
fn past_prefix(mut prefix: Vec<u8>) -> Vec<u8> {
    while prefix.pop_if(|last| *last == u8::MAX).is_some() {}
    prefix.last_mut().into_iter().for_each(|last| *last += 1);
    prefix
}

fn directed<'v, T>(
    rows: impl DoubleEndedIterator<Item = Result<T, StoreError>> + 'v,
    backward: bool,
) -> Rows<'v, T> {
    if backward { Box::new(rows.rev()) } else { Box::new(rows) }
}
