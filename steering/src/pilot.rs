//! Keeps one node on its devnet's course.

use std::{
    fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use anyhow::Context;
use reparo_archive::ArchiveReader;
use reparo_engine::Engine;
use reparo_files::{
    atomic,
    config::Config,
    course::{Course, Order},
    text,
};
use reparo_query::Bearing;
use reparo_store::DataFolder;

use crate::{lock::Lock, snapshot::Snapshot};

/// In the data folder: the last turn that changed this node's chain.
const FOLLOWED: &str = "steered";

pub struct Pilot {
    devnet: PathBuf,
    name: String,
    data: PathBuf,
    lock: Lock,
    /// Tells the file that was last read from its replacement.
    read: Option<(u64, i64, i64)>,
    bearing: Bearing,
}

impl Pilot {
    /// `None` for a node that is part of no devnet.
    pub fn of(config: &Config) -> anyhow::Result<Option<Self>> {
        let Some(devnet) = config.devnet_folder() else { return Ok(None) };
        let (name, data, lock) = (config.name.clone(), config.data.clone(), Lock::open(&devnet)?);
        Ok(Some(Self { devnet, name, data, lock, read: None, bearing: Bearing::default() }))
    }

    /// Call it before each poll, so that the engine never acts on a course that has been replaced.
    pub fn follow(&mut self, engine: &mut Engine) -> anyhow::Result<Bearing> {
        // First, as the lock is released only after the course is replaced.
        let commanded = self.lock.is_taken();
        let file = fs::metadata(Course::path(&self.devnet)).ok();
        let stamp = file.map(|file| (file.ino(), file.mtime(), file.mtime_nsec()));
        if stamp.is_some() && stamp != self.read {
            let course = Course::load(&self.devnet)?;
            self.obey(&course, engine).context("cannot follow the devnet's course")?;
            (self.read, self.bearing) = (stamp, Bearing { turn: course.turn, clock: course.clock });
        }
        engine.suspend_forging(commanded || self.bearing.clock.is_paused());
        Ok(self.bearing)
    }

    /// After a crash in the middle it is all done again, to the same effect.
    fn obey(&self, course: &Course, engine: &mut Engine) -> anyhow::Result<()> {
        let note = self.data.join(FOLLOWED);
        let followed: u64 = if note.exists() { text::load_json(&note)? } else { 0 };
        let (keep, blocks) = (course.kept_since(followed), due(&course.blocks, followed));
        if keep.is_none() && blocks.is_none() {
            return Ok(());
        }
        keep.map_or(Ok(()), |len| engine.cut(len))?;
        if let Some(export) = blocks {
            splice(engine, &self.devnet.join(export))?;
        }
        let mut waiting = engine.mempool().txs().cloned().collect();
        if let Some(name) = due(&course.restore, followed) {
            DataFolder::at(&self.data).forget_signed_slot()?;
            // One that has been deleted since leaves the votes as they are.
            let snapshot = Snapshot::open(&self.devnet, name).ok();
            waiting = snapshot.map_or(Ok(Vec::new()), |snapshot| snapshot.restore(&self.name, &self.data))?;
        }
        engine.start_afresh(course.clock.now(), waiting)?;
        tracing::info!(turn = course.turn, blocks = engine.chain().len(), "followed the devnet's course");
        Ok(atomic::write(&note, text::to_json(&course.turn))?)
    }
}

fn due<T>(order: &Option<Order<T>>, followed: u64) -> Option<&T> {
    order.as_ref().filter(|order| order.turn > followed).map(|order| &order.what)
}

/// A pool that was stopped meanwhile may find the export gone, or past its own blocks. Its peers have the rest.
fn splice(engine: &mut Engine, export: &Path) -> anyhow::Result<()> {
    let Ok(archive) = ArchiveReader::open(export, engine.chain().rules().max_block_bytes()) else {
        return Ok(());
    };
    if let Some(cause) = engine.splice(archive.blocks().map_while(Result::ok))? {
        tracing::info!(%cause, "the devnet's new blocks do not follow ours; fetching them from peers");
    }
    Ok(())
}
