//! Runs the `reparo` binary as a user would.

use std::{
    env,
    ffi::OsStr,
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus, Output},
    sync::LazyLock,
    thread,
    time::{Duration, Instant},
};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

/// Far longer than any condition needs, so that only a real fault reaches it.
const PATIENCE: Duration = Duration::from_secs(240);

/// `$REPARO_BIN`, or else the workspace's own, which cargo builds only for the tests of its own package.
pub fn binary() -> &'static Path {
    static PATH: LazyLock<PathBuf> = LazyLock::new(|| {
        if let Some(path) = env::var_os("REPARO_BIN") {
            return path.into();
        }
        let mut build = Command::new(env!("CARGO"));
        // With an example, cargo picks the features that it picked for the tests, and builds no crate twice.
        build
            .args(["build", "--quiet", "--workspace", "--bin", "reparo", "--examples"])
            .args((!cfg!(debug_assertions)).then_some("--release"));
        // Build scripts watch these, so passing on the ones that cargo set for this test would rebuild them.
        for (name, _) in env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("CARGO_PKG_")) {
            build.env_remove(name);
        }
        assert!(build.current_dir(env!("CARGO_MANIFEST_DIR")).status().expect("cargo runs").success());
        let test = env::current_exe().expect("a test has a path");
        test.ancestors().nth(2).expect("tests sit in deps/").join("reparo")
    });
    &PATH
}

/// The binary, to be run in `folder`.
pub fn reparo(folder: &Path, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut command = Command::new(binary());
    command.current_dir(folder).args(args);
    command
}

/// A command that has ended.
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn run(mut command: Command) -> Self {
        let Output { status, stdout, stderr } = command.output().expect("the command starts");
        let [stdout, stderr] =
            [stdout, stderr].map(|bytes| String::from_utf8(bytes).expect("output is text"));
        Self { code: status.code(), stdout, stderr }
    }

    /// Its standard output.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{}\n{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.success()).expect("the output is one JSON value")
    }

    /// Asserts exit status 1, with a message that holds `words`.
    #[track_caller]
    pub fn refused(self, words: &str) {
        assert_eq!(self.code, Some(1), "{}\n{}", self.stdout, self.stderr);
        assert!(self.stderr.contains(words), "expected {words:?} in: {}", self.stderr);
    }
}

/// A child that is interrupted and waited for when dropped, so that a failed test leaves none behind.
pub struct Running(pub Child);

impl Running {
    pub fn start(mut command: Command) -> Self {
        Self(command.spawn().expect("the command starts"))
    }

    pub fn stop(&mut self, signal: Signal) -> ExitStatus {
        if let Ok(None) = self.0.try_wait() {
            // A suspended process must run to see any other signal.
            [Signal::CONT, signal].into_iter().for_each(|signal| send(self.0.id(), signal));
        }
        self.0.wait().expect("it is our child")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop(Signal::INT);
    }
}

/// Signals a process that the test started, directly or through its launcher. It may have ended already.
pub fn send(pid: u32, signal: Signal) {
    let _ = kill_process(Pid::from_raw(pid as i32).expect("a process id is positive"), signal);
}

/// Polls until `condition` yields a value.
#[track_caller]
pub fn wait_for<T>(what: &str, mut condition: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(40));
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    wait_for(what, || condition().then_some(()));
}
