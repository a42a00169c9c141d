//! Keeps each pool's process as the folder asks: running, unless the pool is marked as stopped.

use std::{
    fs::File,
    io::Write,
    os::unix::process::ExitStatusExt,
    path::{Path, PathBuf},
    process::ExitStatus,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc::SyncSender,
    },
    thread,
    time::{Duration, Instant},
};

use reparo_files::{FileError, atomic, text};
use rustix::process::Signal;

use super::{
    DevnetError, Folder, NodeSummary, Summary,
    control::{PATIENCE, POLL, wait_for},
    folder::{Lock, remove},
    layout,
    ports::Reservation,
    process::{self, Process},
};

/// It doubles with each failure in a row.
const RESTART_DELAY: Duration = Duration::from_millis(100);
const MAX_FAILURES: u32 = 4;
/// A process that ran this long did not fail at its start.
const SETTLED: Duration = Duration::from_secs(10);
/// How long a launch waits for a block. A slow profile may take longer, and takes transactions meanwhile.
const FIRST_BLOCK: Duration = Duration::from_secs(5);

/// Tells whoever listens, and the folder's log, as nobody need be listening.
#[derive(Clone)]
pub(super) struct Crier {
    pub log: PathBuf,
    pub sender: SyncSender<String>,
}

impl Crier {
    pub(super) fn tell(&self, notice: String) {
        let log = File::options().create(true).append(true).open(&self.log);
        let _ = log.and_then(|mut log| writeln!(log, "{notice}"));
        let _ = self.sender.try_send(notice);
    }
}

/// Dropping it stops the pools, and only then frees the ports and the folder.
pub(super) struct Supervisor {
    pub folder: Folder,
    pub summary: Summary,
    pub program: PathBuf,
    pub pools: Vec<Keeper>,
    pub stop: Arc<AtomicBool>,
    pub crier: Crier,
    pub _ports: Reservation,
    pub _lock: Lock,
}

impl Supervisor {
    /// Starts the pools and publishes the summary once all of them answer.
    pub(super) fn launch(&mut self) -> Result<(), DevnetError> {
        let outcome = wait_for(PATIENCE, || {
            self.tend();
            let failed = (0..self.pools.len()).find_map(|index| Some((index, self.folder.failure(index)?)));
            if self.must_stop() {
                Some(Err(DevnetError::Interrupted))
            } else if let Some((index, reason)) = failed {
                Some(Err(self.folder.pool_failed(index, reason)))
            } else {
                let mut nodes = self.summary.nodes.iter();
                nodes
                    .all(|node| node.pid.is_some() && process::ask_status(&node.api).is_some())
                    .then_some(Ok(()))
            }
        });
        outcome.ok_or(DevnetError::Timeout("the pools to answer".into()))??;
        // Several routes have nothing to say before the first block.
        let has_block = |node: &NodeSummary| {
            process::ask_status(&node.api)
                .is_none_or(|status| !status["tip"]["hash"].is_null() || status["paused"] == true)
        };
        wait_for(FIRST_BLOCK, || {
            (self.must_stop() || self.summary.nodes.iter().all(has_block)).then_some(())
        });
        Ok(self.publish()?)
    }

    pub(super) fn run(mut self) {
        let mut stale = false;
        while !self.must_stop() {
            thread::sleep(POLL);
            stale |= self.tend();
            stale = stale && self.publish().is_err();
        }
    }

    /// A folder that was deleted under us holds no devnet to run.
    fn must_stop(&self) -> bool {
        let has = |name| self.folder.path.join(name).exists();
        self.stop.load(Ordering::Relaxed) || has(layout::STOP) || !has(layout::MANIFEST)
    }

    /// Returns whether a process id changed.
    fn tend(&mut self) -> bool {
        let mut changed = false;
        for (pool, node) in self.pools.iter_mut().zip(&mut self.summary.nodes) {
            if let Some(notice) = pool.tend(&self.program) {
                self.crier.tell(format!("{} {notice}", node.name));
            }
            let pid = pool.process.as_ref().map(Process::id);
            changed |= std::mem::replace(&mut node.pid, pid) != pid;
        }
        changed
    }

    fn publish(&self) -> Result<(), FileError> {
        atomic::write(&self.folder.path.join(layout::SUMMARY), text::to_json(&self.summary))
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        let _ = remove(&self.folder.path.join(layout::SUMMARY));
        let mut running: Vec<Process> =
            self.pools.iter_mut().filter_map(|pool| pool.process.take()).collect();
        wait_for(PATIENCE, || {
            running.retain_mut(|process| process.exit_status().is_none());
            running.iter_mut().for_each(Process::stop);
            running.is_empty().then_some(())
        });
    }
}

/// Looks after one pool.
pub(super) struct Keeper {
    home: PathBuf,
    process: Option<Process>,
    failures: u32,
    next_start: Instant,
}

impl Keeper {
    pub(super) fn new(home: PathBuf) -> Self {
        Self { home, process: None, failures: 0, next_start: Instant::now() }
    }

    /// Takes one step towards what the folder asks, and says what happened if that is news.
    fn tend(&mut self, program: &Path) -> Option<String> {
        let _ = process::bound_log(&self.home);
        let wanted = !self.home.join(layout::STOPPED).exists();
        let Some(process) = &mut self.process else {
            return if wanted && Instant::now() >= self.next_start { self.start(program) } else { None };
        };
        if !wanted || process.is_stopping() {
            process.stop();
        }
        let status = process.exit_status()?;
        self.process.take().map(|process| self.after_exit(&process, status))
    }

    fn start(&mut self, program: &Path) -> Option<String> {
        let spawned = Process::spawn(program, &self.home).map(|process| self.process = Some(process));
        spawned.err().map(|error| self.give_up(&format!("cannot run {}: {error}", program.display())))
    }

    fn after_exit(&mut self, process: &Process, status: ExitStatus) -> String {
        if process.is_stopping() {
            return "stopped".into();
        }
        if status.success() {
            return self.give_up("its process was told to stop");
        }
        // Being killed says nothing about whether the pool can start.
        let killed = status.signal() == Some(Signal::KILL.as_raw());
        self.failures = if killed || process.started.elapsed() > SETTLED { 0 } else { self.failures + 1 };
        let reason = process::full_disk(&self.home).or_else(|| process.last_words(&self.home));
        let reason = reason.filter(|_| status.signal().is_none());
        let reason = reason.unwrap_or_else(|| status.to_string());
        if self.failures == MAX_FAILURES {
            return self.give_up(&reason);
        }
        self.next_start = Instant::now() + RESTART_DELAY * 2u32.pow(self.failures);
        format!("died ({reason}); starting it again")
    }

    fn give_up(&mut self, reason: &str) -> String {
        self.failures = 0;
        if atomic::write(&self.home.join(layout::STOPPED), reason).is_err() {
            // As on a full disk.
            self.next_start = Instant::now() + SETTLED;
            return format!("cannot start, and is tried again in {SETTLED:?}: {reason}");
        }
        format!("stays stopped until `reparo devnet start`: {reason}")
    }
}
