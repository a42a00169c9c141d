//! Moves settled blocks' index entries and the checkpoint into redb, off the engine's thread.
//!
//! Only settled blocks get there, so redb never rolls back, and its indexes always match its checkpoint.

use std::{
    sync::{Arc, mpsc},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use reparo_chain::{ChainState, storage::StoreError};

use super::{
    Reader,
    index::{self, Database},
    view::Settled,
};

/// A commit rewrites every page that it touches, so larger batches cost less per entry. This many blocks
/// and transactions make one; at twice as many the engine waits, which bounds memory.
const BATCH_WEIGHT: usize = 128_000;
/// Queries search each unflushed block in turn, so a block weighs as much as this many transactions.
const BLOCK_WEIGHT: usize = 50;
/// A quiet chain is flushed this often, which bounds the replay after a crash.
const INTERVAL: Duration = Duration::from_secs(10);

pub struct Flusher {
    database: Arc<Database>,
    reader: Reader,
    /// To a thread that works out each settled block's entries at once, which lets a large batch wait in little memory.
    to_index: mpsc::Sender<Settled>,
    running: Option<JoinHandle<Result<(), StoreError>>>,
    /// The latest settled state that no flush has taken, and the weight of the blocks that led to it.
    settled: Option<ChainState>,
    weight: usize,
    last_started: Instant,
}

impl Flusher {
    pub fn new(database: Arc<Database>, reader: Reader) -> Self {
        let (to_index, settled) = mpsc::channel::<Settled>();
        thread::spawn(move || {
            settled.iter().for_each(|settled| settled.blocks.iter().for_each(|block| _ = block.entries()))
        });
        Self {
            database,
            reader,
            to_index,
            running: None,
            settled: None,
            weight: 0,
            last_started: Instant::now(),
        }
    }

    pub fn settle(&mut self, state: &ChainState) -> Result<(), StoreError> {
        let newly_settled = self.reader.settle(state.len());
        self.weight +=
            newly_settled.blocks.iter().map(|block| BLOCK_WEIGHT + block.tx_count()).sum::<usize>();
        drop(self.to_index.send(newly_settled));
        self.settled = Some(state.clone());
        if self.weight >= 2 * BATCH_WEIGHT || self.running.as_ref().is_some_and(JoinHandle::is_finished) {
            self.join()?;
        }
        if self.running.is_none() && (self.weight >= BATCH_WEIGHT || self.last_started.elapsed() >= INTERVAL)
        {
            self.start();
        }
        Ok(())
    }

    /// Returns once everything settled is in redb.
    pub fn finish(&mut self) -> Result<(), StoreError> {
        self.join()?;
        self.start();
        self.join()
    }

    fn start(&mut self) {
        let Some(state) = self.settled.take() else { return };
        let (database, reader) = (self.database.clone(), self.reader.clone());
        (self.weight, self.last_started) = (0, Instant::now());
        self.running = Some(thread::spawn(move || {
            let blocks = reader.unflushed_before(state.len());
            let checkpoint = index::of_checkpoint(&state);
            let mut batches: Vec<_> = blocks.iter().map(|block| block.entries()).collect();
            let deletions = index::deletions(&database.snapshot()?, &batches)?;
            batches.extend([&deletions, &checkpoint]);
            database.write(&batches)?;
            reader.flushed(state.len(), database.snapshot()?);
            Ok(())
        }));
    }

    fn join(&mut self) -> Result<(), StoreError> {
        let damaged = |_| Err(self.database.damaged("writing to it panicked"));
        self.running.take().map_or(Ok(()), |running| running.join().unwrap_or_else(damaged))
    }
}

impl Drop for Flusher {
    /// Nothing is lost if this fails: the next start replays more blocks.
    fn drop(&mut self) {
        if let Err(cause) = self.finish() {
            tracing::warn!(%cause, "could not save the checkpoint");
        }
    }
}
