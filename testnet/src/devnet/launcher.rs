//! `devnet up`: runs one process for each pool until told to stop.

use std::{
    fs, io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, Receiver},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use tokio::signal::unix::{SignalKind, signal};

use super::{
    DevnetError, Folder, Options, Summary,
    control::wait_for,
    folder::{Lock, remove},
    layout,
    supervisor::{Crier, Keeper, Supervisor},
};

/// How often the pools are asked for deep forks.
const MENDING_INTERVAL: Duration = Duration::from_secs(1);

/// A running devnet. Dropping it stops the pools and waits for them.
pub struct Launcher {
    folder: Folder,
    summary: Summary,
    resumed: bool,
    stop: Arc<AtomicBool>,
    notices: Receiver<String>,
    threads: Vec<JoinHandle<()>>,
}

impl Launcher {
    /// Blocks until every pool answers.
    pub fn start(options: &Options) -> Result<Self, DevnetError> {
        let stop = Arc::new(AtomicBool::new(false));
        if options.stop_on_signal {
            raise_on_signal(stop.clone()).map_err(DevnetError::Signals)?;
        }
        let is_new = !options.folder.exists();
        let lock = Lock::take(&options.folder)?;
        let existing = Folder::find(&options.folder, layout::MANIFEST)?;
        let resumed = existing.is_some();
        // Taking the lock made the folder, which a refusal should not leave behind.
        let create =
            || options.create(&lock).inspect_err(|_| drop(is_new.then(|| fs::remove_dir(&options.folder))));
        let (folder, ports) = existing.map_or_else(create, |folder| options.resume(folder))?;
        let homes: Vec<_> =
            (0..ports.listens.len()).map(|index| folder.path.join(layout::pool_name(index))).collect();
        let old_requests = homes.iter().map(|home| home.join(layout::STOPPED));
        old_requests.chain([folder.path.join(layout::STOP)]).try_for_each(|request| remove(&request))?;

        folder.write_node_configs()?;
        let (sender, notices) = mpsc::sync_channel(64);
        let crier = Crier { log: folder.path.join(layout::NOTICES), sender };
        let mut supervisor = Supervisor {
            folder: folder.clone(),
            summary: folder.describe()?,
            program: options.program.clone(),
            pools: homes.into_iter().map(Keeper::new).collect(),
            stop: stop.clone(),
            crier: crier.clone(),
            _ports: ports,
            _lock: lock,
        };
        supervisor.launch()?;
        let summary = supervisor.summary.clone();
        let (mended, stopped) = (folder.clone(), stop.clone());
        let threads =
            vec![thread::spawn(|| supervisor.run()), thread::spawn(move || mend(&mended, &stopped, &crier))];
        Ok(Self { folder, summary, resumed, stop, notices, threads })
    }

    pub fn folder(&self) -> &Folder {
        &self.folder
    }

    /// As it was at the launch.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The folder held a devnet already.
    pub fn resumed(&self) -> bool {
        self.resumed
    }

    /// A line for people whenever a pool dies, stops or gives up a branch. It blocks, and ends once the devnet has stopped.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        self.notices.iter()
    }

    pub(super) fn notices_so_far(&self) -> impl Iterator<Item = String> {
        self.notices.try_iter()
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

fn mend(folder: &Folder, stop: &AtomicBool, crier: &Crier) {
    while wait_for(MENDING_INTERVAL, || stop.load(Ordering::Relaxed).then_some(())).is_none() {
        match folder.mend_deep_fork() {
            Ok(notices) => notices.into_iter().for_each(|notice| crier.tell(notice)),
            Err(_) if stop.load(Ordering::Relaxed) => {}
            // Trying again would stop the same pools every second.
            Err(cause) => return crier.tell(format!("deep forks are left to you from now on: {cause:#}")),
        }
    }
}

/// The handlers are in place when this returns.
fn raise_on_signal(flag: Arc<AtomicBool>) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let (mut interrupt, mut terminate) = {
        let _context = runtime.enter();
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?)
    };
    thread::spawn(move || {
        runtime.block_on(async {
            tokio::select! {
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
        });
        flag.store(true, Ordering::Relaxed);
    });
    Ok(())
}
