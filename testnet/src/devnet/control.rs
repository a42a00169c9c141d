//! Steering a devnet from another process. A request is a file that the launcher looks for, so only the
//! launcher ever signals a pool, and nobody acts on a process id that may since have been reused.

use std::{
    fs,
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use reparo_files::{atomic, ids, text};
use serde::Serialize;
use serde_json::Value;

use super::{
    DevnetError, Folder, NodeSummary,
    folder::{Lock, remove},
    layout, process,
};

/// How often a launcher, and whoever waits for one, looks again.
pub(super) const POLL: Duration = Duration::from_millis(25);
/// Enough for a pool to replay a long chain on a busy machine.
pub(super) const PATIENCE: Duration = Duration::from_secs(300);

#[derive(Debug, Clone, Serialize)]
pub struct Status {
    /// A launcher has the folder.
    pub running: bool,
    pub nodes: Vec<NodeStatus>,
}

#[derive(Debug, Clone, Serialize)]
pub struct NodeStatus {
    #[serde(flatten)]
    pub node: NodeSummary,
    /// Its answer to `GET /reparo/v1/status`, if it gave one.
    pub status: Option<Value>,
    /// Why the launcher cannot keep it running.
    pub failure: Option<String>,
}

impl Folder {
    pub fn is_running(&self) -> bool {
        Lock::is_held(&self.path)
    }

    pub fn status(&self) -> Result<Status, DevnetError> {
        let running = self.is_running();
        let summary = self.published().filter(|_| running).map_or_else(|| self.describe(), Ok)?;
        let nodes = summary.nodes.into_iter().enumerate().map(|(index, node)| {
            // The port of a pool that is not running may be another devnet's by now.
            let status = node.pid.and_then(|_| process::ask_status(&node.api));
            let full_disk = || process::full_disk(&self.path).filter(|_| running && status.is_none());
            NodeStatus { failure: self.failure(index).or_else(full_disk), status, node }
        });
        Ok(Status { running, nodes: nodes.collect() })
    }

    /// The config of the first pool that has a process.
    pub fn first_running(&self) -> Result<PathBuf, DevnetError> {
        let nodes =
            self.published().filter(|_| self.is_running()).map(|summary| summary.nodes).unwrap_or_default();
        let index = nodes.iter().position(|node| node.pid.is_some());
        index
            .map(|index| self.config_path(index))
            .ok_or(DevnetError::NotRunning { folder: self.path.clone() })
    }

    /// Stops the launcher and its pools and waits for that. Returns whether they were running.
    pub fn down(&self) -> Result<bool, DevnetError> {
        let (was_running, request) = (self.is_running(), self.path.join(layout::STOP));
        let stopped = wait_for(PATIENCE, || match self.is_running() {
            false => Some(Ok(())),
            true if request.exists() => None,
            // Asked again if need be, as a launcher that is just starting clears old requests.
            true => atomic::write(&request, "").err().map(Err),
        });
        stopped.ok_or(DevnetError::Timeout("the devnet to stop".into()))??;
        remove(&request)?;
        Ok(was_running)
    }

    /// Stops one pool, by name or id, and keeps it stopped until [`Folder::start_pool`] or the next launch.
    pub fn stop_pool(&self, pool: &str) -> Result<(), DevnetError> {
        let index = self.running_pool(pool)?;
        atomic::write(&self.path.join(layout::in_pool(index, layout::STOPPED)), "")?;
        self.await_pool(index, "stop", |node| node.pid.is_none().then_some(Ok(())))
    }

    /// Starts a stopped pool, by name or id, and waits until it answers.
    pub fn start_pool(&self, pool: &str) -> Result<(), DevnetError> {
        let index = self.running_pool(pool)?;
        remove(&self.path.join(layout::in_pool(index, layout::STOPPED)))?;
        self.await_pool(index, "start", |node| match self.failure(index) {
            Some(reason) => Some(Err(self.pool_failed(index, reason))),
            None => node.pid.and_then(|_| process::ask_status(&node.api)).map(|_| Ok(())),
        })
    }

    /// Deletes a stopped devnet: its chain, keys and settings, and its folder if nothing else is there.
    pub fn reset(path: &Path) -> Result<(), DevnetError> {
        let unfinished = Self::find(path, layout::DRAFT)?;
        let folder = unfinished.clone().map_or_else(|| Self::open(path), Ok)?;
        let _lock = Lock::take(path)?;
        if unfinished.is_none() {
            folder.rename(layout::MANIFEST, layout::DRAFT)?;
        }
        folder.erase()?;
        let _ = fs::remove_dir(path);
        Ok(())
    }

    pub(super) fn pool_failed(&self, index: usize, reason: String) -> DevnetError {
        let log = self.path.join(layout::in_pool(index, layout::LOG));
        DevnetError::PoolFailed { pool: layout::pool_name(index), reason, log }
    }

    pub(super) fn failure(&self, index: usize) -> Option<String> {
        text::read(&self.path.join(layout::in_pool(index, layout::STOPPED)))
            .ok()
            .filter(|reason| !reason.is_empty())
    }

    fn running_pool(&self, pool: &str) -> Result<usize, DevnetError> {
        let pools = &self.manifest.pools;
        let names: Vec<String> = (0..pools.len()).map(layout::pool_name).collect();
        // A few characters are far likelier a mistyped name or a number than the start of an id.
        let id = ids::resolve_pool(pool, pools.iter().map(|entry| entry.id)).ok().filter(|_| pool.len() >= 8);
        let index = (names.iter().position(|name| name.eq_ignore_ascii_case(pool.trim())))
            .or_else(|| pools.iter().position(|entry| Some(entry.id) == id))
            .ok_or_else(|| {
                DevnetError::UnknownPool(format!(
                    "no pool is called {pool:?}; there are {}",
                    names.join(", ")
                ))
            })?;
        // Requests that came before the launcher is ready would be cleared as stale.
        self.await_pool(index, "be launched", |_| Some(Ok(()))).map(|()| index)
    }

    fn await_pool(
        &self,
        index: usize,
        verb: &str,
        outcome: impl Fn(&NodeSummary) -> Option<Result<(), DevnetError>>,
    ) -> Result<(), DevnetError> {
        let settled = wait_for(PATIENCE, || match self.is_running() {
            true => outcome(self.published()?.nodes.get(index)?),
            false => Some(Err(DevnetError::NotRunning { folder: self.path.clone() })),
        });
        settled.ok_or_else(|| DevnetError::Timeout(format!("{} to {verb}", layout::pool_name(index))))?
    }
}

/// Tries until there is an answer or `limit` has passed.
pub(super) fn wait_for<T>(limit: Duration, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        let (late, answer) = (start.elapsed() > limit, attempt());
        if late || answer.is_some() {
            return answer;
        }
        thread::sleep(POLL);
    }
}
