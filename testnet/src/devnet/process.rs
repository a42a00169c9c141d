//! One pool's process.
//!
//! It stops when its standard input closes, which also happens if the launcher is killed, so it is never
//! orphaned. It has its own process group, so Ctrl-C reaches only the launcher. It writes straight to its
//! log, so it can still log once the launcher is gone.

use std::{
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    os::unix::process::CommandExt,
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    time::{Duration, Instant},
};

use reparo_chain::printable;
use serde_json::Value;

use super::layout;

/// A longer log becomes the old one, in place of the one before.
const MAX_LOG_BYTES: u64 = 8 << 20;
/// How long a pool has to stop by itself before it is killed.
const STOP_GRACE: Duration = Duration::from_secs(20);

pub(super) struct Process {
    child: Child,
    pub started: Instant,
    asked_to_stop: Option<Instant>,
    /// The log's length before this process wrote to it.
    log_start: u64,
}

impl Process {
    /// `home` is the pool's folder.
    pub(super) fn spawn(program: &Path, home: &Path) -> io::Result<Self> {
        let log = File::options().create(true).append(true).open(home.join(layout::LOG))?;
        let log_start = log.metadata()?.len();
        let child = Command::new(program)
            .args(["run", "--config"])
            .arg(std::path::absolute(home.join(layout::CONFIG))?)
            .arg("--stop-on-stdin-close")
            .stdin(Stdio::piped())
            .stdout(log.try_clone()?)
            .stderr(log)
            .process_group(0)
            .spawn()?;
        Ok(Self { child, started: Instant::now(), asked_to_stop: None, log_start })
    }

    pub(super) fn id(&self) -> u32 {
        self.child.id()
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.asked_to_stop.is_some()
    }

    /// Call it until the process has exited. Its id stays ours until then, so killing it is safe.
    pub(super) fn stop(&mut self) {
        self.child.stdin = None;
        if self.asked_to_stop.get_or_insert_with(Instant::now).elapsed() > STOP_GRACE {
            let _ = self.child.kill();
        }
    }

    pub(super) fn exit_status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// The last line that this process logged.
    pub(super) fn last_words(&self, home: &Path) -> Option<String> {
        let (mut log, mut tail) = (File::open(home.join(layout::LOG)).ok()?, Vec::new());
        let length = log.metadata().ok()?.len();
        let own = if self.log_start <= length { self.log_start } else { 0 };
        log.seek(SeekFrom::Start(own.max(length.saturating_sub(4096)))).ok()?;
        log.read_to_end(&mut tail).ok()?;
        String::from_utf8_lossy(&tail).lines().map(str::trim).rfind(|line| !line.is_empty()).map(printable)
    }
}

/// The one cause of failure that can be neither logged nor noted in the folder.
pub(super) fn full_disk(folder: &Path) -> Option<String> {
    let is_full = rustix::fs::statvfs(folder).is_ok_and(|disk| disk.f_blocks > 0 && disk.f_bavail == 0);
    is_full.then(|| "the disk is full; free some space".into())
}

/// The pool holds its log open for appending, so the log is copied and emptied rather than renamed.
pub(super) fn bound_log(home: &Path) -> io::Result<()> {
    let log = home.join(layout::LOG);
    if fs::metadata(&log)?.len() > MAX_LOG_BYTES {
        fs::copy(&log, home.join(layout::OLD_LOG))?;
        File::options().write(true).open(&log)?.set_len(0)?;
    }
    Ok(())
}

/// A node's `GET /reparo/v1/status`, if it answers. A proxy in the environment is not for loopback.
pub(super) fn ask_status(api: &str) -> Option<Value> {
    let settings = ureq::Agent::config_builder().proxy(None).max_redirects(0);
    let agent = settings.timeout_global(Some(Duration::from_secs(2))).build().new_agent();
    let body = agent.get(format!("{api}/reparo/v1/status")).call().ok()?.body_mut().read_to_vec().ok()?;
    serde_json::from_slice(&body).ok()
}
