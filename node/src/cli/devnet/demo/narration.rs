//! How the demo speaks, and how it shows that it is waiting.

use std::{
    fmt::Display,
    thread,
    time::{Duration, Instant},
};

use anyhow::ensure;

use crate::cli::output::{progress_bar, say};

const POLL: Duration = Duration::from_millis(100);
/// How often a wait reports when there is no terminal to draw on.
const REPORT: Duration = Duration::from_secs(4);
/// A wait fails if it gets no further for this long.
const STALL: Duration = Duration::from_secs(60);

pub fn chapter(title: impl Display) {
    say(format_args!("\n{title}"));
}

pub fn line(text: impl Display) {
    text.to_string().lines().for_each(|text| say(format_args!("   {text}")));
}

/// Enough of an id to recognise it by, and to give to a command.
pub fn short(id: impl Display) -> String {
    id.to_string().chars().take(12).collect()
}

pub enum Progress<T> {
    Done(T),
    Waiting { done: u64, of: u64, note: String },
}

pub fn wait<T>(
    what: &'static str,
    mut check: impl FnMut() -> anyhow::Result<Progress<T>>,
) -> anyhow::Result<T> {
    let bar = progress_bar(what, 1);
    let (mut reported_at, mut advanced_at) = (Instant::now(), Instant::now());
    loop {
        let (done, of, note) = match check()? {
            Progress::Done(value) => return Ok(value),
            Progress::Waiting { done, of, note } => (done, of, note),
        };
        if done != bar.position() {
            advanced_at = Instant::now();
        }
        ensure!(
            advanced_at.elapsed() < STALL,
            "the demo got no further {} ({note}); see the pools' logs",
            what.trim()
        );
        if bar.is_hidden() && reported_at.elapsed() >= REPORT {
            line(format_args!("... {note}"));
            reported_at = Instant::now();
        }
        bar.set_length(of);
        bar.set_position(done);
        bar.set_message(note);
        thread::sleep(POLL);
    }
}
