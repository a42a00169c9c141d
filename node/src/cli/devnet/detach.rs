//! `devnet up --detach`: the same command in a process of its own, which we leave once it is ready.

use std::{
    env,
    io::{self, BufRead, BufReader, Read},
    os::unix::process::CommandExt,
    process::{self, Command, Stdio},
};

use crate::cli::output::{note, say};

const READY: &str = "ready";

pub fn run() -> anyhow::Result<()> {
    // Neither of its streams is ours, or whoever reads our output would wait for the devnet to end.
    let mut launcher = Command::new(env::current_exe()?)
        .args(env::args_os().skip(1))
        .arg("--is-detached")
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .process_group(0)
        .spawn()?;
    let is_ready = pass_on(launcher.stdout.take(), say)? && pass_on(launcher.stderr.take(), note)?;
    if is_ready {
        say("It runs in the background until `reparo devnet down`.");
        return Ok(());
    }
    pass_on(launcher.stderr.take(), note)?;
    process::exit(launcher.wait()?.code().unwrap_or(1))
}

/// What the detached launcher does once it has said all.
pub fn say_ready() {
    say(READY);
    note(READY);
}

/// Returns whether the lines came to [`READY`].
fn pass_on(stream: Option<impl Read>, print: fn(String)) -> io::Result<bool> {
    for line in stream.into_iter().flat_map(|stream| BufReader::new(stream).lines()) {
        match line? {
            line if line == READY => return Ok(true),
            line => print(line),
        }
    }
    Ok(false)
}
